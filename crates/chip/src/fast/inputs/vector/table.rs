//! Every node's inhibition in narrow lanes, so that one instruction compares a whole block of clusters.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Aligned, Lane};
use super::shape::{MOST_PLACES, RowShape};
use super::weights::{End, Layout, Weights};
use crate::bit_set::ones;
use crate::components::{Learnt, TieBreaker, WeightRule};
use crate::fast::inputs::Move;
use crate::ids::{ClusterId, NodeId, PerCluster, WeightId};
use crate::network::Rows;
use crate::{Chip, Network};

pub struct Table<'a, L> {
    network: &'a Network,
    rule: WeightRule,
    layout: Layout,
    weights: Weights<'a, L>,
    inhibitions: Aligned<L>,
    /// With no node on: 0, but a place that a small cluster lacks holds a number that never wins.
    blank: Vec<L>,
    /// By cluster: its number of nodes, and the place of the one that is on.
    sizes: Vec<L>,
    on_lanes: Aligned<L>,
    pub on: PerCluster<u32>,
    /// Whether each node is on. Kept only for scattered rows.
    lit: Vec<bool>,
    /// Set once a number has left its room. All are still exact, but the next change might overflow.
    pub crowded: bool,

    /// The block that was last compared, until something changes, and which of its clusters want to change.
    compared: Option<usize>,
    wanting: u64,
    lowest: Aligned<L>,
    /// By block: the clusters that were violated when it was last compared.
    violated: Vec<u64>,
    leaders: [u32; MOST_PLACES as usize + 1],

    found: Vec<(End, End)>,
    /// The connections that have learnt, to undo them for the next trial.
    learnt: Vec<(NodeId, NodeId, [usize; 2])>,
}

impl<'a, L: Lane> Table<'a, L> {
    pub fn new(chip: &'a Chip, joined: &'a Rows<NodeId>, shape: RowShape) -> Table<'a, L> {
        let network = chip.network();
        let blocks = (network.cluster_count() as usize).div_ceil(L::COUNT);
        let layout = Layout { blocks, places: network.largest_cluster() as usize };
        let mut blank = vec![L::default(); blocks * layout.block_len::<L>()];
        let mut sizes = vec![L::default(); blocks * L::COUNT];
        for cluster in network.clusters() {
            sizes[cluster.index()] = L::of(network.size(cluster));
            for place in network.size(cluster)..layout.places as u32 {
                blank[layout.position::<L>(cluster, place)] = L::ROOM;
            }
        }
        Table {
            network,
            rule: chip.design().weight_rule,
            layout,
            weights: Weights::new(network, joined, shape, layout),
            inhibitions: Aligned::zeros(blank.len()),
            blank,
            sizes,
            on_lanes: Aligned::zeros(blocks * L::COUNT),
            on: PerCluster::filled(network.cluster_count() as usize, 0),
            lit: vec![false; network.node_count() as usize],
            crowded: false,
            compared: None,
            wanting: 0,
            lowest: Aligned::zeros(L::COUNT),
            violated: vec![0; blocks],
            leaders: [0; _],
            found: Vec::new(),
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
        (self.crowded, self.compared) = (false, None);
        self.inhibitions.copy_from_slice(&self.blank);
        self.on.copy_from_slice(on);
        self.lit.fill(false);
        for ((cluster, &place), lane) in self.network.clusters().zip(on).zip(self.on_lanes.iter_mut()) {
            let end = End::at(self.network, cluster, place);
            (*lane, self.lit[end.node.index()]) = (L::of(place), true);
            self.crowded |= self.weights.switch(simd, &mut self.inhibitions, None, end);
        }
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
            if self.compared != Some(block) {
                self.compare(simd, block);
            }
            let ahead = self.wanting >> (next % L::COUNT);
            let (found, block_end) = (next + ahead.trailing_zeros() as usize, (block + 1) * L::COUNT);
            if let Some(deepest) = &mut deepest {
                self.read_deepest(simd, next..(found + 1).min(block_end).min(end), deepest);
            }
            if ahead != 0 {
                return (found < end).then(
                    #[inline(always)]
                    || self.winner(ClusterId(found as u32), ties),
                );
            }
            next = block_end;
        }
        None
    }

    #[inline(always)]
    pub fn switch<S: Simd>(&mut self, simd: S, cluster: ClusterId, to: u32) {
        let off = End::at(self.network, cluster, std::mem::replace(&mut self.on[cluster], to));
        let on = End::at(self.network, cluster, to);
        self.crowded = self.weights.switch(simd, &mut self.inhibitions, Some(off), on);
        if self.weights.shape == RowShape::Scattered {
            (self.lit[off.node.index()], self.lit[on.node.index()]) = (false, true);
        }
        // Writing the whole vector spares its next load from waiting for a single lane.
        let lanes = &mut self.on_lanes[cluster.index() / L::COUNT * L::COUNT..][..L::COUNT];
        let lane = <L::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, 1 << (cluster.index() % L::COUNT));
        lane.select(L::Vector::<S>::splat(simd, L::of(to)), L::Vector::<S>::from_slice(simd, lanes))
            .store_slice(lanes);
        self.compared = None;
    }

    /// After a quiet cycle: counts the violated connections, and keeps them in order.
    #[inline(always)]
    pub fn find_violations<S: Simd>(&mut self, simd: S) -> u64 {
        self.found.clear();
        let on_in = |block: usize, lane: u32| {
            let cluster = ClusterId((block * L::COUNT) as u32 + lane);
            End::at(self.network, cluster, self.on[cluster])
        };
        for (block, &violated) in self.violated.iter().enumerate() {
            for lane in ones(violated) {
                let a = on_in(block, lane);
                if self.weights.shape == RowShape::Scattered {
                    for &b in self.weights.joined.row(a.node.index()) {
                        if self.lit[b.index()] & (b > a.node) {
                            self.found.push((a, End::of(self.network, b)));
                        }
                    }
                    continue;
                }
                for other in block..self.layout.blocks {
                    let later = self.violated[other] & if other == block { !1 << lane } else { u64::MAX };
                    if later != 0 {
                        let on =
                            L::Vector::<S>::from_slice(simd, &self.on_lanes[other * L::COUNT..][..L::COUNT]);
                        for lane in ones(later & self.weights.joined_on(simd, a, other, on)) {
                            self.found.push((a, on_in(other, lane)));
                        }
                    }
                }
            }
        }
        self.found.len() as u64
    }

    /// No inhibition more than doubles, as each violated connection already weighs at least 1.
    #[inline(always)]
    pub fn learn(&mut self, tell: &mut impl FnMut(Learnt)) {
        for at in 0..self.found.len() {
            let (a, b) = self.found[at];
            let copies = self.copies(a, b);
            let before = self.weights.lanes[copies[0]].into();
            let learnt = self.rule.learn(WeightId::Connection(a.node, b.node), before, 1);
            for (copy, end) in [(copies[0], b), (copies[1], a)] {
                self.weights.lanes[copy] = L::of(learnt.after);
                let sum = &mut self.inhibitions[self.layout.position::<L>(end.cluster, end.place)];
                *sum = sum.plus(L::of(learnt.after - before));
                self.crowded |= *sum > L::ROOM;
            }
            if learnt.first {
                self.learnt.push((a.node, b.node, copies));
            }
            tell(learnt);
        }
        self.compared = None;
    }

    #[inline(always)]
    fn copies(&self, a: End, b: End) -> [usize; 2] {
        [self.weights.index(a.node, b), self.weights.index(b.node, a)]
    }

    /// The comparators of a whole block at once.
    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, block: usize) {
        let on = L::Vector::<S>::from_slice(simd, &self.on_lanes[block * L::COUNT..][..L::COUNT]);
        let mut place = L::Vector::<S>::splat(simd, L::default());
        let (mut own, mut lowest) = (place, L::Vector::<S>::splat(simd, L::ROOM));
        for lanes in self.block(block) {
            let inhibitions = L::Vector::<S>::from_slice(simd, lanes);
            own = on.simd_eq(place).select(inhibitions, own);
            lowest = lowest.min(inhibitions);
            place += L::of(1);
        }
        lowest.store_slice(&mut self.lowest[..L::COUNT]);
        self.wanting = lowest.simd_lt(own).to_bitmask();
        self.violated[block] = own.simd_ne(L::default()).to_bitmask();
        self.compared = Some(block);
    }

    #[inline(always)]
    fn winner(&mut self, cluster: ClusterId, ties: &TieBreaker) -> Move {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        let (lowest, len) = (self.lowest[lane], self.layout.block_len::<L>());
        let mut count = 0u8;
        for (place, lanes) in (0..).zip(self.inhibitions[block * len..][..len].chunks_exact(L::COUNT)) {
            self.leaders[usize::from(count)] = place;
            count = count.wrapping_add((lanes[lane] == lowest).into());
        }
        let (to, by_chance) = ties.pick(cluster, &self.leaders[..usize::from(count)]);
        Move { cluster, to, by_chance }
    }

    /// `clusters` lie within one block.
    #[inline(always)]
    fn read_deepest<S: Simd>(&self, simd: S, clusters: Range<usize>, deepest: &mut u64) {
        let block = clusters.start / L::COUNT;
        let sizes = L::Vector::<S>::from_slice(simd, &self.sizes[block * L::COUNT..][..L::COUNT]);
        let mut highest = L::Vector::<S>::splat(simd, L::default());
        for (place, lanes) in (0..).zip(self.block(block)) {
            highest = sizes
                .simd_gt(L::of(place))
                .select(highest.max(L::Vector::<S>::from_slice(simd, lanes)), highest);
        }
        let known = L::of((*deepest).min(L::ROOM.into().into()) as u32);
        for lane in ones(highest.simd_gt(known).to_bitmask()).map(|lane| lane as usize) {
            if clusters.contains(&(block * L::COUNT + lane)) {
                *deepest = (*deepest).max(highest[lane].into().into());
            }
        }
    }

    #[inline(always)]
    fn block(&self, block: usize) -> std::slice::ChunksExact<'_, L> {
        let len = self.layout.block_len::<L>();
        self.inhibitions[block * len..][..len].chunks_exact(L::COUNT)
    }
}
