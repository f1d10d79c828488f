//! Each node's row of weights, and the kernels that add one to the table of inhibitions.

use fearless_simd::prelude::*;
use genet_csp::Rows;

use super::blocks::Layout;
use super::lanes::{Aligned, Lane, zip};
use super::shape::RowShape;
use crate::Network;
use crate::ids::{NodeId, PerNode, WeightId};

/// Where a weight lies: its lane, and its lowest bit there.
#[derive(Clone, Copy, Debug)]
pub struct WeightCell {
    lane: u32,
    shift: u32,
}

/// Where a node lies in the tables.
#[derive(Clone, Copy, Debug)]
struct NodeLocation {
    /// The position of its lane in the table of inhibitions.
    position: u32,
    /// The cell of the weight to this node, within any row that is not scattered.
    column: WeightCell,
}

/// A connection, and where it lies in the tables. Each end's cell holds the weight from that end.
#[derive(Clone, Copy, Debug)]
pub struct Connection {
    pub nodes: [NodeId; 2],
    pub positions: [u32; 2],
    pub cells: [WeightCell; 2],
}

impl Connection {
    #[inline(always)]
    pub fn weight(&self) -> WeightId {
        WeightId::Connection(self.nodes[0], self.nodes[1])
    }
}

pub struct WeightRows<'a, L> {
    pub shape: RowShape,
    layout: Layout,
    joined: &'a Rows<NodeId>,
    locations: PerNode<NodeLocation>,
    /// For scattered rows: where in the table each weight goes.
    targets: Vec<u32>,
    /// For full and diagonal rows: the lanes in one row.
    row_len: usize,
    lanes: Aligned<L>,
    /// The largest weight that a cell holds, which has all its bits set.
    pub largest: u32,
}

impl<'a, L: Lane> WeightRows<'a, L> {
    pub fn new(
        network: &Network,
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
        let locate = |node| {
            let cluster = network.cluster_of(node);
            let position = layout.position::<L>(cluster, network.place_of(node));
            let (vector, lane) = (position / L::COUNT, position % L::COUNT);
            let column = match shape {
                RowShape::Full => WeightCell {
                    lane: (vector / L::PACKED * L::COUNT + lane) as u32,
                    shift: (vector % L::PACKED) as u32 * L::PACKED_BITS,
                },
                _ => WeightCell { lane: cluster.0, shift: 0 },
            };
            NodeLocation { position: position as u32, column }
        };
        let nodes = (0..network.node_count()).map(NodeId);
        let mut weights = WeightRows {
            shape,
            layout,
            joined,
            locations: nodes.clone().map(locate).collect(),
            targets: Vec::new(),
            row_len,
            lanes,
            largest: (1 << bits) - 1,
        };
        if scattered {
            weights.targets = joined.items().iter().map(|&node| weights.locations[node].position).collect();
            weights.lanes.fill(L::of(1));
        } else {
            for from in nodes {
                joined.row(from.index()).iter().for_each(|&to| weights.set_cell(weights.cell(from, to), 1));
            }
        }
        weights
    }

    /// The connection between two nodes that are joined, of which `a` is the lower.
    #[inline(always)]
    pub fn connection(&self, a: NodeId, b: NodeId) -> Connection {
        Connection {
            nodes: [a, b],
            positions: [self.locations[a].position, self.locations[b].position],
            cells: [self.cell(a, b), self.cell(b, a)],
        }
    }

    #[inline(always)]
    fn cell(&self, from: NodeId, to: NodeId) -> WeightCell {
        if self.shape == RowShape::Scattered {
            let before = self.joined.row(from.index()).partition_point(|&node| node < to);
            return WeightCell { lane: (self.joined.span(from.index()).start + before) as u32, shift: 0 };
        }
        let column = self.locations[to].column;
        WeightCell { lane: from.0 * self.row_len as u32 + column.lane, ..column }
    }

    #[inline(always)]
    pub fn get(&self, connection: &Connection) -> u32 {
        let cell = connection.cells[0];
        self.lanes[cell.lane as usize].into() >> cell.shift & self.largest
    }

    #[inline(always)]
    pub fn set(&mut self, connection: &Connection, weight: u32) {
        self.set_cell(connection.cells[0], weight);
        self.set_cell(connection.cells[1], weight);
    }

    #[inline(always)]
    fn set_cell(&mut self, cell: WeightCell, weight: u32) {
        let lane = &mut self.lanes[cell.lane as usize];
        *lane = L::of((*lane).into() & !(self.largest << cell.shift) | weight << cell.shift);
    }

    /// For scattered rows: the nodes that one is joined to, and their positions in the table of inhibitions.
    #[inline(always)]
    pub fn targets(&self, from: NodeId) -> (&[NodeId], &[u32]) {
        (self.joined.row(from.index()), &self.targets[self.joined.span(from.index())])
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
            RowShape::Scattered => return self.scatter::<ADD>(table, from).is_crowded(),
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
        L::any_crowded::<S>(seen)
    }

    /// Adds the full rows of these nodes while every weight is 1. They are added up as they are packed, so there must be
    /// no more than the `largest` weight. Says whether a sum has passed `Lane::ROOM`.
    #[inline(always)]
    pub fn add_unlearnt<S: Simd>(&self, simd: S, table: &mut [L], nodes: &[NodeId]) -> bool {
        let (lanes, mut seen): (&[L], _) = (&self.lanes, L::splat(simd, L::default()));
        for (vector, sums) in zip(0.., table.chunks_exact_mut(L::PACKED * L::COUNT)) {
            let mut packed = L::splat(simd, L::default());
            for node in nodes {
                packed +=
                    L::load(simd, &lanes[node.index() * self.row_len + vector * L::COUNT..][..L::COUNT]);
            }
            for (nth, sums) in zip(0.., sums.chunks_exact_mut(L::COUNT)) {
                let weights = packed >> (nth * L::PACKED_BITS) & L::of(self.largest);
                seen |= accumulate::<L, S, true>(simd, sums, weights);
            }
        }
        L::any_crowded::<S>(seen)
    }

    /// Returns the bitwise or of all the sums that it wrote, which shows if one is too large.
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
