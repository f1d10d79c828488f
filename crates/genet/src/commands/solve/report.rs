//! What `genet solve` prints.

use genet_csp::{Problem, Value};
use genet_solvers::{Answer, Count, Outcome, Solver, Stop, UNASSIGNED};
use serde::{Serialize, Serializer};

use crate::config::Record;
use crate::report::{ProblemFacts, Sheet};
use crate::units::{count, counted, printable, time};

const ASSIGNMENT_LINES: usize = 4;

pub struct Report<'a> {
    pub problem: &'a Problem,
    pub solver: Solver,
    pub answer: &'a Answer,
    /// Those that are in no constraint, and were kept out of the count.
    pub uncounted_variables: usize,
    /// Host time, with preparing the problem and checking the solution.
    pub seconds: f64,
}

#[derive(Serialize)]
pub struct Json<'a> {
    #[serde(flatten)]
    record: Record,
    problem: ProblemFacts,
    solver: &'static str,
    outcome: &'static str,
    stopped_by: Option<&'static str>,
    steps: u64,
    step_unit: &'static str,
    #[serde(flatten)]
    counts: Option<Counts>,
    violations: Option<u64>,
    assignment: Option<Partial<'a>>,
    host_seconds: f64,
    host_search_seconds: f64,
}

#[derive(Serialize)]
struct Counts {
    /// None where only the lower bound is known.
    solutions: Option<u64>,
    solutions_at_least: u64,
    uncounted_variables: usize,
}

/// An assignment in which a variable may have no value, which is `null` in JSON.
#[derive(Clone, Copy)]
struct Partial<'a>(&'a Problem, &'a [u32]);

impl<'a> Partial<'a> {
    fn entries(self) -> impl Iterator<Item = (std::borrow::Cow<'a, str>, Option<Value>)> {
        let Partial(problem, indices) = self;
        let entry = move |(var, &index)| {
            (problem.name(var), (index != UNASSIGNED).then(|| problem.domain(var).value(index)))
        };
        problem.variables().zip(indices).map(entry)
    }
}

impl Serialize for Partial<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = |value| match value {
            Value::Int(number) => serde_json::Value::from(number),
            Value::Word(word) => serde_json::Value::from(&*word),
        };
        serializer.collect_map(self.entries().map(|(name, value)| (name, value.map(json))))
    }
}

impl<'a> Report<'a> {
    pub fn solution(&self) -> Option<&'a [u32]> {
        let whole = |values: &&[u32]| self.answer.violations == Some(0) && !values.contains(&UNASSIGNED);
        self.answer.assignment.as_deref().filter(whole)
    }

    fn assignment(&self) -> Option<Partial<'a>> {
        self.answer.assignment.as_deref().map(|indices| Partial(self.problem, indices))
    }

    pub fn json(&self, record: Record) -> Json<'a> {
        let Report { answer, uncounted_variables, .. } = *self;
        Json {
            record,
            problem: ProblemFacts::of(self.problem),
            solver: self.solver.word(),
            outcome: answer.outcome.word(),
            stopped_by: match answer.outcome {
                Outcome::Stopped(Stop::Steps) => Some("steps"),
                Outcome::Stopped(Stop::Time) => Some("time"),
                Outcome::Stopped(Stop::Memory) => Some("memory"),
                _ => None,
            },
            steps: answer.steps,
            step_unit: self.solver.step(),
            counts: answer.solutions.map(|solutions| match solutions {
                Count::Exactly(all) => {
                    Counts { solutions: Some(all), solutions_at_least: all, uncounted_variables }
                }
                Count::AtLeast(some) => {
                    Counts { solutions: None, solutions_at_least: some, uncounted_variables }
                }
            }),
            violations: answer.violations,
            assignment: self.assignment(),
            host_seconds: self.seconds,
            host_search_seconds: answer.search_seconds,
        }
    }

    pub fn text(&self) -> String {
        let mut sheet = Sheet::default();
        ProblemFacts::of(self.problem).describe(&mut sheet);
        sheet.row("Solver", format!("{}. {}", self.solver, self.solver.about()));
        sheet.gap();
        sheet.row("Outcome", format!("{}: {}", self.answer.outcome.word(), self.explanation()));
        match self.answer.solutions {
            Some(Count::Exactly(all)) => sheet.row("Solutions", count(all)),
            Some(Count::AtLeast(some)) => sheet.row("Solutions", format!("at least {}", count(some))),
            None => {}
        }
        if self.uncounted_variables > 0 {
            let free = counted(self.uncounted_variables, "variable");
            sheet.row(
                "",
                format!("as is usual for XCSP3, the count leaves out {free} that no constraint has"),
            );
        }
        sheet.row("Steps", format!("{} ({})", count(self.answer.steps), self.solver.step()));
        let [search, all] = [self.answer.search_seconds, self.seconds].map(|seconds| time(seconds * 1e9));
        sheet.row("Host time", format!("{search} searching, {all} with preparing and checking (measured)"));
        self.describe_assignment(&mut sheet);
        sheet.finish()
    }

    fn explanation(&self) -> String {
        let cause = match self.answer.outcome {
            Outcome::Solved => {
                return "the solution is checked against the constraints as written".to_owned();
            }
            Outcome::Unsatisfiable => return "the problem has no solution".to_owned(),
            Outcome::Stopped(Stop::Steps) => "it ran out of steps (--max-steps)",
            Outcome::Stopped(Stop::Time) => "it ran out of time (--time-limit)",
            Outcome::Stopped(Stop::Memory) => "its tables outgrew their memory; try --solver mac",
            Outcome::Stopped(Stop::Interrupt) => "it was stopped",
        };
        let meaning = match (self.solution(), self.solver.is_complete()) {
            (Some(_), _) => "It found a solution, and did not finish counting.",
            (None, true) => "There may still be a solution.",
            (None, false) => "There may still be a solution; a complete solver such as mac can tell.",
        };
        format!("{cause}. {meaning}")
    }

    fn describe_assignment(&self, sheet: &mut Sheet) {
        let Some(assignment) = self.assignment() else { return };
        if self.solution().is_none() {
            let violations = counted(self.answer.violations.unwrap_or(0), "violation");
            sheet.row(
                "Nearest",
                match assignment.1.iter().filter(|&&index| index == UNASSIGNED).count() {
                    0 => violations,
                    missing => {
                        format!("{violations}, counting {} without a value", counted(missing, "variable"))
                    }
                },
            );
        }
        let word = |(name, value): (_, Option<Value>)| {
            printable(&format!("{name}={}", value.map_or("?".to_owned(), |value| value.to_string())))
        };
        let hidden =
            assignment.1.len() - sheet.words("Assignment", assignment.entries().map(word), ASSIGNMENT_LINES);
        if hidden > 0 {
            sheet.row("", format!("and {} more, which --json lists", count(hidden)));
        }
    }
}
