//! The default engine: it skips what cannot change, and works the clock cycles out.

mod converge;
mod inputs;

use std::sync::atomic::AtomicBool;

use fearless_simd::{Level, dispatch};

use converge::{Stretch, converge};
pub(crate) use inputs::RowShape;
use inputs::{AnalogueInputs, Move, Sparse, Tables, Vectors};

use crate::observer::Watching;
use crate::state::State;
use crate::witness::Readings;
use crate::{Activity, Chip, Engine, Outcome, RunResult, RunSettings, SteppedEngine, Trial};

/// Keeps its tables from one trial to the next, so make one for each thread.
pub struct FastEngine<'a> {
    state: State<'a>,
    sums: Sums<'a>,
    moves: Vec<Move>,
    assignment: Vec<u32>,
}

enum Sums<'a> {
    Vectors(Level, Box<Tables<'a>>),
    Sparse(Box<Sparse<'a>>),
    Analogue(Box<AnalogueInputs<'a>>),
}

impl<'a> FastEngine<'a> {
    pub fn new(chip: &'a Chip) -> FastEngine<'a> {
        FastEngine::using(chip, RowShape::suiting(chip).first().map(|&shape| (Level::new(), shape)))
    }

    /// An engine that keeps its inputs in vectors of this instruction set and shape, or else sparse.
    pub(crate) fn using(chip: &'a Chip, vectors: Option<(Level, RowShape)>) -> FastEngine<'a> {
        let tables = vectors.and_then(|(level, shape)| Some((level, Tables::new(chip, shape)?)));
        let sums = match (&chip.design().circuit, tables) {
            (Some(circuit), _) => Sums::Analogue(Box::new(AnalogueInputs::new(chip, circuit))),
            (None, Some((level, tables))) => Sums::Vectors(level, Box::new(tables)),
            (None, None) => Sums::Sparse(Box::new(Sparse::new(chip))),
        };
        FastEngine { state: State::new(chip), sums, moves: Vec::new(), assignment: Vec::new() }
    }

    /// One run, without the figures that only a report needs. `Chip::check` must accept its settings.
    pub fn trial(&mut self, run: &RunSettings, stop: &AtomicBool) -> Trial<'_> {
        let chip = self.state.chip;
        self.assignment.clear();
        if chip.network().is_unsatisfiable() {
            self.state.controller.end(Outcome::Unsatisfiable);
        } else {
            if chip.engine(Engine::Fast) == Engine::Stepped {
                let mut stepped = SteppedEngine::start(chip, run, &mut None);
                stepped.advance(u64::MAX, stop, None);
                self.state = stepped.into_state();
            } else {
                self.state.start(run);
                self.converge(run, u64::MAX, stop, None);
            }
            self.assignment.extend(chip.network().values(&self.state.on));
        }
        Trial {
            outcome: self.state.controller.outcome.unwrap_or(Outcome::Interrupted),
            counters: self.state.controller.counters,
            work: self.state.meter.work,
            activity: if chip.network().is_unsatisfiable() {
                Activity::default()
            } else {
                self.state.activity_by_formula()
            },
            assignment: &self.assignment,
            best: self.state.keeper.as_ref().map(|keeper| (&keeper.best, &keeper.work[..])),
        }
    }

    pub(crate) fn run(&mut self, run: &RunSettings, stop: &AtomicBool, mut observer: Watching) -> RunResult {
        self.state.start(run);
        self.state.watch(false, &mut observer);
        self.converge(run, u64::MAX, stop, observer);
        self.state.result(self.state.clocks_by_formula(), self.state.activity_by_formula(), self.readings())
    }

    pub(crate) fn hand_over(
        mut self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
    ) -> SteppedEngine<'a> {
        self.state.start(run);
        self.state.watch(true, &mut None);
        self.converge(run, convergence_cycles, stop, None);
        let readings = self.readings();
        let weights = match self.sums {
            Sums::Vectors(_, tables) => tables.weights(),
            Sums::Sparse(inputs) => inputs.weights(),
            Sums::Analogue(inputs) => inputs.weights(),
        };
        SteppedEngine::resume(self.state, weights, run, readings)
    }

    /// The bits of a sum at present.
    #[cfg(test)]
    pub(crate) fn sum_bits(&self) -> u32 {
        if let Sums::Vectors(_, tables) = &self.sums { tables.sum_bits() } else { 64 }
    }

    fn converge(
        &mut self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
        observer: Watching,
    ) {
        let state = &mut self.state;
        let stretch = &mut Stretch { run, convergence_cycles, stop, observer, moves: &mut self.moves };
        match &mut self.sums {
            Sums::Vectors(level, tables) => {
                dispatch!(*level, simd => converge(&mut Vectors { simd, tables }, state, stretch));
            }
            Sums::Sparse(inputs) => converge(&mut **inputs, state, stretch),
            Sums::Analogue(inputs) => converge(&mut **inputs, state, stretch),
        }
    }

    fn readings(&self) -> Readings {
        match &self.sums {
            Sums::Vectors(_, tables) => tables.readings(),
            Sums::Sparse(inputs) => inputs.readings(),
            Sums::Analogue(inputs) => inputs.readings(),
        }
    }
}
