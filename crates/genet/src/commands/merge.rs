//! `genet merge`

use std::path::PathBuf;

use super::estimate::options::{self, TargetArgs};
use super::sweep::folder::Folder;
use super::sweep::plan::Plan;
use super::sweep::results::{self, PlotArgs};
use crate::config::Config;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};

const EXAMPLES: &str = "\
Examples:
  genet merge designs
  genet merge designs --deadline 5ms --confidence 0.99 --plot-format png";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder that `genet sweep --out` wrote
    #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
    #[command(flatten)]
    plots: PlotArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    console: Console,
}

pub fn run(args: &Args) -> Result<Status> {
    let folder = Folder::new(&args.folder, Vec::new());
    if !folder.plan_path().is_file() {
        let message = format!("{} holds no sweep, as it has no plan.json", args.folder.display());
        return Err(Failure::new(message).help("name the folder that `genet sweep` had as --out"));
    }
    let plan = Plan::read(&folder.plan_path())?;
    if let Some(file) = plan.changed_file() {
        return Err(Failure::new(format!("the problem file {file} has changed since the sweep began"))
            .help("restore it, or rerun all the shards into another folder"));
    }
    let mut flags = Config::default();
    args.target.apply(&mut flags)?;
    let target = options::target(&flags, plan.target())?;
    if flags.is_given("estimate.confidence") && target.deadline.is_none() && plan.grid.dies.is_none() {
        return Err(options::idle_confidence(&flags));
    }
    results::publish(&folder, &plan.with_target(target), &args.plots, args.console)
}
