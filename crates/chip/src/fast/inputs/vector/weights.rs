//! Each node's row of weights, and the kernels that add one to the table of inhibitions.

use fearless_simd::prelude::*;

use super::blocks::Layout;
use super::lanes::{Aligned, Lane};
use super::shape::RowShape;
use crate::Network;
use crate::ids::{ClusterId, NodeId};
use crate::network::Rows;

/// A node, with its cluster and place at hand.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub node: NodeId,
    pub cluster: ClusterId,
    pub place: u32,
}

impl End {
    #[inline(always)]
    pub fn at(network: &Network, cluster: ClusterId, place: u32) -> End {
        End { node: network.node(cluster, place), cluster, place }
    }

    pub fn of(network: &Network, node: NodeId) -> End {
        End { node, cluster: network.cluster_of(node), place: network.place_of(node) }
    }
}

pub struct Weights<'a, L> {
    pub shape: RowShape,
    layout: Layout,
    pub joined: &'a Rows<NodeId>,
    /// For scattered rows: where in the table each weight goes.
    targets: Vec<u32>,
    /// For the other shapes: the lanes in one row.
    row_len: usize,
    pub lanes: Aligned<L>,
}

impl<'a, L: Lane> Weights<'a, L> {
    pub fn new(
        network: &Network,
        joined: &'a Rows<NodeId>,
        shape: RowShape,
        layout: Layout,
    ) -> Weights<'a, L> {
        let row_len =
            layout.blocks * if shape == RowShape::Full { layout.block_len::<L>() } else { L::COUNT };
        let scattered = shape == RowShape::Scattered;
        let len = if scattered { joined.items().len() } else { row_len * network.node_count() as usize };
        let mut weights =
            Weights { shape, layout, joined, targets: Vec::new(), row_len, lanes: Aligned::zeros(len) };
        let ends = (0..network.node_count()).map(|node| End::of(network, NodeId(node)));
        if scattered {
            let positions: Vec<u32> =
                ends.map(|end| layout.position::<L>(end.cluster, end.place) as u32).collect();
            weights.targets = joined.items().iter().map(|node| positions[node.index()]).collect();
            weights.lanes.fill(L::of(1));
        } else {
            for from in ends {
                for &to in joined.row(from.node.index()) {
                    let at = weights.index(from, End::of(network, to));
                    weights.lanes[at] = L::of(1);
                }
            }
        }
        weights
    }

    /// Where in `lanes` the weight between two nodes that are joined lies.
    #[inline(always)]
    pub fn index(&self, from: End, to: End) -> usize {
        match self.shape {
            RowShape::Scattered => {
                let before = self.joined.row(from.node.index()).partition_point(|&node| node < to.node);
                self.joined.span(from.node.index()).start + before
            }
            _ => from.node.index() * self.row_len + self.column(to),
        }
    }

    /// Where a node's weight lies in a row that is not scattered.
    #[inline(always)]
    pub fn column(&self, to: End) -> usize {
        match self.shape {
            RowShape::Full => self.layout.position::<L>(to.cluster, to.place),
            _ => to.cluster.index(),
        }
    }

    #[inline(always)]
    pub fn row(&self, from: End) -> &[L] {
        &self.lanes[from.node.index() * self.row_len..][..self.row_len]
    }

    /// Adds a node's row to the table, or takes it away. Says whether a sum has left its room.
    #[inline(always)]
    pub fn apply<S: Simd, const ADD: bool>(&self, simd: S, table: &mut [L], from: End) -> bool {
        let (first, stride) = match self.shape {
            RowShape::Scattered => return self.scatter::<ADD>(table, from.node) > L::ROOM,
            RowShape::Full => (0, L::COUNT),
            RowShape::Diagonal => (from.place as usize * L::COUNT, self.layout.block_len::<L>()),
        };
        let mut seen = L::splat(simd, L::default());
        for (nth, weights) in self.row(from).chunks_exact(L::COUNT).enumerate() {
            let lanes = &mut table[first + nth * stride..][..L::COUNT];
            let (sums, weights) = (L::load(simd, lanes), L::load(simd, weights));
            let sums = if ADD { sums + weights } else { sums - weights };
            sums.store_slice(lanes);
            seen |= sums;
        }
        seen.simd_gt(L::ROOM).any_true()
    }

    /// Returns the bits of all the sums that it wrote, together.
    #[inline(always)]
    fn scatter<const ADD: bool>(&self, table: &mut [L], from: NodeId) -> L {
        let span = self.joined.span(from.index());
        let mut seen = L::default();
        for (&target, &weight) in self.targets[span.clone()].iter().zip(&self.lanes[span]) {
            let sum = &mut table[target as usize];
            *sum = if ADD { sum.plus(weight) } else { sum.minus(weight) };
            seen |= *sum;
        }
        seen
    }
}
