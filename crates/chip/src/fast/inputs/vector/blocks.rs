//! Every node's inhibition in narrow lanes, so that one instruction compares a whole block of clusters.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Aligned, Lane};
use super::shape::MOST_PLACES;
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
    pub fn new(network: &Network) -> Blocks<L> {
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
            self.compare(simd, block, None);
        }
    }

    #[inline(always)]
    pub fn wanting<S: Simd>(&mut self, simd: S, block: usize) -> u64 {
        if self.verdicts[block].version != self.version {
            self.compare(simd, block, None);
        }
        self.verdicts[block].wanting
    }

    /// Takes one full row of weights away and adds another, comparing on the way. Says whether a sum has
    /// left its room.
    #[inline(always)]
    pub fn exchange<S: Simd>(&mut self, simd: S, minus: &[L], plus: &[L]) -> bool {
        let mut seen = L::splat(simd, L::default());
        for block in 0..self.layout.blocks {
            let lanes = self.layout.block::<L>(block);
            seen |= self.compare(simd, block, Some((&minus[lanes.clone()], &plus[lanes])));
        }
        seen.simd_gt(L::ROOM).any_true()
    }

    /// The comparators of a whole block at once. Returns the bits of all the sums that it wrote, together.
    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, block: usize, exchange: Option<(&[L], &[L])>) -> L::Vector<S> {
        let on = L::load(simd, &self.on[lanes_of::<L>(block)]);
        let zero = L::splat(simd, L::default());
        let (mut place, mut own, mut seen, mut lowest) = (zero, zero, zero, L::splat(simd, L::ROOM));
        let mut rows =
            exchange.map(|(minus, plus)| minus.chunks_exact(L::COUNT).zip(plus.chunks_exact(L::COUNT)));
        for lanes in self.inhibitions[self.layout.block::<L>(block)].chunks_exact_mut(L::COUNT) {
            let mut sums = L::load(simd, lanes);
            if let Some(rows) = &mut rows {
                let Some((minus, plus)) = rows.next() else { break };
                sums = sums - L::load(simd, minus) + L::load(simd, plus);
                sums.store_slice(lanes);
                seen |= sums;
            }
            own = on.simd_eq(place).select(sums, own);
            lowest = lowest.min(sums);
            place += L::of(1);
        }
        lowest.store_slice(&mut self.lowest[lanes_of::<L>(block)]);
        let (wanting, violated) = (lowest.simd_lt(own).to_bitmask(), own.simd_ne(zero).to_bitmask());
        self.verdicts[block] = Verdict { wanting, violated, version: self.version };
        seen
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
