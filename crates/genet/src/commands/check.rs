//! `genet check`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use genet_csp::Problem;
use serde::Serialize;
use serde_json::Value as Json;

use crate::args::ConfigArgs;
use crate::config::{Config, Node, Record, read_json};
use crate::console::Console;
use crate::failure::{Failure, Place, Result, Status};
use crate::problem;
use crate::problem::assignment::{self, Assignment};
use crate::report::{ChipFacts, ProblemFacts, Sheet, Verdict};
use crate::setup::Setup;
use crate::units::{count, counted, printable};

const EXAMPLES: &str = "\
Examples:
  genet check configs/cascade.toml
  genet check graph.col --set problem.colours=18 --set chip.parallelism=one-port
  genet check configs/sudoku.toml --solution report.json";

/// A value that is longer, such as a list of constraints, is cut short in the settings shown.
const LONGEST_VALUE: usize = 72;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Verify the `assignment` of a JSON report against the problem
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    solution: Option<PathBuf>,
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

#[derive(Serialize)]
struct Checked<'a> {
    #[serde(flatten)]
    record: Record,
    problem: ProblemFacts,
    /// Absent with `--solution`: software solves problems that are too large for any chip.
    chip: Option<ChipFacts<'a>>,
    solution: Option<Solution<'a>>,
    /// The report's best state, if it kept one.
    best: Option<Solution<'a>>,
}

#[derive(Serialize)]
struct Solution<'a> {
    valid: bool,
    /// Why it is no assignment of this problem at all.
    misfit: Option<&'a str>,
    #[serde(flatten)]
    verdict: Option<Verdict<'a>>,
}

pub fn run(args: &Args) -> Result<Status> {
    let config = args.config.load("check", args.console)?;
    if let Some(path) = &args.solution {
        return verify(&config, path, args.console);
    }
    let setup = Setup::new(config, args.console)?;
    let (problem, chip) = (ProblemFacts::of(&setup.problem), Some(ChipFacts::of(&setup.chip)));
    Checked { record: setup.record(), problem, chip, solution: None, best: None }.print(args.console)
}

fn verify(config: &Config, path: &Path, console: Console) -> Result<Status> {
    let problem = problem::load(config, console)?;
    let (place, report) = (Place::file(path), read_json(path)?);
    let read = |pointer| {
        let node = Node::from_json(report.pointer(pointer)?, &place);
        Some(assignment::read(&problem, &node, "the assignment"))
    };
    let last = read("/assignment").ok_or_else(|| {
        Failure::new("the file has no `assignment`")
            .at(&place)
            .help("pass what `genet run --json` or `genet solve --json` printed")
    })?;
    let best = read("/best/assignment");
    let [solution, best] = [Some(&last), best.as_ref()].map(|indices| Some(Solution::of(&problem, indices?)));
    Checked { record: config.record(), problem: ProblemFacts::of(&problem), chip: None, solution, best }
        .print(console)
}

impl<'a> Solution<'a> {
    fn of(problem: &'a Problem, indices: &'a Result<Vec<u32>>) -> Solution<'a> {
        let verdict = indices.as_ref().ok().map(|indices| Verdict::of(Assignment { problem, indices }));
        let misfit = indices.as_ref().err().map(Failure::message);
        Solution { valid: verdict.as_ref().is_some_and(Verdict::is_solution), misfit, verdict }
    }

    fn describe(&self, sheet: &mut Sheet, label: &str, constraints: usize) {
        let all = counted(constraints, "constraint");
        match &self.verdict {
            None => sheet.row(label, format!("wrong: {}", self.misfit.unwrap_or_default())),
            Some(_) if self.valid => sheet.row(label, format!("right: it satisfies all {all}")),
            Some(verdict) => {
                let (violated, cost) = (count(verdict.violated.len()), count(verdict.cost));
                sheet.row(label, format!("wrong: it violates {violated} of {all}, at a cost of {cost}"));
                verdict.list_violated(sheet);
            }
        }
    }
}

impl Checked<'_> {
    fn print(&self, console: Console) -> Result<Status> {
        console.result(|| self, || self.text())?;
        let is_wrong = self.solution.as_ref().is_some_and(|solution| !solution.valid);
        Ok(if is_wrong { Status::NoSolution } else { Status::Done })
    }

    fn text(&self) -> String {
        let mut sheet = Sheet::default();
        self.problem.describe(&mut sheet);
        let last = if self.best.is_some() { "Last state" } else { "Solution" };
        for (label, state) in [(last, &self.solution), ("Best state", &self.best)] {
            state.iter().for_each(|state| state.describe(&mut sheet, label, self.problem.constraints));
        }
        if let Some(chip) = &self.chip {
            chip.describe(&mut sheet);
            chip.describe_pace(&mut sheet);
            sheet.gap();
            self.record.config.iter().for_each(|(section, keys)| describe_section(&mut sheet, section, keys));
        }
        sheet.finish()
    }
}

fn describe_section(sheet: &mut Sheet, section: &str, keys: &Json) {
    let Some(keys) = keys.as_object() else { return };
    let setting = |(at, (key, value))| {
        format!("{key} = {}{}", shortened(value), if at < keys.len() { "," } else { "" })
    };
    sheet.words(&format!("[{section}]"), (1..).zip(keys).map(setting), usize::MAX);
}

fn shortened(value: &Json) -> String {
    let text = printable(&value.to_string());
    match value {
        Json::Array(items) if text.len() > LONGEST_VALUE => format!("a list of {}", count(items.len())),
        Json::Object(fields) if text.len() > LONGEST_VALUE => format!("a table of {}", count(fields.len())),
        _ => text,
    }
}
