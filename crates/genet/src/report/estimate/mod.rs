//! The report of an estimate.

pub mod figure;
mod json;
pub mod listing;
mod text;

use std::time::Duration;

use genet_chip::{Parallelism, RunSettings};
use genet_experiment::energy::Prices;
use genet_experiment::estimate::{Estimate, Target};
use genet_experiment::runs::Runs;
use genet_experiment::sweep::Grid;

use super::json::pretty;
use crate::config::Record;
use crate::context::Render;
use crate::error::Result;

/// One chip's runs at each cycle time, and what they say.
#[derive(Clone)]
pub struct Measured {
    pub runs: Vec<Runs>,
    pub estimates: Vec<Estimate>,
}

pub struct EstimateReport {
    pub record: Record,
    /// The first instance, in one line.
    pub problem: String,
    /// The seed of the first instance, if the problem is generated.
    pub problem_seed: Option<u64>,
    /// The seeds of all runs derive from its own.
    pub run: RunSettings,
    pub grid: Grid,
    pub target: Target,
    pub prices: Option<Prices>,
    pub counts_load: bool,
    /// Whether each cycle time needed a simulation of its own.
    pub cycle_time_matters: bool,
    /// The configured chip.
    pub own: Measured,
    /// Whether the configured chip is one of the papers' three designs.
    pub own_is_preset: bool,
    /// Where those designs are shown side by side, each one's runs, or why it cannot be built.
    pub presets: Vec<(Parallelism, Result<Measured>)>,
    pub interrupted: bool,
    pub host_time: Duration,
}

impl EstimateReport {
    /// The chips that are shown: the configured one unless a preset stands for it, and the presets with their names.
    pub fn chips(&self) -> Vec<(Option<Parallelism>, &Measured)> {
        let built = self
            .presets
            .iter()
            .filter_map(|(preset, measured)| Some((Some(*preset), measured.as_ref().ok()?)));
        let own = (self.presets.is_empty() || !self.own_is_preset).then_some((None, &self.own));
        own.into_iter().chain(built).collect()
    }
}

impl Render for EstimateReport {
    fn text(&self) -> String {
        text::of(self)
    }

    fn json(&self) -> String {
        pretty(&json::of(self))
    }
}
