//! Rows of the files that `$readmemh` reads.

use std::io::{self, Write};

/// A row of fields, each as its value and its bits, the least significant first.
pub fn packed(fields: impl IntoIterator<Item = (u64, u64)>) -> String {
    let (mut row, mut at) = (WideNumber::default(), 0);
    for (value, bits) in fields {
        row.put(at, bits, value.into());
        at += bits;
    }
    row.hex()
}

/// Writes these rows, and then rows of 0 until there are `depth`.
pub fn table(out: &mut dyn Write, depth: u64, rows: impl Iterator<Item = String>) -> io::Result<()> {
    let zeros = std::iter::repeat_with(|| "0".to_owned());
    rows.chain(zeros).take(depth as usize).try_for_each(|row| writeln!(out, "{row}"))
}

/// A number of any width, as hexadecimal digits from the least significant.
#[derive(Default)]
pub struct WideNumber(Vec<u32>);

impl WideNumber {
    pub fn set(&mut self, bit: u64) {
        let digit = bit as usize / 4;
        self.0.resize(self.0.len().max(digit + 1), 0);
        self.0[digit] |= 1 << (bit % 4);
    }

    /// Puts the lowest `bits` of `value` from bit `at` on.
    pub fn put(&mut self, at: u64, bits: u64, value: u128) {
        (0..bits).filter(|bit| value >> bit & 1 == 1).for_each(|bit| self.set(at + bit));
    }

    pub fn hex(&self) -> String {
        let digits: String = self.0.iter().rev().filter_map(|&digit| char::from_digit(digit, 16)).collect();
        if digits.is_empty() { "0".to_owned() } else { digits }
    }
}
