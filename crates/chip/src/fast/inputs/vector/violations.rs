//! Finds the violated connections among the clusters that the comparators flag.

use fearless_simd::prelude::*;

use super::blocks::Blocks;
use super::lanes::{Aligned, Lane, zip};
use super::shape::RowShape;
use super::weights::WeightRows;
use crate::Network;
use crate::bit_set::ones;
use crate::ids::{ClusterId, PerNode};

const UNLIT: u32 = u32::MAX;

pub struct ViolatedConnections<'a, L> {
    network: &'a Network,
    /// The first `count` are the violated connections in order, as the clusters at their ends.
    connections: Vec<(u32, u32)>,
    count: usize,
    /// For full rows: a row with every bit set in the cells of the nodes that are on.
    lit_row: Aligned<L>,
    /// For scattered rows: the cluster of each node that is on and has a violation.
    lit_nodes: PerNode<u32>,
}

impl<'a, L: Lane> ViolatedConnections<'a, L> {
    pub fn new(network: &'a Network, weights: &WeightRows<L>) -> ViolatedConnections<'a, L> {
        let only = |shape, len| if weights.shape == shape { len } else { 0 };
        ViolatedConnections {
            network,
            connections: Vec::new(),
            count: 0,
            lit_row: Aligned::zeros(only(RowShape::Full, weights.row_len)),
            lit_nodes: PerNode::filled(only(RowShape::Scattered, network.node_count() as usize), UNLIT),
        }
    }

    #[inline(always)]
    pub fn connections(&self) -> &[(u32, u32)] {
        &self.connections[..self.count]
    }

    /// Finds the violated connections. Every block's verdict must be up to date.
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, blocks: &Blocks<L>, on: &[u32], weights: &WeightRows<L>) {
        self.count = match weights.shape {
            RowShape::Scattered => self.follow(blocks, on, weights),
            RowShape::Diagonal => self.scan::<S, false>(simd, blocks, on, weights),
            RowShape::Full => {
                blocks.light(simd, &mut self.lit_row);
                self.scan::<S, true>(simd, blocks, on, weights)
            }
        };
    }

    /// Masks the row of each flagged node with the nodes that are on, a block at a time.
    #[inline(always)]
    fn scan<S: Simd, const FULL: bool>(
        &mut self,
        simd: S,
        blocks: &Blocks<L>,
        on: &[u32],
        weights: &WeightRows<L>,
    ) -> usize {
        let width = if FULL { blocks.layout.block_len::<L>() / L::PACKED } else { L::COUNT };
        let (lit, zero): (&[L], _) =
            (if FULL { &self.lit_row } else { &blocks.on }, L::splat(simd, L::of(0)));
        let mut count = 0;
        for (own, verdict) in blocks.verdicts.iter().enumerate() {
            for lane in ones(verdict.violated) {
                let cluster = (own * L::COUNT) as u32 + lane;
                let place = on[cluster as usize];
                let row = weights.row(self.network.node(ClusterId(cluster), place));
                // Each connection is found once, from its lower end.
                let mut later = !1 << lane;
                for block in own..blocks.layout.blocks {
                    let (row, lit) = (&row[block * width..][..width], &lit[block * width..][..width]);
                    let mut met = zero;
                    for (row, lit) in zip(row.chunks_exact(L::COUNT), lit.chunks_exact(L::COUNT)) {
                        let (row, lit) = (L::load(simd, row), L::load(simd, lit));
                        met |= if FULL { row & lit } else { lit.simd_eq(L::of(place)).select(row, zero) };
                    }
                    let others = met.simd_ne(zero).to_bitmask() & std::mem::replace(&mut later, !0);
                    let room = room_in(&mut self.connections, count, L::COUNT);
                    count += list(room, cluster, (block * L::COUNT) as u32, others);
                }
            }
        }
        count
    }

    /// Follows the connections of each flagged node. Every candidate is written and only the count depends on
    /// it, as a branch here could not be predicted.
    fn follow(&mut self, blocks: &Blocks<L>, on: &[u32], weights: &WeightRows<L>) -> usize {
        let node = |cluster| self.network.node(ClusterId(cluster), on[cluster as usize]).index();
        let (lit, mut count): (&mut [u32], _) = (&mut self.lit_nodes, 0);
        blocks.violated().for_each(|cluster| lit[node(cluster)] = cluster);
        blocks.violated().for_each(|cluster| {
            lit[node(cluster)] = UNLIT;
            let row = weights.joined.row(node(cluster));
            let (room, mut found) = (room_in(&mut self.connections, count, row.len()), 0);
            for other in row.iter().map(|other| lit[other.index()]) {
                room[found] = (cluster, other);
                found += usize::from(other != UNLIT);
            }
            count += found;
        });
        count
    }
}

/// Lists a cluster's connections to some of a block's clusters, and counts them. The first two are written
/// whether or not they exist, which spares a branch that could not be predicted.
#[inline(always)]
fn list(room: &mut [(u32, u32)], cluster: u32, first: u32, mut others: u64) -> usize {
    let count = others.count_ones() as usize;
    for connection in &mut room[..2] {
        *connection = (cluster, first + others.trailing_zeros());
        others &= others.wrapping_sub(1);
    }
    for (at, lane) in zip(2.., ones(others)) {
        room[at] = (cluster, first + lane);
    }
    count
}

#[inline(always)]
fn room_in(items: &mut Vec<(u32, u32)>, used: usize, more: usize) -> &mut [(u32, u32)] {
    if items.len() < used + more {
        items.resize(used + more, (0, 0));
    }
    &mut items[used..][..more]
}
