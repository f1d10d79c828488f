//! The stretch that a layout opens on, and what is busiest in it.

use std::collections::HashMap;
use std::ops::Range;

use genet_chip::{Chip, ClusterId, SteppedEngine, WeightId};

use crate::survey::Survey;

/// In clock cycles: as many as leave numbers legible, and as many as leave a staircase visible.
const NARROWEST: u64 = 32;
const WIDEST: u64 = 600;
/// A dump no longer than this opens whole.
const SHORT: u64 = 120;

pub struct View {
    pub clocks: Range<u64>,
    pub trigger: Option<u64>,
    changes: HashMap<ClusterId, u64>,
    lessons: HashMap<WeightId, u64>,
}

impl View {
    /// Wide enough for two groups to be served, around the trigger or else where the search starts.
    pub fn new(chip: &Chip, survey: &Survey) -> View {
        let group = chip.timing().convergence_cycle().total().0 / u64::from(chip.schedule().groups().max(1));
        let width = group.saturating_mul(2).saturating_add(group / 4).clamp(NARROWEST, WIDEST);
        let width = if survey.clocks.end - survey.clocks.start <= SHORT { SHORT } else { width };
        let loading = if chip.design().count_load { chip.timing().load().0 } else { 0 };
        let after_loading = loading.saturating_sub(width / 4).max(survey.clocks.start);
        let start = survey.trigger.map_or(after_loading, |trigger| trigger.saturating_sub(width / 2));
        let (changes, lessons) = Default::default();
        let mut view = View { clocks: start..start + width, trigger: survey.trigger, changes, lessons };
        view.keep_within(survey.clocks.clone());
        view
    }

    pub fn keep_within(&mut self, dump: Range<u64>) {
        let width = (self.clocks.end - self.clocks.start).min(dump.end - dump.start);
        let start = self.clocks.start.clamp(dump.start, dump.end - width);
        self.clocks = start..start + width;
        self.trigger = self.trigger.filter(|trigger| dump.contains(trigger));
    }

    #[inline]
    pub fn note(&mut self, clock: u64, engine: &SteppedEngine) {
        if self.clocks.contains(&clock) {
            engine.latched().iter().for_each(|&cluster| *self.changes.entry(cluster).or_default() += 1);
            for learnt in engine.learnt().unwrap_or_default() {
                *self.lessons.entry(learnt.weight).or_default() += 1;
            }
        }
    }

    pub fn changes(&self, cluster: ClusterId) -> u64 {
        self.changes.get(&cluster).copied().unwrap_or(0)
    }

    pub fn lessons(&self, weight: WeightId) -> u64 {
        self.lessons.get(&weight).copied().unwrap_or(0)
    }
}
