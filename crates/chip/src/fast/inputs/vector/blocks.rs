//! Every node's inhibition in narrow lanes, so that one instruction compares a whole block of clusters.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Lane, Line, lane, lane_mut, unrolled, zip};
use super::shape::MOST_PLACES;
use crate::Network;
use crate::bit_set::{nth_one, ones};
use crate::components::TieBreaker;
use crate::ids::ClusterId;

/// Where a node lies in a table of lanes: *blocks* of clusters, one vector for each place in a block.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub blocks: usize,
    /// It is even, as kernels take a pair of places at a time.
    pub places: usize,
}

impl Layout {
    #[inline(always)]
    pub fn position<L: Lane>(self, cluster: ClusterId, place: u32) -> usize {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        (block * self.places + place as usize) * L::COUNT + lane
    }

    #[inline(always)]
    pub fn cluster_at<L: Lane>(self, position: u32) -> ClusterId {
        let lanes = L::COUNT as u32;
        ClusterId(position / lanes / self.places as u32 * lanes + position % lanes)
    }

    #[inline(always)]
    pub fn lines(self) -> usize {
        self.blocks * self.places
    }
}

/// What the comparators of one block say: a bit for each cluster, and its best rival's inhibition.
#[derive(Clone, Copy)]
pub struct BlockVerdict<L: Lane> {
    pub wanting: u64,
    pub violated: u64,
    /// The verdict is up to date while this equals `Blocks::version`.
    version: u64,
    lowest: Line<L>,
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
    fn decide(self, verdict: &mut BlockVerdict<L>) {
        verdict.wanting = self.own.simd_gt(self.lowest | L::ON).to_bitmask();
        verdict.violated = self.own.simd_ne(L::ON).to_bitmask();
        verdict.lowest.store::<S>(self.lowest);
    }
}

pub struct Blocks<L: Lane> {
    pub layout: Layout,
    pub inhibitions: Vec<Line<L>>,
    /// The inhibitions while no node is on. They are 0, but a place that a small cluster lacks holds a number
    /// that never wins.
    blank: Vec<Line<L>>,
    /// Each cluster's number of nodes.
    sizes: Vec<Line<L>>,
    /// Zeros on either side of one `Lane::ON`. A window on it has the mark in any lane.
    mark: [L; 128],
    pub verdicts: Vec<BlockVerdict<L>>,
    version: u64,
    leaders: [u32; MOST_PLACES as usize + 1],
}

/// One block's share of a table that has so many items for each.
#[inline(always)]
pub fn share<T>(table: &[T], block: usize, each: usize) -> &[T] {
    &table[block * each..block * each + each]
}

impl<L: Lane> Blocks<L> {
    pub fn new(network: &Network) -> Blocks<L> {
        let blocks = (network.cluster_count() as usize).div_ceil(L::COUNT);
        let layout = Layout { blocks, places: (network.largest_cluster() as usize).next_multiple_of(2) };
        let (mut blank, mut sizes) = (vec![Line::ZEROS; layout.lines()], vec![Line::ZEROS; blocks]);
        for cluster in network.clusters() {
            *lane_mut(&mut sizes, cluster.index()) = L::of(network.size(cluster));
            for place in network.size(cluster)..layout.places as u32 {
                *lane_mut(&mut blank, layout.position::<L>(cluster, place)) = L::ROOM;
            }
        }
        Blocks {
            layout,
            inhibitions: blank.clone(),
            blank,
            sizes,
            mark: std::array::from_fn(|lane| if lane == L::COUNT { L::ON } else { L::default() }),
            verdicts: vec![BlockVerdict { wanting: 0, violated: 0, version: 0, lowest: Line::ZEROS }; blocks],
            version: 0,
            leaders: [0; _],
        }
    }

    /// Empties the sums, and marks these nodes as on.
    #[inline(always)]
    pub fn reset<S: Simd>(&mut self, simd: S, on: &[u32]) {
        let (mut sums, mut blank) = (self.inhibitions.iter_mut(), self.blank.iter());
        for on in on.chunks(L::COUNT) {
            let mut places = Line::<L>::ZEROS;
            zip(places.0.as_mut(), on).for_each(|(lane, &place)| *lane = L::of(place));
            let places = places.load(simd);
            for (place, (sums, blank)) in zip(0..self.layout.places as u32, zip(&mut sums, &mut blank)) {
                sums.store::<S>(places.simd_eq(L::of(place)).select(L::splat(simd, L::ON), blank.load(simd)));
            }
        }
    }

    /// Moves a cluster's mark from one place to another.
    #[inline(always)]
    pub fn move_mark<S: Simd>(&mut self, simd: S, cluster: ClusterId, places: [u32; 2]) {
        // Writing whole vectors spares their next loads from waiting for a single lane.
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index() % L::COUNT);
        let mark = L::Vector::<S>::from_slice(simd, &self.mark[L::COUNT - lane..][..L::COUNT]);
        let (first, sums): (_, &mut [Line<L>]) = (block * self.layout.places, &mut self.inhibitions);
        for place in places {
            let line = &mut sums[first + place as usize];
            line.store::<S>(line.load(simd) ^ mark);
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
        if at_once {
            let (sums, version) = (self.inhibitions.as_chunks().0, self.version);
            unrolled!(pairs = self.layout.places / 2 => {
                for (block, verdict) in zip(0.., &mut self.verdicts) {
                    compare(simd, share(sums, block, pairs), verdict, version);
                }
            });
        }
    }

    #[inline(always)]
    pub fn verdict<S: Simd>(&mut self, simd: S, block: usize) -> &BlockVerdict<L> {
        let verdict = &mut self.verdicts[block];
        if verdict.version != self.version {
            compare(simd, share(self.inhibitions.as_chunks().0, block, self.layout.places / 2), verdict, self.version);
        }
        verdict
    }

    /// Takes one full row of weights away and adds another, comparing on the way. Says whether a sum has passed `Lane::ROOM`.
    /// It begins with the block of `cluster`, so that the next change can be found while the others are still being added.
    #[inline(always)]
    pub fn exchange<S: Simd>(&mut self, simd: S, cluster: ClusterId, minus: &[L::Packed], plus: &[L::Packed]) -> bool {
        let (mut seen, mut block) = (L::splat(simd, L::default()), cluster.index() / L::COUNT);
        let (sums, verdicts): (&mut [[Line<L>; 2]], &mut [_]) = (self.inhibitions.as_chunks_mut().0, &mut self.verdicts);
        let (minus, plus) = (&minus[..sums.len()], &plus[..sums.len()]);
        unrolled!(pairs = self.layout.places / 2 => {
            for _ in 0..verdicts.len() {
                let (mut comparators, span) = (Comparators::<L, S>::new(simd), block * pairs..block * pairs + pairs);
                let (sums, minus, plus) = (&mut sums[span.clone()], &minus[span.clone()], &plus[span]);
                for pair in 0..pairs {
                    let (less, more, [even, odd]) = (L::unpack(simd, &minus[pair]), L::unpack(simd, &plus[pair]), &mut sums[pair]);
                    let after = [even.load(simd) - less[0] + more[0], odd.load(simd) - less[1] + more[1]];
                    even.store::<S>(after[0]);
                    odd.store::<S>(after[1]);
                    seen |= after[0] | after[1];
                    comparators.offer(after);
                }
                comparators.decide(&mut verdicts[block]);
                block = if block + 1 == verdicts.len() { 0 } else { block + 1 };
            }
        });
        L::any_crowded::<S>(seen)
    }

    /// The winner in a cluster whose block's verdict is up to date, and whether chance chose it.
    #[inline(always)]
    pub fn winner(&mut self, cluster: ClusterId, ties: &TieBreaker) -> (u32, bool) {
        let (block, lane) = (cluster.index() / L::COUNT, cluster.index());
        let (sums, lowest) = (self.inhibitions.as_chunks().0, self.verdicts[block].lowest[lane]);
        if self.layout.places <= 64 {
            // Bits in a register are quicker than a list in memory.
            let leads = |line: &Line<L>| u64::from(line[lane] <= lowest);
            let mut leaders = 0;
            unrolled!(pairs = self.layout.places / 2 => for [even, odd] in share(sums, block, pairs).iter().rev() {
                leaders = 4 * leaders + (2 * leads(odd) + leads(even));
            });
            if let Some((nth, by_chance)) = ties.pick_by_count(cluster, leaders.count_ones()) {
                return (nth_one(leaders, nth), by_chance);
            }
        }
        let mut count = 0u8;
        for (place, line) in (0..).zip(share(&self.inhibitions, block, self.layout.places)) {
            self.leaders[usize::from(count)] = place;
            count = count.wrapping_add((line[lane] == lowest).into());
        }
        ties.pick(cluster, &self.leaders[..usize::from(count)])
    }

    #[inline(always)]
    pub fn inhibition(&self, cluster: ClusterId, place: u32) -> u64 {
        (lane(&self.inhibitions, self.layout.position::<L>(cluster, place)).into() & L::ROOM.into()).into()
    }

    /// Raises `deepest` to the highest inhibition in these clusters, which lie within one block.
    #[inline(always)]
    pub fn read_deepest<S: Simd>(&self, simd: S, clusters: Range<usize>, deepest: &mut u64) {
        let block = clusters.start / L::COUNT;
        let (sizes, mut highest) = (self.sizes[block].load(simd), L::splat(simd, L::default()));
        for (place, line) in zip(0.., share(&self.inhibitions, block, self.layout.places)) {
            highest = sizes.simd_gt(L::of(place)).select(highest.max(line.load(simd) & L::ROOM), highest);
        }
        let known = L::of((*deepest).min(L::ROOM.into().into()) as u32);
        for lane in ones(highest.simd_gt(known).to_bitmask()).map(|lane| lane as usize) {
            if clusters.contains(&(block * L::COUNT + lane)) {
                *deepest = (*deepest).max(highest[lane].into().into());
            }
        }
    }
}

#[inline(always)]
fn compare<L: Lane, S: Simd>(simd: S, sums: &[[Line<L>; 2]], verdict: &mut BlockVerdict<L>, version: u64) {
    let mut comparators = Comparators::<L, S>::new(simd);
    for [even, odd] in sums {
        comparators.offer([even.load(simd), odd.load(simd)]);
    }
    comparators.decide(verdict);
    verdict.version = version;
}
