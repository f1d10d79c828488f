//! Searches in which a variable may be without a value.

use genet_csp::draws::Stream;

use super::landscape::REMOVED;
use super::{ConflictState, Method, places_from_random};
use crate::budget::Budget;
use crate::{Options, Stop, UNASSIGNED};

/// The guarded discrete stochastic network.
///
/// The neurons of a variable inhibit each other so strongly that at most one is on. A neuron is then at odds
/// with its input in two cases: it is on and in conflict, or its whole set is off, where the guard excites
/// most the neuron with the fewest conflicts. Sets in which nothing would flip are not drawn.
#[derive(Clone)]
pub struct Gds;

impl Method for Gds {
    fn start(&mut self, _: &mut ConflictState, _: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }

    fn step(&mut self, state: &mut ConflictState, stream: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        let (off, conflicted) = (state.unassigned(), state.conflicted());
        let place = stream.index(off.len() + conflicted.len());
        let var = place.checked_sub(off.len()).map_or_else(|| off.get(place), |place| conflicted.get(place));
        let value = if state.values()[var] == UNASSIGNED { state.draw_best(var, stream) } else { UNASSIGNED };
        state.set(var, value);
        Ok(())
    }
}

/// The size of the random subset of unassigned variables that the worst is taken from.
const CANDIDATES: usize = 3;
const BEST_VALUES: usize = 5;
const WALK: f64 = 0.02;
/// A value is rejected if it conflicts with more than one in this many assigned variables. One conflict is
/// always tolerated, or a dead end with few variables assigned could never be left.
const TOLERANCE: u64 = 5;

/// The hybrid search of Hatamlou and Meybodi (2007), whose states never violate a constraint.
#[derive(Clone)]
pub struct Hybrid {
    /// The probability of taking one of the five best values in place of the best.
    walk: f64,
    /// How often each variable has been evicted: the worst is the one that is hardest to keep.
    evictions: Vec<u64>,
}

impl Hybrid {
    pub fn new(options: &Options) -> Hybrid {
        Hybrid { walk: options.walk.unwrap_or(WALK), evictions: Vec::new() }
    }

    fn choose_value(&self, var: usize, state: &mut ConflictState, stream: &mut Stream) -> u32 {
        if !stream.chance(self.walk) {
            return state.draw_best(var, stream);
        }
        let allowed = state.scores(var).iter().zip(0u32..).filter(|&(&score, _)| score < REMOVED);
        let mut ranked: Vec<_> = allowed.map(|(&score, value)| (score, stream.bits(), value)).collect();
        let rank = stream.index(ranked.len().min(BEST_VALUES));
        ranked.select_nth_unstable(rank).1.2
    }

    /// Takes values away until nothing is violated, from `newcomer` only if no other is to blame.
    fn evict(
        &mut self,
        newcomer: usize,
        state: &mut ConflictState,
        stream: &mut Stream,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        while state.is_conflicted(newcomer) && state.values()[newcomer] != UNASSIGNED {
            budget.tick()?;
            let mut culprits =
                places_from_random(state.conflicted(), stream).map(|place| state.conflicted().get(place));
            let var = culprits
                .find(|&var| var != newcomer && state.values()[var] != UNASSIGNED)
                .unwrap_or(newcomer);
            self.evictions[var] += 1;
            state.set(var, UNASSIGNED);
        }
        Ok(())
    }
}

impl Method for Hybrid {
    fn start(&mut self, state: &mut ConflictState, _: &mut Stream, _: &mut Budget) -> Result<(), Stop> {
        self.evictions = vec![0; state.values().len()];
        Ok(())
    }

    fn step(
        &mut self,
        state: &mut ConflictState,
        stream: &mut Stream,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let candidates = (0..CANDIDATES).map(|_| state.unassigned().draw(stream));
        let var = candidates.max_by_key(|&var| self.evictions[var]).unwrap_or(0);
        let value = self.choose_value(var, state, stream);
        let assigned = (state.values().len() - state.unassigned().len()) as u64;
        if state.score(var, value) <= (assigned / TOLERANCE).max(1) {
            state.set(var, value);
            self.evict(var, state, stream, budget)?;
        }
        Ok(())
    }
}
