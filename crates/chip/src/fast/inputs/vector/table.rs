//! A run's sums and weights in lanes of one width.

use std::ops::Range;

use fearless_simd::Simd;

use super::blocks::Blocks;
use super::lanes::Lane;
use super::shape::RowShape;
use super::weights::{End, Weights};
use crate::bit_set::ones;
use crate::components::{Learnt, TieBreaker, WeightRule};
use crate::fast::inputs::Move;
use crate::ids::{ClusterId, NodeId, PerCluster, PerNode, WeightId};
use crate::network::Rows;
use crate::{Chip, Network};

pub struct Table<'a, L> {
    network: &'a Network,
    rule: WeightRule,
    weights: Weights<'a, L>,
    blocks: Blocks<L>,
    compares_at_once: bool,
    pub on: PerCluster<u32>,
    lit: PerNode<bool>,
    /// Set once a number has left its room. All are still exact, but the next change might overflow.
    pub crowded: bool,

    /// The violated clusters' nodes, each with its column in a row of weights.
    violated: Vec<(End, usize)>,
    /// Up to this many of them, trying each pair is quicker than following their connections.
    pairs_up_to: usize,
    /// The first `found` are the violated connections, in order.
    connections: Vec<(ClusterId, ClusterId)>,
    found: usize,
    /// The connections that have learnt, with their two copies, to undo them for the next trial.
    learnt: Vec<(NodeId, NodeId, [usize; 2])>,
}

impl<'a, L: Lane> Table<'a, L> {
    pub fn new(chip: &'a Chip, joined: &'a Rows<NodeId>, shape: RowShape) -> Table<'a, L> {
        let network = chip.network();
        let blocks = Blocks::new(network);
        let mean_row = joined.items().len() / network.node_count().max(1) as usize;
        Table {
            network,
            rule: chip.design().weight_rule,
            weights: Weights::new(network, joined, shape, blocks.layout),
            compares_at_once: shape == RowShape::Full || blocks.layout.blocks <= 2,
            blocks,
            on: PerCluster::filled(network.cluster_count() as usize, 0),
            lit: PerNode::filled(network.node_count() as usize, false),
            crowded: false,
            violated: Vec::new(),
            pairs_up_to: if shape == RowShape::Scattered { 0 } else { (2 * mean_row).min(64) },
            connections: Vec::new(),
            found: 0,
            learnt: Vec::new(),
        }
    }

    /// Undoes all learning, and then gives connections these weights.
    pub fn restore(&mut self, weights: &[(NodeId, NodeId, u32)]) {
        for (_, _, copies) in self.learnt.drain(..) {
            copies.into_iter().for_each(|copy| self.weights.lanes[copy] = L::of(1));
        }
        for &(a, b, weight) in weights {
            let copies = self.copies(End::of(self.network, a), End::of(self.network, b));
            copies.into_iter().for_each(|copy| self.weights.lanes[copy] = L::of(weight));
            self.learnt.push((a, b, copies));
        }
    }

    /// The connections that have learnt, with their weights.
    pub fn learnt(&self) -> Vec<(NodeId, NodeId, u32)> {
        self.learnt.iter().map(|&(a, b, copies)| (a, b, self.weights.lanes[copies[0]].into())).collect()
    }

    /// Turns these nodes on, with the weights as they stand.
    #[inline(always)]
    pub fn resume<S: Simd>(&mut self, simd: S, on: &[u32]) {
        self.blocks.reset(on);
        self.on.copy_from_slice(on);
        self.lit.fill(false);
        let (sums, mut crowded): (&mut [L], _) = (&mut self.blocks.inhibitions, false);
        for (cluster, &place) in self.network.clusters().zip(on) {
            let end = End::at(self.network, cluster, place);
            self.lit[end.node] = true;
            crowded |= self.weights.apply::<S, true>(simd, sums, end);
        }
        self.crowded = crowded;
        self.blocks.changed(simd, false);
    }

    /// With `deepest`, also raises that to the highest inhibition in the clusters that it evaluates.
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
            let ahead = self.blocks.wanting(simd, block) >> (next % L::COUNT);
            let (found, block_end) = (next + ahead.trailing_zeros() as usize, (block + 1) * L::COUNT);
            if let Some(deepest) = &mut deepest {
                self.blocks.read_deepest(simd, next..(found + 1).min(block_end).min(end), deepest);
            }
            if ahead != 0 && found < end {
                let cluster = ClusterId(found as u32);
                let (to, by_chance) = ties.pick(cluster, self.blocks.leaders(cluster));
                return Some(Move { cluster, to, by_chance });
            }
            next = block_end;
        }
        None
    }

    #[inline(always)]
    pub fn switch<S: Simd>(&mut self, simd: S, cluster: ClusterId, to: u32) {
        let off = End::at(self.network, cluster, std::mem::replace(&mut self.on[cluster], to));
        let on = End::at(self.network, cluster, to);
        (self.lit[off.node], self.lit[on.node]) = (false, true);
        self.blocks.turn_on(simd, cluster, to);
        if self.weights.shape == RowShape::Full {
            self.crowded = self.blocks.exchange(simd, self.weights.row(off), self.weights.row(on));
        } else {
            self.weights.apply::<S, false>(simd, &mut self.blocks.inhibitions, off);
            self.crowded = self.weights.apply::<S, true>(simd, &mut self.blocks.inhibitions, on);
            self.blocks.changed(simd, self.compares_at_once);
        }
    }

    /// After a quiet cycle, when every verdict is up to date: counts the violated connections, and keeps them.
    #[inline(always)]
    pub fn find_violations(&mut self) -> u64 {
        self.violated.clear();
        for (block, verdict) in self.blocks.verdicts.iter().enumerate() {
            for lane in ones(verdict.violated) {
                let cluster = ClusterId((block * L::COUNT) as u32 + lane);
                let end = End::at(self.network, cluster, self.on[cluster]);
                self.violated.push((end, self.weights.column(end)));
            }
        }
        self.found =
            if self.violated.len() <= self.pairs_up_to { self.try_pairs() } else { self.follow_rows() };
        self.found as u64
    }

    /// Every candidate is written, and only the count moves on or not, as a branch here is a coin toss.
    #[inline(always)]
    fn try_pairs(&mut self) -> usize {
        let (any_place, mut found) = (self.weights.shape == RowShape::Full, 0);
        let connections = room_in(&mut self.connections, self.violated.len().pow(2));
        for (nth, &(a, _)) in self.violated.iter().enumerate() {
            let row = self.weights.row(a);
            for &(b, column) in &self.violated[nth + 1..] {
                connections[found] = (a.cluster, b.cluster);
                found += usize::from((row[column] != L::default()) & (any_place | (a.place == b.place)));
            }
        }
        found
    }

    #[inline(always)]
    fn follow_rows(&mut self) -> usize {
        let (lit, mut found): (&[bool], _) = (&self.lit, 0);
        for &(a, _) in &self.violated {
            let row = self.weights.joined.row(a.node.index());
            let connections = room_in(&mut self.connections, found + row.len());
            for &b in row.iter().filter(|&&b| lit[b.index()] & (b > a.node)) {
                connections[found] = (a.cluster, self.network.cluster_of(b));
                found += 1;
            }
        }
        found
    }

    /// No inhibition more than doubles, as each violated connection already weighs at least 1.
    #[inline(always)]
    pub fn learn<S: Simd>(&mut self, simd: S, tell: &mut impl FnMut(Learnt)) {
        for nth in 0..self.found {
            let (a, b) = self.connections[nth];
            let (a, b) = (End::at(self.network, a, self.on[a]), End::at(self.network, b, self.on[b]));
            let copies = self.copies(a, b);
            let before = self.weights.lanes[copies[0]].into();
            let learnt = self.rule.learn(WeightId::Connection(a.node, b.node), before, 1);
            for (copy, end) in [(copies[0], b), (copies[1], a)] {
                self.weights.lanes[copy] = L::of(learnt.after);
                let position = self.blocks.layout.position::<L>(end.cluster, end.place);
                let sum = &mut self.blocks.inhibitions[position];
                *sum = sum.plus(L::of(learnt.after - before));
                self.crowded |= *sum > L::ROOM;
            }
            if learnt.first {
                self.learnt.push((a.node, b.node, copies));
            }
            tell(learnt);
        }
        self.blocks.changed(simd, self.compares_at_once);
    }

    #[inline(always)]
    fn copies(&self, a: End, b: End) -> [usize; 2] {
        [self.weights.index(a, b), self.weights.index(b, a)]
    }
}

#[inline(always)]
fn room_in<T: Clone + Default>(items: &mut Vec<T>, len: usize) -> &mut [T] {
    if items.len() < len {
        items.resize(len, T::default());
    }
    items
}
