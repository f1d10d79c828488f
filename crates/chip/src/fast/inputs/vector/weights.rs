//! Each node's row of weights, and the kernels that add one to the table of inhibitions.

use fearless_simd::prelude::*;
use genet_csp::Rows;

use super::blocks::Layout;
use super::lanes::{Aligned, Lane, zip};
use super::shape::RowShape;
use crate::Network;
use crate::ids::{ClusterId, NodeId};

/// Where a weight lies: its lane, and its lowest bit there.
#[derive(Clone, Copy, Debug)]
pub struct WeightCell {
    lane: usize,
    shift: u32,
}

/// A node, and where it lies in the tables.
#[derive(Clone, Copy, Debug)]
pub struct NodeLocation {
    pub node: NodeId,
    /// The position of its lane in the table of inhibitions.
    pub position: usize,
    /// The cell of the weight to this node, within any row that is not scattered.
    column: WeightCell,
}

pub struct WeightRows<'a, L> {
    network: &'a Network,
    pub shape: RowShape,
    layout: Layout,
    pub joined: &'a Rows<NodeId>,
    /// For scattered rows: where in the table each weight goes.
    targets: Vec<u32>,
    /// For full and diagonal rows: the lanes in one row.
    pub row_len: usize,
    lanes: Aligned<L>,
    /// The largest weight that a cell holds, which has all its bits set.
    pub largest: u32,
}

impl<'a, L: Lane> WeightRows<'a, L> {
    pub fn new(
        network: &'a Network,
        joined: &'a Rows<NodeId>,
        shape: RowShape,
        layout: Layout,
    ) -> WeightRows<'a, L> {
        let (row_len, bits) = match shape {
            RowShape::Full => (layout.blocks * layout.block_len::<L>() / L::PACKED, L::PACKED_BITS),
            _ => (layout.blocks * L::COUNT, L::BITS as u32),
        };
        let scattered = shape == RowShape::Scattered;
        let lanes = Aligned::zeros(if scattered {
            joined.items().len()
        } else {
            row_len * network.node_count() as usize
        });
        let mut weights = WeightRows {
            network,
            shape,
            layout,
            joined,
            targets: Vec::new(),
            row_len,
            lanes,
            largest: (1 << bits) - 1,
        };
        let ends: Vec<NodeLocation> =
            (0..network.node_count()).map(|node| weights.locate_node(NodeId(node))).collect();
        if scattered {
            weights.targets = joined.items().iter().map(|node| ends[node.index()].position as u32).collect();
            weights.lanes.fill(L::of(1));
        } else {
            for from in &ends {
                for to in joined.row(from.node.index()) {
                    weights.set(weights.cell(from, &ends[to.index()]), 1);
                }
            }
        }
        weights
    }

    #[inline(always)]
    pub fn locate(&self, cluster: ClusterId, place: u32) -> NodeLocation {
        let position = self.layout.position::<L>(cluster, place);
        let (vector, lane) = (position / L::COUNT, position % L::COUNT);
        let column = match self.shape {
            RowShape::Full => WeightCell {
                lane: vector / L::PACKED * L::COUNT + lane,
                shift: (vector % L::PACKED) as u32 * L::PACKED_BITS,
            },
            _ => WeightCell { lane: cluster.index(), shift: 0 },
        };
        NodeLocation { node: self.network.node(cluster, place), position, column }
    }

    pub fn locate_node(&self, node: NodeId) -> NodeLocation {
        self.locate(self.network.cluster_of(node), self.network.place_of(node))
    }

    /// The cell of the weight between two nodes that are joined.
    #[inline(always)]
    pub fn cell(&self, from: &NodeLocation, to: &NodeLocation) -> WeightCell {
        if self.shape == RowShape::Scattered {
            let before = self.joined.row(from.node.index()).partition_point(|&node| node < to.node);
            return WeightCell { lane: self.joined.span(from.node.index()).start + before, shift: 0 };
        }
        WeightCell { lane: from.node.index() * self.row_len + to.column.lane, ..to.column }
    }

    #[inline(always)]
    pub fn get(&self, cell: WeightCell) -> u32 {
        self.lanes[cell.lane].into() >> cell.shift & self.largest
    }

    #[inline(always)]
    pub fn set(&mut self, cell: WeightCell, weight: u32) {
        let lane = &mut self.lanes[cell.lane];
        *lane = L::of((*lane).into() & !(self.largest << cell.shift) | weight << cell.shift);
    }

    #[inline(always)]
    pub fn row(&self, from: NodeId) -> &[L] {
        &self.lanes[from.index() * self.row_len..][..self.row_len]
    }

    /// Adds a node's row to the table, or takes it away. Says whether a sum has passed `Lane::ROOM`.
    #[inline(always)]
    pub fn apply<S: Simd, const ADD: bool>(
        &self,
        simd: S,
        table: &mut [L],
        from: NodeId,
        place: u32,
    ) -> bool {
        let mut seen = L::splat(simd, L::default());
        match self.shape {
            RowShape::Scattered => return self.scatter::<ADD>(table, from) > L::ROOM,
            RowShape::Full => {
                let weights = self.row(from).chunks_exact(2 * L::COUNT / L::PACKED);
                for (sums, weights) in zip(table.chunks_exact_mut(2 * L::COUNT), weights) {
                    for (sums, weights) in zip(sums.chunks_exact_mut(L::COUNT), L::unpack(simd, weights)) {
                        seen |= accumulate::<L, S, ADD>(simd, sums, weights);
                    }
                }
            }
            RowShape::Diagonal => {
                let (first, stride) = (place as usize * L::COUNT, self.layout.block_len::<L>());
                for (block, weights) in self.row(from).chunks_exact(L::COUNT).enumerate() {
                    let sums = &mut table[first + block * stride..][..L::COUNT];
                    seen |= accumulate::<L, S, ADD>(simd, sums, L::load(simd, weights));
                }
            }
        }
        seen.simd_gt(L::ROOM).any_true()
    }

    /// Returns the bitwise or of all the sums that it wrote, whose top bit shows if one is too large.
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

#[inline(always)]
fn accumulate<L: Lane, S: Simd, const ADD: bool>(
    simd: S,
    lanes: &mut [L],
    weights: L::Vector<S>,
) -> L::Vector<S> {
    let sums = if ADD { L::load(simd, lanes) + weights } else { L::load(simd, lanes) - weights };
    sums.store_slice(lanes);
    sums
}
