//! Changes that come at a time of their own, and in no convergence cycle.

use super::State;
use crate::observer::Watching;
use crate::{ClockCycles, ClusterId, Picoseconds, Work};

impl State<'_> {
    /// Turns on the node at place `to`.
    #[inline]
    pub fn change_at(&mut self, time: Picoseconds, cluster: ClusterId, to: u32, observer: &mut Watching) {
        if self.ground_truth.is_some() {
            self.tell_change(Some(time), cluster, to, observer);
        }
        if let Some(best_state) = &mut self.best_state {
            best_state.note(cluster, to);
        }
        self.controller.count_change(cluster, std::mem::replace(&mut self.on[cluster], to), to);
    }

    /// Notes that an instant's changes are all made.
    #[inline]
    pub fn latched_at(&mut self, work: Work, time: Picoseconds) {
        self.latched();
        if self.best_state.is_some() {
            self.keep_best(|_| (work, ClockCycles(time.0)));
        }
    }
}
