//! What the JSON of several reports has in common.

use std::fmt::Display;

use genet_experiment::statistics::{Measure, Summary};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use crate::text::json_number;

pub fn pretty(report: &impl Serialize) -> String {
    // It could fail only on a map whose keys are not text, and no report has one.
    serde_json::to_string_pretty(report).unwrap_or_default()
}

/// Writes a choice as its word: `#[serde(serialize_with = "word")]`.
pub fn word<S: Serializer>(choice: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(choice)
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
