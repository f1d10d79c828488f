//! The plot of a comparison.

use genet_experiment::compare::Contender;
use genet_plot::words::{count, duration, exact_duration};
use genet_plot::{Axis, Figure, Panel, Point, Series};

use super::CompareReport;
use crate::outside::TIME_CAVEAT;
use crate::report::columns::cycle_noun;

pub fn of(report: &CompareReport) -> Figure {
    let comparison = &report.comparison;
    let mut software: Vec<&Contender> =
        comparison.software.iter().filter(|contender| contender.runs > 0).collect();
    software.sort_by(|a, b| a.time_ns.median.bound().total_cmp(&b.time_ns.median.bound()));
    let bar = |(row, contender): (usize, &Contender)| {
        let median = contender.time_ns.median;
        let result = match contender.refuted {
            true => "no solution".to_owned(),
            false if contender.claims_unsatisfiable => "claims no solution".to_owned(),
            false => {
                format!("{} of {} solved", count(contender.solved as u64), count(contender.runs as u64))
            }
        };
        let point = Point::new(median.bound().max(1.0), row as f64).at_least(median.known().is_none());
        point.label(format!("{}, {result}", median.show(duration)))
    };
    let names = std::iter::once(&comparison.chip)
        .chain(software.iter().copied())
        .map(|contender| contender.name.as_str());
    let panel = Panel::new(Axis::log("median time to an answer").time(), Axis::categories("", names))
        .with(Series::points(
            format!(
                "simulated, at {} a {}",
                exact_duration(comparison.cycle),
                cycle_noun(report.design.is_self_timed())
            ),
            [bar((0, &comparison.chip))],
        ))
        .with(Series::points("measured on this host", (1..).zip(software).map(bar)));
    let figure = Figure::new("The chip beside software").note(&report.problem.description).panel(panel);
    if report.outside.is_empty() { figure } else { figure.note(TIME_CAVEAT) }
}
