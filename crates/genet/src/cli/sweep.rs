//! `genet sweep`

use std::path::PathBuf;
use std::process::ExitCode;

use genet::{Shard, SweepOptions};

use super::config_args::ConfigArgs;
use super::console::ConsoleArgs;
use super::session::{Status, perform};
use super::trial_args::{PlotArgs, TargetArgs, TrialArgs};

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
    #[arg(long, value_name = "I/N", conflicts_with = "plot_format", value_parser = parse_shard)]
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
    console: ConsoleArgs,
}

pub fn run(args: &Args) -> ExitCode {
    perform(args.console, |context, _| {
        let simulation =
            args.config.load("sweep", &[&args.target.flags()[..], &args.trials.flags()].concat())?;
        let mut options = SweepOptions::default();
        options.vary = args.vary.clone();
        options.out = Some(args.out.clone());
        options.shard = args.shard;
        options.overwrite = args.overwrite;
        options.plot_format = args.plots.format();
        simulation.sweep(&options, &args.trials.context(context)).map(|_| Status::Done)
    })
}

/// clap adds an `error:` of its own.
fn parse_shard(text: &str) -> Result<Shard, String> {
    text.parse().map_err(|error: genet::Error| error.message().to_owned())
}
