//! The flags that `estimate` and `sweep` share, and what they ask for.

use genet_chip::Picoseconds;
use genet_experiment::estimate::Target;
use genet_experiment::sweep::Grid;
use genet_plot::words::count;

use crate::config::Config;
use crate::config::sections::estimate::{MOST_RUNS, SECTION};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::problem;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Runs")]
pub struct TrialArgs {
    /// The cycle times to report, such as 10,100,300 [default: timing.cycle_ns]
    #[arg(long, value_name = "NS,…", allow_hyphen_values = true)]
    pub cycle_ns: Option<String>,
    /// Runs on each instance, and on each die [default: 1000, or 20 with --dies]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    trials: Option<String>,
    /// Random problems to draw [default: 1]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    instances: Option<String>,
    /// Dies to draw, each with its own mismatch, for the yield
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    dies: Option<String>,
    /// Threads to use. They never change a result [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Target")]
pub struct TargetArgs {
    /// Give the chance of an answer within this chip time, such as 10ms. A bare number is in ns
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    deadline: Option<String>,
    /// The share of runs that must succeed in time, on a good die or a design that is quick enough [default: 0.95]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    confidence: Option<String>,
}

impl TrialArgs {
    /// Puts the flags into the config, so that a saved report repeats them, and starts the threads.
    pub fn apply(&self, config: &mut Config, console: Console) -> Result<()> {
        config.add_section(&SECTION);
        if config.is_typed("timing.cycle_ns") && !config.is_typed("estimate.cycle_ns") {
            config.unset("estimate.cycle_ns");
        }
        config.set_flag("estimate.cycle_ns", "--cycle-ns", self.cycle_ns.as_ref())?;
        config.set_flag("estimate.trials", "--trials", self.trials.as_ref())?;
        config.set_flag("estimate.instances", "--instances", self.instances.as_ref())?;
        config.set_flag("estimate.dies", "--dies", self.dies.as_ref())?;
        config.take_warnings().iter().for_each(|warning| console.warn(warning));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.use_current_thread().build_global().map_err(|error| {
            Failure::new(format!("cannot start the threads: {error}")).help("ask for fewer --threads")
        })
    }
}

impl TargetArgs {
    pub fn apply(&self, config: &mut Config) -> Result<()> {
        config.set_flag("estimate.deadline_ns", "--deadline", self.deadline.as_ref())?;
        config.set_flag("estimate.confidence", "--confidence", self.confidence.as_ref())
    }
}

/// The runs that a config asks for, with no key varied.
pub fn grid(config: &Config) -> Result<Grid> {
    let dies: Option<u64> = config.get("estimate.dies");
    let trials = config.get("estimate.trials").unwrap_or(if dies.is_some() { 20_u64 } else { 1000 });
    let instances: u64 = config.require("estimate.instances")?;

    let own = config.require("timing.cycle_ns")?;
    let cycles: Vec<Picoseconds> = config.get("estimate.cycle_ns").unwrap_or_else(|| vec![own]);
    if cycles.is_empty() {
        let failure = Failure::new("`estimate.cycle_ns` is empty").at(config.place("estimate.cycle_ns"));
        return Err(failure.help("give at least one cycle time, or leave the key out"));
    }
    let runs =
        [instances, dies.unwrap_or(1), trials, cycles.len() as u64].map(u128::from).iter().product::<u128>();
    if runs > MOST_RUNS.into() {
        let message = format!(
            "instances × dies × trials × cycle times is {}, and the limit is {}",
            count(runs),
            count(MOST_RUNS)
        );
        return Err(Failure::new(message).at(config.place("estimate.trials")).help("ask for fewer"));
    }
    Ok(Grid {
        varied: Vec::new(),
        cycles_ps: cycles.iter().map(|cycle| cycle.0).collect(),
        cycles_at: None,
        instances: instances as usize,
        dies: dies.map(|dies| dies as usize),
        trials: trials as usize,
    })
}

/// Refuses several instances of a problem that has one.
pub fn check_instances(config: &Config, grid: &Grid) -> Result<()> {
    if grid.instances == 1 || problem::is_generated(config) {
        return Ok(());
    }
    Err(Failure::new("this problem has only one instance")
        .at(config.place("estimate.instances"))
        .help("only `kind = \"random\"` draws more; use --trials for more runs on this one"))
}

/// `otherwise`, with whatever the config says in its place.
pub fn target(config: &Config, otherwise: Target) -> Result<Target> {
    let confidence = config.get("estimate.confidence").unwrap_or(otherwise.confidence);
    if confidence == 0.0 {
        let failure =
            Failure::new("a confidence of 0 asks for nothing").at(config.place("estimate.confidence"));
        return Err(failure.help("give a share above 0, such as 0.95"));
    }
    Ok(Target { deadline: config.get("estimate.deadline_ns").or(otherwise.deadline), confidence })
}

/// Refuses what would change nothing.
pub fn refuse_idle_keys(config: &Config, dies_differ: impl FnOnce() -> bool) -> Result<()> {
    let has_dies = config.is_given("estimate.dies");
    if has_dies && !dies_differ() {
        return Err(Failure::new("every die of this chip is the same")
            .at(config.place("estimate.dies"))
            .help("give it some mismatch, such as --set analogue.comparator_offset=0.1"));
    }
    if config.is_given("estimate.confidence") && !has_dies && !config.is_given("estimate.deadline_ns") {
        return Err(idle_confidence(config));
    }
    Ok(())
}

pub fn idle_confidence(config: &Config) -> Failure {
    Failure::new("there is nothing for the confidence to apply to")
        .at(config.place("estimate.confidence"))
        .help("add --deadline or --dies; confidence intervals are always at 95%")
}
