//! Plans a group whose columns add up their sources afresh: one step for each slot.

use super::Fetcher;
use crate::ids::ClusterId;
use crate::{Source, Word};

impl Fetcher<'_> {
    /// Where changes ripple through the group, they must be known already.
    pub fn plan_group(&mut self, group: u32) {
        let (schedule, ripples) = (self.chip.schedule(), self.chip.ripples());
        let clusters = schedule.group(group);
        self.latch_before(clusters.start);
        self.plan.begin();
        let slots = clusters.clone().map(|cluster| schedule.sum_clocks(ClusterId(cluster))).max();
        for slot in 0..slots.unwrap_or(0) {
            for cluster in clusters.clone().map(ClusterId) {
                if ripples {
                    self.latch_before(cluster.0);
                }
                self.plan_column(cluster, slot);
            }
            self.plan.end_step();
        }
    }

    #[inline(always)]
    fn plan_column(&mut self, cluster: ClusterId, slot: u64) {
        let (schedule, addresses, cache) = (self.chip.schedule(), self.chip.addresses(), self.chip.cache());
        let sources = schedule.sources(cluster);
        let steps = u64::from(schedule.steps(sources));
        if slot / steps >= schedule.passes(cluster).into() {
            return;
        }
        let (pass, step) = ((slot / steps) as u32, slot % steps);
        self.plan.next.starts_pass |= step == 0;
        self.plan.next.ends_pass |= step == steps - 1;
        let keeps_words = schedule.residents().contains(&cluster.0);
        let earlier_passes = u64::from(pass) * u64::from(schedule.cluster_sources(cluster));
        for position in schedule.positions(sources, step as u32) {
            let source = schedule.source(cluster, position);
            if keeps_words && !self.stale.contains(source) {
                continue;
            }
            let address = match source {
                Source::Cluster(other) => {
                    addresses.address_at(cluster, pass, (position, other), self.on[other])
                }
                Source::Constraint(node) => addresses.address(Word::Constraint(node)),
            };
            let Some(cache) = cache else {
                self.plan.read(address..address + 1);
                continue;
            };
            let line = match source {
                Source::Cluster(other) => {
                    let position = cache.first_position(cluster) + earlier_passes + u64::from(position);
                    cache.line(address, position, schedule.network().node(other, self.on[other]))
                }
                Source::Constraint(node) => cache.constraint_line(address, node),
            };
            self.plan.look_up(address, line);
        }
    }
}
