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
    /// The first `count` are the violated connections in order, as positions in `ends`.
    connections: Vec<(u32, u32)>,
    count: usize,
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
            count: 0,
            pairs_up_to: if shape == RowShape::Scattered { 0 } else { (2 * mean_row).min(64) },
            listed: PerNode::filled(network.node_count() as usize, UNLISTED),
        }
    }

    #[inline(always)]
    pub fn connections(&self) -> impl ExactSizeIterator<Item = (&End, &End)> {
        self.connections[..self.count].iter().map(|&(a, b)| (&self.ends[a as usize], &self.ends[b as usize]))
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
        self.count =
            if self.ends.len() <= self.pairs_up_to { self.try_pairs(weights) } else { self.follow(weights) };
    }

    /// Every candidate is written, and only the count moves on or not, as a branch here is a coin toss.
    #[inline(always)]
    fn try_pairs<L: Lane>(&mut self, weights: &Weights<L>) -> usize {
        let (connections, mut count) = (room_in(&mut self.connections, self.ends.len().pow(2)), 0);
        for (a, end) in self.ends.iter().enumerate() {
            let is_joined = weights.joined_to(end);
            for (b, other) in (a as u32 + 1..).zip(&self.ends[a + 1..]) {
                connections[count] = (a as u32, b);
                count += usize::from(is_joined(other));
            }
        }
        count
    }

    fn follow<L: Lane>(&mut self, weights: &Weights<L>) -> usize {
        let (listed, mut count): (&mut [u32], _) = (&mut self.listed, 0);
        (0..).zip(&self.ends).for_each(|(at, end)| listed[end.node.index()] = at);
        for (a, end) in (0..).zip(&self.ends) {
            listed[end.node.index()] = UNLISTED;
            let row = weights.joined.row(end.node.index());
            let connections = room_in(&mut self.connections, count + row.len());
            for other in row {
                let b = listed[other.index()];
                connections[count] = (a, b);
                count += usize::from(b != UNLISTED);
            }
        }
        count
    }
}

#[inline(always)]
fn room_in(items: &mut Vec<(u32, u32)>, len: usize) -> &mut [(u32, u32)] {
    if items.len() < len {
        items.resize(len, (0, 0));
    }
    items
}
