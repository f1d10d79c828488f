//! `genet solve`

mod list;
mod report;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueHint;
use genet_csp::{Lowered, formats};
use genet_solvers::{Error, Limits, Options, Outcome, Prepared, Solver, Stop};

use crate::args::ConfigArgs;
use crate::config::Config;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};
use crate::units::listed;
use crate::{interrupt, problem};
use report::Report;

/// Without a limit, a local search would never leave a problem that has no solution.
const LOCAL_STEPS: u64 = 10_000_000;
const LOCAL_STEPS_A_VARIABLE: u64 = 100;

#[derive(Debug, clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_arg("config", |config| config.required_unless_present_any(["list"])),
    after_help = "Examples:
  genet solve --list
  genet solve configs/full.toml --solver min-conflicts --walk 0.02
  genet solve configs/queens.toml --solver forward-checking --count
  genet solve graph.col --set problem.colours=5 --solver mac --time-limit 10"
)]
pub struct Args {
    /// The solver to run
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// Describe the solvers, and the options that each takes
    #[arg(long, conflicts_with_all = ["config", "solver"])]
    list: bool,
    /// Stop after this much host time
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<String>,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<String>,
    /// Write the solution in the convention of the problem's format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    solution_out: Option<PathBuf>,

    /// Start afresh after this many steps
    #[arg(long, value_name = "STEPS", help_heading = "Local search")]
    restart_after: Option<String>,
    /// The probability of a random move
    #[arg(long, value_name = "P", help_heading = "Local search")]
    walk: Option<String>,
    /// genet: let ties move, and learn when the state is `unmoved` or `unimproved`
    #[arg(long, value_name = "WHEN", help_heading = "Local search")]
    sideways: Option<String>,
    /// annealing: the first temperature
    #[arg(long, value_name = "T", help_heading = "Local search")]
    temperature: Option<String>,
    /// annealing: the factor on the temperature after each stage
    #[arg(long, value_name = "FACTOR", help_heading = "Local search")]
    cooling: Option<String>,

    /// Count all solutions
    #[arg(long, help_heading = "Complete search")]
    count: bool,
    /// declared, fail-first, degree or weighted-degree
    #[arg(long, value_name = "ORDER", help_heading = "Complete search")]
    variable_order: Option<String>,
    /// declared, least-constraining or random
    #[arg(long, value_name = "ORDER", help_heading = "Complete search")]
    value_order: Option<String>,
    /// From a dead end, go back to the latest decision that caused it
    #[arg(long, help_heading = "Complete search")]
    backjump: bool,
    /// Backjump, and record the causes of dead ends that have at most SIZE variables
    #[arg(long, value_name = "SIZE", help_heading = "Complete search")]
    nogoods: Option<String>,
    /// Enforce `arc` or `path` consistency first
    #[arg(long, value_name = "LEVEL", help_heading = "Complete search")]
    consistency: Option<String>,

    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

impl Args {
    fn load(&self) -> Result<Config> {
        let mut config = self.config.load("solve", self.console)?;
        let switch = |on: bool| on.then_some("true");
        let flags = [
            ("--solver", self.solver.as_deref()),
            ("--time-limit", self.time_limit.as_deref()),
            ("--max-steps", self.max_steps.as_deref()),
            ("--restart-after", self.restart_after.as_deref()),
            ("--walk", self.walk.as_deref()),
            ("--sideways", self.sideways.as_deref()),
            ("--temperature", self.temperature.as_deref()),
            ("--cooling", self.cooling.as_deref()),
            ("--count", switch(self.count)),
            ("--variable-order", self.variable_order.as_deref()),
            ("--value-order", self.value_order.as_deref()),
            ("--backjump", switch(self.backjump)),
            ("--nogoods", self.nogoods.as_deref()),
            ("--consistency", self.consistency.as_deref()),
        ];
        flags.into_iter().try_for_each(|(flag, value)| config.set_flag(&key_of(flag), flag, value))?;
        Ok(config)
    }
}

fn key_of(flag: &str) -> String {
    format!("solve.{}", flag.trim_start_matches('-').replace('-', "_"))
}

pub fn run(args: &Args) -> Result<Status> {
    if args.list {
        return list::print(args.console).map(|()| Status::Done);
    }
    let config = args.load()?;
    let solver = config.get("solve.solver").and_then(Solver::from_word).ok_or_else(|| {
        Failure::new("no solver is named").help("pass --solver NAME; `genet solve --list` describes them")
    })?;
    let options = options(&config)?;
    options.validate(solver).map_err(|error| refusal(&config, error))?;
    let solution_out = args.solution_out.as_deref().map(|path| config.outputs().claim(path)).transpose()?;
    let loaded = problem::read(&config)?;
    let limits = limits(&config, solver, &loaded.problem)?;
    loaded
        .warnings
        .iter()
        .chain(&unused(&config, &loaded.problem))
        .for_each(|warning| args.console.warn(warning));

    let started = Instant::now();
    let mut lowered = Lowered::of(&loaded.problem)?;
    // Published counts of XCSP3 files leave these out, and those of other formats do not.
    let pins = options.count && loaded.format == Some(formats::Format::Xcsp3);
    let uncounted_variables = if pins { genet_solvers::pin_free_variables(&mut lowered) } else { 0 };
    let prepared = Prepared::new(&lowered, solver, &options).map_err(|error| refusal(&config, error))?;
    let answer = prepared.run(config.require("run.seed")?, limits).map_err(Failure::new)?;
    let report = Report {
        problem: &loaded.problem,
        solver,
        answer: &answer,
        uncounted_variables,
        seconds: started.elapsed().as_secs_f64(),
    };

    if let (Some(file), Some(solution)) = (solution_out, report.solution()) {
        file.write_bytes(formats::solution(&loaded.problem, loaded.format, solution))?;
    }
    args.console.result(|| report.json(config.record()), || report.text())?;
    Ok(match answer.outcome {
        Outcome::Solved => Status::Done,
        Outcome::Stopped(Stop::Interrupt) => Status::Interrupted,
        _ => Status::NoSolution,
    })
}

fn options(config: &Config) -> Result<Options> {
    Ok(Options {
        restart_after: config.get("solve.restart_after"),
        walk: config.get("solve.walk"),
        sideways: config.get("solve.sideways").and_then(genet_solvers::Sideways::from_word),
        temperature: config.get("solve.temperature"),
        cooling: config.get("solve.cooling"),
        variable_order: config.get("solve.variable_order").and_then(genet_solvers::VariableOrder::from_word),
        value_order: config.get("solve.value_order").and_then(genet_solvers::ValueOrder::from_word),
        backjump: config.require("solve.backjump")?,
        nogoods: config.get("solve.nogoods"),
        consistency: config.get("solve.consistency").and_then(genet_solvers::Consistency::from_word),
        count: config.require("solve.count")?,
    })
}

fn limits(config: &Config, solver: Solver, problem: &genet_csp::Problem) -> Result<Limits<'static>> {
    let time = config.get("solve.time_limit").map(Duration::from_secs_f64);
    let convergence_cycles = "run.max_convergence_cycles";
    let usual_steps = match solver {
        Solver::Genet if time.is_none() || config.is_given(convergence_cycles) => {
            Some(config.require(convergence_cycles)?)
        }
        _ if solver.is_complete() || time.is_some() => None,
        _ => Some(LOCAL_STEPS + LOCAL_STEPS_A_VARIABLE * problem.variable_count() as u64),
    };
    Ok(Limits {
        steps: config.get("solve.max_steps").or(usual_steps),
        time,
        interrupt: Some(interrupt::flag()),
    })
}

/// Warnings of what a user could expect a solver to honour, and only the chip does.
fn unused(config: &Config, problem: &genet_csp::Problem) -> Vec<Failure> {
    let keys =
        ["run.initial", "run.target_cost", "run.deadline_ns"].into_iter().filter(|key| config.is_given(key));
    let keys = keys.map(|key| {
        Failure::new(format!("`{key}` is for the chip, and no solver uses it")).at(config.place(key))
    });
    let costed = problem.has_costs();
    let costs = costed.then(|| {
        Failure::new("the solvers treat every constraint as hard, whatever its cost")
            .help("`genet run` looks for the state of lowest cost")
    });
    keys.chain(costs).collect()
}

fn refusal(config: &Config, error: Error) -> Failure {
    match error {
        Error::NotApplicable { option, .. } => {
            let takers = Solver::ALL.iter().filter(|solver| solver.options().contains(&option));
            let cure = format!("leave it out, or use {}", listed(takers, "or"));
            Failure::new(error).at(config.place(&key_of(option.word()))).help(cure)
        }
        _ => Failure::new(error)
            .at(config.place("solve.solver"))
            .help("`genet solve --list` describes the others"),
    }
}
