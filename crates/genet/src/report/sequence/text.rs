//! A sequence's report as text: its problems, and a table of warm against cold.

use genet_experiment::statistics::Summary;
use genet_plot::words::{count, counted, duration, energy, exact_duration, figure};

use super::{Runs, SequenceReport};
use crate::report::columns::{align, mean, share};
use crate::report::layout::TextLayout;
use crate::text::{listed, printable};

pub fn of(report: &SequenceReport) -> String {
    let mut head = TextLayout::default();
    for (number, step) in (1..).zip(&report.steps) {
        head.row(&format!("Problem {number}"), printable(&step.problem.description));
    }
    report.start.iter().for_each(|start| start.describe(&mut head));
    let mut cycles: Vec<_> = report.steps.iter().map(|step| exact_duration(step.cold.cycle)).collect();
    if cycles.iter().all(|cycle| *cycle == cycles[0]) {
        cycles.truncate(1);
    }
    head.row(if report.steps[0].cold.has_clock { "Clock cycle" } else { "Delay" }, listed(cycles, "and"));
    let so_far = if report.interrupted { ", as far as they had come when interrupted" } else { "" };
    let carried = if report.carries_weights { "the state and the weights" } else { "the state alone" };
    head.row(
        "Runs",
        format!(
            "{}{so_far}. A warm run takes {carried} from the one before",
            counted(report.trials, "trial")
        ),
    );

    let has_energy = report.steps[0].cold.estimate.energy_pj.is_some();
    let mut titles: Vec<String> =
        ["", "start", "success", "median", "mean chip time", "moved"].map(str::to_owned).into();
    titles.extend(report.deadline.map(|deadline| format!("within {}", exact_duration(deadline))));
    titles.extend(has_energy.then(|| "mean energy".to_owned()));
    let has_costs = report.steps.iter().any(|step| step.cold.estimate.best_cost.is_some());
    titles.extend(has_costs.then(|| "mean best cost".to_owned()));
    let has_objectives = report.steps.iter().any(|step| step.problem.sense.is_some());
    titles.extend(has_objectives.then(|| "mean objective".to_owned()));
    let mut rows = vec![titles];
    for (number, step) in (1..).zip(&report.steps) {
        rows.extend(step.starts().map(|(start, runs)| row(number, start, runs, [has_costs, has_objectives])));
    }

    let mut foot = TextLayout::default();
    let speed_ups = (1..)
        .zip(&report.steps)
        .filter_map(|(number, step)| Some(format!("{} for {number}", figure(step.speed_up?))));
    let speed_ups = listed(speed_ups, "and");
    if !speed_ups.is_empty() {
        foot.row("Speed-up", format!("the cold median over the warm one is {speed_ups}"));
    }
    foot.row("Moved", "the mean count of variables that changed their value, over the runs that succeeded");
    for (number, step) in (1..).zip(&report.steps) {
        for (start, runs) in step.starts().filter(|(_, runs)| runs.estimate.success.hits < report.trials) {
            let failed = runs.estimate.outcomes.iter().filter(|it| !it.0.is_success());
            let failed =
                listed(failed.map(|(outcome, runs)| format!("{} as `{outcome}`", count(runs))), "and");
            let next = if number < report.steps.len() {
                "; the next problem follows from where they stopped"
            } else {
                ""
            };
            foot.row("Failed", format!("of the {start} runs of problem {number}, {failed}{next}"));
        }
    }
    report.caveats.describe_assumptions(&mut foot);
    foot.row(
        "Host time",
        format!("{} to simulate; intervals are at 95%", duration(report.host_seconds * 1e9)),
    );
    [head.finish(), align(&rows), foot.finish()].join("\n")
}

fn row(number: usize, start: &str, runs: &Runs, [has_costs, has_objectives]: [bool; 2]) -> Vec<String> {
    let (estimate, time) = (&runs.estimate, runs.time_ns());
    let any_mean =
        |summary: Option<Summary>| summary.map_or_else(|| "-".to_owned(), |it| it.mean.show(figure));
    let cells = [
        number.to_string(),
        start.to_owned(),
        share(estimate.success),
        time.median.show(duration),
        mean(&time, duration),
        any_mean(estimate.moved),
    ];
    cells
        .into_iter()
        .chain(estimate.in_time.map(share))
        .chain(estimate.energy_pj.map(|it| it.mean.show(energy)))
        .chain(has_costs.then(|| any_mean(estimate.best_cost)))
        .chain(has_objectives.then(|| any_mean(estimate.objective)))
        .collect()
}
