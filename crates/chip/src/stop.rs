//! Stopping in the middle of a cycle, on a network so large that one cycle could keep the user waiting.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::Chip;

/// A convergence cycle that visits at most this many connections, terms and addresses is always finished.
const MOST_WORK_TO_FINISH: u64 = 1 << 22;

/// The stop flag where it may cut a cycle short. On any smaller network it is never set, so that the fast
/// engine stops between convergence cycles and the stepped engine between clock cycles.
#[derive(Clone, Copy)]
pub struct MidCycleStop<'s>(Option<&'s AtomicBool>);

impl<'s> MidCycleStop<'s> {
    pub const NEVER: MidCycleStop<'static> = MidCycleStop(None);

    #[inline]
    pub fn new(chip: &Chip, stop: &'s AtomicBool) -> MidCycleStop<'s> {
        MidCycleStop((chip.most_work_in_a_cycle() > MOST_WORK_TO_FINISH).then_some(stop))
    }

    #[inline(always)]
    pub fn is_set(self) -> bool {
        self.0.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}
