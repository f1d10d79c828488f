//! What a search's text and its page both say.

use genet_experiment::explore::{Discarded, Fate};
use genet_experiment::goal::Metric;
use genet_plot::words::{count, counted, figure, percent};

use super::{Design, ExploreReport};
use crate::report::columns::{cycle_in_words, interval, runs_in_words};
use crate::report::goal::{figure_of, limits, measures, title, words};
use crate::report::technology::TechnologyFacts;
use crate::text::listed;

pub const COMBINED: &str = "A design must fit every problem. Mean chip time and mean energy are geometric means \
    over the problems, and so is TTS99, at a restart cutoff that is fitted for each group. Area, mean power, peak \
    bandwidth, amplifier ports and on-chip bits are the largest for any problem.";

/// A table for people, whose first `keys` columns are the varied keys.
pub struct Table {
    pub titles: Vec<String>,
    pub keys: usize,
    pub rows: Vec<Vec<String>>,
}

fn table(report: &ExploreReport, last: &[&str], rows: Vec<Vec<String>>) -> Table {
    let keys = report.dimensions().iter().map(|varied| varied.key.as_str());
    let titles = keys
        .chain(report.goal().metrics().into_iter().map(|it| title(it) as &str))
        .chain(last.iter().copied());
    Table { titles: titles.map(str::to_owned).collect(), keys: report.dimensions().len(), rows }
}

fn row(report: &ExploreReport, number: usize, shown: impl Fn(Metric) -> String) -> Vec<String> {
    let values = report.settings(number).map(|(_, value)| value.to_owned());
    values.chain(report.goal().metrics().into_iter().map(shown)).collect()
}

fn success(design: &Design) -> String {
    design.observation.as_ref().map(|it| percent(it.solved as f64 / it.runs as f64)).unwrap_or_default()
}

pub fn front(report: &ExploreReport) -> Table {
    let cells = |design: &Design| {
        let with_interval = |metric| {
            figure_of(&design.figures(), metric) + &interval(report.interval(design, metric), words(metric))
        };
        [row(report, design.number, with_interval), vec![success(design)]].concat()
    };
    table(report, &["success"], report.front().map(cells).collect())
}

pub fn misses(report: &ExploreReport) -> Table {
    let rows = report.findings.misses.iter().map(|miss| {
        let runs = report.runs_of(miss.design);
        let shown = |metric: Metric| match metric {
            Metric::Power if runs == 0 => format!("at least {}", figure_of(&miss.figures, metric)),
            _ => figure_of(&miss.figures, metric),
        };
        let over = percent_over(report.goal().overshoot(&miss.figures));
        [row(report, miss.design, shown), vec![over, count(runs)]].concat()
    });
    table(report, &["over a limit by", "runs"], rows.collect())
}

fn percent_over(ratio: f64) -> String {
    figure(100.0 * (ratio - 1.0)) + "%"
}

pub fn simulated(report: &ExploreReport) -> Table {
    let cells = |design: &Design| {
        let runs = design.observation.as_ref().map(|it| count(it.runs)).unwrap_or_default();
        let own = row(report, design.number, |metric| figure_of(&design.figures(), metric));
        [own, vec![success(design), runs, fate(design.fate).to_owned()]].concat()
    };
    table(report, &["success", "runs", "fate"], report.designs.iter().map(cells).collect())
}

pub fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Front => "on the front",
        Fate::Dominated => "dominated",
        Fate::OverLimit => "over a limit",
        Fate::Failed => "with failed runs",
        Fate::ImpossibleClock => "with a ripple too long for the clock",
        Fate::Refused => "refused",
    }
}

/// Labelled paragraphs on what was asked, found and spent.
pub fn facts(report: &ExploreReport) -> Vec<(&'static str, String)> {
    let mut facts = vec![verdict(report)];
    facts.extend((!report.goal().within.is_empty()).then(|| ("Limits", limits(report.goal()))));
    facts.extend(
        report.suite.as_ref().map(|it| ("Suite", format!("{}. {COMBINED}", counted(it.len(), "problem")))),
    );
    facts.push(("Grid", grid(report)));
    facts.extend(
        report
            .findings
            .discarded
            .first_refusal
            .as_ref()
            .map(|(design, why)| ("Refused", format!("for example {}: {why}", describe(report, *design)))),
    );
    facts.push(("Simulated", spent(report)));
    let estimates = report.front().flat_map(|design| &design.rows).flat_map(|row| &row.estimate);
    facts.extend(TechnologyFacts::sources(
        &estimates.filter_map(TechnologyFacts::of_estimate).collect::<Vec<_>>(),
    ));
    facts
}

/// Such as "chip.columns = 4, chip.ports = 2".
pub fn describe(report: &ExploreReport, design: usize) -> String {
    report.settings(design).map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", ")
}

fn verdict(report: &ExploreReport) -> (&'static str, String) {
    let (goal, findings) = (report.goal(), &report.findings);
    if findings.front.is_empty() {
        let is_certain = findings.appraised == report.space.designs() && report.designs.is_empty();
        let which = if is_certain { "No design" } else { "No design that the search tried" };
        return match findings.misses.is_empty() {
            true if report.designs.iter().any(|it| it.fate == Fate::Failed) => (
                "None",
                format!(
                    "{which} succeeds often enough for its figures to be known. One failed run hides a mean, where TTS99 needs only some to succeed; a higher {} may help too.",
                    if report.is_self_timed() {
                        "run.max_state_changes"
                    } else {
                        "run.max_convergence_cycles"
                    }
                ),
            ),
            true => ("None", format!("{which} can be built and judged.")),
            false => ("None", format!("{which} is within the limits. The table shows the nearest misses.")),
        };
    }
    let (label, found) = match goal.minimise.len() {
        1 => ("Best", format!("design that the search found, by {}.", measures(goal))),
        _ => (
            "Front",
            format!(
                "{} that no other simulated design dominates in {}.",
                counted(findings.front.len(), "design"),
                measures(goal)
            ),
        ),
    };
    let runs = runs_in_words(report.table.grid.grouping());
    let each = if report.suite.is_some() { " on each problem" } else { "" };
    let cycle = cycle_in_words(&report.table.grid, report.front().flat_map(|it| &it.rows))
        .map(|cycle| format!(" {cycle}"))
        .unwrap_or_default();
    let has_intervals =
        report.front().any(|it| goal.metrics().iter().any(|&metric| report.interval(it, metric).is_some()));
    let brackets = if has_intervals { " In brackets are 95% confidence intervals." } else { "" };
    (
        label,
        format!(
            "{found} The figures are from {runs}{each}{cycle}, with seeds that the search had not used.{brackets}"
        ),
    )
}

fn grid(report: &ExploreReport) -> String {
    let (designs, appraised) = (report.space.designs(), report.findings.appraised);
    let Discarded { refused, impossible_clock, without_figure, over_limit, .. } = &report.findings.discarded;
    let by_metric = Metric::ALL.iter().flat_map(|&metric| {
        [
            (over_limit[metric], format!("over the limit on {}", title(metric))),
            (without_figure[metric], format!("with no figure for {}", title(metric))),
        ]
    });
    let others = [(*refused, "refused"), (*impossible_clock, "with a clock too quick for the process")];
    let reasons = tally(by_metric.chain(others.map(|(designs, why)| (designs, why.to_owned()))));
    let looked = if appraised < designs {
        format!(", of which the search looked at {}", count(appraised))
    } else {
        String::new()
    };
    let discarded =
        if reasons.is_empty() { reasons } else { format!(" Discarded without a run: {reasons}.") };
    format!("{}{looked}.{discarded}", counted(designs, "design"))
}

fn spent(report: &ExploreReport) -> String {
    let fates =
        [Fate::Front, Fate::Dominated, Fate::OverLimit, Fate::Failed, Fate::ImpossibleClock, Fate::Refused];
    let fates =
        tally(fates.map(|it| {
            (report.designs.iter().filter(|design| design.fate == it).count(), fate(it).to_owned())
        }));
    let designs =
        format!("{}, of a budget of {}", counted(report.designs.len(), "design"), count(report.budget));
    if report.designs.is_empty() {
        return designs + ".";
    }
    let stages = (0..=report.stages.confirmation()).map(|stage| count(report.stages.grouping(stage).runs()));
    let cycles =
        (!report.is_self_timed()).then(|| counted(report.findings.convergence_cycles, "convergence cycle"));
    format!(
        "{designs}: {fates}. That took {}, in stages of {} runs.",
        listed([counted(report.findings.runs, "run")].into_iter().chain(cycles), "and"),
        listed(stages, "and"),
    )
}

/// Such as "3 refused and 2 dominated", without those of which there are none.
fn tally(counts: impl IntoIterator<Item = (usize, String)>) -> String {
    let some = counts.into_iter().filter(|&(number, _)| number > 0);
    listed(some.map(|(number, what)| format!("{} {what}", count(number))), "and")
}
