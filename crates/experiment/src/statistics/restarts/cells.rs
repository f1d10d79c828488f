//! The tries that a restarting chip needs. A *cell* is one instance on one die, which a restart never leaves.

use std::collections::BTreeMap;

use crate::statistics::Grouping;

/// The chance of having no solution that is left at the end.
pub(super) const MISS: f64 = 0.01;

/// The tries that leave a chance of 1% of no solution, where each succeeds with this chance.
pub(super) fn tries_at(chance: f64) -> f64 {
    if chance >= 1.0 - MISS { 1.0 } else { libm::log(MISS) / libm::log1p(-chance) }
}

/// The successes of each cell, as the cutoff rises.
pub(super) struct Cells {
    trials: usize,
    successes: Vec<usize>,
    /// How many cells have each number of successes. It is kept only where there are several cells.
    tally: BTreeMap<usize, usize>,
}

impl Cells {
    pub fn new(grouping: Grouping) -> Cells {
        let cells = grouping.instances * grouping.dies;
        Cells { trials: grouping.trials, successes: vec![0; cells], tally: BTreeMap::from([(0, cells)]) }
    }

    pub fn count(&self) -> usize {
        self.successes.len()
    }

    pub fn succeed(&mut self, run: usize) {
        if self.count() > 1 {
            let successes = &mut self.successes[run / self.trials];
            if let Some(cells) = self.tally.remove(successes).filter(|&cells| cells > 1) {
                self.tally.insert(*successes, cells - 1);
            }
            *successes += 1;
            *self.tally.entry(*successes).or_default() += 1;
        }
    }

    /// Whether so many cells have had no success that no number of tries is enough.
    pub fn are_hopeless(&self) -> bool {
        100 * self.tally.get(&0).unwrap_or(&0) >= self.count()
    }

    /// Each chance of no solution after `tries`, with the share of the cells that have it.
    pub fn misses(&self, tries: f64) -> Vec<(f64, f64)> {
        let miss = |successes: usize| libm::pow(1.0 - successes as f64 / self.trials as f64, tries);
        self.tally.iter().map(|(&successes, &cells)| (miss(successes), self.share(cells))).collect()
    }

    /// Whether most of the chance that is left after `tries` lies in cells with a single success.
    pub fn rest_on_single_runs(&self, tries: f64) -> bool {
        let cells = self.share(*self.tally.get(&1).unwrap_or(&0));
        cells * libm::pow(1.0 - 1.0 / self.trials as f64, tries) > MISS / 2.0
    }

    /// Solves for the tries by Newton's method, which climbs to the root from `too_few` as the curve is convex.
    pub fn tries(&self, too_few: f64) -> Option<f64> {
        if self.are_hopeless() {
            return None;
        }
        let rate = |successes: usize| libm::log1p(-(successes as f64 / self.trials as f64));
        let unsure = self.tally.range(..self.trials);
        let terms: Vec<(f64, f64)> = unsure.map(|(&hits, &cells)| (rate(hits), self.share(cells))).collect();
        let mut tries = too_few;
        for _ in 0..60 {
            let misses = terms.iter().map(|&(rate, weight)| (rate, weight * libm::exp(rate * tries)));
            let (miss, slope) =
                misses.fold((0.0, 0.0), |sum, (rate, miss)| (sum.0 + miss, sum.1 + rate * miss));
            if miss <= MISS * (1.0 + 1e-12) {
                break;
            }
            tries -= libm::log(miss / MISS) * miss / slope;
        }
        Some(tries)
    }

    fn share(&self, cells: usize) -> f64 {
        cells as f64 / self.count() as f64
    }
}
