//! The held sums of incremental fetch: every node's inhibition, kept on chip from one change to the next.

use std::ops::Range;

use super::{ConstraintLayer, Learnt, WeightMemory};
use crate::Network;
use crate::ids::{ClusterId, ConstraintId, PerCluster, PerNode, WeightId};

#[derive(Clone, Debug)]
pub struct HeldSums<'a> {
    network: &'a Network,
    sums: PerNode<u64>,
    /// The state that the sums stand for. It lags the registers until a change's rows are added.
    on: PerCluster<u32>,
    layer: ConstraintLayer<'a>,
}

impl<'a> HeldSums<'a> {
    /// Adds up the rows of the nodes that are on, and every constraint node.
    pub fn of(network: &'a Network, memory: &WeightMemory, on: &[u32]) -> HeldSums<'a> {
        let mut held = HeldSums {
            network,
            sums: PerNode::filled(network.node_count() as usize, 0),
            on: on.iter().copied().collect(),
            layer: ConstraintLayer::new(network),
        };
        held.layer.start(on);
        network.clusters().for_each(|cluster| held.add_row(memory, cluster, u64::wrapping_add));
        for node in network.constraint_nodes() {
            held.add_links(node, memory.constraint_weight(node), u64::wrapping_add);
        }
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
        fed.iter().for_each(|&node| self.add_links(node, memory.constraint_weight(node), u64::wrapping_sub));
        for cluster in changed {
            self.add_row(memory, cluster, u64::wrapping_sub);
            self.on[cluster] = on[cluster.index()];
            self.layer.switch(cluster, on[cluster.index()], |_| ());
            self.add_row(memory, cluster, u64::wrapping_add);
        }
        fed.iter().for_each(|&node| self.add_links(node, memory.constraint_weight(node), u64::wrapping_add));
    }

    pub fn learn(&mut self, learnt: Learnt) {
        let gain = learnt.after - learnt.before;
        match learnt.weight {
            WeightId::Connection(a, b) => {
                [a, b].into_iter().for_each(|node| self.sums[node] += u64::from(gain))
            }
            WeightId::Constraint(node) => self.add_links(node, gain, u64::wrapping_add),
        }
    }

    fn add_row(&mut self, memory: &WeightMemory, cluster: ClusterId, apply: fn(u64, u64) -> u64) {
        memory.for_each_weight(self.network.node(cluster, self.on[cluster]), |node, weight| {
            self.sums[node] = apply(self.sums[node], weight.into());
        });
    }

    /// Applies `weight` times the excess that each node of each feeder would cause.
    fn add_links(&mut self, node: ConstraintId, weight: u32, apply: fn(u64, u64) -> u64) {
        let network = self.network;
        for &feeder in network.feeders(node) {
            let feeds = network.feeds(feeder);
            let feed = &feeds[feeds.partition_point(|feed| feed.node < node)];
            self.layer.excesses(feeder, feed, 0..network.size(feeder), |place, excess| {
                let sum = &mut self.sums[network.node(feeder, place)];
                *sum = apply(*sum, u64::from(weight) * excess);
            });
        }
    }
}
