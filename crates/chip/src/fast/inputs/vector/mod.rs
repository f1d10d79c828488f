//! Inputs for plain binary networks, kept in vectors. All vector code is in this module.
//!
//! Every trial starts in 8-bit lanes. Before a sum or a weight could overflow it moves to 16 bits, and then
//! to sparse 64-bit sums.

mod blocks;
mod lanes;
mod shape;
mod table;
mod violations;
mod weights;

use std::ops::Range;

use fearless_simd::Simd;
use genet_csp::Rows;

pub use shape::RowShape;
use table::Table;

use super::{Inputs, Move, Sparse};
use crate::components::{Learnt, TieBreaker, Violations, WeightMemory};
use crate::ids::{ClusterId, NodeId};
use crate::witness::Readings;
use crate::{Chip, RunSettings};

/// The tables, which outlast a trial and do not depend on the instruction set.
pub struct Tables<'a> {
    chip: &'a Chip,
    joined: &'a Rows<NodeId>,
    shape: RowShape,
    narrow: Table<'a, u8>,
    /// What has taken over from `narrow` in this trial, and what earlier trials built to do so.
    wider: Option<Wider<'a>>,
    spare: Option<Box<Table<'a, u16>>>,
    /// Present if readings are taken.
    deepest: Option<u64>,
}

enum Wider<'a> {
    Words(Box<Table<'a, u16>>),
    Sparse(Box<Sparse<'a>>),
}

impl<'a> Tables<'a> {
    pub fn new(chip: &'a Chip, shape: RowShape) -> Option<Tables<'a>> {
        let joined = chip.network().plain_rows()?;
        let narrow = Table::new(chip, joined, shape);
        Some(Tables { chip, joined, shape, narrow, wider: None, spare: None, deepest: None })
    }

    /// The bits of a sum at present.
    #[cfg(test)]
    pub fn sum_bits(&self) -> u32 {
        self.wider.as_ref().map_or(8, |wider| if matches!(wider, Wider::Words(_)) { 16 } else { 64 })
    }

    pub fn readings(&self) -> Readings {
        let later = if let Some(Wider::Sparse(sparse)) = &self.wider { sparse.readings().deepest } else { 0 };
        Readings { deepest: self.deepest.unwrap_or(0).max(later), ..Readings::default() }
    }

    pub fn weights(&self) -> WeightMemory<'a> {
        let learnt = match &self.wider {
            None => self.narrow.learnt(),
            Some(Wider::Words(table)) => table.learnt(),
            Some(Wider::Sparse(sparse)) => return sparse.weights(),
        };
        let mut memory = WeightMemory::new(self.chip.network(), self.chip.design().weight_rule);
        learnt.into_iter().for_each(|(a, b, weight)| memory.strengthen(a, b, weight - 1));
        memory
    }

    #[cold]
    #[inline(never)]
    fn widen<S: Simd>(&mut self, simd: S) {
        if self.wider.is_none() {
            let mut table =
                self.spare.take().unwrap_or_else(|| Box::new(Table::new(self.chip, self.joined, self.shape)));
            table.restore(&self.narrow.learnt());
            simd.vectorize(
                #[inline(always)]
                || table.resume(simd, &self.narrow.on),
            );
            self.wider = Some(Wider::Words(table));
        }
        if let Some(Wider::Words(table)) = &self.wider
            && table.crowded
        {
            let sparse = Sparse::resumed(self.chip, self.weights(), &table.on, self.deepest.is_some());
            self.replace_wider(Some(Wider::Sparse(Box::new(sparse))));
        }
    }

    fn replace_wider(&mut self, wider: Option<Wider<'a>>) {
        if let Some(Wider::Words(table)) = std::mem::replace(&mut self.wider, wider) {
            self.spare = Some(table);
        }
    }
}

/// The tables, worked on with one instruction set.
pub struct Vectors<'t, 'a, S> {
    pub simd: S,
    pub tables: &'t mut Tables<'a>,
}

/// Runs one of two expressions on whichever holds the sums.
macro_rules! on_sums {
    ($tables:expr, $table:ident => $in_vectors:expr, $sparse:ident => $otherwise:expr) => {
        match (&mut $tables.wider, &mut $tables.narrow) {
            (None, $table) => $in_vectors,
            (Some(Wider::Words($table)), _) => $in_vectors,
            (Some(Wider::Sparse($sparse)), _) => $otherwise,
        }
    };
}

impl<S: Simd> Inputs for Vectors<'_, '_, S> {
    #[inline(always)]
    fn start(&mut self, on: &[u32], _: &RunSettings, watch: bool) {
        self.tables.replace_wider(None);
        self.tables.deepest = watch.then_some(0);
        self.tables.narrow.restore(&[]);
        self.tables.narrow.resume(self.simd, on);
        if self.tables.narrow.crowded {
            self.tables.widen(self.simd);
        }
    }

    #[inline(always)]
    fn next_move(&mut self, clusters: Range<u32>, ties: &TieBreaker) -> Option<Move> {
        on_sums!(self.tables,
            table => table.next_move(self.simd, clusters, ties, self.tables.deepest.as_mut()),
            sparse => sparse.next_move(clusters, ties))
    }

    #[inline(always)]
    fn switch(&mut self, cluster: ClusterId, to: u32) {
        let crowded = on_sums!(self.tables,
            table => { table.switch(self.simd, cluster, to); table.crowded },
            sparse => { sparse.switch(cluster, to); false });
        if crowded {
            self.tables.widen(self.simd);
        }
    }

    #[inline(always)]
    fn find_violations(&mut self) -> (bool, Violations) {
        let connections = on_sums!(self.tables,
            table => table.find_violations(self.simd),
            sparse => sparse.find_violations().1.connections);
        (connections == 0, Violations { connections, constraint_nodes: 0 })
    }

    #[inline(always)]
    fn learn(&mut self, mut tell: impl FnMut(Learnt)) {
        let crowded = on_sums!(self.tables,
            table => { table.learn(self.simd, &mut tell); table.crowded },
            sparse => { sparse.learn(tell); false });
        if crowded {
            self.tables.widen(self.simd);
        }
    }
}
