//! Successors that must make one cycle. The level is how many vertices are on cycles other than the longest.

use std::ops::Range;

use super::{LiveBounds, Size, bits_for};
use crate::{Problem, Var};

/// A vertex that is its own successor is on no cycle. Other nodes see to it that successors exist and differ.
#[derive(Clone, Debug)]
pub(in crate::lower) struct Circuit {
    pub problem: Problem,
    pub successors: Vec<Var>,
    pub first: i64,
}

impl Circuit {
    pub(super) fn strays(&self, assignment: &[u32]) -> i64 {
        self.strays_among(|var| Some(assignment[var.index()]))
    }

    /// Only the vertices with a value index count.
    fn strays_among(&self, index_of: impl Fn(Var) -> Option<u32>) -> i64 {
        let next = |vertex: usize| {
            let var = self.successors[vertex];
            let named = self.problem.domain(var).value(index_of(var)?).as_int()?.checked_sub(self.first)?;
            usize::try_from(named).ok().filter(|&named| named < self.successors.len() && named != vertex)
        };
        // The step of the walks at which each vertex was reached, from 1.
        let (mut reached_at, mut steps) = (vec![0; self.successors.len()], 0);
        let (mut on_cycles, mut longest) = (0, 0);
        for start in 0..self.successors.len() {
            let (before, mut at) = (steps, Some(start));
            while let Some(vertex) = at.filter(|&vertex| reached_at[vertex] == 0) {
                steps += 1;
                (reached_at[vertex], at) = (steps, next(vertex));
            }
            if let Some(again) = at.filter(|&vertex| reached_at[vertex] > before) {
                let length = steps - reached_at[again] + 1;
                (on_cycles, longest) = (on_cycles + length, longest.max(length));
            }
        }
        on_cycles - longest
    }

    /// Rules out a whole domain if the variables that have one value left already close a second cycle.
    pub(super) fn rule_out(&self, live: &LiveBounds, ruled_out: &mut Vec<(Var, Range<u32>)>) {
        let fixed = |var: Var| Some(live.of(var)).filter(|(low, high)| low == high).map(|it| it.0);
        let any = self.successors.first().filter(|_| self.strays_among(fixed) > 0);
        ruled_out.extend(any.map(|&var| (var, live.of(var).0..live.of(var).1 + 1)));
    }

    /// Each vertex doubles its stride until it has passed all the others, and each doubling chooses among them.
    pub(super) fn size(&self) -> Size {
        let vertices = self.successors.len() as u64;
        let doublings = bits_for(vertices);
        Size {
            operators: vertices * vertices * doublings,
            depth: doublings * doublings,
            table_bits: 0,
            widest: vertices,
        }
    }
}
