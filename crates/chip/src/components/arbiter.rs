//! The update rule: which of a group's clusters that want to change may latch.

use std::ops::Range;

use genet_csp::draws::{self, Keyed, Purpose};

use crate::bit_set::BitSet;
use crate::ids::{ClusterId, PerConstraint};
use crate::{Design, Network, Update};

#[derive(Clone, Debug)]
pub struct Arbiter<'a> {
    network: &'a Network,
    update: Update,
    latch_probability: f64,
    draws: Keyed,
    /// The clusters that must hold still, as they share a connection with one that has asked to change.
    held: BitSet,
    /// For each constraint node, the last group in which one of its feeders asked to change.
    claimed: PerConstraint<u64>,
    round: u64,
}

impl<'a> Arbiter<'a> {
    pub fn new(network: &'a Network, design: &Design) -> Arbiter<'a> {
        Arbiter {
            network,
            update: design.update,
            latch_probability: design.latch_probability.unwrap_or(1.0),
            draws: Keyed::new(0, Purpose::Latch),
            held: BitSet::empty(network.cluster_count()),
            claimed: PerConstraint::filled(network.constraint_count() as usize, 0),
            round: 0,
        }
    }

    #[inline]
    pub fn reseed(&mut self, seed: u64) {
        self.draws = Keyed::new(seed, Purpose::Latch);
    }

    /// Whether a grant is a random choice.
    #[inline(always)]
    pub fn is_random(&self) -> bool {
        self.latch_probability < 1.0
    }

    #[inline(always)]
    pub fn begin_group(&mut self, clusters: Range<u32>) {
        self.held.clear_around(clusters);
        self.round += 1;
    }

    /// Whether a cluster that wants to change may latch. The clusters of a group must ask in order.
    #[inline(always)]
    pub fn grants(&mut self, cluster: ClusterId, convergence_cycle: u64) -> bool {
        match self.update {
            Update::Asynchronous | Update::Synchronous | Update::SelfTimed => true,
            Update::Random => {
                draws::unit(self.draws.bits(convergence_cycle, cluster.0.into())) < self.latch_probability
            }
            Update::Arbitrated => {
                let mut free = !self.held.contains(cluster.0);
                self.network.mark_neighbours(cluster, &mut self.held);
                for feed in self.network.feeds(cluster) {
                    free &= std::mem::replace(&mut self.claimed[feed.node], self.round) != self.round;
                }
                free
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;
    use crate::testing::{chip, colouring};

    fn grants(settings: Settings, asking: &[u32], cycle: u64) -> Vec<bool> {
        let chip = chip(&colouring(4, 2, &[(0, 1), (1, 2)]), &settings);
        let mut arbiter = Arbiter::new(chip.network(), chip.design());
        arbiter.begin_group(0..4);
        asking.iter().map(|&cluster| arbiter.grants(ClusterId(cluster), cycle)).collect()
    }

    #[test]
    fn a_cluster_yields_to_a_lower_neighbour_even_if_that_one_yields_too() {
        let arbitrated = Settings { update: Some(Update::Arbitrated), ..Settings::default() };
        assert_eq!(grants(arbitrated.clone(), &[0, 1, 2, 3], 0), [true, false, false, true]);
        assert_eq!(grants(arbitrated, &[0, 2], 0), [true, true]);
    }

    #[test]
    fn the_random_update_latches_with_its_probability() {
        let random = Settings { update: Some(Update::Random), ..Settings::default() };
        let granted = (0..500).flat_map(|cycle| grants(random.clone(), &[0, 1, 2, 3], cycle));
        // 70% of 2,000, within four standard deviations.
        assert!((1_318..=1_482).contains(&granted.filter(|&granted| granted).count()));
    }
}
