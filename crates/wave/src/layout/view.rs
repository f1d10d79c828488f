//! The stretch that a layout opens on, and what is busiest in it.

use std::collections::HashMap;
use std::ops::Range;

use genet_chip::{Chip, ClusterId, SteppedEngine, WeightId};

use crate::replay::LocatedWindow;

/// A view of this many clock cycles leaves the numbers in it legible.
const NARROWEST: u64 = 32;
/// In a view of more clock cycles than this, the steps of a sum cannot be seen.
const WIDEST: u64 = 600;
/// A dump of no more clock cycles than this opens whole.
const SHORT: u64 = 120;

pub struct OpeningView {
    pub clocks: Range<u64>,
    pub trigger: Option<u64>,
    changes: HashMap<ClusterId, u64>,
    times_learnt: HashMap<WeightId, u64>,
}

impl OpeningView {
    /// The view is wide enough for two groups to be served. It lies around the trigger or else where the
    /// search starts.
    pub fn new(chip: &Chip, located: &LocatedWindow) -> OpeningView {
        let group = chip.timing().convergence_cycle().total().0 / u64::from(chip.schedule().groups().max(1));
        let width = group.saturating_mul(2).saturating_add(group / 4).clamp(NARROWEST, WIDEST);
        let width = if located.clocks.end - located.clocks.start <= SHORT { SHORT } else { width };
        let loading = if chip.design().count_load { chip.timing().load().0 } else { 0 };
        let after_loading = loading.saturating_sub(width / 4).max(located.clocks.start);
        let start = located.trigger.map_or(after_loading, |trigger| trigger.saturating_sub(width / 2));
        let (changes, times_learnt) = Default::default();
        let mut view =
            OpeningView { clocks: start..start + width, trigger: located.trigger, changes, times_learnt };
        view.keep_within(located.clocks.clone());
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
                *self.times_learnt.entry(learnt.weight).or_default() += 1;
            }
        }
    }

    pub fn changes(&self, cluster: ClusterId) -> u64 {
        self.changes.get(&cluster).copied().unwrap_or(0)
    }

    pub fn times_learnt(&self, weight: WeightId) -> u64 {
        self.times_learnt.get(&weight).copied().unwrap_or(0)
    }
}
