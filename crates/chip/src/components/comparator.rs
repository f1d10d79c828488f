//! The channel comparator: the highest level wins. One that is narrower than its cluster holds the best of
//! its earlier passes.

use std::ops::Add;

use super::{Margins, TieBreaker};
use crate::ids::ClusterId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decision {
    /// The place of the node that should be on.
    pub winner: u32,
    pub no_change: bool,
    pub no_violation: bool,
    /// Whether a random choice among two or more picked the winner.
    pub by_chance: bool,
}

impl Decision {
    /// The node at place `on` stays on.
    #[inline(always)]
    pub fn keeping(on: u32, no_violation: bool) -> Decision {
        Decision { winner: on, no_change: true, no_violation, by_chance: false }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Comparator<L> {
    on: u32,
    on_level: L,
    /// The highest level among the other nodes, and the places that have it.
    best: L,
    leaders: Vec<u32>,
}

impl<L: Copy + Default + PartialOrd + Add<Output = L>> Comparator<L> {
    pub fn for_clusters_of(nodes: u32) -> Comparator<L> {
        Comparator { leaders: Vec::with_capacity(nodes as usize), ..Comparator::default() }
    }

    #[inline(always)]
    pub fn begin(&mut self, on: u32) {
        self.on = on;
        self.leaders.clear();
    }

    pub fn on(&self) -> u32 {
        self.on
    }

    /// Takes one channel's level. Places come in order.
    #[inline(always)]
    pub fn offer(&mut self, place: u32, level: L) {
        if place == self.on {
            self.on_level = level;
        } else if self.leaders.is_empty() || level > self.best {
            self.best = level;
            self.leaders.clear();
            self.leaders.push(place);
        } else if level == self.best {
            self.leaders.push(place);
        }
    }

    #[inline(always)]
    pub fn decide(&self, margins: Margins<L>, ties: &TieBreaker, cluster: ClusterId) -> Decision {
        let no_change = self.keeps(margins);
        let (winner, by_chance) =
            if no_change { (self.on, false) } else { ties.pick(cluster, &self.leaders) };
        Decision { winner, no_change, no_violation: margins.no_violation(self.on_level), by_chance }
    }

    #[inline(always)]
    fn keeps(&self, margins: Margins<L>) -> bool {
        self.leaders.is_empty() || margins.keeps(self.on_level, self.best)
    }
}

impl Comparator<i64> {
    #[inline(always)]
    pub fn offer_inhibition(&mut self, place: u32, inhibition: u64) {
        self.offer(place, -(inhibition.min(i64::MAX as u64) as i64));
    }

    /// Whether an ideal comparator could not have chosen this winner, and whether it would have given the
    /// other `no_violation`.
    pub fn faults_in(&self, decision: Decision) -> (bool, bool) {
        let right = if self.keeps(Margins::EXACT) {
            decision.no_change
        } else {
            self.leaders.contains(&decision.winner)
        };
        (!right, decision.no_violation != Margins::EXACT.no_violation(self.on_level))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{chip, queens};
    use crate::{Settings, Ties};

    fn check<L>(levels: &[L], on: u32, margins: Margins<L>, expected: (u32, bool, bool))
    where
        L: Copy + Default + PartialOrd + Add<Output = L>,
    {
        let chip = chip(&queens(4), &Settings::default());
        let mut comparator = Comparator::default();
        comparator.begin(on);
        (0..).zip(levels).for_each(|(place, &level)| comparator.offer(place, level));
        let ties = TieBreaker::new(Ties::Lowest, chip.schedule(), 1, 1);
        let decision = comparator.decide(margins, &ties, ClusterId(0));
        assert_eq!((decision.winner, decision.no_change, decision.no_violation), expected);
    }

    #[test]
    fn the_node_that_is_on_keeps_a_tie_and_loses_to_a_higher_level() {
        check(&[-1, -1, -3], 1, Margins::EXACT, (1, true, false));
        check(&[-2, -1, -3, -1], 0, Margins::EXACT, (1, false, false));
        check(&[0, 0], 1, Margins::EXACT, (1, true, true));
        check(&[-4], 0, Margins::EXACT, (0, true, false));
    }

    #[test]
    fn hysteresis_helps_in_the_competition_but_not_against_the_null_reference() {
        let margins = Margins { hysteresis: 0.5, null_reference: -0.5 };
        check(&[-0.625, -0.25], 0, margins, (0, true, false));
        check(&[-0.375, 0.25], 0, margins, (1, false, true));
    }
}
