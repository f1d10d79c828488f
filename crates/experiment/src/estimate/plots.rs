//! The plots of an estimate.

use super::Estimate;
use crate::plot::{Axis, Panel, Point, Series};
use crate::runs::{CostHistory, Runs};
use crate::statistics::{Grouping, Share, Summary};

/// The most times at which a curve is worked out.
const STEPS: usize = 200;

/// An estimate with its name in the legend, and the runs that it came from.
pub type Curve<'a> = (String, &'a Estimate, &'a Runs);

/// The probability of a solution against chip time.
pub fn probability_panel(curves: &[Curve]) -> Panel {
    let panel = Panel::new(time_axis(), Axis::share("probability of a solution"));
    curves.iter().fold(panel, |panel, (name, estimate, runs)| {
        panel.with(Series::steps(name, probability(estimate, runs)))
    })
}

/// The mean of the best cost so far against chip time, if the runs have their histories.
pub fn cost_panel(curves: &[Curve]) -> Option<Panel> {
    let series =
        curves.iter().map(|(name, estimate, runs)| Some(Series::steps(name, mean_cost(estimate, runs)?)));
    let panel = Panel::new(time_axis(), Axis::linear("mean best cost").starting_at(0.0));
    Some(series.collect::<Option<Vec<_>>>()?.into_iter().fold(panel, Panel::with))
}

fn time_axis() -> Axis {
    Axis::log("chip time").time()
}

fn probability(estimate: &Estimate, runs: &Runs) -> Vec<Point> {
    let grouping = estimate.grouping;
    let ends = || runs.iter().take(grouping.runs());
    let finishes: Vec<u64> =
        ends().map(|run| if run.succeeded() { run.clock_cycles() } else { u64::MAX }).collect();
    let mut sorted: Vec<u64> = finishes.iter().copied().filter(|&clocks| clocks < u64::MAX).collect();
    sorted.sort_unstable();
    // Evenly through the successes, and the slowest few each on its own, where the curve is long and flat.
    let tail = sorted.len().saturating_sub(20);
    let picks = sorted[..tail].iter().step_by(tail.div_ceil(STEPS).max(1)).chain(&sorted[tail..]);
    let last = ends().map(|run| run.clock_cycles()).max().unwrap_or(0);
    let mut clocks: Vec<u64> = picks.copied().chain([last]).collect();
    clocks.dedup();
    let point = |at: f64, within: u64| {
        let share = Share::of(grouping, |run| finishes[run] <= within);
        Point::new(estimate.ns(at), share.value()).within(share.ci95)
    };
    let before = if sorted.is_empty() { 0.1 } else { 0.8 } * clocks[0] as f64;
    let steps = clocks.iter().map(|&clocks| point(clocks as f64, clocks));
    [point(before, 0)].into_iter().chain(steps).chain([point(1.1 * last as f64, last)]).collect()
}

fn mean_cost(estimate: &Estimate, runs: &Runs) -> Option<Vec<Point>> {
    let histories = &runs.histories;
    // Every run must have a cost by the first time, or the mean would be of the quick ones alone.
    let firsts = histories.iter().map(|history| history.first().map(|&(clocks, _)| clocks));
    let first = firsts.collect::<Option<Vec<u64>>>()?.into_iter().max()?.max(1) as f64;
    let last = runs.iter().map(|run| run.clock_cycles()).max()? as f64;
    let instances = estimate.grouping.instances.min(histories.len());
    let grouping = Grouping::by_instance(instances, histories.len() / instances);
    let at = |step: usize| (first * libm::pow(last.max(first) / first, step as f64 / STEPS as f64)).round();
    let point = |clocks: f64| {
        let summary = Summary::of(grouping, |run| cost_at(&histories[run], clocks as u64), |_| true);
        Point::new(estimate.ns(clocks), summary.mean.bound()).within(summary.mean_ci95)
    };
    Some((0..=STEPS).map(at).chain([1.1 * last]).map(point).collect())
}

fn cost_at(history: &CostHistory, clocks: u64) -> f64 {
    history[history.partition_point(|&(when, _)| when <= clocks).saturating_sub(1)].1 as f64
}
