//! `genet compare`

mod report;

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::ValueHint;
use genet_csp::Lowered;
use genet_experiment::compare::{RaceRules, compare};
use genet_plot::Format;
use genet_solvers::Solver;

use crate::args::ConfigArgs;
use crate::config::sections::solve::COMPARE;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::interrupt;
use crate::setup::Setup;

#[derive(Debug, clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  genet compare configs/full.toml --plot compare.svg
  genet compare configs/one-port.toml --solvers min-conflicts,forward-checking
  genet compare graph.col --set problem.colours=18 --time-limit 10"
)]
pub struct Args {
    /// The software solvers [default: the main ones that suit the problem]
    #[arg(long, value_name = "A,B")]
    solvers: Option<String>,
    /// The most runs of each contender [default: 100]
    #[arg(long, value_name = "K")]
    trials: Option<String>,
    /// Host time for one run. A contender starts no new run after three times this [default: 1]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<String>,
    /// Draw the times, as SVG or PNG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

/// The keys that only the chip would obey.
const UNFAIR: [(&str, &str); 2] =
    [("run.target_cost", "find a whole solution"), ("run.initial", "make its own start")];

pub fn run(args: &Args) -> Result<Status> {
    let console = args.console;
    let mut config = args.config.load("compare", console)?;
    config.add_section(&COMPARE);
    config.set_flag("compare.solvers", "--solvers", args.solvers.as_ref())?;
    config.set_flag("compare.trials", "--trials", args.trials.as_ref())?;
    config.set_flag("compare.time_limit", "--time-limit", args.time_limit.as_ref())?;
    let plot = args.plot.as_deref().map(|path| {
        Ok::<_, Failure>((Format::of(path).map_err(Failure::new)?, config.outputs().claim(path)?))
    });
    let plot = plot.transpose()?;

    for (key, why) in UNFAIR {
        if let Some(place) = config.place(key) {
            let warning =
                Failure::new(format!("a comparison leaves `{key}` out, as every contender must {why}"));
            console.warn(&warning.at(place).help("`genet run` and `genet estimate` honour it"));
            config.unset(key);
        }
    }
    let setup = Setup::new(config, console)?;
    let config = &setup.config;
    let named: Option<Vec<Solver>> = config
        .get::<Vec<&str>>("compare.solvers")
        .map(|words| words.into_iter().filter_map(Solver::from_word).collect());
    let rules = RaceRules {
        trials: config.require::<u32>("compare.trials")? as usize,
        time_limit: Duration::from_secs_f64(config.require("compare.time_limit")?),
        seed: setup.run.seed,
        stop: interrupt::flag(),
    };
    let starting = |name: &str| {
        if console.shows_progress() {
            console.note(&format!("Running {name}"));
        }
    };
    if setup.problem.has_costs() {
        let warning = Failure::new("the race is to meet every constraint, whatever its cost");
        console.warn(&warning.help("`genet run` and `genet estimate` look for the state of lowest cost"));
    }
    let comparison =
        compare(&Lowered::of(&setup.problem)?, (&setup.chip, &setup.run), named.as_deref(), rules, &starting)
            .map_err(|error| {
                Failure::new(error)
                    .at(config.place("compare.solvers"))
                    .help("`genet solve --list` describes the others")
            })?;

    let interrupted = rules.stop.load(Ordering::Relaxed);
    if let Some((format, file)) = plot.filter(|_| !interrupted) {
        file.write_bytes(
            crate::report::compare::figure::figure(&comparison, &setup.problem.origin().description)
                .render(format)
                .map_err(Failure::new)?,
        )?;
    }
    let report = report::Report { setup: &setup, comparison: &comparison, rules, interrupted };
    console.result(|| report.json(), || report.text())?;
    Ok(if interrupted { Status::Interrupted } else { Status::Done })
}
