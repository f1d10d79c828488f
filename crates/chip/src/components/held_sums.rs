//! The held sums of incremental fetch: every node's inhibition, kept on chip from one change to the next.

use std::ops::Range;

use super::{ConstraintLayer, Learnt, WeightMemory};
use crate::ids::{ClusterId, ConstraintId, PerCluster, PerNode, WeightId};
use crate::{Excess, Network, Tables};

#[derive(Clone, Debug)]
pub struct HeldSums<'a> {
    network: &'a Network,
    sums: PerNode<u64>,
    /// The state that the sums stand for. It lags the registers until a change's rows are added.
    on: PerCluster<u32>,
    layer: ConstraintLayer<'a>,
    excess: Excess,
    tables: Tables,
}

impl<'a> HeldSums<'a> {
    /// Adds up the rows of the nodes that are on, and every constraint node.
    pub fn of(network: &'a Network, memory: &WeightMemory, on: &[u32], bound: i64) -> HeldSums<'a> {
        let mut held = HeldSums {
            network,
            sums: PerNode::filled(network.node_count() as usize, 0),
            on: on.iter().copied().collect(),
            layer: ConstraintLayer::new(network),
            excess: memory.excess(),
            tables: memory.tables(),
        };
        held.layer.set_bound(bound);
        held.layer.start(on);
        network.clusters().for_each(|cluster| held.add_row(memory, cluster, u64::wrapping_add));
        network.constraint_nodes().for_each(|node| held.add_links(memory, node, u64::wrapping_add));
        held
    }

    #[inline]
    pub fn sums(&self) -> &[u64] {
        &self.sums
    }

    /// Follows those of these clusters that have changed.
    pub fn follow(&mut self, memory: &WeightMemory, clusters: Range<u32>, on: &[u32]) {
        let network = self.network;
        let changed: Vec<ClusterId> =
            clusters.map(ClusterId).filter(|&it| self.on[it] != on[it.index()]).collect();
        let mut fed: Vec<ConstraintId> =
            changed.iter().flat_map(|&cluster| network.feeds(cluster)).map(|feed| feed.node).collect();
        fed.sort_unstable();
        fed.dedup();
        fed.iter().for_each(|&node| self.add_links(memory, node, u64::wrapping_sub));
        for cluster in changed {
            self.add_row(memory, cluster, u64::wrapping_sub);
            self.on[cluster] = on[cluster.index()];
            self.layer.switch(cluster, on[cluster.index()], |_| ());
            self.add_row(memory, cluster, u64::wrapping_add);
        }
        fed.iter().for_each(|&node| self.add_links(memory, node, u64::wrapping_add));
    }

    pub fn learn(&mut self, learnt: Learnt) {
        let (network, gain) = (self.network, u64::from(learnt.after - learnt.before));
        match learnt.weight {
            WeightId::Connection(a, b) => [a, b].into_iter().for_each(|node| self.sums[node] += gain),
            WeightId::Constraint(node) => {
                for &feeder in network.feeders(node) {
                    let feed = &network.feeds(feeder)[network.nth_feed(feeder, node)];
                    self.layer.excesses(
                        feeder,
                        feed,
                        0..network.size(feeder),
                        self.tables,
                        |place, excess| {
                            self.sums[network.node(feeder, place)] += gain * self.excess.counted(excess);
                        },
                    );
                }
            }
            WeightId::Link(_, node) => self.sums[node] += gain,
        }
    }

    fn add_row(&mut self, memory: &WeightMemory, cluster: ClusterId, apply: fn(u64, u64) -> u64) {
        memory.for_each_weight(self.network.node(cluster, self.on[cluster]), |node, weight| {
            self.sums[node] = apply(self.sums[node], weight.into());
        });
    }

    /// Applies what a constraint node gives each node of each feeder.
    fn add_links(&mut self, memory: &WeightMemory, node: ConstraintId, apply: fn(u64, u64) -> u64) {
        let network = self.network;
        for &feeder in network.feeders(node) {
            let nth = network.nth_feed(feeder, node);
            let feed = (feeder, nth, &network.feeds(feeder)[nth]);
            memory.read_feed(&mut self.layer, feed, 0..network.size(feeder), |place, input| {
                let sum = &mut self.sums[network.node(feeder, place)];
                *sum = apply(*sum, input);
            });
        }
    }
}
