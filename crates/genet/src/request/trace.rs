//! `[trace]`: what a run records beside its report.

use std::path::PathBuf;

use genet_plot::Format;
use genet_wave::{Detail, Window};

use super::window::window;
use crate::config::Config;
use crate::config::keys::trace::{CLUSTERS, DETAIL, MAX_MEGABYTES, PLOT, SECTION};
use crate::error::{Error, Location, Result};

/// A plot to write, whose name tells its format.
pub struct PlotFile {
    pub path: PathBuf,
    pub format: Format,
}

impl PlotFile {
    pub(super) fn of(path: Option<PathBuf>) -> Result<Option<PlotFile>> {
        path.map(|path| Ok(PlotFile { format: Format::of(&path).map_err(Error::refusal)?, path })).transpose()
    }
}

/// Waveforms to write, in at least one format.
pub struct DumpTask {
    pub vcd: Option<PathBuf>,
    pub fst: Option<PathBuf>,
    pub window: Window,
    pub detail: Detail,
    /// The names or patterns of the variables to dump, and where they were given.
    pub clusters: Option<(Vec<String>, Location)>,
    pub max_megabytes: f64,
}

impl DumpTask {
    pub(super) fn of(
        config: &Config,
        vcd: Option<PathBuf>,
        fst: Option<PathBuf>,
    ) -> Result<Option<DumpTask>> {
        if vcd.is_none() && fst.is_none() {
            // A config may keep settings for the runs that are traced, but an argument is meant for this one.
            let idle =
                config.given_in(&SECTION).find(|(key, location)| !key.is(&PLOT) && location.is_argument());
            return idle.map_or(Ok(None), |(key, location)| {
                Err(Error::refusal(format!("`{key}` applies only to a dump"))
                    .at(location)
                    .help("add --vcd FILE or --fst FILE"))
            });
        }
        let (window, detail) = (window(config)?, config.require(&DETAIL)?);
        let clusters = config.get(&CLUSTERS).zip(config.location(&CLUSTERS).cloned());
        if let Some((_, location)) = clusters.as_ref().filter(|_| detail == Detail::Controller) {
            let message = "`trace.clusters` cannot apply: the detail `controller` has no clusters";
            return Err(Error::refusal(message).at(location).help("use --detail clusters"));
        }
        Ok(Some(DumpTask {
            vcd,
            fst,
            window,
            detail,
            clusters,
            max_megabytes: config.require(&MAX_MEGABYTES)?,
        }))
    }
}
