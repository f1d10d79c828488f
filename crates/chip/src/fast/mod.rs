//! The default engine: it skips what cannot change, and works the clock cycles out.

mod converge;
mod inputs;

use std::sync::atomic::AtomicBool;

use converge::{Stretch, converge};
use inputs::{AnalogueInputs, Inputs, Move, Sparse};

use crate::observer::Watching;
use crate::state::State;
use crate::{Chip, Outcome, RunResult, RunSettings, SteppedEngine, Trial};

/// Keeps its tables from one trial to the next, so make one for each thread.
pub struct FastEngine<'a> {
    state: State<'a>,
    inputs: Box<Kind<'a>>,
    moves: Vec<Move>,
    assignment: Vec<u32>,
}

enum Kind<'a> {
    Sparse(Sparse<'a>),
    Analogue(Box<AnalogueInputs<'a>>),
}

macro_rules! with_inputs {
    ($kind:expr, $inputs:ident => $body:expr) => {
        match $kind {
            Kind::Sparse($inputs) => $body,
            Kind::Analogue($inputs) => $body,
        }
    };
}

impl<'a> FastEngine<'a> {
    pub fn new(chip: &'a Chip) -> FastEngine<'a> {
        let inputs = match &chip.design().circuit {
            Some(circuit) => Kind::Analogue(Box::new(AnalogueInputs::new(chip, circuit))),
            None => Kind::Sparse(Sparse::new(chip)),
        };
        FastEngine {
            state: State::new(chip),
            inputs: Box::new(inputs),
            moves: Vec::new(),
            assignment: Vec::new(),
        }
    }

    /// One run, without the figures that only a report needs. `Chip::check` must accept its settings.
    pub fn trial(&mut self, run: &RunSettings, stop: &AtomicBool) -> Trial<'_> {
        let chip = self.state.chip;
        self.assignment.clear();
        if chip.network().is_unsatisfiable() {
            self.state.controller.end(Outcome::Unsatisfiable);
        } else {
            if chip.design().depends_on_cycle_time() {
                // Amplifiers that lag remember earlier clock cycles, so none can be skipped.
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
            assignment: &self.assignment,
            best: self.state.keeper.as_ref().map(|keeper| (&keeper.best, &keeper.work[..])),
        }
    }

    pub(crate) fn run(&mut self, run: &RunSettings, stop: &AtomicBool, mut observer: Watching) -> RunResult {
        self.state.start(run);
        self.state.watch(false, &mut observer);
        self.converge(run, u64::MAX, stop, observer);
        let state = &self.state;
        let activity = state.meter.activity(state.chip, state.controller.counters.state_changes);
        state.result(state.clocks_by_formula(), activity, with_inputs!(&*self.inputs, it => it.readings()))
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
        let (weights, readings) = with_inputs!(&*self.inputs, it => (it.weights(), it.readings()));
        SteppedEngine::resume(self.state, weights, run, readings)
    }

    fn converge(
        &mut self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
        observer: Watching,
    ) {
        let state = &mut self.state;
        let stretch = &mut Stretch { convergence_cycles, stop, observer, moves: &mut self.moves };
        with_inputs!(&mut *self.inputs, it => it.start(&state.on, run, state.witness.is_some()));
        match &mut *self.inputs {
            Kind::Sparse(inputs) => converge(inputs, state, stretch),
            Kind::Analogue(inputs) => converge(&mut **inputs, state, stretch),
        }
    }
}
