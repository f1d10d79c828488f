//! Every run of a sequence as a row of CSV, with the seeds that replay it.

use std::io::{self, Write};

use genet_experiment::sequence::Answers;

use super::SequenceReport;
use crate::text::{csv_cell, csv_list, json_number, printable};

const COLUMNS: [&str; 18] = [
    "trial",
    "step",
    "problem",
    "start",
    "die_seed",
    "seed",
    "outcome",
    "convergence_cycles",
    "learning_cycles",
    "clock_cycles",
    "time_ns",
    "load_time_ns",
    "moved",
    "energy_pj",
    "best_cost",
    "warnings",
    "assumptions",
    "objective",
];

pub fn write(report: &SequenceReport, trials: &[Vec<Answers>], out: impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(COLUMNS)?;
    let caveats =
        [&report.caveats.warnings, &report.caveats.assumptions].map(|list| csv_cell(&csv_list(list)));
    let whole = |number: Option<u64>| number.map(|it| it.to_string()).unwrap_or_default();
    for (trial, answers) in trials.iter().enumerate() {
        for (number, (step, answers)) in (1..).zip(report.steps.iter().zip(answers)) {
            for (start, runs) in step.starts() {
                let answer = if start == "warm" { &answers.warm } else { &answers.cold };
                let ns = |clocks: u64| json_number(runs.ns(clocks as f64)).to_string();
                let cells = [
                    trial.to_string(),
                    whole(Some(number)),
                    csv_cell(&printable(&step.problem.description)),
                    start.to_owned(),
                    whole(answer.die_seed),
                    answer.seed.to_string(),
                    answer.outcome.to_string(),
                    whole(runs.has_clock.then_some(answer.convergence_cycles)),
                    answer.learning_cycles.to_string(),
                    whole(runs.has_clock.then_some(answer.ticks)),
                    ns(answer.ticks),
                    ns(answer.load_clocks),
                    whole(answer.moved),
                    answer.energy_pj.map(|pj| json_number(pj).to_string()).unwrap_or_default(),
                    whole(answer.best_cost),
                ];
                let objective = answer.objective.map(|it| it.to_string()).unwrap_or_default();
                table.write_record(cells.iter().chain(&caveats).chain([&objective]))?;
            }
        }
    }
    table.flush()
}
