//! The request for a sweep.

mod axis;
mod points;
mod prices;
mod range;

use std::path::PathBuf;
use std::str::FromStr;

use genet_experiment::sweep;

pub use points::Points;

use super::base::Request;
use super::merge::PlotFormat;
use crate::config::Config;
use crate::config::keys::estimate;
use crate::error::{Error, Result};

/// One of the equal shares into which a sweep is split. It is parsed from `I/N`, with I from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard(sweep::Shard);

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shard> {
        text.parse().map(Shard).map_err(Error::refusal)
    }
}

/// What a sweep takes beside its config, whose `[estimate]` says how many runs each point has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// Keys to vary beside those of `[sweep.vary]`, each as `--vary` takes it: `chip.columns=1..8:x2`.
    pub vary: Vec<String>,
    /// The folder for `results.csv`, the plots and the stored runs. With none, no file is written.
    pub out: Option<PathBuf>,
    /// Does only this share of the runs, for [`merge`](crate::merge) to join with the others. It needs `out`.
    pub shard: Option<Shard>,
    /// Discards the sweep that `out` holds, in place of resuming it.
    pub overwrite: bool,
    /// The format of the plots in `out`.
    pub plot_format: PlotFormat,
}

pub struct SweepTask {
    pub points: Points,
    pub folder: Option<PathBuf>,
    pub shard: sweep::Shard,
    pub overwrite: bool,
    pub plot_format: PlotFormat,
}

impl Request<SweepTask> {
    pub fn sweep(config: &Config, options: &SweepOptions) -> Result<Request<SweepTask>> {
        let SweepOptions { vary, out, shard, overwrite, plot_format } = options.clone();
        let is_for_whole_sweep = overwrite || plot_format != PlotFormat::default();
        if out.is_none() && (shard.is_some() || is_for_whole_sweep) {
            return Err(Error::refusal("a shard, overwriting and a plot format apply only to a folder")
                .help("set `out`"));
        }
        if shard.is_some() && is_for_whole_sweep {
            return Err(Error::refusal("one shard neither overwrites a sweep nor draws its plots")
                .help("use another folder, and choose the plot format when you merge"));
        }
        let points = Points::of(config, &vary)?;
        let (base, trials) = (points.base.clone(), points.grid().trials);
        let files: Vec<PathBuf> = points
            .problem_files()
            .into_iter()
            .filter(|(_, _, held)| held.is_none())
            .map(|(path, ..)| path)
            .collect();
        let shard = shard.map_or(sweep::Shard::WHOLE, |shard| shard.0);
        let mut request =
            Request::new(&base, SweepTask { points, folder: out, shard, overwrite, plot_format });
        request.record.derive(&estimate::TRIALS, trials);
        request.inputs.extend(files);
        Ok(request)
    }
}
