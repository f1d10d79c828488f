//! From a config to a chip that is ready to run.

use std::sync::Arc;

use genet_chip::{Chip, Design, Network, Refusal, RunSettings};
use genet_csp::formats::Format;
use genet_csp::{Lowered, Problem};

use crate::config::{Config, Record};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::problem::{self, Loaded};

/// Everything that a run needs, all of it checked.
#[derive(Clone, Debug)]
pub struct Setup {
    pub config: Config,
    pub problem: Problem,
    /// The format that the problem was read from.
    pub format: Option<Format>,
    pub network: Arc<Network>,
    pub chip: Chip,
    pub run: RunSettings,
}

impl Setup {
    /// The problem's warnings are printed.
    pub fn new(config: Config, console: Console) -> Result<Setup> {
        let loaded = problem::read_for_chip(&config)?;
        loaded.warnings.iter().for_each(|warning| console.warn(warning));
        Setup::of(config, loaded)
    }

    pub fn of(config: Config, Loaded { problem, format, .. }: Loaded) -> Result<Setup> {
        let run = config.run_settings(&problem)?;
        let network = network(&problem).map_err(|failure| failure.at(problem::origin(&config).as_ref()))?;
        let chip = config.chip(network.clone())?;
        chip.check(&run).map_err(|refusal| config.refusal(refusal))?;
        Ok(Setup { config, problem, format, network, chip, run })
    }

    pub fn record(&self) -> Record {
        self.config.record().with_design(self.chip.design())
    }
}

pub fn network(problem: &Problem) -> Result<Arc<Network>> {
    Ok(Arc::new(Network::build(&Lowered::of(problem)?)?))
}

impl Config {
    pub fn chip(&self, network: Arc<Network>) -> Result<Chip> {
        Chip::new(network, &self.settings()?).map_err(|refusal| self.refusal(refusal))
    }

    /// Says so if `columns` and `ports` leave `parallelism` nothing to decide.
    pub fn overridden_preset(&self) -> Option<Failure> {
        (self.is_given("chip.columns") && self.is_given("chip.ports")).then(|| {
            Failure::new("`chip.parallelism` changes nothing: `chip.columns` and `chip.ports` override it")
                .at(self.place("chip.columns"))
                .help("add --set chip.columns=default --set chip.ports=default")
        })
    }

    /// The chip's refusal, pointing at the line that gave its key.
    pub fn refusal(&self, Refusal { key, message, cure }: Refusal) -> Failure {
        Failure::new(format!("`{key}`: {message}")).at(self.place(key)).help(cure)
    }
}

impl Record {
    /// Adds the settings that the chip worked out for itself.
    pub fn with_design(mut self, design: &Design) -> Record {
        self.derive("chip", "columns", design.columns);
        self.derive("chip", "ports", design.ports);
        self.derive("chip", "channels", design.channels);
        self.derive("chip", "update", design.update.word());
        if let Some(chance) = design.latch_probability {
            self.derive("chip", "latch_probability", chance);
        }
        self
    }
}
