//! All the forbidden pairs of a small problem as one matrix of bits, with a row and a column for each value of each variable.

use crate::{PairSet, Problem, Rule, Var};

/// The words of a row. A problem with more values is checked one constraint at a time.
const MOST_WORDS: usize = 32;

#[derive(Clone, Debug)]
pub struct PairMatrix {
    /// Each variable's first row.
    firsts: Vec<usize>,
    words: usize,
    rows: Vec<u64>,
}

impl PairMatrix {
    /// An empty matrix, or `None` if the problem is too large for one or has no use for it.
    pub fn for_problem(problem: &Problem) -> Option<PairMatrix> {
        let (mut firsts, mut values) = (Vec::new(), 0);
        for var in problem.variables() {
            firsts.push(values);
            values = Some(values + problem.domain(var).len() as usize).filter(|&it| it <= 64 * MOST_WORDS)?;
        }
        let words = values.div_ceil(64);
        let is_useful = problem.hard_constraints().any(|it| matches!(it.rule, Rule::Forbidden { .. }));
        is_useful.then(|| PairMatrix { firsts, words, rows: vec![0; values * words] })
    }

    /// A pair is kept in the row of its later value.
    pub fn forbid(&mut self, x: Var, y: Var, pairs: &PairSet) {
        pairs.for_each(|a, b| {
            let (a, b) = (self.firsts[x.index()] + a as usize, self.firsts[y.index()] + b as usize);
            self.rows[a.max(b) * self.words + a.min(b) / 64] |= 1 << (a.min(b) % 64);
        });
    }

    pub fn allows(&self, assignment: &[u32]) -> bool {
        let (mut taken, mut clashes) = ([0u64; MOST_WORDS], 0);
        let values = || self.firsts.iter().zip(assignment).map(|(first, &index)| first + index as usize);
        values().for_each(|value| taken[value / 64] |= 1 << (value % 64));
        for value in values() {
            let row = &self.rows[value * self.words..][..=value / 64];
            clashes = row.iter().zip(&taken).fold(clashes, |clashes, (forbidden, taken)| clashes | forbidden & taken);
        }
        clashes == 0
    }
}
