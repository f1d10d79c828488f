//! The report of a comparison.

pub mod figure;
mod json;
mod text;

use std::time::Duration;

use genet_chip::Design;
use genet_experiment::compare::Comparison;

use super::json::pretty;
use super::problem::ProblemFacts;
use crate::config::Record;
use crate::context::Render;

pub struct CompareReport {
    pub record: Record,
    pub problem: ProblemFacts,
    pub design: Design,
    /// Whether another cycle time would change what the chip does.
    pub cycle_time_matters: bool,
    /// The host time that one run was allowed.
    pub time_limit: Duration,
    pub comparison: Comparison,
    pub interrupted: bool,
}

impl Render for CompareReport {
    fn text(&self) -> String {
        self.describe()
    }

    fn json(&self) -> String {
        pretty(&json::of(self))
    }
}
