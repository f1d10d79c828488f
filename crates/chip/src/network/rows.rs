//! Many lists in one allocation.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Clone + Default> Rows<T> {
    /// Rows of the given lengths, to be filled in any order.
    pub fn filling(lengths: &[u32]) -> Filling<T> {
        let mut starts = vec![0; lengths.len() + 1];
        let mut total = 0;
        for (start, length) in starts[1..].iter_mut().zip(lengths) {
            *start = total;
            total += length;
        }
        Filling(Rows { starts, items: vec![T::default(); total as usize] })
    }

    /// Each row keeps the order in which its items come.
    pub fn grouped(rows: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Rows<T> {
        let mut lengths = vec![0; rows];
        items.clone().for_each(|(row, _)| lengths[row] += 1);
        let mut filling = Rows::filling(&lengths);
        items.for_each(|(row, item)| filling.push(row, item));
        filling.done()
    }
}

impl<T> Rows<T> {
    pub fn new() -> Rows<T> {
        Rows { starts: vec![0], items: Vec::new() }
    }

    pub fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    #[inline(always)]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

/// Each row's end stands at its start, and moves on as items come.
pub struct Filling<T>(Rows<T>);

impl<T> Filling<T> {
    #[inline(always)]
    pub fn push(&mut self, row: usize, item: T) {
        let end = &mut self.0.starts[row + 1];
        self.0.items[*end as usize] = item;
        *end += 1;
    }

    pub fn done(self) -> Rows<T> {
        self.0
    }
}
