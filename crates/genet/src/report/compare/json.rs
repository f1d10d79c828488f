//! The report of a comparison, for scripts.

use genet_experiment::compare::{Contender, Satisfiability};
use genet_experiment::statistics::Measure;
use serde::Serialize;
use serde_json::{Value, json};

use super::CompareReport;
use crate::config::Record;
use crate::report::caveats::Caveats;
use crate::report::json::summary;
use crate::report::problem::ProblemFacts;
use crate::report::technology::TechnologyFacts;

#[derive(Serialize)]
pub struct Whole {
    #[serde(flatten)]
    record: Record,
    problem: ProblemFacts,
    interrupted: bool,
    chip: Value,
    technology: Option<TechnologyFacts>,
    software: Vec<Value>,
    host_best: Option<&'static str>,
    host_speed_up: Option<f64>,
    host_break_even_cycle_ns: Option<f64>,
    inquest: Option<Value>,
    #[serde(flatten)]
    caveats: Caveats,
}

fn contender_json(contender: &Contender, time_field: &str) -> Value {
    let success = contender.success();
    json!({
        "name": contender.name,
        "options": contender.flags,
        "runs": contender.runs,
        "solved": contender.solved,
        "success_rate": (contender.runs > 0).then(|| success.value()),
        "success_rate_ci95": success.ci95,
        "proved_unsatisfiable": contender.refuted,
        "step_unit": contender.step_unit,
        "steps": summary(contender.steps),
        time_field: summary(contender.time_ns),
    })
}

pub(super) fn of(report: &CompareReport) -> Whole {
    let comparison = &report.comparison;
    let speed_up = |rival| comparison.speed_up(rival).and_then(Measure::known);
    let software = comparison.software.iter().map(|rival| {
        let mut json = contender_json(rival, "host_time_ns");
        json["host_speed_up"] = speed_up(rival).into();
        json
    });
    let mut chip = contender_json(&comparison.chip, "time_ns");
    chip["energy_pj"] = json!(report.energy_pj.map(summary));
    Whole {
        record: report.record.clone(),
        problem: report.problem.clone(),
        caveats: report.caveats.clone(),
        interrupted: report.interrupted,
        chip,
        technology: report.technology.clone(),
        software: software.collect(),
        host_best: comparison.best().map(|best| best.name),
        host_speed_up: comparison.best().and_then(speed_up),
        host_break_even_cycle_ns: comparison.break_even.map(|cycle| cycle.ns()),
        inquest: comparison.satisfiability.map(|inquest| match inquest {
            Satisfiability::Missed(solver) => json!({ "finding": "missed", "solver": solver.word() }),
            Satisfiability::NoSolution(solver) => {
                json!({ "finding": "unsatisfiable", "solver": solver.word() })
            }
            Satisfiability::Undecided => json!({ "finding": "undecided", "solver": null }),
        }),
    }
}
