//! Constraints on any number of variables, arranged for looking up by variable.

use std::sync::Arc;

use genet_csp::lower::SumNode;
use genet_csp::{Lowered, Rows};

use crate::{UNASSIGNED, effort};

#[derive(Clone, Debug)]
pub struct Term {
    pub var: usize,
    pub coefficients: Arc<[i64]>,
    pub lowest: i64,
    pub highest: i64,
}

impl Term {
    /// What the term adds at `value`. A variable without a value adds the least that it could.
    #[inline]
    pub fn at(&self, value: u32) -> i64 {
        if value == UNASSIGNED { self.lowest } else { self.coefficients[value as usize] }
    }
}

#[derive(Clone, Debug)]
pub struct Sum {
    pub terms: Vec<Term>,
    pub bound: i64,
    /// The most that one term's highest value exceeds its lowest. With this much slack, every value fits.
    pub widest_term: i64,
}

#[derive(Clone, Debug)]
pub struct GeneralConstraints {
    pub sums: Vec<Sum>,
    /// For each variable, its sums and its position in each.
    sums_of: Rows<(u32, u32)>,
    tables_of: Rows<u32>,
}

impl GeneralConstraints {
    pub fn of(lowered: &Lowered) -> GeneralConstraints {
        let term = |(var, coefficients): &(genet_csp::Var, Arc<[i64]>)| Term {
            var: var.index(),
            lowest: coefficients.iter().copied().min().unwrap_or(0),
            highest: coefficients.iter().copied().max().unwrap_or(0),
            coefficients: coefficients.clone(),
        };
        let sum = |sum: &SumNode| {
            let terms: Vec<Term> = sum.terms.iter().map(term).collect();
            let widest_term = terms.iter().map(|term| term.highest - term.lowest).max().unwrap_or(0);
            Sum { terms, bound: sum.bound, widest_term }
        };
        let sums: Vec<Sum> = lowered.sums.iter().map(sum).collect();
        let variables = lowered.problem.variable_count();
        let sums_of = Rows::listed(variables, |add| {
            for (id, sum) in sums.iter().enumerate() {
                sum.terms.iter().enumerate().for_each(|(at, term)| add(term.var, (id as u32, at as u32)));
            }
        });
        let tables_of = Rows::listed(variables, |add| {
            for (id, table) in lowered.tables.iter().enumerate() {
                table.scope.iter().for_each(|var| add(var.index(), id as u32));
            }
        });
        GeneralConstraints { sums, sums_of, tables_of }
    }

    /// The sums that `var` feeds, with its term in each.
    #[inline]
    pub fn sums_of(&self, var: usize) -> impl ExactSizeIterator<Item = (usize, &Term)> {
        self.sums_of
            .row(var)
            .iter()
            .map(|&(id, at)| (id as usize, &self.sums[id as usize].terms[at as usize]))
    }

    /// The sums that `var` feeds, with its position in each.
    #[inline]
    pub fn positions_in_sums(&self, var: usize) -> impl Iterator<Item = (usize, usize)> {
        self.sums_of.row(var).iter().map(|&(id, at)| (id as usize, at as usize))
    }

    #[inline]
    pub fn tables_of(&self, var: usize) -> impl ExactSizeIterator<Item = usize> {
        self.tables_of.row(var).iter().map(|&id| id as usize)
    }
}

/// The most tuples that are remembered for one table node, and for all of them.
const MEMO_EACH: usize = 1 << 18;
const MEMO_TOTAL: usize = 1 << 24;

/// Evaluates table nodes, and remembers the answers of those with few tuples.
pub struct TableCache<'a> {
    lowered: &'a Lowered,
    memos: Vec<Vec<Option<bool>>>,
    room: usize,
}

impl<'a> TableCache<'a> {
    pub fn new(lowered: &'a Lowered) -> TableCache<'a> {
        TableCache { lowered, memos: vec![Vec::new(); lowered.tables.len()], room: MEMO_TOTAL }
    }

    /// Whether a table node is satisfied. Every variable of its scope must have a value.
    pub fn holds(&mut self, table: usize, values: &[u32]) -> bool {
        let (node, problem) = (&self.lowered.tables[table], &self.lowered.problem);
        effort::note(node.scope.len());
        let (mut tuple, mut tuples) = (0usize, 1usize);
        for &var in &node.scope {
            let size = problem.domain(var).len() as usize;
            tuple = tuple.wrapping_mul(size).wrapping_add(values[var.index()] as usize);
            tuples = tuples.saturating_mul(size);
        }
        let memo = &mut self.memos[table];
        if memo.is_empty() {
            if tuples > MEMO_EACH.min(self.room) {
                return node.holds(problem, values);
            }
            self.room -= tuples;
            memo.resize(tuples, None);
        }
        *memo[tuple].get_or_insert_with(|| node.holds(problem, values))
    }
}
