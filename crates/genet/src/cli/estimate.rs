//! `genet estimate`

use std::path::PathBuf;
use std::process::ExitCode;

use genet::EstimateOptions;

use super::config_args::{ConfigArgs, switch};
use super::console::ConsoleArgs;
use super::session::{Status, perform};
use super::trial_args::{TargetArgs, TrialArgs};

const EXAMPLES: &str = "\
Examples:
  genet estimate configs/full.toml --cycle-ns 10,300,1000 --instances 20 --trials 50
  genet estimate configs/full.toml --parallelisms --deadline 1ms --plot chance.svg
  genet estimate graph.col --set problem.colours=18 --trials 100 --csv runs.csv";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Show the papers' three designs side by side
    #[arg(long)]
    parallelisms: bool,
    /// Draw the probability of a solution, and any best cost, against chip time (.svg or .png)
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// List each run, with the seeds that replay it under `genet run`. In a spreadsheet, read those as text
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    trials: TrialArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    console: ConsoleArgs,
}

pub fn run(args: &Args) -> ExitCode {
    perform(args.console, |context, _| {
        let own = [("estimate.parallelisms", "--parallelisms", switch(args.parallelisms))];
        let simulation =
            args.config.load("estimate", &[&args.target.flags()[..], &own, &args.trials.flags()].concat())?;
        let mut options = EstimateOptions::default();
        options.csv = args.csv.clone();
        options.plot = args.plot.clone();
        simulation.estimate(&options, &args.trials.context(context)).map(|_| Status::Done)
    })
}
