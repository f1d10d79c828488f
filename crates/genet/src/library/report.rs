//! What a run came to.

use std::fmt;
use std::time::Duration;

use genet_chip::{Engine, RunResult};

use crate::failure::Failure;
use crate::problem::assignment::Assignment;
use crate::report::RunReport;
use crate::setup::Setup;

/// The main figures of a run. It displays as `genet run` prints it, and [`json`](Report::json) has every figure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How the run ended.
    pub outcome: Outcome,
    /// Visits of every cluster.
    pub convergence_cycles: u64,
    /// How often the chip learnt.
    pub learning_cycles: u64,
    /// Ticks of the chip's clock.
    pub clock_cycles: u64,
    /// Chip time.
    pub time_ns: f64,
    /// In the last state: connections with both nodes on, and constraint nodes with an excess.
    pub violations: u64,
    /// The last state: each variable's name and value, in declaration order.
    pub assignment: Vec<(String, Value)>,
    /// What the command line would have warned of.
    pub warnings: Vec<String>,
    text: String,
    json: String,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The assignment was checked against every constraint.
    Solved,
    /// A state costs no more than `run.target_cost`.
    TargetReached,
    /// `run.max_convergence_cycles` are done.
    Limit,
    /// `run.deadline_ns` has come.
    Deadline,
    /// An earlier state came back, and would for ever.
    Oscillating,
    /// Learning changed no weight.
    Stalled,
    /// An analogue chip signalled a solution that is none.
    FalseSolution,
    /// The run was stopped from outside.
    Interrupted,
    /// A domain or a clause is empty from the start.
    Unsatisfiable,
}

/// A variable's value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// Such as a colour of a graph, or a queen's column.
    Number(i64),
    /// Such as `red`.
    Word(String),
}

impl Report {
    pub(super) fn new(
        setup: &Setup,
        result: &RunResult,
        host: Duration,
        warnings: &[Failure],
    ) -> Result<Report, Failure> {
        let whole = RunReport::new(setup, result, Engine::Fast, host)?;
        let last = Assignment { problem: &setup.problem, indices: &result.assignment };
        Ok(Report {
            outcome: Outcome::of(result.outcome),
            convergence_cycles: result.counters.convergence_cycles.0,
            learning_cycles: result.counters.learning_cycles,
            clock_cycles: result.clocks.total().0,
            time_ns: result.clocks.total().ns(setup.chip.design().cycle),
            violations: result.violations,
            assignment: last.entries().map(|(name, value)| (name.into_owned(), Value::of(value))).collect(),
            warnings: warnings.iter().map(|warning| warning.message().to_owned()).collect(),
            text: whole.sheet().finish(),
            json: serde_json::to_string_pretty(&whole).map_err(Failure::new)?,
        })
    }

    /// What `genet run --json` prints.
    pub fn json(&self) -> &str {
        &self.json
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.trim_end())
    }
}

impl Outcome {
    fn of(outcome: genet_chip::Outcome) -> Outcome {
        use genet_chip::Outcome as Chip;
        match outcome {
            Chip::Solved => Outcome::Solved,
            Chip::TargetReached => Outcome::TargetReached,
            Chip::Limit => Outcome::Limit,
            Chip::Deadline => Outcome::Deadline,
            Chip::Oscillating => Outcome::Oscillating,
            Chip::Stalled => Outcome::Stalled,
            Chip::FalseSolution => Outcome::FalseSolution,
            Chip::Interrupted => Outcome::Interrupted,
            Chip::Unsatisfiable => Outcome::Unsatisfiable,
        }
    }
}

impl Value {
    pub(super) fn of(value: genet_csp::Value) -> Value {
        match value {
            genet_csp::Value::Int(number) => Value::Number(number),
            genet_csp::Value::Word(word) => Value::Word(word.to_string()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(f),
            Value::Word(word) => word.fmt(f),
        }
    }
}
