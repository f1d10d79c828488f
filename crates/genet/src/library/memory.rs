//! How well the weight memory was used.

use crate::report::memory::MemoryFacts;

/// How well the weight memory was used, in one run or over many. A figure is `None` where the chip has no such
/// part, or where nothing was counted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemoryUse {
    /// What the memory delivers at the most.
    pub peak_bits_per_second: Option<f64>,
    /// All that crossed its bus, over the whole chip time.
    pub reached_bits_per_second: Option<f64>,
    /// The share of the fetched bits that belong to a word that was asked for.
    pub used_share: Option<f64>,
    /// The share of a DRAM's bursts that found their row open.
    pub row_hit_rate: Option<f64>,
    /// The share of the words to sum that were in the cache.
    pub cache_hit_rate: Option<f64>,
}

impl MemoryUse {
    pub(super) fn of(facts: MemoryFacts) -> MemoryUse {
        let MemoryFacts {
            peak_bits_per_second,
            reached_bits_per_second,
            used_share,
            row_hit_rate,
            cache_hit_rate,
            ..
        } = facts;
        MemoryUse { peak_bits_per_second, reached_bits_per_second, used_share, row_hit_rate, cache_hit_rate }
    }
}
