//! Many short lists in one allocation.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// `list` is called twice, and hands each item with its row to its argument.
    pub fn new(rows: usize, list: impl Fn(&mut dyn FnMut(usize, T))) -> Rows<T> {
        let mut starts = vec![0; rows + 2];
        list(&mut |row, _| starts[row + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![T::default(); starts[rows + 1]];
        list(&mut |row, item| {
            items[starts[row + 1]] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Rows { starts, items }
    }

    /// Sorts each row, and drops its repeats.
    pub fn distinct(mut self) -> Rows<T>
    where
        T: Ord,
    {
        let (mut start, mut kept) = (0, 0);
        for row in 1..self.starts.len() {
            let end = self.starts[row];
            self.items[start..end].sort_unstable();
            for at in start..end {
                if at == start || self.items[at] != self.items[kept - 1] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            (start, self.starts[row]) = (end, kept);
        }
        self.items.truncate(kept);
        self
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a row lies among all the items.
    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}
