//! The default engine: it skips what cannot change, and works the clock cycles out.

mod converge;
mod inputs;
mod rounds;

use std::sync::atomic::AtomicBool;

use fearless_simd::{Level, dispatch};

use converge::{RunSegment, converge};
pub(crate) use inputs::{AnalogueInputs, Inputs, RowShape, SparseInputs};
use inputs::{Move, VectorInputs, VectorStorage};

use crate::components::WeightMemory;
use crate::ground_truth::{ComparatorReadings, GroundTruth};
use crate::observer::Watching;
use crate::state::State;
use crate::stop::MidCycleStop;
use crate::{
    Activity, Chip, DeviceModel, Engine, Outcome, Race, RunResult, RunSettings, SteppedEngine, Trial,
};

/// Keeps its tables from one trial to the next, so make one for each thread.
pub struct FastEngine<'a> {
    state: State<'a>,
    inputs: AnyInputs<'a>,
    moves: Vec<Move>,
    assignment: Vec<u32>,
    /// The replicas, once a trial has raced them.
    race: Option<Box<Race<'a>>>,
}

enum AnyInputs<'a> {
    Vector(Level, Box<VectorStorage<'a>>),
    Sparse(Box<SparseInputs<'a>>),
    Analogue(Box<AnalogueInputs<'a>>),
}

impl<'a> FastEngine<'a> {
    pub fn new(chip: &'a Chip) -> FastEngine<'a> {
        FastEngine::using(chip, RowShape::suiting(chip).first().map(|&shape| (Level::new(), shape)))
    }

    /// An engine on which another model, such as an outside simulator, stands in for the chip's memory device.
    /// The chip must have one, a single replica, and no amplifiers that settle or droop.
    pub fn with_model(chip: &'a Chip, model: Box<dyn DeviceModel + 'a>) -> FastEngine<'a> {
        let mut engine = FastEngine::new(chip);
        if let Some(fetcher) = &mut engine.state.fetcher {
            fetcher.replace_model(model);
        }
        engine
    }

    /// An engine that keeps its inputs in vectors of this instruction set and shape, or else sparse.
    pub(crate) fn using(chip: &'a Chip, vectors: Option<(Level, RowShape)>) -> FastEngine<'a> {
        let storage = vectors.and_then(|(level, shape)| Some((level, VectorStorage::new(chip, shape)?)));
        let inputs = match (&chip.design().circuit, storage) {
            (Some(circuit), _) => AnyInputs::Analogue(Box::new(AnalogueInputs::new(chip, circuit))),
            (None, Some((level, storage))) => AnyInputs::Vector(level, Box::new(storage)),
            (None, None) => AnyInputs::Sparse(Box::new(SparseInputs::new(chip))),
        };
        FastEngine { state: State::new(chip), inputs, moves: Vec::new(), assignment: Vec::new(), race: None }
    }

    /// One run, without the figures that only a report needs. `Chip::check` must accept its settings.
    pub fn trial(&mut self, run: &RunSettings, stop: &AtomicBool) -> Trial<'_> {
        self.trial_with_ripple(run, stop, false)
    }

    /// As [`FastEngine::trial`]. With `ripple` it also measures the ripple depth, which takes longer.
    pub fn trial_with_ripple(&mut self, run: &RunSettings, stop: &AtomicBool, ripple: bool) -> Trial<'_> {
        let chip = self.state.chip;
        self.assignment.clear();
        if chip.network().is_unsatisfiable() {
            self.state.controller.end(Outcome::Unsatisfiable);
        } else if chip.races(run) {
            let race = self.race.get_or_insert_with(|| Box::new(Race::new(chip)));
            return race.trial(run, stop, ripple, &mut self.assignment);
        } else {
            if let Some(cycles_in_time) = self.attempt(run, None, stop, ripple) {
                self.attempt(run, Some(cycles_in_time), stop, ripple);
            }
            self.assignment.extend(chip.network().values(&self.state.on));
        }
        let links = chip.timing().link_clocks(self.state.controller.counters.learnt_links);
        let now = self.state.clocks_by_formula().total().0.saturating_add(links);
        Trial {
            outcome: self.state.controller.outcome.unwrap_or(Outcome::Interrupted),
            counters: self.state.controller.counters,
            work: self.state.work(),
            restart_clocks: self.state.fetcher.as_mut().map(|fetcher| links + fetcher.restart(now)),
            activity: if chip.network().is_unsatisfiable() {
                Activity::default()
            } else {
                self.state.activity_by_formula()
            },
            assignment: &self.assignment,
            weights: self.state.kept_weights.as_deref().unwrap_or_default(),
            ripple_depth: self.state.ripple_depth().filter(|_| ripple),
            is_locked: false,
            best: self.state.best_state.as_ref().map(|best_state| (&best_state.best, &best_state.work[..])),
        }
    }

    /// Makes a run unobserved. If it passed its deadline, gives the cycles that ended in time.
    fn attempt(
        &mut self,
        run: &RunSettings,
        cycles_in_time: Option<u64>,
        stop: &AtomicBool,
        ripple: bool,
    ) -> Option<u64> {
        let chip = self.state.chip;
        if chip.engine(Engine::Fast) == Engine::Stepped {
            let mut stepped = SteppedEngine::start(chip, run, cycles_in_time, &mut None);
            stepped.advance(u64::MAX, stop, None);
            self.state = stepped.into_state();
        } else {
            self.state.start(run, cycles_in_time);
            self.state.ground_truth = ripple.then(|| GroundTruth::of_ripple(chip));
            self.converge(run, u64::MAX, stop, None);
        }
        self.state.overran()
    }

    /// Where only making a run shows when its deadline passes: the cycles that end in time, unless all do.
    pub(crate) fn cycles_in_time(chip: &Chip, run: &RunSettings, stop: &AtomicBool) -> Option<u64> {
        let is_unforeseeable = run.deadline.is_some() && chip.design().follows_addresses();
        is_unforeseeable.then(|| FastEngine::new(chip).attempt(run, None, stop, false))?
    }

    pub(crate) fn run(&mut self, run: &RunSettings, stop: &AtomicBool, mut observer: Watching) -> RunResult {
        self.state.start(run, FastEngine::cycles_in_time(self.state.chip, run, stop));
        self.state.watch(false, &mut observer);
        self.converge(run, u64::MAX, stop, observer);
        self.result()
    }

    pub(crate) fn result(&self) -> RunResult {
        self.state.result(self.state.clocks_by_formula(), self.state.activity_by_formula(), self.readings())
    }

    pub(crate) fn hand_over(
        mut self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
    ) -> SteppedEngine<'a> {
        self.state.start(run, FastEngine::cycles_in_time(self.state.chip, run, stop));
        self.state.watch(true, &mut None);
        self.converge(run, convergence_cycles, stop, None);
        let readings = self.readings();
        let weights = self.weights();
        SteppedEngine::resume(self.state, weights, run, readings)
    }

    /// How many bits a sum has at present.
    #[cfg(test)]
    pub(crate) fn sum_bits(&self) -> u32 {
        if let AnyInputs::Vector(_, storage) = &self.inputs { storage.sum_bits() } else { 64 }
    }

    fn converge(
        &mut self,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
        observer: Watching,
    ) {
        self.converge_from(false, run, convergence_cycles, stop, observer);
    }

    fn converge_from(
        &mut self,
        resumes: bool,
        run: &RunSettings,
        convergence_cycles: u64,
        stop: &AtomicBool,
        observer: Watching,
    ) {
        let state = &mut self.state;
        let segment = &mut RunSegment {
            run,
            resumes,
            convergence_cycles,
            stop,
            mid_cycle_stop: MidCycleStop::new(state.chip, stop),
            observer,
            moves: &mut self.moves,
        };
        match &mut self.inputs {
            AnyInputs::Vector(level, storage) => {
                dispatch!(*level, simd => converge(&mut VectorInputs { simd, storage }, state, segment));
            }
            AnyInputs::Sparse(inputs) => converge(&mut **inputs, state, segment),
            AnyInputs::Analogue(inputs) => converge(&mut **inputs, state, segment),
        }
        if run.keep_weights {
            self.state.kept_weights = Some(self.learnt_weights());
        }
    }

    fn weights(&self) -> WeightMemory<'a> {
        match &self.inputs {
            AnyInputs::Vector(_, storage) => storage.weights(),
            AnyInputs::Sparse(inputs) => inputs.weights(),
            AnyInputs::Analogue(inputs) => inputs.weights(),
        }
    }

    fn readings(&self) -> ComparatorReadings {
        match &self.inputs {
            AnyInputs::Vector(_, storage) => storage.readings(),
            AnyInputs::Sparse(inputs) => inputs.readings(),
            AnyInputs::Analogue(inputs) => inputs.readings(),
        }
    }
}
