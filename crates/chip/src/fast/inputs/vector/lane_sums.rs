//! A run's sums and weights in lanes of one width.

use std::ops::Range;

use fearless_simd::Simd;
use genet_csp::Rows;

use super::blocks::Blocks;
use super::lanes::{Lane, Line, lane, lane_mut, zip};
use super::shape::RowShape;
use super::violations::ViolatedConnections;
use super::weights::{Connection, WeightRows};
use crate::bit_set::BitSet;
use crate::components::{Decayed, Learnt, TieBreaker, WeightRule};
use crate::fast::inputs::Move;
use crate::fast::inputs::shortlist::Shortlist;
use crate::ids::{ClusterId, NodeId, PerCluster, WeightId};
use crate::{Chip, Network};

/// How many full rows a start adds up before it unpacks them. A packed weight holds their sum.
const ROWS_AT_ONCE: usize = 15;

pub struct LaneSums<'a, L: Lane> {
    network: &'a Network,
    rule: WeightRule,
    weights: WeightRows<'a, L>,
    pub blocks: Blocks<L>,
    compares_at_once: bool,
    pub on: PerCluster<u32>,
    /// Set once a sum passes `Lane::ROOM` or a weight fills its cell. All are still exact, but the next
    /// change might overflow.
    pub crowded: bool,
    violated: ViolatedConnections<'a>,
    /// The connections whose weights are above their start.
    learnt: Shortlist<Connection>,
}

impl<'a, L: Lane> LaneSums<'a, L> {
    pub fn new(chip: &'a Chip, joined: &'a Rows<NodeId>, shape: RowShape) -> LaneSums<'a, L> {
        let network = chip.network();
        let blocks = Blocks::new(network);
        LaneSums {
            network,
            rule: chip.design().weight_rule,
            violated: ViolatedConnections::new(network, blocks.layout.blocks),
            weights: WeightRows::new(network, joined, shape, blocks.layout),
            compares_at_once: shape == RowShape::Full || blocks.layout.blocks <= 2,
            blocks,
            on: PerCluster::filled(network.cluster_count() as usize, 0),
            crowded: false,
            learnt: Shortlist::default(),
        }
    }

    /// Undoes all learning, and then gives connections these weights.
    #[inline]
    pub fn restore(&mut self, weights: &[(NodeId, NodeId, u32)]) {
        self.learnt.iter().for_each(|connection| self.weights.add(connection, 1u32.wrapping_sub(self.weights.get(connection))));
        self.learnt.clear();
        for &(a, b, weight) in weights {
            let connection = self.weights.connection(a, b);
            self.weights.add(&connection, weight - 1);
            self.learnt.push_if(true, connection);
        }
    }

    /// The connections that have learnt, with their weights.
    pub fn learnt(&self) -> Vec<(NodeId, NodeId, u32)> {
        self.learnt.iter().map(|it| (it.nodes[0].min(it.nodes[1]), it.nodes[0].max(it.nodes[1]), self.weights.get(it))).collect()
    }

    /// Turns these nodes on, with the weights as they stand.
    #[inline(always)]
    pub fn resume<S: Simd>(&mut self, simd: S, on: &[u32]) {
        self.blocks.reset(simd, on);
        self.on.copy_from_slice(on);
        let (sums, mut crowded): (&mut [Line<L>], _) = (&mut self.blocks.inhibitions, false);
        if self.weights.shape == RowShape::Full && self.learnt.is_empty() {
            let mut nodes = [NodeId(0); ROWS_AT_ONCE];
            for (batch, places) in zip(0.., on.chunks(ROWS_AT_ONCE)) {
                for ((cluster, &place), node) in zip(zip(batch * ROWS_AT_ONCE as u32.., places), &mut nodes) {
                    *node = self.network.node(ClusterId(cluster), place);
                }
                crowded |= self.weights.add_unlearnt(simd, sums, &nodes[..places.len()]);
            }
        } else {
            for (cluster, &place) in zip(self.network.clusters(), on) {
                crowded |=
                    self.weights.apply::<S, true>(simd, sums, self.network.node(cluster, place), place);
            }
        }
        self.crowded = crowded;
        self.violated.forget();
        self.blocks.outdate();
    }

    /// Finds the first of these clusters that wants to change, and raises `deepest` to the highest inhibition
    /// in those that it evaluates.
    #[inline(always)]
    pub fn next_move<S: Simd>(
        &mut self,
        simd: S,
        clusters: Range<u32>,
        ties: &TieBreaker,
        mut deepest: Option<&mut u64>,
    ) -> Option<Move> {
        let (mut next, end) = (clusters.start as usize, clusters.end as usize);
        while next < end {
            let block = next / L::COUNT;
            let ahead = self.blocks.verdict(simd, block).wanting >> (next % L::COUNT);
            let (found, block_end) = (next + ahead.trailing_zeros() as usize, (block + 1) * L::COUNT);
            if let Some(deepest) = &mut deepest {
                self.blocks.read_deepest(simd, next..(found + 1).min(block_end).min(end), deepest);
            }
            if ahead != 0 && found < end {
                let cluster = ClusterId(found as u32);
                let (to, by_chance) = self.blocks.winner(cluster, ties);
                return Some(Move { cluster, to, by_chance });
            }
            next = block_end;
        }
        None
    }

    /// The first of these clusters whose node that is on has any inhibition, or which is among `others`.
    #[inline(always)]
    pub fn next_inhibited_or<S: Simd>(
        &mut self,
        simd: S,
        clusters: Range<u32>,
        others: &BitSet,
    ) -> Option<ClusterId> {
        let mut next = clusters.start;
        while next < clusters.end {
            let (block, lane) = (next as usize / L::COUNT, next % L::COUNT as u32);
            let ahead = self.blocks.verdict(simd, block).violated >> lane | others.word_from(next);
            let (found, block_end) = (next + ahead.trailing_zeros(), next - lane + L::COUNT as u32);
            if found < block_end {
                return (found < clusters.end).then_some(ClusterId(found));
            }
            next = block_end;
        }
        None
    }

    #[inline(always)]
    pub fn switch<S: Simd>(&mut self, simd: S, cluster: ClusterId, to: u32) {
        let from = std::mem::replace(&mut self.on[cluster], to);
        let (off, on) = (self.network.node(cluster, from), self.network.node(cluster, to));
        self.violated.note_move::<L>(cluster);
        self.blocks.move_mark(simd, cluster, [from, to]);
        if self.weights.shape == RowShape::Full {
            self.crowded = self.blocks.exchange(simd, cluster, L::packed(self.weights.row(off)), L::packed(self.weights.row(on)));
        } else {
            self.weights.apply::<S, false>(simd, &mut self.blocks.inhibitions, off, from);
            self.crowded = self.weights.apply::<S, true>(simd, &mut self.blocks.inhibitions, on, to);
            self.blocks.changed(simd, self.compares_at_once);
        }
    }

    #[inline(always)]
    pub fn compare_all<S: Simd>(&mut self, simd: S) {
        for block in 0..self.blocks.layout.blocks {
            self.blocks.verdict(simd, block);
        }
    }

    /// Counts the violated connections, and keeps them. Every verdict must be up to date.
    #[inline(always)]
    pub fn find_violations<S: Simd>(&mut self, simd: S) -> u64 {
        self.violated.update(simd, &self.blocks, &self.on, &self.weights);
        self.violated.connections.len() as u64
    }

    /// Strengthens the violated connections. No lane overflows: each already weighs at least 1, so an
    /// inhibition at most doubles.
    #[inline(always)]
    pub fn learn<S: Simd>(&mut self, simd: S, in_order: bool, tell: &mut impl FnMut(Learnt)) {
        if in_order {
            self.violated.connections.sort_unstable_by_key(|violated| violated.0.weight());
        }
        let (sums, mut crowded): (&mut [Line<L>], _) = (&mut self.blocks.inhibitions, false);
        for (connection, _) in self.violated.connections.iter() {
            let learnt = self.rule.learn(connection.weight(), self.weights.get(connection), 1);
            self.weights.add(connection, learnt.after - learnt.before);
            for position in connection.positions {
                let sum = lane_mut(sums, position as usize);
                *sum = sum.plus(L::of(learnt.after - learnt.before));
                crowded |= sum.is_crowded();
            }
            crowded |= learnt.after == self.weights.largest;
            self.learnt.push_if(learnt.first, *connection);
            tell(learnt);
        }
        self.crowded = crowded;
        self.blocks.changed(simd, self.compares_at_once);
    }

    pub fn list_marked(&mut self, in_order: bool, marked: &mut Vec<(WeightId, u32)>) {
        if in_order {
            self.learnt.sort_by_key(Connection::weight);
        }
        marked.clear();
        marked.extend(self.learnt.iter().map(|connection| (connection.weight(), 1)));
    }

    pub fn decay(&mut self, mut tell: impl FnMut(Decayed)) {
        let sums: &mut [Line<L>] = &mut self.blocks.inhibitions;
        self.learnt.retain(|connection| {
            let decayed = self.rule.decay(connection.weight(), self.weights.get(connection), 1);
            self.weights.add(connection, decayed.after.wrapping_sub(decayed.before));
            let [a, b] = connection.positions.map(|position| position as usize);
            for (from, to) in [(a, b), (b, a)] {
                let is_on = u32::from(lane(sums, from) >= L::ON);
                *lane_mut(sums, to) = lane(sums, to).minus(L::of(is_on * (decayed.before - decayed.after)));
            }
            tell(decayed);
            !decayed.last
        });
        self.blocks.outdate();
    }
}
