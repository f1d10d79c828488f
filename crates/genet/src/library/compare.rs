//! The chip beside software.

use genet_experiment::compare;

use super::estimate::{Share, Summary};
use super::perform::{Done, Whole, perform, prints};
use super::simulation::Simulation;
use super::technology::Technology;
use crate::context::Context;
use crate::error::Result;
use crate::ops;
use crate::request::{CompareOptions, Request};

impl Simulation {
    /// Sets the chip's simulated time beside the host time of software solvers, as `genet compare` does.
    pub fn compare(&self, options: &CompareOptions, context: &Context) -> Result<CompareReport> {
        let request = Request::compare(&self.config, options)?;
        let Done { report, warnings } = perform(&request, context, ops::compare::compare)?;
        let comparison = &report.comparison;
        Ok(CompareReport {
            chip: Contender::of(&comparison.chip),
            software: comparison.software.iter().map(Contender::of).collect(),
            speed_up: comparison.best().and_then(|best| comparison.speed_up(best)?.known()),
            technology: report.technology.as_ref().map(Technology::of),
            interrupted: report.interrupted,
            warnings,
            assumptions: report.caveats.assumptions.clone(),
            whole: Whole::of(report),
        })
    }
}

/// What `genet compare` finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareReport {
    /// Its times are chip time.
    pub chip: Contender,
    /// The simulator's fast engine, and then the solvers. Their times are host time.
    pub software: Vec<Contender>,
    /// The best software's median time over the chip's, if both have one.
    pub speed_up: Option<f64>,
    /// What the design costs, if it has a process.
    pub technology: Option<Technology>,
    /// The context was stopped, and the figures are of the runs that had ended.
    pub interrupted: bool,
    /// What the command line would have warned of.
    pub warnings: Vec<String>,
    /// What was taken to be ideal or free.
    pub assumptions: Vec<String>,
    whole: Whole,
}

prints!(CompareReport);

/// The runs of the chip or of one solver in a comparison.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contender {
    /// Such as `chip` or `min-conflicts`.
    pub name: String,
    /// As many as its time allowed.
    pub runs: usize,
    /// The runs that found a solution.
    pub success_rate: Share,
    /// Whether it proved that there is no solution. Its time is then that of the proof.
    pub proved_unsatisfiable: bool,
    /// To an answer.
    pub time_ns: Summary,
}

impl Contender {
    fn of(contender: &compare::Contender) -> Contender {
        Contender {
            name: contender.name.to_owned(),
            runs: contender.runs,
            success_rate: Share::of(contender.success()),
            proved_unsatisfiable: contender.refuted,
            time_ns: Summary::of(contender.time_ns),
        }
    }
}
