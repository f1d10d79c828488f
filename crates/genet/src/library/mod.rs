//! The public API. It owns every type that it shows, so that the crates inside can change.

mod observer;
mod report;

use std::fmt;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use genet_chip::Engine;

pub use observer::{Change, Observer, Progress};
pub use report::{Outcome, Report, Value};

use crate::config::Config;
use crate::failure::{Failure, Place};
use crate::problem;
use crate::setup::Setup;
use observer::Relay;

/// A problem and a chip, as a config describes them.
#[derive(Clone, Debug)]
pub struct Simulation {
    config: Config,
}

impl Simulation {
    /// Opens a TOML config, a saved JSON report, or a problem file for the default chip.
    pub fn open(path: impl AsRef<Path>) -> Result<Simulation, Error> {
        Config::open(path.as_ref()).map(|config| Simulation { config }).map_err(Error)
    }

    /// Reads the text of a config. Paths in it are relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Simulation, Error> {
        Config::from_toml(text).map(|config| Simulation { config }).map_err(Error)
    }

    /// Sets any config key, as `--set` does: `set("chip.columns", 8)`.
    pub fn set(&mut self, key: &str, value: impl fmt::Display) -> Result<&mut Simulation, Error> {
        let value = value.to_string();
        self.config.set(key, &value, &Place::argument("set", &format!("{key}={value}"))).map_err(Error)?;
        Ok(self)
    }

    /// Simulates one run. A run that finds no solution is not an error: see [`Report::outcome`].
    pub fn run(&self) -> Result<Report, Error> {
        self.simulate(None).map_err(Error)
    }

    /// As [`run`](Simulation::run), and tells `observer` what happens. The result is the same.
    pub fn run_with(&self, observer: &mut impl Observer) -> Result<Report, Error> {
        self.simulate(Some(observer)).map_err(Error)
    }

    fn simulate(&self, observer: Option<&mut dyn Observer>) -> Result<Report, Failure> {
        let mut config = self.config.clone();
        let mut loaded = problem::read_for_chip(&config)?;
        let mut warnings = config.take_warnings();
        warnings.append(&mut loaded.warnings);
        let setup = Setup::of(config, loaded)?;
        let mut relay = observer.map(|observer| Relay { setup: &setup, observer });
        let watching = relay.as_mut().map(|relay| relay as &mut dyn genet_chip::Observer);
        let started = Instant::now();
        let result = setup.chip.run(&setup.run, Engine::Fast, &AtomicBool::new(false), watching);
        let result = result.map_err(|refusal| setup.config.refusal(refusal))?;
        Report::new(&setup, &result, started.elapsed(), &warnings)
    }
}

/// Bad input or an I/O error. It displays as the command line shows it, with the line and the cure.
#[derive(Clone)]
pub struct Error(Failure);

impl Error {
    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        self.0.message()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A `main` that returns an error prints this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
