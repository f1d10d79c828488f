//! `estimate --csv`: a line for each run at each cycle time.

use genet_chip::ClockCycles;
use genet_experiment::trials::{instance_seed, seeds};
use serde::Serialize;

use super::Findings;
use crate::failure::Result;
use crate::output::Output;
use crate::problem;

#[derive(Serialize)]
struct Line {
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
}

pub(super) fn write(output: &Output, findings: &Findings) -> Result<()> {
    let (config, grouping) = (&findings.setup.config, findings.grid.grouping());
    let first_problem = config.get("problem.seed").filter(|_| problem::is_generated(config));
    let has_dies = findings.grid.dies.is_some();
    output.write(|file| {
        let mut table = csv::Writer::from_writer(file);
        for (preset, measured) in findings.chips() {
            for (estimate, runs) in measured.estimates.iter().zip(&measured.runs) {
                let mut energies = runs.energies_pj();
                for (number, run) in runs.iter().take(estimate.grouping.runs()).enumerate() {
                    let instance = grouping.instance(number);
                    let (seed, die_seed) = seeds(&findings.setup.run, grouping, has_dies, number);
                    table.serialize(Line {
                        parallelism: preset.map(|preset| preset.word()),
                        cycle_ns: estimate.cycle.ns(),
                        instance,
                        die: has_dies.then(|| grouping.die(number)),
                        trial: number % grouping.trials,
                        problem_seed: first_problem.map(|first| instance_seed(first, instance)),
                        die_seed,
                        seed,
                        outcome: run.outcome.word(),
                        convergence_cycles: run.convergence_cycles,
                        learning_cycles: run.learning_cycles,
                        clock_cycles: run.clock_cycles(),
                        time_ns: ClockCycles(run.clock_cycles()).ns(estimate.cycle),
                        best_cost: run.best_cost,
                        energy_pj: energies.next(),
                    })?;
                }
            }
        }
        table.flush()
    })
}
