//! Every node's inhibition in narrow lanes, so that one instruction compares a whole block of clusters.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Aligned, Lane, zip};
use super::shape::MOST_PLACES;
use crate::Network;
use crate::bit_set::{nth_one, ones};
use crate::components::TieBreaker;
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
pub struct BlockVerdict {
    pub wanting: u64,
    pub violated: u64,
    /// The verdict is up to date while this equals `Blocks::version`.
    version: u64,
}

/// The comparators of a whole block, which take a pair of places at a time. The mark on the node that is on makes its
/// lane the highest of its cluster, so the lowest is that of its best rival.
struct Comparators<L: Lane, S: Simd> {
    own: L::Vector<S>,
    lowest: L::Vector<S>,
}

impl<L: Lane, S: Simd> Comparators<L, S> {
    #[inline(always)]
    fn new(simd: S) -> Comparators<L, S> {
        Comparators { own: L::splat(simd, L::ON), lowest: L::splat(simd, L::ROOM) }
    }

    #[inline(always)]
    fn offer(&mut self, [even, odd]: [L::Vector<S>; 2]) {
        self.own = self.own.max(even.max(odd));
        self.lowest = self.lowest.min(even.min(odd));
    }

    #[inline(always)]
    fn decide(self, store: &mut [L], version: u64) -> BlockVerdict {
        let all = u64::MAX >> (64 - L::COUNT);
        self.lowest.store_slice(store);
        let keeping = (self.lowest | L::ON).min(self.own).simd_eq(self.own).to_bitmask();
        BlockVerdict { wanting: all ^ keeping, violated: all ^ self.own.simd_eq(L::ON).to_bitmask(), version }
    }
}

pub struct Blocks<L> {
    pub layout: Layout,
    pub inhibitions: Aligned<L>,
    /// The inhibitions while no node is on. They are 0, but a place that a small cluster lacks holds a number
    /// that never wins.
    blank: Vec<L>,
    /// These two have a lane for each cluster: its number of nodes, and its best rival's inhibition.
    sizes: Vec<L>,
    lowest: Aligned<L>,
    /// Zeros on either side of one `Lane::ON`. A window on it has the mark in any lane.
    mark: Vec<L>,
    pub verdicts: Vec<BlockVerdict>,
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
        let layout = Layout { blocks, places: (network.largest_cluster() as usize).next_multiple_of(2) };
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
            lowest: Aligned::zeros(blocks * L::COUNT),
            mark: (0..2 * L::COUNT).map(|lane| if lane == L::COUNT { L::ON } else { L::default() }).collect(),
            verdicts: vec![BlockVerdict::default(); blocks],
            version: 0,
            leaders: [0; _],
        }
    }

    /// Empties the sums, and marks these nodes as on.
    #[inline(always)]
    pub fn reset(&mut self, on: &[u32]) {
        self.inhibitions.copy_from_slice(&self.blank);
        let (layout, sums): (_, &mut [L]) = (self.layout, &mut self.inhibitions);
        for (cluster, &place) in zip(0.., on) {
            sums[layout.position::<L>(ClusterId(cluster), place)] = L::ON;
        }
    }

    /// Moves a cluster's mark from one place to another.
    #[inline(always)]
    pub fn move_mark<S: Simd>(&mut self, simd: S, cluster: ClusterId, places: [u32; 2]) {
        // Writing whole vectors spares their next loads from waiting for a single lane.
        let lane = cluster.index() % L::COUNT;
        let mark = L::load(simd, &self.mark[L::COUNT - lane..][..L::COUNT]);
        for place in places {
            let lanes = &mut self.inhibitions[self.layout.position::<L>(cluster, place) - lane..][..L::COUNT];
            (L::load(simd, lanes) ^ mark).store_slice(lanes);
        }
    }

    /// Notes that inhibitions have changed.
    #[inline(always)]
    pub fn outdate(&mut self) {
        self.version += 1;
    }

    /// As [`Blocks::outdate`]. With `at_once`, compares every block now instead of when it is
    /// reached, which costs less than the branches that would decide it if there are only a few.
    #[inline(always)]
    pub fn changed<S: Simd>(&mut self, simd: S, at_once: bool) {
        self.outdate();
        for block in 0..if at_once { self.layout.blocks } else { 0 } {
            self.compare(simd, block);
        }
    }

    #[inline(always)]
    pub fn verdict<S: Simd>(&mut self, simd: S, block: usize) -> BlockVerdict {
        if self.verdicts[block].version != self.version {
            self.compare(simd, block);
        }
        self.verdicts[block]
    }

    /// Takes one full row of weights away and adds another, comparing on the way. Says whether a sum has
    /// passed `Lane::ROOM`.
    #[inline(always)]
    pub fn exchange<S: Simd>(&mut self, simd: S, minus: &[L], plus: &[L]) -> bool {
        let mut seen = L::splat(simd, L::default());
        let (pairs, stored) = (self.layout.places / 2, 2 * L::COUNT / L::PACKED);
        let (mut sums, mut minus, mut plus): (&mut [L], _, _) = (&mut self.inhibitions, minus, plus);
        for (lowest, verdict) in zip(self.lowest.chunks_exact_mut(L::COUNT), &mut self.verdicts) {
            let mut comparators = Comparators::<L, S>::new(simd);
            let (block, less, more);
            (block, sums) = sums.split_at_mut(pairs * 2 * L::COUNT);
            (less, minus) = minus.split_at(pairs * stored);
            (more, plus) = plus.split_at(pairs * stored);
            let weights = zip(less.chunks_exact(stored), more.chunks_exact(stored));
            for (lanes, (less, more)) in zip(block.chunks_exact_mut(2 * L::COUNT), weights) {
                let (less, more, before) =
                    (L::unpack(simd, less), L::unpack(simd, more), L::load_pair(simd, lanes));
                let after = [before[0] - less[0] + more[0], before[1] - less[1] + more[1]];
                L::store_pair::<S>(after, lanes);
                seen |= after[0] | after[1];
                comparators.offer(after);
            }
            *verdict = comparators.decide(lowest, self.version);
        }
        L::any_crowded::<S>(seen)
    }

    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, block: usize) {
        let mut comparators = Comparators::<L, S>::new(simd);
        for lanes in self.inhibitions[self.layout.block::<L>(block)].chunks_exact(2 * L::COUNT) {
            comparators.offer(L::load_pair(simd, lanes));
        }
        self.verdicts[block] = comparators.decide(&mut self.lowest[lanes_of::<L>(block)], self.version);
    }

    /// The winner in a cluster whose block's verdict is up to date, and whether chance chose it.
    #[inline(always)]
    pub fn winner(&mut self, cluster: ClusterId, ties: &TieBreaker) -> (u32, bool) {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        let (sums, lowest) = (&self.inhibitions[self.layout.block::<L>(block)], self.lowest[cluster.index()]);
        if self.layout.places <= 64 {
            // Bits in a register are quicker than a list in memory.
            let leads = |lanes: &[L]| u64::from(lanes[lane] <= lowest);
            let mut leaders = 0;
            for pair in sums.rchunks_exact(2 * L::COUNT) {
                leaders = 4 * leaders + (2 * leads(&pair[L::COUNT..]) + leads(pair));
            }
            if let Some((nth, by_chance)) = ties.pick_by_count(cluster, leaders.count_ones()) {
                return (nth_one(leaders, nth), by_chance);
            }
        }
        let mut count = 0u8;
        for (place, lanes) in (0..).zip(sums.chunks_exact(L::COUNT)) {
            self.leaders[usize::from(count)] = place;
            count = count.wrapping_add((lanes[lane] == lowest).into());
        }
        ties.pick(cluster, &self.leaders[..usize::from(count)])
    }

    #[inline(always)]
    pub fn inhibition(&self, cluster: ClusterId, place: u32) -> u64 {
        (self.inhibitions[self.layout.position::<L>(cluster, place)].into() & L::ROOM.into()).into()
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
            highest =
                sizes.simd_gt(L::of(place)).select(highest.max(L::load(simd, lanes) & L::ROOM), highest);
        }
        let known = L::of((*deepest).min(L::ROOM.into().into()) as u32);
        for lane in ones(highest.simd_gt(known).to_bitmask()).map(|lane| lane as usize) {
            if clusters.contains(&(block * L::COUNT + lane)) {
                *deepest = (*deepest).max(highest[lane].into().into());
            }
        }
    }
}
