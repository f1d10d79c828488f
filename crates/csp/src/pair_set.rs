//! A set of pairs of value indices, as a bit matrix.

/// Pairs `(a, b)` with `a < rows` and `b < columns`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PairSet {
    rows: u32,
    columns: u32,
    bits: Vec<u64>,
}

impl PairSet {
    pub fn empty(rows: u32, columns: u32) -> PairSet {
        PairSet { rows, columns, bits: vec![0; (rows as usize * columns as usize).div_ceil(64)] }
    }

    pub fn from_fn(rows: u32, columns: u32, mut member: impl FnMut(u32, u32) -> bool) -> PairSet {
        let mut set = PairSet::empty(rows, columns);
        for a in 0..rows {
            for b in 0..columns {
                if member(a, b) {
                    set.insert(a, b);
                }
            }
        }
        set
    }

    pub fn rows(&self) -> u32 {
        self.rows
    }

    pub fn columns(&self) -> u32 {
        self.columns
    }

    #[inline]
    pub fn insert(&mut self, a: u32, b: u32) {
        self.insert_cell(self.bit(a, b));
    }

    /// Inserts the pair at a position in lexicographic order, and says whether it is new.
    #[inline]
    pub(crate) fn insert_cell(&mut self, cell: usize) -> bool {
        let (word, mask) = (&mut self.bits[cell / 64], 1 << (cell % 64));
        let new = *word & mask == 0;
        *word |= mask;
        new
    }

    #[inline]
    pub fn contains(&self, a: u32, b: u32) -> bool {
        let bit = self.bit(a, b);
        self.bits[bit / 64] >> (bit % 64) & 1 == 1
    }

    pub fn len(&self) -> u64 {
        self.bits.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.bits.iter().all(|&word| word == 0)
    }

    /// Visits the pairs in lexicographic order.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(u32, u32)) {
        let (mut row, mut row_start) = (0, 0);
        for (at, &word) in self.bits.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                let bit = at * 64 + rest.trailing_zeros() as usize;
                while bit >= row_start + self.columns as usize {
                    (row, row_start) = (row + 1, row_start + self.columns as usize);
                }
                visit(row, (bit - row_start) as u32);
                rest &= rest - 1;
            }
        }
    }

    #[inline]
    fn bit(&self, a: u32, b: u32) -> usize {
        debug_assert!(a < self.rows && b < self.columns);
        a as usize * self.columns as usize + b as usize
    }
}
