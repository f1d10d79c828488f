//! Every node's inhibition in narrow lanes, so that one instruction compares a whole block of clusters.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Aligned, Lane};
use super::shape::{MOST_PLACES, RowShape};
use crate::Network;
use crate::bit_set::ones;
use crate::ids::ClusterId;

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

    #[inline(always)]
    pub fn block<L: Lane>(self, block: usize) -> Range<usize> {
        block * self.block_len::<L>()..(block + 1) * self.block_len::<L>()
    }
}

/// What the comparators of one block say, a bit for each cluster.
#[derive(Clone, Copy, Debug, Default)]
pub struct Verdict {
    pub wanting: u64,
    pub violated: u64,
    /// The version of the inhibitions that it is about.
    version: u64,
}

/// The comparators of a whole block, which take one place after another.
struct Comparators<L: Lane, S: Simd> {
    on: L::Vector<S>,
    place: L::Vector<S>,
    own: L::Vector<S>,
    lowest: L::Vector<S>,
}

impl<L: Lane, S: Simd> Comparators<L, S> {
    #[inline(always)]
    fn new(simd: S, on: &[L]) -> Comparators<L, S> {
        let zero = L::splat(simd, L::default());
        Comparators { on: L::load(simd, on), place: zero, own: zero, lowest: L::splat(simd, L::ROOM) }
    }

    #[inline(always)]
    fn offer(&mut self, inhibitions: L::Vector<S>) {
        self.own = self.on.simd_eq(self.place).select(inhibitions, self.own);
        self.lowest = self.lowest.min(inhibitions);
        self.place += L::of(1);
    }

    #[inline(always)]
    fn decide(self, lowest: &mut [L], version: u64) -> Verdict {
        self.lowest.store_slice(lowest);
        let wanting = self.lowest.simd_lt(self.own).to_bitmask();
        Verdict { wanting, violated: self.own.simd_ne(L::default()).to_bitmask(), version }
    }
}

pub struct Blocks<L> {
    pub layout: Layout,
    pub inhibitions: Aligned<L>,
    /// With no node on: 0, but a place that a small cluster lacks holds a number that never wins.
    blank: Vec<L>,
    /// By cluster: its number of nodes, the place of the one that is on, and its lowest inhibition.
    sizes: Vec<L>,
    on: Aligned<L>,
    lowest: Aligned<L>,
    pub verdicts: Vec<Verdict>,
    version: u64,
    leaders: [u32; MOST_PLACES as usize + 1],
}

/// The lanes of one block's clusters, in a table with a lane for each cluster.
#[inline(always)]
fn lanes_of<L: Lane>(block: usize) -> Range<usize> {
    block * L::COUNT..(block + 1) * L::COUNT
}

impl<L: Lane> Blocks<L> {
    pub fn new(network: &Network, shape: RowShape) -> Blocks<L> {
        let blocks = (network.cluster_count() as usize).div_ceil(L::COUNT);
        let packed = if shape == RowShape::Full { L::PACKED } else { 1 };
        let layout = Layout { blocks, places: (network.largest_cluster() as usize).next_multiple_of(packed) };
        let mut blank = vec![L::default(); blocks * layout.block_len::<L>()];
        let mut sizes = vec![L::default(); blocks * L::COUNT];
        for cluster in network.clusters() {
            sizes[cluster.index()] = L::of(network.size(cluster));
            for place in network.size(cluster)..layout.places as u32 {
                blank[layout.position::<L>(cluster, place)] = L::ROOM;
            }
        }
        Blocks {
            layout,
            inhibitions: Aligned::zeros(blank.len()),
            blank,
            sizes,
            on: Aligned::zeros(blocks * L::COUNT),
            lowest: Aligned::zeros(blocks * L::COUNT),
            verdicts: vec![Verdict::default(); blocks],
            version: 0,
            leaders: [0; _],
        }
    }

    /// Empties the sums, and marks these nodes as on.
    #[inline(always)]
    pub fn reset(&mut self, on: &[u32]) {
        self.inhibitions.copy_from_slice(&self.blank);
        self.on.iter_mut().zip(on).for_each(|(lane, &place)| *lane = L::of(place));
    }

    #[inline(always)]
    pub fn turn_on<S: Simd>(&mut self, simd: S, cluster: ClusterId, place: u32) {
        // Writing the whole vector spares its next load from waiting for a single lane.
        let lanes = &mut self.on[lanes_of::<L>(cluster.index() / L::COUNT)];
        let lane = <L::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, 1 << (cluster.index() % L::COUNT));
        lane.select(L::splat(simd, L::of(place)), L::load(simd, lanes)).store_slice(lanes);
    }

    /// Notes that inhibitions have changed. With `at_once`, compares every block now instead of when it is
    /// reached, which costs less than the branches that would decide it if there are only a few.
    #[inline(always)]
    pub fn changed<S: Simd>(&mut self, simd: S, at_once: bool) {
        self.version += 1;
        for block in 0..if at_once { self.layout.blocks } else { 0 } {
            self.compare(simd, block);
        }
    }

    #[inline(always)]
    pub fn wanting<S: Simd>(&mut self, simd: S, block: usize) -> u64 {
        if self.verdicts[block].version != self.version {
            self.compare(simd, block);
        }
        self.verdicts[block].wanting
    }

    /// Takes one full row of weights away and adds another, comparing on the way. Says whether a sum has
    /// left its room.
    #[inline(always)]
    pub fn exchange<S: Simd>(&mut self, simd: S, minus: &[L], plus: &[L]) -> bool {
        let mut seen = L::splat(simd, L::default());
        let sums = self.inhibitions.chunks_exact_mut(L::PACKED * L::COUNT);
        let mut vectors = sums.zip(minus.chunks_exact(L::COUNT)).zip(plus.chunks_exact(L::COUNT));
        let blocks = self.on.chunks_exact(L::COUNT).zip(self.lowest.chunks_exact_mut(L::COUNT));
        for ((on, lowest), verdict) in blocks.zip(&mut self.verdicts) {
            let mut comparators = Comparators::<L, S>::new(simd, on);
            for _ in 0..self.layout.places / L::PACKED {
                let Some(((lanes, minus), plus)) = vectors.next() else { break };
                for (nth, lanes) in lanes.chunks_exact_mut(L::COUNT).enumerate() {
                    let sums =
                        L::load(simd, lanes) - L::unpack(simd, minus, nth) + L::unpack(simd, plus, nth);
                    sums.store_slice(lanes);
                    seen |= sums;
                    comparators.offer(sums);
                }
            }
            *verdict = comparators.decide(lowest, self.version);
        }
        seen.simd_gt(L::ROOM).any_true()
    }

    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, block: usize) {
        let mut comparators = Comparators::<L, S>::new(simd, &self.on[lanes_of::<L>(block)]);
        for lanes in self.inhibitions[self.layout.block::<L>(block)].chunks_exact(L::COUNT) {
            comparators.offer(L::load(simd, lanes));
        }
        self.verdicts[block] = comparators.decide(&mut self.lowest[lanes_of::<L>(block)], self.version);
    }

    /// The places with the lowest inhibition, in a cluster whose block's verdict is up to date.
    #[inline(always)]
    pub fn leaders(&mut self, cluster: ClusterId) -> &[u32] {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        let (lowest, mut count) = (self.lowest[cluster.index()], 0u8);
        for (place, lanes) in
            (0..).zip(self.inhibitions[self.layout.block::<L>(block)].chunks_exact(L::COUNT))
        {
            self.leaders[usize::from(count)] = place;
            count = count.wrapping_add((lanes[lane] == lowest).into());
        }
        &self.leaders[..usize::from(count)]
    }

    /// Raises `deepest` to the highest inhibition in these clusters, which lie within one block.
    #[inline(always)]
    pub fn read_deepest<S: Simd>(&self, simd: S, clusters: Range<usize>, deepest: &mut u64) {
        let block = clusters.start / L::COUNT;
        let sizes = L::load(simd, &self.sizes[lanes_of::<L>(block)]);
        let mut highest = L::splat(simd, L::default());
        for (place, lanes) in
            (0..).zip(self.inhibitions[self.layout.block::<L>(block)].chunks_exact(L::COUNT))
        {
            highest = sizes.simd_gt(L::of(place)).select(highest.max(L::load(simd, lanes)), highest);
        }
        let known = L::of((*deepest).min(L::ROOM.into().into()) as u32);
        for lane in ones(highest.simd_gt(known).to_bitmask()).map(|lane| lane as usize) {
            if clusters.contains(&(block * L::COUNT + lane)) {
                *deepest = (*deepest).max(highest[lane].into().into());
            }
        }
    }
}
