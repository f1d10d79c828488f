//! A running count of the work that a run has done, from which formulas give its clock cycles and activity.

use super::{Activity, Reads, Timing, Work};
use crate::Chip;

#[derive(Clone, Copy, Debug, Default)]
pub struct WorkMeter {
    pub work: Work,
    words_summed: u64,
    words_learnt: u64,
}

impl WorkMeter {
    #[inline(always)]
    pub fn convergence_cycle(&mut self, reads: Reads) {
        self.work.add(Work::convergence_cycle(reads));
        self.words_summed += reads.words;
    }

    #[inline(always)]
    pub fn learning_cycle(&mut self, timing: &Timing, words: u64) {
        self.work.add(timing.learning_work(words));
        self.words_learnt += words;
    }

    pub fn activity(&self, chip: &Chip, state_changes: u64) -> Activity {
        let loaded = if chip.design().count_load { chip.hardware().memory_words } else { 0 };
        Activity {
            reads: self.words_summed + self.words_learnt,
            writes: loaded + self.words_learnt,
            summations: self.work.convergence_cycles * chip.plan().summations,
            comparisons: self.work.convergence_cycles * chip.plan().comparisons,
            register_changes: 2 * state_changes,
            ..Activity::default()
        }
    }
}
