//! Keeps the list of violated connections. Only the clusters that have moved and signal a violation are searched.

use fearless_simd::prelude::*;

use super::blocks::{Blocks, share};
use super::lanes::{Lane, Line, lane, unrolled, zip};
use super::shape::RowShape;
use super::weights::{Connection, WeightRows};
use crate::Network;
use crate::fast::inputs::shortlist::Shortlist;
use crate::ids::{ClusterId, NodeId, PerCluster};

pub struct ViolatedConnections<'a> {
    network: &'a Network,
    /// Each with the clusters at its ends.
    pub connections: Shortlist<(Connection, [ClusterId; 2])>,
    /// For each block, the clusters that have moved since the list was made.
    moved: Vec<u64>,
    any_moved: bool,
    /// Scratch space: the clusters to search, as bits from a first cluster on, and for each those that it clashes with.
    suspects: Shortlist<(u32, u64)>,
    clashes: Shortlist<((ClusterId, u32), u64)>,
}

#[inline(always)]
fn is_among<L: Lane>(blocks: &[u64], cluster: ClusterId) -> bool {
    blocks[cluster.index() / L::COUNT] >> (cluster.index() % L::COUNT) & 1 == 1
}

impl<'a> ViolatedConnections<'a> {
    pub fn new(network: &'a Network, blocks: usize) -> ViolatedConnections<'a> {
        ViolatedConnections {
            network,
            connections: Shortlist::default(),
            moved: vec![0; blocks],
            any_moved: false,
            suspects: Shortlist::default(),
            clashes: Shortlist::default(),
        }
    }

    #[inline(always)]
    pub fn forget(&mut self) {
        self.connections.clear();
        self.moved.fill(u64::MAX);
        self.any_moved = true;
    }

    #[inline(always)]
    pub fn note_move<L: Lane>(&mut self, cluster: ClusterId) {
        self.moved[cluster.index() / L::COUNT] |= 1 << (cluster.index() % L::COUNT);
        self.any_moved = true;
    }

    /// Brings the list up to date, in no set order. Every block's verdict must be up to date.
    #[inline(always)]
    pub fn update<L: Lane, S: Simd>(
        &mut self,
        simd: S,
        blocks: &Blocks<L>,
        on: &PerCluster<u32>,
        weights: &WeightRows<L>,
    ) {
        if !std::mem::take(&mut self.any_moved) {
            return;
        }
        let ViolatedConnections { network, connections, moved, suspects, clashes, .. } = self;
        let moved: &mut [u64] = moved;
        connections.retain(|&(_, [a, b])| !(is_among::<L>(moved, a) | is_among::<L>(moved, b)));
        for (block, (verdict, &moved)) in zip(0.., zip(&blocks.verdicts, &*moved)) {
            suspects.push_bits(block * L::COUNT as u32, verdict.violated & moved);
        }
        suspects.drain_bits(
            #[inline(always)]
            |first, lane| {
                let cluster = ClusterId(first + lane);
                let node = (network.node(cluster, on[cluster]), on[cluster]);
                search(simd, node, blocks, weights, |first, bits| clashes.push_bits((cluster, first), bits));
            },
        );
        clashes.drain_bits(
            #[inline(always)]
            |(cluster, first), lane| {
                let ends = [cluster, ClusterId(first + lane)];
                let [a, b] = [network.node(cluster, on[cluster]), network.node(ends[1], on[ends[1]])];
                // A connection between two clusters that have both moved is found twice, and listed from its lower end.
                connections.push_if((a < b) | !is_among::<L>(moved, ends[1]), (weights.connection(a, b), ends));
            },
        );
        moved.iter_mut().for_each(|moved| *moved = 0);
    }
}

/// Tells the clusters whose node that is on is joined to this node at this place, as bits from a first cluster on.
#[inline(always)]
fn search<L: Lane, S: Simd>(
    simd: S,
    (node, place): (NodeId, u32),
    blocks: &Blocks<L>,
    weights: &WeightRows<L>,
    mut tell: impl FnMut(u32, u64),
) {
    let (table, layout, zero): (&[Line<L>], _, _) = (&blocks.inhibitions, blocks.layout, L::splat(simd, L::default()));
    match weights.shape {
        RowShape::Scattered => {
            for &position in weights.targets(node) {
                if lane(table, position as usize) >= L::ON {
                    tell(layout.cluster_at::<L>(position).0, 1);
                }
            }
        }
        RowShape::Full => {
            let sums = table.as_chunks().0;
            let row = &L::packed(weights.row(node))[..sums.len()];
            unrolled!(pairs = layout.places / 2 => for block in 0..layout.blocks {
                let mut met = zero;
                for ([even, odd], packed) in zip(share(sums, block, pairs), share(row, block, pairs)) {
                    let weights = L::unpack(simd, packed);
                    met = even.load(simd).simd_ge(L::ON).select(weights[0], met);
                    met = odd.load(simd).simd_ge(L::ON).select(weights[1], met);
                }
                tell((block * L::COUNT) as u32, met.simd_ne(zero).to_bitmask());
            });
        }
        RowShape::Diagonal => {
            for (block, row) in zip(0.., weights.row(node)) {
                let sums = table[block * layout.places + place as usize].load(simd);
                tell((block * L::COUNT) as u32, (sums & L::ON).min(row.load(simd)).simd_ne(zero).to_bitmask());
            }
        }
    }
}
