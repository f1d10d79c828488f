//! Tells the form of a solution file from its content, and reads the simplest form: values in order.

use std::borrow::Cow;

use super::assignment::{PartialAssignment, SolutionFile};
use super::{instantiation, named, solver_output};
use crate::formats::scanner::Scanner;
use crate::formats::{ReadError, unpack};
use crate::text::{self, counted};
use crate::{Problem, Value};

const FORMS_HELP: &str = "a solution file has `name = value` lines, a solver's `s` and `v` or `l` lines, an XCSP3 \
                          <instantiation>, or just the values in order";

/// Reads what [`solution`](super::solution) or [`refutation`](super::refutation) wrote, or what another SAT or
/// XCSP3 solver printed. An error means that the file is malformed, whatever the problem is.
pub fn read_solution(bytes: &[u8], problem: &Problem) -> Result<SolutionFile, ReadError> {
    let bytes = unpack::unpack(bytes)?;
    let text = text::decode(&bytes);
    let text = &*without_colour_codes(&text);
    let has_bare_xml =
        || text.split(['\n', '\r']).any(|line| line.trim_start().starts_with("<instantiation"));
    if text.trim_start().starts_with('<') || has_bare_xml() {
        instantiation::read(text, text, problem)
    } else if solver_output::is_present(text) {
        solver_output::read(text, problem)
    } else if named::is_present(text) {
        named::read(text, problem)
    } else {
        read_in_order(text, problem)
    }
}

/// Replaces a terminal's colour codes by as many spaces. The solver ACE prints them even into a file.
fn without_colour_codes(text: &str) -> Cow<'_, str> {
    let mut plain = Cow::Borrowed(text);
    for (start, opening) in text.match_indices("\x1b[") {
        let rest = text[start + opening.len()..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        if let Some(after) = rest.strip_prefix('m') {
            let end = text.len() - after.len();
            plain.to_mut().replace_range(start..end, &" ".repeat(end - start));
        }
    }
    plain
}

/// Reads a number for each variable in turn, as car sequencing has them.
fn read_in_order(text: &str, problem: &Problem) -> Result<SolutionFile, ReadError> {
    let mut scanner = Scanner::new(text, FORMS_HELP);
    let mut numbers = Vec::new();
    while scanner.peek_past_percent_comments().is_some() {
        let (negative, magnitude) = scanner.signed("a solution")?;
        let number = if negative { 0i64.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() };
        numbers.push(number.ok_or_else(|| scanner.error("this number does not fit in 64 bits", FORMS_HELP))?);
        let _ = scanner.eat(b',') || scanner.eat(b';');
    }
    let expected = problem.variable_count();
    if numbers.is_empty() && expected > 0 {
        return Err(ReadError::new("the file holds no solution", FORMS_HELP));
    }
    if numbers.len() != expected {
        let (found, expected) = (counted(numbers.len(), "value"), counted(expected, "variable"));
        return Ok(SolutionFile::Misfit(format!("it has {found}, but the problem has {expected}")));
    }
    let mut assignment = PartialAssignment::new(problem);
    problem.variables().zip(numbers).for_each(|(var, number)| assignment.set(var, &Value::Int(number)));
    Ok(assignment.finish())
}
