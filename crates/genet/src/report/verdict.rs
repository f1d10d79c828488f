//! An assignment, judged against the constraints as they were written.

use genet_csp::check;
use serde::Serialize;

use super::Sheet;
use crate::problem::assignment::Assignment;
use crate::units::count;

const CONSTRAINTS_SHOWN: usize = 3;
/// An assignment that needs more lines than this shows only its start.
const MOST_LINES: usize = 11;

#[derive(Clone, Serialize)]
pub struct Verdict<'a> {
    /// The total cost of the violated constraints.
    pub cost: u64,
    /// Each by its name, or else by what it says.
    pub violated: Vec<String>,
    pub assignment: Assignment<'a>,
}

impl<'a> Verdict<'a> {
    /// An empty assignment, as of a problem with an empty domain, is not judged.
    pub fn of(assignment: Assignment<'a>) -> Verdict<'a> {
        let Assignment { problem, indices } = assignment;
        let violated = if indices.is_empty() { Vec::new() } else { check::violated(problem, indices) };
        Verdict {
            cost: if violated.is_empty() { 0 } else { check::cost(problem, indices) },
            violated: violated.into_iter().map(|at| check::describe(problem, at)).collect(),
            assignment,
        }
    }

    pub fn is_solution(&self) -> bool {
        self.violated.is_empty() && !self.assignment.indices.is_empty()
    }

    pub fn describe_violated(&self, sheet: &mut Sheet) {
        for (at, constraint) in self.violated.iter().take(CONSTRAINTS_SHOWN).enumerate() {
            let more = self.violated.len().saturating_sub(CONSTRAINTS_SHOWN);
            let is_cut = at + 1 == CONSTRAINTS_SHOWN && more > 0;
            let rest = if is_cut { format!(" … and {} more", count(more)) } else { String::new() };
            sheet.row(if at == 0 { "Violated" } else { "" }, format!("{constraint}{rest}"));
        }
    }

    pub fn describe_assignment(&self, sheet: &mut Sheet, label: &str) {
        let variables = self.assignment.indices.len();
        let fits = Sheet::default().words(label, self.assignment.words(), MOST_LINES) == variables;
        let shown = sheet.words(label, self.assignment.words(), if fits { MOST_LINES } else { 2 });
        if !fits {
            sheet.row(
                "",
                format!("… and {} more, which --json and --solution-out give", count(variables - shown)),
            );
        }
    }
}
