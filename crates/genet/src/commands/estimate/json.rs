//! The report of `estimate` for scripts.

use std::time::Duration;

use crate::units::json_number;
use genet_chip::Phase;
use genet_experiment::estimate::Estimate;
use genet_experiment::statistics::{Measure, Summary};
use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::{Findings, Measured};
use crate::config::Record;

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    record: Record,
    instances: usize,
    dies: Option<usize>,
    trials: usize,
    interrupted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    energy_not_counted: Option<Vec<&'static str>>,
    #[serde(flatten)]
    chip: ChipReport,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parallelisms: Vec<Preset>,
    host_seconds: f64,
}

#[derive(Serialize)]
struct Preset {
    parallelism: &'static str,
    /// Why it cannot be built.
    refused: Option<String>,
    #[serde(flatten)]
    chip: Option<ChipReport>,
}

#[derive(Serialize)]
struct ChipReport {
    update: String,
    amplifier_ports: u64,
    /// At the first cycle time.
    #[serde(flatten)]
    search: Search,
    latencies: Vec<Latency>,
}

/// What is the same at every cycle time, unless the cycle time changes the chip's decisions.
#[derive(Serialize)]
struct Search {
    runs: usize,
    solved: usize,
    success_rate: f64,
    success_rate_ci95: [f64; 2],
    outcomes: Map<String, Json>,
    total_convergence_cycles: Json,
    convergence_cycles: SummaryReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_cost: Option<BestCost>,
    #[serde(flatten)]
    good_dies: Option<Yield>,
}

#[derive(Serialize)]
struct BestCost {
    lowest: u64,
    runs_at_lowest: usize,
    #[serde(flatten)]
    summary: SummaryReport,
}

#[derive(Serialize)]
struct Yield {
    good_dies: usize,
    r#yield: f64,
    yield_ci95: [f64; 2],
}

#[derive(Serialize)]
struct Latency {
    cycle_ns: Json,
    clock_cycles: SummaryReport,
    time_ns: SummaryReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    energy_pj: Option<SummaryReport>,
    tts99_ns: Option<Json>,
    tts99_cutoff_ns: Option<Json>,
    tts99_tries: Option<f64>,
    #[serde(flatten)]
    deadline: Option<Deadline>,
    load_ns: Json,
    share_by_phase: Map<String, Json>,
    #[serde(flatten)]
    search: Search,
}

#[derive(Serialize)]
struct Deadline {
    deadline_probability: f64,
    deadline_probability_ci95: [f64; 2],
    quick_enough: bool,
}

#[derive(Serialize)]
pub struct SummaryReport {
    mean: Option<f64>,
    mean_ci95: Option<[f64; 2]>,
    median: Option<Json>,
    p90: Option<Json>,
    p99: Option<Json>,
    /// A lower bound for each figure that is null.
    #[serde(skip_serializing_if = "Map::is_empty")]
    at_least: Map<String, Json>,
}

pub(super) fn report(findings: &Findings, host_time: Duration) -> Report {
    let has_dies = findings.grid.dies.is_some();
    let mut record = findings.setup.record();
    record.derive("estimate", "trials", findings.grid.trials);
    if has_dies || findings.target.deadline.is_some() {
        record.derive("estimate", "confidence", findings.target.confidence);
    }
    let presets = findings.presets.iter().map(|(preset, measured)| Preset {
        parallelism: preset.word(),
        refused: measured.as_ref().err().map(|failure| failure.message().to_owned()),
        chip: measured.as_ref().ok().map(|measured| chip(measured, has_dies)),
    });
    let grouping = findings.own.estimates[0].grouping;
    Report {
        record,
        instances: grouping.instances,
        dies: has_dies.then_some(grouping.dies),
        trials: grouping.trials,
        interrupted: findings.interrupted,
        energy_not_counted: crate::report::prices(&findings.setup.config).map(crate::report::not_counted),
        chip: chip(&findings.own, has_dies),
        parallelisms: presets.collect(),
        host_seconds: host_time.as_secs_f64(),
    }
}

fn chip(measured: &Measured, has_dies: bool) -> ChipReport {
    let first = &measured.estimates[0];
    ChipReport {
        update: first.build.update(),
        amplifier_ports: first.build.amplifier_ports,
        search: search(first, has_dies),
        latencies: measured.estimates.iter().map(|estimate| latency(estimate, has_dies)).collect(),
    }
}

fn search(estimate: &Estimate, has_dies: bool) -> Search {
    let (success, dies, total) = (estimate.success, estimate.good_dies, estimate.total_convergence_cycles);
    let outcomes =
        estimate.outcomes.iter().map(|(outcome, count)| (outcome.word().to_owned(), Json::from(*count)));
    Search {
        runs: success.tries,
        solved: success.hits,
        success_rate: success.value(),
        success_rate_ci95: success.ci95,
        outcomes: outcomes.collect(),
        total_convergence_cycles: u64::try_from(total).map_or_else(|_| Json::from(total as f64), Json::from),
        convergence_cycles: summary(estimate.convergence_cycles),
        best_cost: estimate.best_cost.map(|cost| BestCost {
            lowest: cost.lowest,
            runs_at_lowest: cost.at_lowest.hits,
            summary: summary(cost.summary),
        }),
        good_dies: has_dies.then_some(Yield {
            good_dies: dies.hits,
            r#yield: dies.value(),
            yield_ci95: dies.ci95,
        }),
    }
}

fn latency(estimate: &Estimate, has_dies: bool) -> Latency {
    let phases = Phase::WORDS
        .iter()
        .zip(estimate.phase_shares())
        .map(|(name, share)| ((*name).to_owned(), share.into()));
    Latency {
        cycle_ns: json_number(estimate.cycle.ns()),
        clock_cycles: summary(estimate.clock_cycles),
        time_ns: summary(estimate.time_ns()),
        energy_pj: estimate.energy_pj.map(summary),
        tts99_ns: estimate.tts99_ns().map(json_number),
        tts99_cutoff_ns: estimate.tts99.map(|tts| json_number(estimate.ns(tts.cutoff))),
        tts99_tries: estimate.tts99.map(|tts| tts.tries),
        deadline: estimate.in_time.map(|share| Deadline {
            deadline_probability: share.value(),
            quick_enough: estimate.quick_enough,
            deadline_probability_ci95: share.ci95,
        }),
        load_ns: json_number(estimate.ns(estimate.build.load_clocks as f64)),
        share_by_phase: phases.collect(),
        search: search(estimate, has_dies),
    }
}

pub fn summary(summary: Summary) -> SummaryReport {
    let Summary { mean, mean_ci95, median, p90, p99 } = summary;
    let hidden = [("mean", mean), ("median", median), ("p90", p90), ("p99", p99)].into_iter();
    let hidden = hidden.filter(|(_, measure)| measure.known().is_none());
    let rank = |measure: Measure| measure.known().map(json_number);
    SummaryReport {
        mean: mean.known(),
        mean_ci95,
        median: rank(median),
        p90: rank(p90),
        p99: rank(p99),
        at_least: hidden.map(|(name, measure)| (name.to_owned(), json_number(measure.bound()))).collect(),
    }
}
