//! The comparator's two thresholds: its hysteresis, and its null reference.

use std::ops::Add;

/// Levels are exact (`i64`, in counts of a weight) or analogue (`f64`, in weight steps).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margins<L> {
    /// The advantage that feedback from its register gives the node that is on.
    pub hysteresis: L,
    /// The node that is on signals no violation above this level.
    pub null_reference: L,
}

impl<L: Copy + PartialOrd + Add<Output = L>> Margins<L> {
    /// Whether the node that is on stays on against a rival.
    #[inline(always)]
    pub fn keeps(self, on_level: L, rival: L) -> bool {
        on_level + self.hysteresis >= rival
    }

    #[inline(always)]
    pub fn no_violation(self, on_level: L) -> bool {
        on_level > self.null_reference
    }
}

impl Margins<i64> {
    pub const EXACT: Margins<i64> = Margins { hysteresis: 0, null_reference: -1 };
}
