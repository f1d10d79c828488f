//! The ideal device's bus, whose rate is given for each clock cycle or for each second.

use crate::Picoseconds;

/// One MB/s moves one bit in this many picoseconds.
const PS_PER_BIT: u64 = 125_000;

/// What a clock cycle moves and what a word takes, in one whole unit: a bit, or a fraction of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusRate {
    pub per_clock: u64,
    pub per_word: u64,
}

impl BusRate {
    pub(crate) fn of_bits(bus_bits: u64, word_bits: u64) -> BusRate {
        BusRate { per_clock: bus_bits, per_word: word_bits }
    }

    pub(crate) fn of_megabytes(per_second: u64, cycle: Picoseconds, word_bits: u64) -> BusRate {
        BusRate { per_clock: per_second.saturating_mul(cycle.0), per_word: word_bits * PS_PER_BIT }
    }

    /// The clock cycles in which this many words cross back to back.
    #[inline(always)]
    pub fn clocks(self, words: u64) -> u64 {
        words.saturating_mul(self.per_word).div_ceil(self.per_clock)
    }
}
