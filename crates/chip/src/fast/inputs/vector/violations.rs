//! Keeps the list of violated connections. Only the clusters that have moved and signal a violation are searched.

use fearless_simd::prelude::*;

use super::blocks::Blocks;
use super::lanes::{Lane, zip};
use super::shape::RowShape;
use super::weights::{Connection, WeightRows};
use crate::Network;
use crate::bit_set::ones;
use crate::ids::{ClusterId, NodeId};

pub struct ViolatedConnections<'a> {
    network: &'a Network,
    /// Each with the clusters at its ends.
    pub connections: Vec<(Connection, [ClusterId; 2])>,
    /// For each block, the clusters that have moved since the list was made.
    moved: Vec<u64>,
    any_moved: bool,
}

impl<'a> ViolatedConnections<'a> {
    pub fn new(network: &'a Network, blocks: usize) -> ViolatedConnections<'a> {
        ViolatedConnections { network, connections: Vec::new(), moved: vec![0; blocks], any_moved: false }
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
        on: &[u32],
        weights: &WeightRows<L>,
    ) {
        if !std::mem::take(&mut self.any_moved) {
            return;
        }
        self.drop_moved::<L>();
        for block in 0..blocks.layout.blocks {
            for lane in ones(blocks.verdicts[block].violated & self.moved[block]) {
                self.search(simd, ClusterId((block * L::COUNT) as u32 + lane), blocks, on, weights);
            }
        }
        self.moved.fill(0);
    }

    #[inline(always)]
    fn has_moved<L: Lane>(&self, cluster: ClusterId) -> bool {
        self.moved[cluster.index() / L::COUNT] >> (cluster.index() % L::COUNT) & 1 == 1
    }

    /// Every connection is copied and only the count depends on it, as a branch here could not be predicted.
    #[inline(always)]
    fn drop_moved<L: Lane>(&mut self) {
        let mut kept = 0;
        for at in 0..self.connections.len() {
            let (connection, [a, b]) = self.connections[at];
            self.connections[kept] = (connection, [a, b]);
            kept += usize::from(!(self.has_moved::<L>(a) | self.has_moved::<L>(b)));
        }
        self.connections.truncate(kept);
    }

    /// Lists the violated connections of a cluster that has moved.
    #[inline(always)]
    fn search<L: Lane, S: Simd>(
        &mut self,
        simd: S,
        cluster: ClusterId,
        blocks: &Blocks<L>,
        on: &[u32],
        weights: &WeightRows<L>,
    ) {
        let (network, place, table): (_, _, &[L]) = (self.network, on[cluster.index()], &blocks.inhibitions);
        let node = network.node(cluster, place);
        if weights.shape == RowShape::Scattered {
            let (nodes, positions) = weights.targets(node);
            for (&other, &position) in zip(nodes, positions) {
                if table[position as usize] >= L::ON {
                    self.add([cluster, network.cluster_of(other)], [node, other], weights);
                }
            }
            return;
        }
        let (row, zero) = (weights.row(node), L::splat(simd, L::default()));
        for block in 0..blocks.layout.blocks {
            let (sums, mut met) = (&table[blocks.layout.block::<L>(block)], zero);
            if weights.shape == RowShape::Full {
                let packed = row[block * sums.len() / L::PACKED..].chunks_exact(2 * L::COUNT / L::PACKED);
                for (sums, packed) in zip(sums.chunks_exact(2 * L::COUNT), packed) {
                    let (sums, weights) = (L::load_pair(simd, sums), L::unpack(simd, packed));
                    met |= (sums[0] & L::ON).min(weights[0]) | (sums[1] & L::ON).min(weights[1]);
                }
            } else {
                let sums = L::load(simd, &sums[place as usize * L::COUNT..][..L::COUNT]);
                met = (sums & L::ON).min(L::load(simd, &row[block * L::COUNT..][..L::COUNT]));
            }
            for lane in ones(met.simd_ne(zero).to_bitmask()) {
                let other = ClusterId((block * L::COUNT) as u32 + lane);
                self.add([cluster, other], [node, network.node(other, on[other.index()])], weights);
            }
        }
    }

    /// A connection between two clusters that have both moved is found twice, and listed from its lower end.
    #[inline(always)]
    fn add<L: Lane>(&mut self, clusters: [ClusterId; 2], [a, b]: [NodeId; 2], weights: &WeightRows<L>) {
        if a < b || !self.has_moved::<L>(clusters[1]) {
            self.connections.push((weights.connection(a.min(b), a.max(b)), clusters));
        }
    }
}
