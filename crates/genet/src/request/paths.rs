//! The requests that name one file or folder beside their config: `generate`, the exports, and a solution's check.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use super::base::Request;
use super::scenario::Scenario;
use crate::config::Config;
use crate::config::keys::run;
use crate::error::{Result, Warning};

pub struct PathTask {
    pub scenario: Scenario,
    pub path: PathBuf,
}

impl Request<PathTask> {
    pub fn with_path(config: &Config, path: &Path) -> Result<Request<PathTask>> {
        Ok(Request::new(config, PathTask { scenario: Scenario::of(config)?, path: path.to_owned() }))
    }

    pub fn generate(config: &Config, file: &Path) -> Result<Request<PathTask>> {
        let mut request = Request::with_path(config, file)?;
        if config.is_argument(&run::SEED) {
            let warning = Warning::new("--seed is the seed of a run, and does not change the problem");
            request.warnings.push(warning.help("for another random problem, pass --set problem.seed=S"));
        }
        Ok(request)
    }
}

/// Which of a run's decisions a SPICE netlist replays, and what it is built from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpiceOptions {
    /// The variable whose cluster is written. With none, the one with the most neighbours.
    pub cluster: Option<String>,
    /// The convergence cycles of the run to skip.
    pub after: u64,
    /// The decisions to replay. With none, 200, or fewer if each takes many clock cycles.
    pub patterns: Option<NonZeroU32>,
    /// The folder of sky130's model files. With it, the amplifiers and the comparator are transistors, sized for
    /// `technology.process`.
    pub transistors: Option<PathBuf>,
}

pub struct SpiceTask {
    pub scenario: Scenario,
    pub folder: PathBuf,
    pub options: SpiceOptions,
}

impl Request<SpiceTask> {
    pub fn spice(config: &Config, folder: &Path, options: &SpiceOptions) -> Result<Request<SpiceTask>> {
        let task = SpiceTask {
            scenario: Scenario::of(config)?,
            folder: folder.to_owned(),
            options: options.clone(),
        };
        Ok(Request::new(config, task))
    }
}
