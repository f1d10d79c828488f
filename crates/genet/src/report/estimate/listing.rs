//! `estimate --csv`: a line for each run at each cycle time.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use genet_chip::ClockCycles;
use genet_experiment::trials::{instance_seed, seeds};
use serde::Serialize;

use super::EstimateReport;
use crate::report::caveats::{Assumed, Doubt};
use crate::text::{csv_cell, csv_list};

#[derive(Serialize)]
struct Line<'a> {
    /// With `--parallelisms`.
    parallelism: Option<&'static str>,
    cycle_ns: f64,
    instance: usize,
    die: Option<usize>,
    trial: usize,
    problem_seed: Option<u64>,
    die_seed: Option<u64>,
    seed: u64,
    outcome: &'static str,
    convergence_cycles: u64,
    learning_cycles: u64,
    clock_cycles: u64,
    time_ns: f64,
    best_cost: Option<u64>,
    energy_pj: Option<f64>,
    /// Those of the run's estimate, on every line, so that no choice of lines loses them.
    warnings: &'a str,
    assumptions: &'a str,
}

pub fn write(report: &EstimateReport, file: &mut dyn io::Write, stop: &AtomicBool) -> io::Result<()> {
    let (grouping, has_dies) = (report.grid.grouping(), report.grid.dies.is_some());
    let mut table = csv::Writer::from_writer(file);
    for (preset, measured) in report.chips() {
        for (estimate, runs) in measured.estimates.iter().zip(&measured.runs) {
            let warnings = csv_cell(&csv_list(&report.warnings(&Doubt::about([estimate]))));
            let assumptions = csv_list(&Assumed::by_estimate(estimate).words());
            let mut energies = runs.energies_pj();
            for (number, run) in runs.iter().take(estimate.grouping.runs()).enumerate() {
                if stop.load(Relaxed) {
                    return Err(io::Error::other("it was abandoned"));
                }
                let instance = grouping.instance(number);
                let (seed, die_seed) = seeds(&report.run, grouping, has_dies, number);
                table.serialize(Line {
                    parallelism: preset.map(|preset| preset.word()),
                    cycle_ns: estimate.cycle.ns(),
                    instance,
                    die: has_dies.then(|| grouping.die(number)),
                    trial: number % grouping.trials,
                    problem_seed: report.problem_seed.map(|first| instance_seed(first, instance)),
                    die_seed,
                    seed,
                    outcome: run.outcome.word(),
                    convergence_cycles: run.convergence_cycles,
                    learning_cycles: run.learning_cycles,
                    clock_cycles: run.clock_cycles(),
                    time_ns: ClockCycles(run.clock_cycles()).ns(estimate.cycle),
                    best_cost: run.best_cost,
                    energy_pj: energies.next(),
                    warnings: &warnings,
                    assumptions: &assumptions,
                })?;
            }
        }
    }
    table.flush()
}
