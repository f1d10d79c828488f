//! Each node's row of weights, and the kernels that add one to the table of inhibitions.

use fearless_simd::prelude::*;
use genet_csp::Rows;

use super::blocks::{Layout, share};
use super::lanes::{Lane, Line, lane, lane_mut, zip};
use super::shape::RowShape;
use crate::Network;
use crate::ids::{NodeId, PerNode, WeightId};

/// Where a weight lies: its lane, and its lowest bit there.
#[derive(Clone, Copy, Debug, Default)]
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
#[derive(Clone, Copy, Debug, Default)]
pub struct Connection {
    pub nodes: [NodeId; 2],
    pub positions: [u32; 2],
    pub cells: [WeightCell; 2],
}

impl Connection {
    #[inline(always)]
    pub fn weight(&self) -> WeightId {
        let [a, b] = self.nodes;
        WeightId::Connection(a.min(b), a.max(b))
    }
}

pub struct WeightRows<'a, L: Lane> {
    pub shape: RowShape,
    layout: Layout,
    joined: &'a Rows<NodeId>,
    locations: PerNode<NodeLocation>,
    /// For scattered rows: where in the table each weight goes, and the weights.
    targets: Vec<u32>,
    scattered: Vec<L>,
    /// For full and diagonal rows: the lines in one row.
    row_len: usize,
    lines: Vec<Line<L>>,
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
            RowShape::Full => (layout.lines() / L::PACKED, L::PACKED_BITS),
            RowShape::Diagonal => (layout.blocks, L::BITS as u32),
            RowShape::Scattered => (0, L::BITS as u32),
        };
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
            scattered: Vec::new(),
            row_len,
            lines: vec![Line::ZEROS; row_len * network.node_count() as usize],
            largest: (1 << bits) - 1,
        };
        if shape == RowShape::Scattered {
            weights.targets = joined.items().iter().map(|&node| weights.locations[node].position).collect();
            weights.scattered = vec![L::of(1); weights.targets.len()];
        } else {
            for from in nodes {
                joined.row(from.index()).iter().for_each(|&to| weights.add_to_cell(weights.cell(from, to), 1));
            }
        }
        weights
    }

    /// The connection between two nodes that are joined.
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
        WeightCell { lane: from.0 * (self.row_len * L::COUNT) as u32 + column.lane, ..column }
    }

    #[inline(always)]
    pub fn get(&self, connection: &Connection) -> u32 {
        let WeightCell { lane: at, shift } = connection.cells[0];
        let cell = if self.shape == RowShape::Scattered { self.scattered[at as usize] } else { lane(&self.lines, at as usize) };
        cell.into() >> shift & self.largest
    }

    /// Adds to a connection's weight. A change that is negative has wrapped.
    #[inline(always)]
    pub fn add(&mut self, connection: &Connection, change: u32) {
        self.add_to_cell(connection.cells[0], change);
        self.add_to_cell(connection.cells[1], change);
    }

    #[inline(always)]
    fn add_to_cell(&mut self, WeightCell { lane: at, shift }: WeightCell, change: u32) {
        let cell = match self.shape {
            RowShape::Scattered => &mut self.scattered[at as usize],
            _ => lane_mut(&mut self.lines, at as usize),
        };
        *cell = cell.plus(L::of(change << shift));
    }

    /// For scattered rows: where the nodes that one is joined to lie in the table of inhibitions.
    #[inline(always)]
    pub fn targets(&self, from: NodeId) -> &[u32] {
        &self.targets[self.joined.span(from.index())]
    }

    #[inline(always)]
    pub fn row(&self, from: NodeId) -> &[Line<L>] {
        share(&self.lines, from.index(), self.row_len)
    }

    /// Adds a node's row to the table, or takes it away. Says whether a sum has passed `Lane::ROOM`.
    #[inline(always)]
    pub fn apply<S: Simd, const ADD: bool>(&self, simd: S, table: &mut [Line<L>], from: NodeId, place: u32) -> bool {
        let mut seen = L::splat(simd, L::default());
        match self.shape {
            RowShape::Scattered => return self.scatter::<ADD>(table, from).is_crowded(),
            RowShape::Full => {
                for ([even, odd], packed) in zip(table.as_chunks_mut().0, L::packed(self.row(from))) {
                    let weights = L::unpack(simd, packed);
                    seen |= accumulate::<L, S, ADD>(simd, even, weights[0]) | accumulate::<L, S, ADD>(simd, odd, weights[1]);
                }
            }
            RowShape::Diagonal => {
                for (block, weights) in zip(0.., self.row(from)) {
                    let sums = &mut table[block * self.layout.places + place as usize];
                    seen |= accumulate::<L, S, ADD>(simd, sums, weights.load(simd));
                }
            }
        }
        L::any_crowded::<S>(seen)
    }

    /// Adds the full rows of these nodes while every weight is 1. They are added up as they are packed, so there must be
    /// no more than the `largest` weight. Says whether a sum has passed `Lane::ROOM`.
    #[inline(always)]
    pub fn add_unlearnt<S: Simd>(&self, simd: S, table: &mut [Line<L>], nodes: &[NodeId]) -> bool {
        let (lines, mut seen): (&[Line<L>], _) = (&self.lines, L::splat(simd, L::default()));
        for (at, sums) in zip(0.., table.chunks_exact_mut(L::PACKED)) {
            let mut packed = L::splat(simd, L::default());
            for node in nodes {
                packed += lines[node.index() * self.row_len + at].load(simd);
            }
            for (nth, sums) in zip(0.., sums) {
                let weights = packed >> (nth * L::PACKED_BITS) & L::of((1 << L::PACKED_BITS) - 1);
                seen |= accumulate::<L, S, true>(simd, sums, weights);
            }
        }
        L::any_crowded::<S>(seen)
    }

    /// Returns the bitwise or of all the sums that it wrote, which shows if one is too large.
    #[inline(always)]
    fn scatter<const ADD: bool>(&self, table: &mut [Line<L>], from: NodeId) -> L {
        let span = self.joined.span(from.index());
        let mut seen = L::default();
        for (&target, &weight) in zip(&self.targets[span.clone()], &self.scattered[span]) {
            let sum = lane_mut(table, target as usize);
            *sum = if ADD { sum.plus(weight) } else { sum.minus(weight) };
            seen |= *sum;
        }
        seen
    }
}

#[inline(always)]
fn accumulate<L: Lane, S: Simd, const ADD: bool>(simd: S, line: &mut Line<L>, weights: L::Vector<S>) -> L::Vector<S> {
    let sums = if ADD { line.load(simd) + weights } else { line.load(simd) - weights };
    line.store::<S>(sums);
    sums
}
