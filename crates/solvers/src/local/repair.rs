//! Min-conflicts, heuristic repair and naive hill-climbing (Tsang, 1993, section 8.2).

use genet_csp::draws::Stream;

use super::{ConflictState, Method, draw_where, start_randomly};
use crate::budget::Budget;
use crate::{Stop, queens};

#[derive(Clone, Copy, PartialEq)]
pub enum RepairRule {
    MinConflicts,
    GreedyMinConflicts,
    NoWorse,
}

#[derive(Clone)]
pub struct Repair {
    pub rule: RepairRule,
    pub walk: f64,
}

impl Method for Repair {
    fn start(
        &mut self,
        state: &mut ConflictState,
        stream: &mut Stream,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        match self.rule {
            RepairRule::GreedyMinConflicts => start_greedily(state, stream, budget),
            RepairRule::MinConflicts | RepairRule::NoWorse => start_randomly(state, stream, budget),
        }
    }

    #[inline]
    fn step(&mut self, state: &mut ConflictState, stream: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        let var = state.conflicted().draw(stream);
        let value = if self.walk > 0.0 && stream.chance(self.walk) {
            state.landscape().draw_value(var, stream)
        } else if self.rule == RepairRule::NoWorse {
            let own = state.values()[var] as usize;
            let scores = state.scores(var);
            draw_where(scores, stream, |score| score <= scores[own])
        } else {
            state.draw_best(var, stream)
        };
        state.set(var, value);
        Ok(())
    }
}

/// Gives each variable in turn a value that conflicts least with those before it.
pub fn start_greedily(
    state: &mut ConflictState,
    stream: &mut Stream,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let placed = state.landscape().queens.map(|n| queens::greedy_start(n, stream, budget)).transpose()?;
    for var in 0..state.values().len() {
        budget.tick()?;
        let value = placed.as_ref().map_or_else(|| state.draw_best(var, stream), |columns| columns[var]);
        state.set(var, value);
    }
    Ok(())
}
