//! Finds the violated connections among the clusters that the comparators flag.

use super::blocks::Verdict;
use super::lanes::Lane;
use super::shape::RowShape;
use super::weights::{End, Weights};
use crate::Network;
use crate::bit_set::ones;
use crate::ids::{ClusterId, PerNode};

const UNLISTED: u32 = u32::MAX;

pub struct Violated {
    /// The node that is on, of each cluster with a violation.
    ends: Vec<End>,
    /// The violated connections in order, as positions in `ends`.
    connections: Vec<(u32, u32)>,
    /// Up to this many ends, trying each pair is quicker than following their connections.
    pairs_up_to: usize,
    /// While connections are followed: each node's position in `ends`.
    listed: PerNode<u32>,
}

impl Violated {
    pub fn new(network: &Network, shape: RowShape) -> Violated {
        let mean_row = 2 * network.connection_count() as usize / network.node_count().max(1) as usize;
        Violated {
            ends: Vec::new(),
            connections: Vec::new(),
            pairs_up_to: if shape == RowShape::Scattered { 0 } else { (2 * mean_row).min(64) },
            listed: PerNode::filled(network.node_count() as usize, UNLISTED),
        }
    }

    #[inline(always)]
    pub fn connections(&self) -> impl ExactSizeIterator<Item = (&End, &End)> {
        self.connections.iter().map(|&(a, b)| (&self.ends[a as usize], &self.ends[b as usize]))
    }

    #[inline(always)]
    pub fn find<L: Lane>(&mut self, verdicts: &[Verdict], on: &[u32], weights: &Weights<L>) {
        self.ends.clear();
        for (block, verdict) in verdicts.iter().enumerate() {
            for lane in ones(verdict.violated) {
                let cluster = ClusterId((block * L::COUNT) as u32 + lane);
                self.ends.push(weights.end(cluster, on[cluster.index()]));
            }
        }
        self.connections.clear();
        if self.ends.len() <= self.pairs_up_to { self.try_pairs(weights) } else { self.follow(weights) }
    }

    /// The answers gather in a word first, as a branch on each would be a coin toss.
    #[inline(always)]
    fn try_pairs<L: Lane>(&mut self, weights: &Weights<L>) {
        for (a, end) in self.ends.iter().enumerate() {
            let is_joined = weights.joined_to(end);
            let joined =
                self.ends[a + 1..].iter().rfold(0, |joined, other| 2 * joined + u64::from(is_joined(other)));
            for later in ones(joined) {
                self.connections.push((a as u32, a as u32 + 1 + later));
            }
        }
    }

    fn follow<L: Lane>(&mut self, weights: &Weights<L>) {
        let listed: &mut [u32] = &mut self.listed;
        (0..).zip(&self.ends).for_each(|(at, end)| listed[end.node.index()] = at);
        for (a, end) in (0..).zip(&self.ends) {
            listed[end.node.index()] = UNLISTED;
            let others = weights.joined.row(end.node.index()).iter().map(|other| listed[other.index()]);
            self.connections.extend(others.filter(|&b| b != UNLISTED).map(|b| (a, b)));
        }
    }
}
