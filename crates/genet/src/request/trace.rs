//! `[trace]`: what a run records beside its report.

use std::path::PathBuf;
use std::str::FromStr;

use genet_export::memory_trace;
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

/// The DRAM simulator that a trace of memory accesses is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MemoryTraceFormat {
    /// DRAMsim3: an address, `READ` or `WRITE`, and the device's clock cycle.
    #[default]
    Dramsim3,
    /// Ramulator 2: `LD` or `ST`, and an address.
    Ramulator,
}

impl MemoryTraceFormat {
    /// The words that it is parsed from.
    pub const WORDS: &[&str] = &["dramsim3", "ramulator"];
}

impl FromStr for MemoryTraceFormat {
    type Err = Error;

    fn from_str(word: &str) -> Result<MemoryTraceFormat> {
        match word.to_lowercase().as_str() {
            "dramsim3" => Ok(MemoryTraceFormat::Dramsim3),
            "ramulator" => Ok(MemoryTraceFormat::Ramulator),
            _ => Err(Error::refusal(format!("no trace format is called `{word}`"))
                .help("use dramsim3 or ramulator")),
        }
    }
}

pub struct MemoryTraceTask {
    pub path: PathBuf,
    pub format: memory_trace::Format,
}

impl MemoryTraceTask {
    pub(super) fn of(path: Option<PathBuf>, format: MemoryTraceFormat) -> Result<Option<MemoryTraceTask>> {
        if path.is_none() && format != MemoryTraceFormat::default() {
            return Err(
                Error::refusal("a trace format applies only to a memory trace").help("set `memory_trace`")
            );
        }
        let format = match format {
            MemoryTraceFormat::Dramsim3 => memory_trace::Format::Dramsim3,
            MemoryTraceFormat::Ramulator => memory_trace::Format::Ramulator,
        };
        Ok(path.map(|path| MemoryTraceTask { path, format }))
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
