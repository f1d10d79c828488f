//! A delay and a transfer over the bus, counted down one clock cycle at a time.

use crate::{Design, Picoseconds};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wait {
    delay: Picoseconds,
    /// The bits still to move. It is always 0 on a bus without a limit.
    bits: u64,
    /// The bits that had moved before the latest clock cycle, or `None` while the latency lasts.
    moved_before: Option<u64>,
    moved: u64,
}

impl Wait {
    #[inline(always)]
    pub fn delay(delay: Picoseconds) -> Wait {
        Wait { delay, ..Wait::default() }
    }

    /// A wait for the latency and then for the transfer. With no word to move there is neither.
    #[inline(always)]
    pub fn words(design: &Design, words: u64, latency: Picoseconds) -> Wait {
        let bits = design.bus_bits.map_or(0, |_| words * design.word_bits());
        Wait { delay: if words > 0 { latency } else { Picoseconds(0) }, bits, ..Wait::default() }
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.delay.0 == 0 && self.bits == 0
    }

    /// Whether at most one clock cycle's transfer is left.
    #[inline(always)]
    pub fn is_nearly_over(&self, design: &Design) -> bool {
        self.delay.0 == 0 && self.bits <= design.bus_bits.unwrap_or(0)
    }

    #[inline(always)]
    pub fn tick(&mut self, design: &Design) {
        if self.delay.0 > 0 {
            self.delay.0 = self.delay.0.saturating_sub(design.cycle.0);
        } else {
            let moving = self.bits.min(design.bus_bits.unwrap_or(0));
            self.moved_before = Some(self.moved);
            self.moved += moving;
            self.bits -= moving;
        }
    }

    /// Which of the words was first on the bus in the latest clock cycle. None while the latency lasts.
    pub fn word_on_bus(&self, design: &Design) -> Option<u64> {
        self.moved_before.map(|bits| bits / design.word_bits())
    }
}
