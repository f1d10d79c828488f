//! What `genet compare` prints.

use genet_experiment::compare::{Comparison, Contender, PATIENCE, RaceRules, Satisfiability};
use genet_experiment::statistics::Measure;
use serde::Serialize;
use serde_json::{Value, json};

use crate::commands::estimate::json::summary;
use crate::config::Record;
use crate::report::{ProblemFacts, Sheet};
use crate::setup::Setup;
use crate::units::{count, counted, exact_time, figure, listed, time};

pub struct Report<'a> {
    pub setup: &'a Setup,
    pub comparison: &'a Comparison,
    pub rules: RaceRules<'a>,
    pub interrupted: bool,
}

#[derive(Serialize)]
pub struct Json {
    #[serde(flatten)]
    record: Record,
    problem: ProblemFacts,
    interrupted: bool,
    chip: Value,
    software: Vec<Value>,
    host_best: Option<&'static str>,
    host_speed_up: Option<f64>,
    host_break_even_cycle_ns: Option<f64>,
    inquest: Option<Value>,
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

impl Report<'_> {
    pub fn json(&self) -> Json {
        let comparison = self.comparison;
        let speed_up = |rival| comparison.speed_up(rival).and_then(Measure::known);
        let software = comparison.software.iter().map(|rival| {
            let mut json = contender_json(rival, "host_time_ns");
            json["host_speed_up"] = speed_up(rival).into();
            json
        });
        Json {
            record: self.setup.record(),
            problem: ProblemFacts::of(&self.setup.problem),
            interrupted: self.interrupted,
            chip: contender_json(&comparison.chip, "time_ns"),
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

    pub fn text(&self) -> String {
        let (mut head, mut foot, design) = (Sheet::default(), Sheet::default(), self.setup.chip.design());
        ProblemFacts::of(&self.setup.problem).describe(&mut head);
        head.row(
            "Chip",
            format!(
                "{} of {}, {} update, {} a clock cycle",
                counted(design.columns, "column"),
                counted(design.ports, "port"),
                design.update,
                exact_time(design.cycle)
            ),
        );
        self.conclude(&mut foot);
        self.explain(&mut foot);
        format!("{}\n{}\n{}", head.finish(), self.table(), foot.finish())
    }

    fn table(&self) -> String {
        let comparison = self.comparison;
        let bounded = |measure: Measure, words: fn(f64) -> String| {
            format!("{}{}", if measure.known().is_some() { "" } else { "≥ " }, words(measure.bound()))
        };
        let line = |[name, solved, steps, unit, time, kind, speed_up]: [&str; 7]| {
            let line =
                format!("{name:<21} {solved:>12} {steps:>12} {unit:<19} {time:>11} {kind:<9} {speed_up:>9}");
            format!("{}\n", line.trim_end())
        };
        let row = |contender: &Contender, kind: &str, speed_up: Option<Measure>| {
            let solved = match contender.refuted {
                true => "no solution".to_owned(),
                false => format!("{} of {}", count(contender.solved), count(contender.runs)),
            };
            let (steps, time) =
                (bounded(contender.steps.median, figure), bounded(contender.time_ns.median, time));
            let speed_up = speed_up.map(|ratio| bounded(ratio, figure)).unwrap_or_default();
            line([contender.name, &solved, &steps, contender.step_unit, &time, kind, &speed_up])
        };
        let chip = (comparison.chip.runs > 0).then(|| row(&comparison.chip, "simulated", None));
        let software = comparison.software.iter().filter(|rival| rival.runs > 0);
        let rows =
            chip.into_iter().chain(software.map(|rival| row(rival, "measured", comparison.speed_up(rival))));
        line(["", "solved", "median steps", "", "median time", "", "speed-up"]) + &rows.collect::<String>()
    }

    fn conclude(&self, sheet: &mut Sheet) {
        let comparison = self.comparison;
        if self.interrupted {
            return sheet.row("Interrupted", "the table holds the runs that had ended");
        }
        match comparison.best().map(|best| (best, comparison.speed_up(best))) {
            Some((best, Some(speed_up))) => {
                let (ratio, word) = if speed_up.bound() >= 1.0 {
                    (speed_up.bound(), "quicker")
                } else {
                    (1.0 / speed_up.bound(), "slower")
                };
                sheet.row(
                    "Speed-up",
                    format!(
                        "the chip is {} times {word} than the best software here, {}",
                        figure(ratio),
                        best.name
                    ),
                );
                sheet.row("Break-even", self.break_even());
            }
            Some(_) => {
                sheet.row("Speed-up", "none: the chip solved under half of its runs, so it has no median")
            }
            None => {
                sheet.row("Speed-up", "unknown: no software answered in half of its runs; raise --time-limit")
            }
        }
        let finding = comparison.satisfiability.map(|inquest| match inquest {
            Satisfiability::Missed(solver) => {
                format!("yes: the chip found nothing, and {solver} found a solution")
            }
            Satisfiability::NoSolution(solver) => format!("no: {solver} proved that there is no solution"),
            Satisfiability::Undecided => {
                "unknown: the chip found nothing, and a complete search did not finish".to_owned()
            }
        });
        finding.into_iter().for_each(|finding| sheet.row("Missed?", finding));
        if comparison.chip_runs_cut > 0 {
            let runs = counted(comparison.chip_runs_cut, "run");
            sheet.row(
                "Cut short",
                format!(
                    "simulating {runs} of the chip took longer than --time-limit, and they count as unsolved"
                ),
            );
        }
    }

    fn break_even(&self) -> String {
        match self.comparison.break_even {
            Some(cycle) => format!(
                "{} a clock cycle: below that, this chip beats the best software on this host",
                time(cycle.ns())
            ),
            None if self.setup.chip.design().depends_on_cycle_time() || self.setup.run.deadline.is_some() => {
                "not given, because another cycle time changes what this chip does".to_owned()
            }
            None => "none: no cycle time is short enough".to_owned(),
        }
    }

    fn explain(&self, sheet: &mut Sheet) {
        let [limit, patience] =
            [1, PATIENCE].map(|limits| time((self.rules.time_limit * limits).as_secs_f64() * 1e9));
        sheet.row(
            "Method",
            format!(
                "The chip's time is simulated. The others are measured on one thread of this host, without setting the \
                 problem up; fast-engine is this simulator on the default chip. A run gets {limit} of host time, and none starts after \
                 {patience}. A speed-up is a median time over the chip's."
            ),
        );
        let tuned = self.comparison.software.iter().filter(|rival| !rival.flags.is_empty());
        let tuned = listed(tuned.map(|rival| format!("{} {}", rival.name, rival.flags)), "and");
        if !tuned.is_empty() {
            sheet.row("Tuned", tuned);
        }
    }
}
