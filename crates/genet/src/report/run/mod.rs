//! The report of one run. Its fields are those of `genet run --json`.

pub mod figure;
mod text;

use std::cmp::Reverse;
use std::time::Duration;

use genet_chip::{Engine, Outcome, RunResult, WeightSteps};
use genet_csp::Var;
use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::costs::Costs;
use super::diagnosis::Diagnosis;
use super::energy::Energy;
use super::{ChipFacts, MistakeFacts, ProblemFacts, Verdict};
use crate::config::{Record, Tally};
use crate::failure::{Failure, Result, Status};
use crate::problem::assignment::Assignment;
use crate::setup::Setup;

const BUSIEST_SHOWN: usize = 5;

#[derive(Serialize)]
pub struct RunReport<'a> {
    #[serde(skip)]
    setup: &'a Setup,
    #[serde(skip)]
    result: &'a RunResult,
    #[serde(flatten)]
    record: Record,
    engine: &'static str,
    problem: ProblemFacts,
    chip: ChipFacts<'a>,
    outcome: &'static str,
    diagnosis: Option<Diagnosis>,
    convergence_cycles: u64,
    learning_cycles: u64,
    clock_cycles: u64,
    time_ns: f64,
    state_changes: u64,
    #[serde(flatten)]
    costs: Costs,
    energy: Option<Energy>,
    min_weight: Json,
    min_input: Json,
    saturations: u64,
    ripple_depth: Option<u32>,
    convergence_cycles_since_quiet: u64,
    /// The clusters that changed most, with their counts.
    most_changed: Map<String, Json>,
    mistakes: Option<MistakeFacts>,
    best: Option<Best<'a>>,
    violations: u64,
    #[serde(flatten)]
    last: Verdict<'a>,
    host_seconds: f64,
}

/// The state of lowest cost, and when it was first reached.
#[derive(Serialize)]
struct Best<'a> {
    convergence_cycles: u64,
    clock_cycles: u64,
    time_ns: f64,
    #[serde(flatten)]
    state: Verdict<'a>,
}

impl<'a> RunReport<'a> {
    /// Fails rather than report a solution that the checker rejects.
    pub fn new(
        setup: &'a Setup,
        result: &'a RunResult,
        engine: Engine,
        host: Duration,
    ) -> Result<RunReport<'a>> {
        let (chip, design, counters) = (&setup.chip, setup.chip.design(), &result.counters);
        let last = Verdict::of(Assignment { problem: &setup.problem, indices: &result.assignment });
        if let (Outcome::Solved, Some(constraint)) = (result.outcome, last.violated.first()) {
            let message = format!("the chip's solution violates a constraint: {constraint}");
            return Err(
                Failure::new(message).help("this is a fault in genet; please report it with this config")
            );
        }
        let (costs, clock_cycles) = (Costs::of(chip, result), result.clocks.total());
        Ok(RunReport {
            setup,
            result,
            record: setup.record(),
            engine: chip.engine(engine).word(),
            problem: ProblemFacts::of(&setup.problem),
            chip: ChipFacts::of(chip),
            outcome: result.outcome.word(),
            diagnosis: Diagnosis::of(chip, result),
            convergence_cycles: counters.convergence_cycles.0,
            learning_cycles: counters.learning_cycles,
            clock_cycles: clock_cycles.0,
            time_ns: clock_cycles.ns(design.cycle),
            state_changes: counters.state_changes,
            costs,
            energy: Energy::of(&setup.config, &result.activity, clock_cycles.0),
            min_weight: steps(result.min_weight),
            min_input: steps(result.min_input),
            saturations: counters.saturations,
            ripple_depth: result.ripple_depth,
            convergence_cycles_since_quiet: counters.since_quiet.0,
            most_changed: most_changed(setup, &result.changes),
            mistakes: MistakeFacts::of(result),
            best: result.best.as_ref().and_then(|best| Best::of(setup, best)),
            violations: result.violations,
            last,
            host_seconds: host.as_secs_f64(),
        })
    }

    pub fn status(&self) -> Status {
        match self.result.outcome {
            Outcome::Solved | Outcome::TargetReached => Status::Done,
            Outcome::Interrupted => Status::Interrupted,
            _ => Status::NoSolution,
        }
    }

    /// A warning if this run stands for a saved one, and is not the same.
    pub fn departure(&self) -> Option<Failure> {
        let RunReport { convergence_cycles, clock_cycles, state_changes, .. } = *self;
        let differs =
            self.setup.config.saved_run_differs(Tally { convergence_cycles, clock_cycles, state_changes });
        (differs && self.result.outcome != Outcome::Interrupted).then(|| {
            Failure::new("this run differs from the one that the report records")
                .help("the problem file or the report's `config` has changed since it was saved")
        })
    }

    /// What the run has to offer: its solution, or else the best state that it kept.
    pub fn answer(&self) -> Option<&Verdict<'a>> {
        if self.result.outcome == Outcome::Solved {
            Some(&self.last)
        } else {
            self.best.as_ref().map(|best| &best.state)
        }
    }
}

impl<'a> Best<'a> {
    fn of(setup: &'a Setup, best: &'a genet_chip::Best) -> Option<Best<'a>> {
        let reached = best.last()?;
        Some(Best {
            convergence_cycles: reached.convergence_cycles.0,
            clock_cycles: reached.clock_cycles.0,
            time_ns: reached.clock_cycles.ns(setup.chip.design().cycle),
            state: Verdict::of(Assignment { problem: &setup.problem, indices: &best.assignment }),
        })
    }
}

fn steps(steps: WeightSteps) -> Json {
    steps.as_whole().map_or_else(|| Json::from(steps.as_f64()), Json::from)
}

fn most_changed(setup: &Setup, changes: &[u64]) -> Map<String, Json> {
    let mut changed: Vec<_> =
        (0..).map(Var).zip(changes.iter().copied()).filter(|&(_, times)| times > 0).collect();
    changed.sort_by_key(|&(_, times)| Reverse(times));
    changed
        .into_iter()
        .take(BUSIEST_SHOWN)
        .map(|(var, times)| (setup.problem.name(var).into(), times.into()))
        .collect()
}
