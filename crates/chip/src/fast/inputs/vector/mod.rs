//! Inputs for plain binary networks, kept in vectors. All vector code is in this module.
//!
//! Every trial starts in 8-bit lanes. Before a sum or a weight could overflow it moves to 16 bits, and then
//! to sparse 64-bit sums. It moves to those at once if it is given learnt weights.

mod blocks;
mod instructions;
mod lane_sums;
mod lanes;
mod ranks;
mod shape;
mod violations;
mod weights;

use std::ops::Range;

use fearless_simd::Simd;
use genet_csp::Rows;

pub use instructions::instruction_set;
use lane_sums::LaneSums;
pub use ranks::draw_ranks;
pub use shape::RowShape;

use super::{Inputs, Move, SparseInputs};
use crate::bit_set::BitSet;
use crate::components::{Decayed, Learnt, TieBreaker, Violations, WeightMemory};
use crate::ground_truth::ComparatorReadings;
use crate::ids::{ClusterId, NodeId, WeightId};
use crate::stop::MidCycleStop;
use crate::{Chip, RunSettings, Weight};

/// The sums and weights of the vector inputs. They outlast a trial, and do not depend on the instruction set.
pub struct VectorStorage<'a> {
    chip: &'a Chip,
    joined: &'a Rows<NodeId>,
    shape: RowShape,
    narrow: LaneSums<'a, u8>,
    /// The wider sums that have taken over from `narrow` in this trial. Between trials, `spare` keeps the
    /// 16-bit ones so that they are built once.
    wider: Option<WiderSums<'a>>,
    spare: Option<Box<LaneSums<'a, u16>>>,
    /// The highest inhibition so far, or `None` if no readings are taken.
    deepest: Option<u64>,
    /// Whether anything depends on the order in which weights are told, as an observer or a fetcher does.
    in_order: bool,
    /// The clusters that analogue inputs have asked to evaluate again.
    pub stale: BitSet,
    /// Scratch space for the marked weights, and for one cluster's inhibitions.
    marked: Vec<(WeightId, u32)>,
    inhibitions: Vec<u64>,
}

enum WiderSums<'a> {
    Words(Box<LaneSums<'a, u16>>),
    Sparse(Box<SparseInputs<'a>>),
}

/// Runs the first expression if the sums are in lanes of either width, and the second if they are sparse.
macro_rules! on_sums {
    ($storage:expr, $sums:ident => $in_vectors:expr, $sparse:ident => $otherwise:expr) => {
        match (&mut $storage.wider, &mut $storage.narrow) {
            (None, $sums) => $in_vectors,
            (Some(WiderSums::Words($sums)), _) => $in_vectors,
            (Some(WiderSums::Sparse($sparse)), _) => $otherwise,
        }
    };
}

impl<'a> VectorStorage<'a> {
    pub fn new(chip: &'a Chip, joined: &'a Rows<NodeId>, shape: RowShape) -> VectorStorage<'a> {
        let narrow = LaneSums::new(chip, joined, shape);
        VectorStorage {
            chip,
            joined,
            shape,
            narrow,
            wider: None,
            spare: None,
            deepest: None,
            in_order: true,
            marked: Vec::new(),
            inhibitions: Vec::new(),
            stale: BitSet::empty(chip.network().cluster_count()),
        }
    }

    /// How many bits a sum has at present.
    #[cfg(test)]
    pub fn sum_bits(&self) -> u32 {
        self.wider.as_ref().map_or(8, |wider| if matches!(wider, WiderSums::Words(_)) { 16 } else { 64 })
    }

    pub fn readings(&self) -> ComparatorReadings {
        let later =
            if let Some(WiderSums::Sparse(sparse)) = &self.wider { sparse.readings().deepest } else { 0 };
        ComparatorReadings { deepest: self.deepest.unwrap_or(0).max(later), ..ComparatorReadings::default() }
    }

    pub fn weights(&self) -> WeightMemory<'a> {
        let learnt = match &self.wider {
            None => self.narrow.learnt(),
            Some(WiderSums::Words(sums)) => sums.learnt(),
            Some(WiderSums::Sparse(sparse)) => return sparse.weights(),
        };
        let mut memory = WeightMemory::new(self.chip.network(), self.chip.design());
        learnt.into_iter().for_each(|(a, b, weight)| memory.preset(WeightId::Connection(a, b), 1, weight));
        memory
    }

    #[inline(always)]
    pub fn inhibitions(&mut self, cluster: ClusterId) -> &[u64] {
        let places = 0..self.chip.network().size(cluster);
        self.inhibitions.clear();
        on_sums!(self,
            sums => self.inhibitions.extend(places.map(|place| sums.blocks.inhibition(cluster, place))),
            sparse => return sparse.inhibitions(cluster));
        &self.inhibitions
    }

    #[inline(always)]
    pub fn is_content(&mut self, cluster: ClusterId) -> bool {
        on_sums!(self,
            sums => sums.blocks.inhibition(cluster, sums.on[cluster]) == 0,
            sparse => !sparse.has_clash(cluster))
    }

    pub fn marked(&mut self) -> &[(WeightId, u32)] {
        on_sums!(self,
            sums => sums.list_marked(self.in_order, &mut self.marked),
            sparse => return sparse.marked());
        &self.marked
    }

    pub fn decay(&mut self, tell: impl FnMut(Decayed)) {
        on_sums!(self, sums => sums.decay(tell), sparse => sparse.decay(tell));
    }

    #[cold]
    #[inline(never)]
    fn widen<S: Simd>(&mut self, simd: S) {
        if self.wider.is_none() {
            let mut sums = self
                .spare
                .take()
                .unwrap_or_else(|| Box::new(LaneSums::new(self.chip, self.joined, self.shape)));
            sums.restore(&self.narrow.learnt());
            simd.vectorize(
                #[inline(always)]
                || sums.resume(simd, &self.narrow.on),
            );
            self.wider = Some(WiderSums::Words(sums));
        }
        if matches!(&self.wider, Some(WiderSums::Words(sums)) if sums.crowded) {
            self.sparse();
        }
    }

    /// The sparse sums, which take over if they have not yet.
    #[inline(never)]
    fn sparse(&mut self) -> &mut SparseInputs<'a> {
        let on = match &self.wider {
            None => Some(&self.narrow.on),
            Some(WiderSums::Words(sums)) => Some(&sums.on),
            Some(WiderSums::Sparse(_)) => None,
        };
        if let Some(on) = on {
            let sparse = SparseInputs::resumed(self.chip, self.weights(), on, self.deepest.is_some());
            self.replace_wider(Some(WiderSums::Sparse(Box::new(sparse))));
        }
        match &mut self.wider {
            Some(WiderSums::Sparse(sparse)) => sparse,
            _ => unreachable!("the sparse sums have just taken over"),
        }
    }

    /// Brings every block's verdict up to date, as a quiet cycle would.
    #[inline(never)]
    fn compare_all<S: Simd>(&mut self, simd: S) {
        simd.vectorize(
            #[inline(always)]
            || match &mut self.wider {
                None => self.narrow.compare_all(simd),
                Some(WiderSums::Words(sums)) => sums.compare_all(simd),
                Some(WiderSums::Sparse(_)) => {}
            },
        );
    }

    fn replace_wider(&mut self, wider: Option<WiderSums<'a>>) {
        if let Some(WiderSums::Words(sums)) = std::mem::replace(&mut self.wider, wider) {
            self.spare = Some(sums);
        }
    }
}

/// The vector storage, together with the instruction set that works on it.
pub struct VectorInputs<'t, 'a, S> {
    pub simd: S,
    pub storage: &'t mut VectorStorage<'a>,
}

impl<S: Simd> VectorInputs<'_, '_, S> {
    /// Takes the next of these clusters that is `stale`, or whose node that is on has any inhibition.
    #[inline(always)]
    pub fn next_stale(&mut self, clusters: &mut Range<u32>) -> Option<ClusterId> {
        let stale = &self.storage.stale;
        let cluster = on_sums!(self.storage,
            sums => sums.next_inhibited_or(self.simd, clusters.clone(), stale),
            sparse => clusters.clone().map(ClusterId).find(|&it| stale.contains(it.0) || sparse.has_clash(it)))?;
        self.storage.stale.set(cluster.0, false);
        clusters.start = cluster.0 + 1;
        Some(cluster)
    }
}

impl<S: Simd> Inputs for VectorInputs<'_, '_, S> {
    #[inline(always)]
    fn begin_run(&mut self, _: &RunSettings, watch: bool) {
        self.storage.replace_wider(None);
        self.storage.deepest = watch.then_some(0);
        self.storage.in_order = watch || self.storage.chip.design().follows_addresses();
    }

    #[inline(always)]
    fn start(&mut self, on: &[u32]) {
        self.storage.deepest = self.storage.deepest.map(|_| self.storage.readings().deepest);
        self.storage.replace_wider(None);
        self.storage.narrow.restore(&[]);
        self.storage.narrow.resume(self.simd, on);
        if self.storage.narrow.crowded {
            self.storage.widen(self.simd);
        }
    }

    fn carry(&mut self, weights: &[Weight]) {
        self.storage.sparse().carry(weights);
    }

    #[inline(always)]
    fn next_move(&mut self, clusters: Range<u32>, ties: &TieBreaker, stop: MidCycleStop) -> Option<Move> {
        on_sums!(self.storage,
            sums => sums.next_move(self.simd, clusters, ties, self.storage.deepest.as_mut()),
            sparse => sparse.next_move(clusters, ties, stop))
    }

    #[inline(always)]
    fn switch(&mut self, cluster: ClusterId, to: u32) {
        let crowded = on_sums!(self.storage,
            sums => { sums.switch(self.simd, cluster, to); sums.crowded },
            sparse => { sparse.switch(cluster, to); false });
        if crowded {
            self.storage.widen(self.simd);
        }
    }

    #[inline(always)]
    fn find_violations(&mut self, quiet: bool) -> (bool, Violations) {
        if !quiet {
            self.storage.compare_all(self.simd);
        }
        let connections = on_sums!(self.storage,
            sums => sums.find_violations(self.simd),
            sparse => sparse.find_violations(quiet).1.connections);
        (connections == 0, Violations { connections, ..Violations::default() })
    }

    #[inline(always)]
    fn learn(&mut self, mut tell: impl FnMut(Learnt)) {
        let crowded = on_sums!(self.storage,
            sums => { sums.learn(self.simd, self.storage.in_order, &mut tell); sums.crowded },
            sparse => { sparse.learn(tell); false });
        if crowded {
            self.storage.widen(self.simd);
        }
    }

    fn marked(&mut self) -> &[(WeightId, u32)] {
        self.storage.marked()
    }

    fn decay(&mut self, tell: impl FnMut(Decayed)) {
        self.storage.decay(tell);
    }
}
