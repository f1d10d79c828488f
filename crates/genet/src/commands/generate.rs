//! `genet generate`

use std::path::PathBuf;

use clap::ValueHint;
use genet_csp::formats;
use serde::Serialize;

use crate::args::ConfigArgs;
use crate::config::Record;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::problem;
use crate::report::{ProblemFacts, Sheet};

const EXAMPLES: &str = "\
Examples:
  genet generate configs/full.toml --out paper.csp
  genet generate configs/full.toml --set problem.seed=2 --out second.csp.gz
  genet generate configs/timetable.toml --out timetable.xml";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write: .csp, .col, .cnf or .xml, with .gz to compress it
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: PathBuf,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

#[derive(Serialize)]
struct Generated<'a> {
    #[serde(flatten)]
    record: Record,
    problem: &'a ProblemFacts,
    file: &'a str,
}

pub fn run(args: &Args) -> Result<Status> {
    let config = args.config.load("generate", args.console)?;
    let output = config.outputs().claim(&args.out)?;
    let problem = problem::load(&config, args.console)?;
    if args.config.seed.is_some() {
        let warning = Failure::new("--seed is the seed of a run, and does not change the problem");
        args.console.warn(&warning.help("for another random problem, pass --set problem.seed=S"));
    }
    let file = args.out.to_string_lossy();
    let written =
        formats::write(&problem, &file).map_err(|error| Failure::new(error.message).help(error.cure))?;
    written.warnings.iter().for_each(|warning| args.console.warn(&Failure::new(warning)));
    output.write_bytes(&written.bytes)?;

    let facts = ProblemFacts::of(&problem);
    let text = || {
        let mut sheet = Sheet::default();
        facts.describe(&mut sheet);
        sheet.verbatim("Wrote", &file);
        sheet.finish()
    };
    args.console.result(|| Generated { record: config.record(), problem: &facts, file: &file }, text)?;
    Ok(Status::Done)
}
