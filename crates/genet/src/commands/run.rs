//! `genet run`

use std::path::PathBuf;
use std::time::Instant;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use genet_chip::Engine;
use genet_csp::formats;

use super::trace::{self, Tracing};
use crate::args::ConfigArgs;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::interrupt;
use crate::output::Output;
use crate::report::RunReport;
use crate::setup::Setup;

const EXAMPLES: &str = "\
Examples:
  genet run configs/full.toml
  genet run configs/full.toml --set chip.columns=8 --set chip.ports=4 --seed 7
  genet run configs/trap.toml --vcd run.vcd && gtkwave run.gtkw
  genet run graph.col --set problem.colours=18
  genet run formula.cnf --solution-out formula.sol
  genet run configs/trap.toml --json > report.json && genet run report.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Both give the same result. `stepped` ticks every component, and is the reference
    #[arg(long, default_value = "fast", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Engine::WORDS).try_map(|word| Engine::from_word(&word).ok_or("no such engine")))]
    engine: Engine,
    /// Write the solution in the convention of the problem's format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    solution_out: Option<PathBuf>,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
    #[command(flatten)]
    trace: trace::Args,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut config = args.config.load("run", args.console)?;
    args.trace.apply(&mut config)?;
    let mut outputs = config.outputs();
    let solution_out = args.solution_out.as_deref().map(|path| outputs.claim(path)).transpose()?;
    let setup = Setup::new(config, args.console)?;
    let mut tracing = Tracing::new(&args.trace, &setup, &mut outputs)?;

    let started = Instant::now();
    let result = setup.chip.run(&setup.run, args.engine, interrupt::flag(), tracing.observer());
    let result = result.map_err(|refusal| setup.config.refusal(refusal))?;
    let report = RunReport::new(&setup, &result, args.engine, started.elapsed())?;

    let text = || {
        let mut sheet = report.sheet();
        if let Some(command) = trace::advice(&args.config, &result).filter(|_| !tracing.dumps()) {
            sheet.verbatim("Trace", &command);
        }
        sheet.finish()
    };
    args.console.result(|| &report, text)?;
    report.departure().iter().for_each(|warning| args.console.warn(warning));
    if let Some(output) = solution_out {
        write_solution(&output, &setup, &report, args.console)?;
    }
    Ok(tracing.finish(&result, &mut outputs, args.console)?.unwrap_or(report.status()))
}

/// A file format's convention claims a solution, so a state that is merely the best is written only without one.
fn write_solution(output: &Output, setup: &Setup, report: &RunReport<'_>, console: Console) -> Result<()> {
    let name = output.path().display();
    let Some(answer) = report.answer().filter(|answer| answer.is_solution() || setup.format.is_none()) else {
        console.warn(&Failure::new(format!("{name} is not written, as no solution was found")));
        return Ok(());
    };
    if !answer.is_solution() {
        console.warn(&Failure::new(format!("{name} holds the best state, which is not a solution")));
    }
    output.write_bytes(formats::solution(&setup.problem, setup.format, answer.assignment.indices))
}
