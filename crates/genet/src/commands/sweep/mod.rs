//! `genet sweep`

pub mod folder;
mod gather;
mod journal;
pub mod plan;
mod range;
pub mod results;
mod vary;

use std::collections::HashSet;
use std::path::PathBuf;

use genet_chip::{Chip, RunSettings};
use genet_experiment::estimate::Target;
use genet_experiment::sweep::{Grid, Header, Part, Shard};
use genet_plot::words::{count, counted};
use serde::Serialize;

use super::estimate::options::{self, TargetArgs, TrialArgs};
use super::estimate::simulate::Simulator;
use crate::args::ConfigArgs;
use crate::config::Config;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::{interrupt, problem};
use folder::Folder;
use journal::Journal;
use plan::Plan;
use results::PlotArgs;
use vary::Points;

const EXAMPLES: &str = "\
Examples:
  genet sweep configs/sweeps/columns-ports.toml --out designs
  genet sweep configs/full.toml --vary chip.columns=1..128:x2 --vary chip.ports=1,8,all --out designs
  genet sweep configs/full.toml --vary memory.weight_bits=1..8 --out bits --shard 0/4";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// A key and its values: a list (1,2,4), or ranges (1..8, 0.7..0.9:0.05, 1..64:x2). May be repeated
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// The folder for results.csv, the plots and the shards
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do only share I of N, with I from 0. `genet merge` joins them
    #[arg(long, value_name = "I/N", conflicts_with = "plot_format")]
    shard: Option<Shard>,
    /// Discard the sweep that the folder holds, in place of resuming it
    #[arg(long, conflicts_with = "shard")]
    overwrite: bool,
    #[command(flatten)]
    plots: PlotArgs,
    #[command(flatten)]
    trials: TrialArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    console: Console,
}

/// What one shard of several reports.
#[derive(Serialize)]
struct ShardReport<'a> {
    #[serde(flatten)]
    record: &'a plan::StoredRecord,
    plan: &'a str,
    shard: usize,
    shards: usize,
    points: usize,
    host_points_skipped: usize,
}

pub fn run(args: &Args) -> Result<Status> {
    let console = args.console;
    let mut config = args.config.load("sweep", console)?;
    args.target.apply(&mut config)?;
    args.trials.apply(&mut config, console)?;
    let points = Points::read(config, &args.vary, console)?;
    survey(&points, console)?;
    let plan = Plan::of(&points, options::target(&points.base, Target::default())?)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);

    let folder = Folder::new(&args.out, points.inputs());
    if args.overwrite {
        folder.clear()?;
    }
    folder.adopt(&plan, shard)?;
    let mut journal =
        Journal::open(&folder, &Header::new(crate::config::FORMAT_VERSION, &plan.id, shard), &plan.grid)?;
    let skipped = journal.points();
    if skipped > 0 {
        console.note(&format!(
            "skipping {} of {}, finished earlier",
            count(skipped),
            counted(plan.grid.points(), "point")
        ));
    }
    if !simulate(&points, shard, &mut journal, console)? {
        let done = format!("{} of {}", count(journal.points()), counted(plan.grid.points(), "point"));
        console.note(&format!("interrupted after {done}: the same command goes on from there"));
        return Ok(Status::Interrupted);
    }
    journal.finish()?;
    if shard.count == 1 {
        return results::publish(&folder, &plan, &args.plots, console);
    }
    let report = || ShardReport {
        record: &plan.record,
        plan: &plan.id,
        shard: shard.index,
        shards: shard.count,
        points: plan.grid.points(),
        host_points_skipped: skipped,
    };
    console.result(report, || {
        format!("Shard {shard} is finished. When all are: genet merge {}\n", folder.quoted())
    })?;
    Ok(Status::Done)
}

/// Does the points that the journal lacks. False if it was interrupted.
fn simulate(points: &Points, shard: Shard, journal: &mut Journal, console: Console) -> Result<bool> {
    let grid: &Grid = &points.grid;
    let left = journal.points()..grid.points();
    let runs = left.clone().map(|point| grid.slice(point, shard).len()).sum();
    let simulator = Simulator::new(grid, runs, console);
    for point in left {
        let part = match simulator.run(&points.config(point)?, grid.slice(point, shard)) {
            Ok(runs) => Part::Runs(runs),
            Err(failure) => Part::Refused(failure.message().to_owned()),
        };
        if interrupt::flag().load(std::sync::atomic::Ordering::Relaxed) {
            return Ok(false);
        }
        journal.add(&part)?;
    }
    Ok(true)
}

/// Refuses, before any work, the mistakes that would spoil every point alike.
fn survey(points: &Points, console: Console) -> Result<()> {
    let configs = || (0..points.grid.points()).filter_map(|point| points.config(point).ok());
    read_problems(configs(), console)?;
    configs().try_for_each(|config| options::check_instances(&config, &points.grid))?;
    let simulator = Simulator::new(&points.grid, 0, Console { quiet: true, ..console });
    let buildable = |config: Config| {
        let (network, settings) = (simulator.network(&config, 0).ok()?, config.settings().ok()?);
        let has_mismatch = Chip::lenient(network.clone(), &settings).ok()?.design().has_mismatch();
        let run = RunSettings {
            die_seed: config.get("run.die_seed"),
            max_convergence_cycles: 1,
            ..RunSettings::default()
        };
        let refusal = Chip::new(network, &settings).and_then(|chip| chip.check(&run)).err();
        let idle = refusal.map(|refusal| (refusal.key, config.refusal(refusal)));
        Some((has_mismatch, idle))
    };
    let idle = |config| Some(buildable(config)?.1);
    if let Some((_, failure)) = always_idle(configs().filter_map(idle)) {
        return Err(failure);
    }
    if points.axes.iter().any(|axis| axis.id.to_string() == "chip.parallelism")
        && configs().all(|config| config.overridden_preset().is_some())
        && let Some(failure) = configs().find_map(|config| config.overridden_preset())
    {
        return Err(failure);
    }
    // A key is never idle at its default, so a varied one is judged by its other values.
    let defaults = Config::default();
    for id in points.axes.iter().map(|axis| axis.id) {
        let json = |config: &Config| config.value(id).map(|value| value.to_json());
        let others = configs().filter(|config| json(config) != json(&defaults));
        if let Some((key, failure)) = always_idle(others.filter_map(idle))
            && key == id.to_string()
        {
            return Err(failure);
        }
    }
    options::refuse_idle_keys(&points.base, || {
        configs().filter_map(buildable).any(|(has_mismatch, _)| has_mismatch)
    })
}

/// A key that changes nothing on some chip, with its refusal.
type Idle = (&'static str, Failure);

/// The key that is idle on every one of some chips.
fn always_idle(mut chips: impl Iterator<Item = Option<Idle>>) -> Option<Idle> {
    let first = chips.next()??;
    chips.all(|idle| idle.is_some_and(|(key, _)| key == first.0)).then_some(first)
}

/// Every file must be readable. Of generated problems, one must be possible: the others become rows with a reason.
fn read_problems(configs: impl Iterator<Item = Config>, console: Console) -> Result<()> {
    let mut seen = HashSet::new();
    let mut first_failure = None;
    let mut any_read = false;
    for config in configs {
        let file = config.get::<PathBuf>("problem.file");
        let is_new = file.clone().is_some_and(|file| !seen.contains(&file));
        if is_new || !any_read {
            match problem::load(&config, console).and_then(|problem| config.run_settings(&problem)) {
                Ok(_) => any_read = true,
                Err(failure) if file.is_some() => return Err(failure),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        seen.extend(file);
    }
    first_failure.filter(|_| !any_read).map_or(Ok(()), Err)
}
