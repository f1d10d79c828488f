//! All the forbidden pairs of a small problem as one matrix of bits, with a row and a column for each value of each variable.

use crate::{PairSet, Problem, Rule, Var};

/// Rows are made of whole chunks, which the compiler takes as vectors.
type Chunk = [u64; 8];
const CHUNK_BITS: usize = 512;
/// A problem with more values than so many hold is checked one constraint at a time.
const MOST_CHUNKS: usize = 4;

#[derive(Clone, Debug)]
pub struct PairMatrix {
    /// Each variable's first row.
    firsts: Vec<usize>,
    /// The rows, a chunk of columns at a time. A pair is kept in the row of its later value, so earlier rows are left out.
    strips: Vec<Vec<Chunk>>,
}

impl PairMatrix {
    /// An empty matrix, or `None` if the problem is too large for one or has no use for it.
    pub fn for_problem(problem: &Problem) -> Option<PairMatrix> {
        let (mut firsts, mut values) = (Vec::new(), 0);
        for var in problem.variables() {
            firsts.push(values);
            values = Some(values + problem.domain(var).len() as usize)
                .filter(|&it| it <= MOST_CHUNKS * CHUNK_BITS)?;
        }
        let strips = (0..values).step_by(CHUNK_BITS).map(|first| vec![Chunk::default(); values - first]);
        let is_useful = problem.hard_constraints().any(|it| matches!(it.rule, Rule::Forbidden { .. }));
        is_useful.then(|| PairMatrix { firsts, strips: strips.collect() })
    }

    pub fn forbid(&mut self, x: Var, y: Var, pairs: &PairSet) {
        pairs.for_each(|a, b| {
            let (a, b) = (self.firsts[x.index()] + a as usize, self.firsts[y.index()] + b as usize);
            let (row, strip, column) = (a.max(b), a.min(b) / CHUNK_BITS, a.min(b) % CHUNK_BITS);
            self.strips[strip][row - strip * CHUNK_BITS][column / 64] |= 1 << (column % 64);
        });
    }

    pub fn allows(&self, assignment: &[u32]) -> bool {
        let values = || self.firsts.iter().zip(assignment).map(|(first, &index)| first + index as usize);
        let mut forbidden = [Chunk::default(); MOST_CHUNKS];
        for (strip, (rows, forbidden)) in self.strips.iter().zip(&mut forbidden).enumerate() {
            let rows = values().filter_map(|value| rows.get(value.wrapping_sub(strip * CHUNK_BITS)));
            *forbidden =
                rows.fold(Chunk::default(), |all, row| std::array::from_fn(|word| all[word] | row[word]));
        }
        values().all(|value| forbidden.as_flattened()[value / 64] >> (value % 64) & 1 == 0)
    }
}
