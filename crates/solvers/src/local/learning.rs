//! Searches that leave a local minimum by making its violations weigh more.

use genet_csp::draws::Stream;

use super::{ConflictState, Method, draw_where, lowest, places_from_random};
use crate::budget::Budget;
use crate::{Sideways, Stop};

/// GENET, with the clusters revised in order. A step is a convergence cycle.
#[derive(Clone)]
pub struct Genet {
    pub sideways: Option<Sideways>,
}

impl Method for Genet {
    fn step(
        &mut self,
        state: &mut ConflictState,
        stream: &mut Stream,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (mut moved, mut improved) = (false, false);
        for var in 0..state.values().len() {
            if self.sideways.is_none() && !state.is_conflicted(var) {
                continue;
            }
            budget.tick()?;
            let own = state.values()[var];
            let scores = state.scores(var);
            let best = lowest(scores);
            let better = best < scores[own as usize];
            if better || self.sideways.is_some() {
                let value = draw_where(scores, stream, |score| score == best);
                (moved, improved) = (moved || value != own, improved || better);
                state.set(var, value);
            }
        }
        let busy = if self.sideways == Some(Sideways::LearnWhenUnimproved) { improved } else { moved };
        if !busy {
            state.learn(budget)?;
        }
        Ok(())
    }
}

/// The breakout method: any move that lowers the weighted violations, and where there is none, learning.
#[derive(Clone)]
pub struct Breakout;

impl Method for Breakout {
    fn step(
        &mut self,
        state: &mut ConflictState,
        stream: &mut Stream,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for place in places_from_random(state.conflicted(), stream) {
            budget.tick()?;
            let var = state.conflicted().get(place);
            let own = state.values()[var] as usize;
            let scores = state.scores(var);
            if lowest(scores) < scores[own] {
                let value = draw_where(scores, stream, |score| score < scores[own]);
                state.set(var, value);
                return Ok(());
            }
        }
        state.learn(budget)
    }
}
