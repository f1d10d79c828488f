//! What the weight memory and the cache did, added up over runs. Sweeps store it.

use genet_chip::{Activity, Design};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct MemoryUse {
    /// The chip time of the runs.
    picoseconds: u128,
    /// What crossed the memory's bus. A device moves whole bursts.
    pub fetched_bits: u128,
    pub written_bits: u128,
    /// The fetched bits that belong to a word that was asked for.
    pub used_bits: u128,
    row_hits: u128,
    row_misses: u128,
    cache_hits: u128,
    cache_misses: u128,
}

impl MemoryUse {
    #[inline]
    pub fn of(design: &Design, activity: &Activity, picoseconds: u128) -> MemoryUse {
        let (fetches, transfers) = (activity.fetches, activity.fetches.transfers);
        let words = |count: u64| u128::from(count) * u128::from(design.word_bits());
        let [fetched_bits, written_bits, used_bits] = match &design.device {
            None => [activity.reads, activity.writes, activity.reads].map(words),
            Some(device) => {
                let bursts = |count: u64| u128::from(count) * u128::from(device.burst_bits());
                [bursts(transfers.bursts_read), bursts(transfers.bursts_written), words(transfers.words_used)]
            }
        };
        MemoryUse {
            picoseconds,
            fetched_bits,
            written_bits,
            used_bits,
            row_hits: transfers.row_hits.into(),
            row_misses: transfers.row_misses.into(),
            cache_hits: fetches.cache_hits.into(),
            cache_misses: fetches.cache_misses.into(),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, more: &MemoryUse) {
        let pairs = [
            (&mut self.picoseconds, more.picoseconds),
            (&mut self.fetched_bits, more.fetched_bits),
            (&mut self.written_bits, more.written_bits),
            (&mut self.used_bits, more.used_bits),
            (&mut self.row_hits, more.row_hits),
            (&mut self.row_misses, more.row_misses),
            (&mut self.cache_hits, more.cache_hits),
            (&mut self.cache_misses, more.cache_misses),
        ];
        for (total, more) in pairs {
            *total = total.saturating_add(more);
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == MemoryUse::default()
    }

    pub fn bits_per_second(&self) -> Option<f64> {
        ratio(self.fetched_bits.saturating_add(self.written_bits), self.picoseconds).map(|rate| rate * 1e12)
    }

    pub fn used_share(&self) -> Option<f64> {
        ratio(self.used_bits, self.fetched_bits)
    }

    pub fn row_hit_rate(&self) -> Option<f64> {
        ratio(self.row_hits, self.row_hits.saturating_add(self.row_misses))
    }

    pub fn cache_hit_rate(&self) -> Option<f64> {
        ratio(self.cache_hits, self.cache_hits.saturating_add(self.cache_misses))
    }
}

fn ratio(part: u128, whole: u128) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
