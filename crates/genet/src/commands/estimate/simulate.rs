//! From a config to its runs, with a progress bar.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use genet_chip::{Chip, Network, Settings};
use genet_experiment::runs::Runs;
use genet_experiment::sweep::Grid;
use genet_experiment::trials::{Instance, Trials, instance_seed};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value as Json;

use crate::config::Config;
use crate::console::Console;
use crate::failure::Result;
use crate::setup::{self, Setup};
use crate::{interrupt, problem};

pub struct Simulator<'a> {
    grid: &'a Grid,
    histories: bool,
    bar: Option<ProgressBar>,
    /// The last `[problem]` with the network of its first instance, as most sweeps keep to one problem.
    last: Mutex<Option<(Json, Arc<Network>)>>,
}

impl<'a> Simulator<'a> {
    /// `runs` is the length of the progress bar.
    pub fn new(grid: &'a Grid, runs: usize, console: Console) -> Simulator<'a> {
        let bar = console.shows_progress().then(|| {
            let style =
                ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} runs, about {eta} left");
            ProgressBar::new(runs as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        Simulator { grid, histories: false, bar, last: Mutex::new(None) }
    }

    /// Keeps how the best cost fell, where the chip keeps its best state.
    pub fn with_histories(mut self, histories: bool) -> Simulator<'a> {
        self.histories = histories;
        self
    }

    pub fn with_network(mut self, setup: &Setup) -> Simulator<'a> {
        self.last = Mutex::new(Some((problem_keys(&setup.config), setup.network.clone())));
        self
    }

    /// These runs at each cycle time. After Ctrl-C there are fewer.
    pub fn run(&self, config: &Config, runs: Range<usize>) -> Result<Vec<Runs>> {
        let cycles: Vec<_> = self.grid.cycles().collect();
        let end = self.bar.as_ref().map_or(0, ProgressBar::position) + runs.len() as u64;
        let trials = Trials {
            prices: crate::report::prices(config),
            draws_dies: self.grid.dies.is_some(),
            histories: self.histories,
            progress: &|runs| self.bar.iter().for_each(|bar| bar.inc(runs as u64)),
            ..Trials::new(self.grid.grouping(), &cycles, interrupt::flag())
        };
        let runs = trials.run(runs, |number| {
            let (network, settings) = (self.network(config, number)?, config.settings()?);
            let build = |cycle| Chip::lenient(network.clone(), &Settings { cycle, ..settings.clone() });
            let run = config.run_settings(network.problem())?;
            Instance::new(run, &cycles, build).map_err(|refusal| config.refusal(refusal))
        });
        self.bar.iter().for_each(|bar| bar.set_position(end));
        runs
    }

    pub fn network(&self, config: &Config, instance: usize) -> Result<Arc<Network>> {
        let build = |config: &Config| setup::network(&problem::read_for_chip(config)?.problem);
        if instance > 0 {
            let seed = instance_seed(config.require("problem.seed")?, instance);
            let mut config = config.clone();
            config.set_flag("problem.seed", "--set", Some(seed))?;
            return build(&config);
        }
        let keys = problem_keys(config);
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = last.take().filter(|(kept, _)| *kept == keys);
        let network = kept.map_or_else(|| build(config), |(_, network)| Ok(network))?;
        *last = Some((keys, network.clone()));
        Ok(network)
    }
}

impl Drop for Simulator<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn problem_keys(config: &Config) -> Json {
    let given = config
        .given_in("problem")
        .filter_map(|(id, _)| Some((id.key().name.to_owned(), config.value(id)?.to_json())));
    Json::Object(given.collect())
}
