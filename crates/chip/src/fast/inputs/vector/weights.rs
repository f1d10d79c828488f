//! Each node's row of weights, and the kernels that add it to the table of inhibitions.

use fearless_simd::prelude::*;

use super::lanes::{Aligned, Lane};
use super::shape::RowShape;
use crate::Network;
use crate::ids::{ClusterId, NodeId};
use crate::network::Rows;

/// Where a node lies in a table of lanes: *blocks* of clusters, one vector for each place in a block.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub blocks: usize,
    pub places: usize,
}

impl Layout {
    #[inline(always)]
    pub fn position<L: Lane>(self, cluster: ClusterId, place: u32) -> usize {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        (block * self.places + place as usize) * L::COUNT + lane
    }

    #[inline(always)]
    pub fn block_len<L: Lane>(self) -> usize {
        self.places * L::COUNT
    }
}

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

    #[inline(always)]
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
                    let at = weights.index(from.node, End::of(network, to));
                    weights.lanes[at] = L::of(1);
                }
            }
        }
        weights
    }

    /// Where in `lanes` the weight from one node to another lies.
    #[inline(always)]
    pub fn index(&self, from: NodeId, to: End) -> usize {
        match self.shape {
            RowShape::Scattered => {
                let before = self.joined.row(from.index()).partition_point(|&node| node < to.node);
                self.joined.span(from.index()).start + before
            }
            RowShape::Full => from.index() * self.row_len + self.layout.position::<L>(to.cluster, to.place),
            RowShape::Diagonal => from.index() * self.row_len + to.cluster.index(),
        }
    }

    /// Takes the row of `off` from the table and adds that of `on`. Says whether a sum has left its room.
    #[inline(always)]
    pub fn switch<S: Simd>(&self, simd: S, table: &mut [L], off: Option<End>, on: End) -> bool {
        let load = |lanes: &[L]| L::Vector::<S>::from_slice(simd, lanes);
        let mut seen = L::Vector::<S>::splat(simd, L::default());
        match self.shape {
            RowShape::Scattered => {
                if let Some(off) = off {
                    self.scatter(table, off.node, L::minus);
                }
                return self.scatter(table, on.node, L::plus) > L::ROOM;
            }
            RowShape::Full => {
                let added = table.chunks_exact_mut(L::COUNT).zip(self.row(on));
                for ((sums, plus), minus) in added.zip(self.row(off.unwrap_or(on))) {
                    let kept = if off.is_some() { load(sums) - load(minus) } else { load(sums) };
                    let sum = kept + load(plus);
                    seen |= sum;
                    sum.store_slice(sums);
                }
            }
            RowShape::Diagonal => {
                let (block_len, vector) =
                    (self.layout.block_len::<L>(), |end: End| end.place as usize * L::COUNT);
                for (block, (plus, minus)) in self.row(on).zip(self.row(off.unwrap_or(on))).enumerate() {
                    if let Some(off) = off {
                        let sums = &mut table[block * block_len + vector(off)..][..L::COUNT];
                        (load(sums) - load(minus)).store_slice(sums);
                    }
                    let sums = &mut table[block * block_len + vector(on)..][..L::COUNT];
                    let sum = load(sums) + load(plus);
                    seen |= sum;
                    sum.store_slice(sums);
                }
            }
        }
        seen.simd_gt(L::ROOM).any_true()
    }

    /// For rows that are not scattered: the clusters of a block whose node that is on is joined to `from`.
    #[inline(always)]
    pub fn joined_on<S: Simd>(&self, simd: S, from: End, block: usize, on: L::Vector<S>) -> u64 {
        let row = &self.lanes[from.node.index() * self.row_len..][..self.row_len];
        let mut weights = L::Vector::<S>::splat(simd, L::default());
        let (first_place, len) = match self.shape {
            RowShape::Diagonal => (from.place, L::COUNT),
            _ => (0, self.layout.block_len::<L>()),
        };
        for (place, lanes) in (first_place..).zip(row[block * len..][..len].chunks_exact(L::COUNT)) {
            weights = on.simd_eq(L::of(place)).select(L::Vector::<S>::from_slice(simd, lanes), weights);
        }
        weights.simd_ne(L::default()).to_bitmask()
    }

    #[inline(always)]
    fn row(&self, from: End) -> std::slice::ChunksExact<'_, L> {
        self.lanes[from.node.index() * self.row_len..][..self.row_len].chunks_exact(L::COUNT)
    }

    /// Returns the bits of all the sums that it wrote, together.
    #[inline(always)]
    fn scatter(&self, table: &mut [L], from: NodeId, apply: impl Fn(L, L) -> L) -> L {
        let span = self.joined.span(from.index());
        let mut seen = L::default();
        for (&target, &weight) in self.targets[span.clone()].iter().zip(&self.lanes[span]) {
            let sum = &mut table[target as usize];
            *sum = apply(*sum, weight);
            seen |= *sum;
        }
        seen
    }
}
