//! What `genet run` records besides its report: waveforms and a plot.

mod advice;
mod dump;
mod words;

use std::path::PathBuf;

use crate::report::run::figure::RunPlot;
pub use advice::advice;
use clap::ValueHint;
use dump::Dump;
use genet_chip::{RunResult, Watching};
use genet_plot::Format;

use crate::config::Config;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::output::{Output, Outputs};
use crate::setup::Setup;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Tracing")]
#[group(id = "trace")]
pub struct Args {
    /// Write waveforms, with a layout for GTKWave beside them
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    vcd: Option<PathBuf>,
    /// The same, in GTKWave's compressed format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    fst: Option<PathBuf>,
    /// Draw violations, learning and changes against chip time, as .svg or .png
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// Dump only this stretch: 100..200clocks, 5..7convergence or 10us..20us
    #[arg(long, value_name = "FROM..TO", conflicts_with = "trigger")]
    window: Option<String>,
    /// Dump the stretch around an event: end, learning:N, saturation:N or violations:N
    #[arg(long, value_name = "EVENT")]
    trigger: Option<String>,
    /// How much to dump up to the trigger: 500clocks, 2convergence or 10us [default: 8convergence]
    #[arg(long, value_name = "LENGTH")]
    before: Option<String>,
    /// How much to dump after the trigger [default: 8convergence]
    #[arg(long, value_name = "LENGTH")]
    after: Option<String>,
    /// Dump only these variables' clusters: A,B or 'x{0..9}'
    #[arg(long, value_name = "NAMES")]
    clusters: Option<String>,
    /// How deep the dump goes: controller, clusters or all [default: all]
    #[arg(long, value_name = "LEVEL")]
    detail: Option<String>,
    /// Stop a dump before it passes this size [default: 500]
    #[arg(long, value_name = "MB")]
    max_megabytes: Option<String>,
}

impl Args {
    /// Puts the flags into `[trace]`. A window or a trigger replaces either that the config has.
    pub fn apply(&self, config: &mut Config) -> Result<()> {
        let replaced: &[&str] = match (&self.window, &self.trigger) {
            (Some(_), _) => &["trace.trigger", "trace.before", "trace.after"],
            (None, Some(event)) if event.trim().eq_ignore_ascii_case("end") => {
                &["trace.window", "trace.after"]
            }
            (None, Some(_)) => &["trace.window"],
            (None, None) => &[],
        };
        for key in replaced {
            if !config.is_typed(key) {
                config.unset(key);
            }
        }
        let flags = [
            ("window", &self.window),
            ("trigger", &self.trigger),
            ("before", &self.before),
            ("after", &self.after),
            ("clusters", &self.clusters),
            ("detail", &self.detail),
            ("max-megabytes", &self.max_megabytes),
        ];
        flags.iter().try_for_each(|(name, value)| {
            config.set_flag(&format!("trace.{name}"), &format!("--{name}"), value.as_ref())
        })
    }
}

/// All that was asked for, checked before the run.
pub struct Tracing<'a> {
    plot: Option<(RunPlot<'a>, Format, Output)>,
    dump: Option<Dump<'a>>,
}

impl<'a> Tracing<'a> {
    pub fn new(args: &Args, setup: &'a Setup, outputs: &mut Outputs) -> Result<Tracing<'a>> {
        let path = |flag: &Option<PathBuf>, key| flag.clone().or_else(|| setup.config.get(key));
        let dump = Dump::new(setup, path(&args.vcd, "trace.vcd"), path(&args.fst, "trace.fst"), outputs)?;
        let plot = path(&args.plot, "trace.plot").map(|path| {
            Ok::<_, Failure>((
                RunPlot::new(&setup.chip),
                Format::of(&path).map_err(Failure::new)?,
                outputs.claim(&path)?,
            ))
        });
        Ok(Tracing { plot: plot.transpose()?, dump })
    }

    pub fn observer(&mut self) -> Watching<'_, 'a> {
        self.plot.as_mut().map(|(plot, ..)| plot as _)
    }

    pub fn dumps(&self) -> bool {
        self.dump.is_some()
    }

    /// Writes the files. Gives a status if that was interrupted.
    pub fn finish(
        self,
        result: &RunResult,
        outputs: &mut Outputs,
        console: Console,
    ) -> Result<Option<Status>> {
        if let Some((plot, format, output)) = self.plot {
            output.write_bytes(plot.figure(result).render(format).map_err(Failure::new)?)?;
            console.note(&format!("Wrote {}", output.path().display()));
        }
        self.dump.map_or(Ok(None), |dump| dump.write(result, outputs, console))
    }
}
