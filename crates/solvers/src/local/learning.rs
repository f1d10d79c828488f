//! Searches that leave a local minimum by making its violations weigh more.

use genet_csp::draws::Stream;

use super::{Method, Tally, draw_where, lowest, places_from_random};
use crate::budget::Budget;
use crate::{Sideways, Stop};

/// GENET, with the clusters revised in order. A step is a convergence cycle.
#[derive(Clone)]
pub struct Genet {
    pub sideways: Option<Sideways>,
}

impl Method for Genet {
    fn step(&mut self, tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
        let (mut moved, mut improved) = (false, false);
        for var in 0..tally.values().len() {
            if self.sideways.is_none() && !tally.is_conflicted(var) {
                continue;
            }
            budget.tick()?;
            let own = tally.values()[var];
            let scores = tally.scores(var);
            let best = lowest(scores);
            let better = best < scores[own as usize];
            if better || self.sideways.is_some() {
                let value = draw_where(scores, stream, |score| score == best);
                (moved, improved) = (moved || value != own, improved || better);
                tally.set(var, value);
            }
        }
        let busy = if self.sideways == Some(Sideways::LearnWhenUnimproved) { improved } else { moved };
        if !busy {
            tally.learn();
        }
        Ok(())
    }
}

/// The breakout method: any move that lowers the weighted violations, and where there is none, learning.
#[derive(Clone)]
pub struct Breakout;

impl Method for Breakout {
    fn step(&mut self, tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
        for place in places_from_random(tally.conflicted(), stream) {
            budget.tick()?;
            let var = tally.conflicted().get(place);
            let own = tally.values()[var] as usize;
            let scores = tally.scores(var);
            if lowest(scores) < scores[own] {
                let value = draw_where(scores, stream, |score| score < scores[own]);
                tally.set(var, value);
                return Ok(());
            }
        }
        tally.learn();
        Ok(())
    }
}
