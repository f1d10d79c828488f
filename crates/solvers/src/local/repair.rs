//! Min-conflicts, heuristic repair and naive hill-climbing (Tsang, 1993, section 8.2).

use genet_csp::draws::Stream;

use super::{Method, Tally, draw_where, start_randomly};
use crate::budget::Budget;
use crate::{Stop, queens};

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    MinConflicts,
    GreedyMinConflicts,
    NoWorse,
}

#[derive(Clone)]
pub struct Repair {
    pub rule: Rule,
    pub walk: f64,
}

impl Method for Repair {
    fn start(&mut self, tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
        match self.rule {
            Rule::GreedyMinConflicts => start_greedily(tally, stream, budget),
            Rule::MinConflicts | Rule::NoWorse => start_randomly(tally, stream, budget),
        }
    }

    #[inline]
    fn step(&mut self, tally: &mut Tally, stream: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        let var = tally.conflicted().draw(stream);
        let value = if self.walk > 0.0 && stream.chance(self.walk) {
            tally.landscape().draw_value(var, stream)
        } else if self.rule == Rule::NoWorse {
            let own = tally.values()[var] as usize;
            let scores = tally.scores(var);
            draw_where(scores, stream, |score| score <= scores[own])
        } else {
            tally.draw_best(var, stream)
        };
        tally.set(var, value);
        Ok(())
    }
}

/// Gives each variable in turn a value that conflicts least with those before it.
pub fn start_greedily(tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
    let placed = tally.landscape().queens.map(|n| queens::greedy_start(n, stream, budget)).transpose()?;
    for var in 0..tally.values().len() {
        budget.tick()?;
        let value = placed.as_ref().map_or_else(|| tally.draw_best(var, stream), |columns| columns[var]);
        tally.set(var, value);
    }
    Ok(())
}
