//! The plots of an estimate.

use genet_chip::Outcome;

use genet_experiment::estimate::Estimate;
use genet_experiment::runs::{CostHistory, Runs};
use genet_experiment::statistics::{Grouping, Share, Summary};
use genet_plot::words::{count, exact_duration};
use genet_plot::{Axis, COLOURS, Figure, Panel, Point, Series};

use super::EstimateReport;
use crate::report::columns::{cycle_noun, runs_in_words};

/// The most times at which a curve is worked out.
const STEPS: usize = 200;

/// An estimate with its name in the legend, and the runs that it came from.
type Curve<'a> = (String, &'a Estimate, &'a Runs);

pub fn of(report: &EstimateReport) -> Figure {
    let mut curves: Vec<Curve> = Vec::new();
    for (preset, measured) in report.chips() {
        for (estimate, runs) in measured.estimates.iter().zip(&measured.runs) {
            let chip = preset.map_or_else(String::new, |preset| format!("{preset}, "));
            let noun = cycle_noun(estimate.build.is_self_timed());
            curves.push((format!("{chip}{} {noun}", exact_duration(estimate.cycle)), estimate, runs));
        }
    }
    let any_solved = curves.iter().any(|(_, estimate, _)| estimate.success.hits > 0);
    // With more curves than colours, each chip gets panels of its own.
    let each = if curves.len() > COLOURS { report.grid.cycles_ps.len() } else { curves.len() };
    let sets = || curves.chunks(each).flat_map(|of_chip| of_chip.chunks(COLOURS));
    let costs: Vec<_> = sets().filter_map(cost_panel).collect();
    let chances = sets().filter(|_| any_solved || costs.is_empty()).map(probability_panel);
    let panels = chances.collect::<Vec<_>>().into_iter().chain(costs).map(|panel| {
        report.target.deadline.iter().fold(panel, |panel, deadline| panel.guide_x(deadline.ns(), "deadline"))
    });
    let mut note =
        format!("{}. Bands are 95% confidence intervals.", runs_in_words(report.own.estimates[0].grouping));
    if (1..report.own.runs[0].count()).contains(&report.own.runs[0].histories.len()) {
        note += &format!(" The cost is of {} of the runs.", count(report.own.runs[0].histories.len()));
    }
    if curves.iter().any(|(_, estimate, _)| estimate.stopped() > 0) {
        note += " A limit stopped some runs, and a curve ends where they did.";
    }
    panels.fold(Figure::new(&report.problem), Figure::panel).note(note)
}

/// The probability of a solution against chip time.
fn probability_panel(curves: &[Curve]) -> Panel {
    let mut outcomes = curves.iter().flat_map(|(_, estimate, _)| &estimate.outcomes);
    let has_target = outcomes.any(|&(outcome, _)| outcome == Outcome::TargetReached);
    let label = match curves[0].1.objective.map(|it| it.target) {
        Some(Some(_)) => "probability of the target",
        Some(None) => "probability of having ended with a solution",
        None if has_target => "probability of the target cost",
        None => "probability of a solution",
    };
    let panel = Panel::new(time_axis(), Axis::share(label));
    curves.iter().fold(panel, |panel, (name, estimate, runs)| {
        panel.with(Series::steps(name, probability(estimate, runs)))
    })
}

/// The mean of the best cost or objective so far against chip time, if the runs have their histories.
fn cost_panel(curves: &[Curve]) -> Option<Panel> {
    let series =
        curves.iter().map(|(name, estimate, runs)| Some(Series::steps(name, mean_cost(estimate, runs)?)));
    let axis = match curves[0].1.objective {
        Some(_) => Axis::linear("mean objective"),
        None => Axis::linear("mean best cost").starting_at(0.0),
    };
    let panel = Panel::new(time_axis(), axis);
    Some(series.collect::<Option<Vec<_>>>()?.into_iter().fold(panel, Panel::with))
}

fn time_axis() -> Axis {
    Axis::log("chip time").time()
}

fn probability(estimate: &Estimate, runs: &Runs) -> Vec<Point> {
    let grouping = estimate.grouping;
    let ends = || runs.iter().take(grouping.runs());
    let mut finishes: Vec<u64> =
        ends().map(|run| if run.outcome.is_success() { run.ticks() } else { u64::MAX }).collect();
    let mut sorted: Vec<u64> = finishes.iter().copied().filter(|&clocks| clocks < u64::MAX).collect();
    sorted.sort_unstable();
    // Evenly through the successes, and the slowest few each on its own, where the curve is long and flat.
    let tail = sorted.len().saturating_sub(20);
    let picks = sorted[..tail].iter().step_by(tail.div_ceil(STEPS).max(1)).chain(&sorted[tail..]);
    let last = ends().map(|run| run.ticks()).max().unwrap_or(0);
    let mut clocks: Vec<u64> = picks.copied().chain([last]).collect();
    clocks.dedup();
    let before = if sorted.is_empty() { 0.1 } else { 0.8 } * clocks[0] as f64;
    let between = clocks.iter().map(|&clocks| clocks as f64);
    // Runs that were stopped say nothing of later times.
    let beyond = (estimate.stopped() == 0).then_some(1.1 * last as f64);
    let times: Vec<f64> = [before].into_iter().chain(between).chain(beyond).collect();
    let trials = grouping.trials.max(1);
    finishes.chunks_mut(trials).for_each(<[u64]>::sort_unstable);
    let by = |at: f64| {
        Vec::from_iter(
            finishes.chunks(trials).map(|it| it.partition_point(|&end| end < (at as u64).saturating_add(1))),
        )
    };
    let mut shares: Vec<Share> = times.iter().map(|&at| Share::of_counts(grouping, &by(at))).collect();
    // The true curve never falls, so a lower bound holds for all later times, and an upper one for all earlier.
    for later in 1..shares.len() {
        shares[later].ci95[0] = shares[later].ci95[0].max(shares[later - 1].ci95[0]);
        let earlier = shares.len() - 1 - later;
        shares[earlier].ci95[1] = shares[earlier].ci95[1].min(shares[earlier + 1].ci95[1]);
    }
    let point = |(at, share): (f64, Share)| Point::new(estimate.ns(at), share.value()).within(share.ci95);
    times.into_iter().zip(shares).map(point).collect()
}

fn mean_cost(estimate: &Estimate, runs: &Runs) -> Option<Vec<Point>> {
    let shown = |cost: u64| runs.build.objective.map_or(Some(cost as f64), |it| Some(it.at(cost)? as f64));
    let steps = |history: &CostHistory| {
        Vec::from_iter(history.iter().filter_map(|&(at, cost)| Some((at, shown(cost)?))))
    };
    let histories = Vec::from_iter(runs.histories.iter().map(steps));
    // Every run must have a cost by the first time, or the mean would be of the quick ones alone.
    let firsts = histories.iter().map(|history| history.first().map(|&(clocks, _)| clocks));
    let first = firsts.collect::<Option<Vec<u64>>>()?.into_iter().max()?.max(1) as f64;
    let last = runs.iter().map(|run| run.ticks()).max()? as f64;
    let instances = estimate.grouping.instances.min(histories.len());
    let grouping = Grouping::by_instance(instances, histories.len() / instances);
    let at = |step: usize| (first * libm::pow(last.max(first) / first, step as f64 / STEPS as f64)).round();
    let point = |clocks: f64| {
        let summary = Summary::of(grouping, |run| cost_at(&histories[run], clocks as u64), |_| true);
        Point::new(estimate.ns(clocks), summary.mean.bound()).within(summary.mean_ci95)
    };
    Some((0..=STEPS).map(at).chain([1.1 * last]).map(point).collect())
}

fn cost_at(history: &[(u64, f64)], clocks: u64) -> f64 {
    history[history.partition_point(|&(when, _)| when <= clocks).saturating_sub(1)].1
}
