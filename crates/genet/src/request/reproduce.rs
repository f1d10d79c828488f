//! The request to measure the papers' claims, which takes no config.

use std::path::{Path, PathBuf};

use super::base::Request;
use crate::config::Config;

/// How the papers' claims are measured.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReproduceOptions {
    /// Draws the problems and the runs. The default is 1.
    pub seed: u64,
    /// Takes small samples, for a look in a few seconds.
    pub quick: bool,
}

impl Default for ReproduceOptions {
    fn default() -> ReproduceOptions {
        ReproduceOptions { seed: 1, quick: false }
    }
}

pub struct ReproduceTask {
    pub folder: PathBuf,
    pub options: ReproduceOptions,
}

impl Request<ReproduceTask> {
    pub fn reproduce(folder: &Path, options: &ReproduceOptions) -> Request<ReproduceTask> {
        Request::new(
            &Config::default(),
            ReproduceTask { folder: folder.to_owned(), options: options.clone() },
        )
    }
}
