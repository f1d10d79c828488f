//! Reads the lines that solvers print: `s` for the verdict, `v` for values, and `l` for a vertex's colour.
//!
//! Every other line is taken for a log and skipped, as not all solvers begin those with `c`.

use super::assignment::PartialAssignment;
use super::instantiation;
use crate::formats::ReadError;
use crate::formats::scanner::Scanner;
use crate::{Objective, Problem, Value};

const LITERALS_HELP: &str = "a line of values looks like `v 1 -2 3`, and the last one ends with 0";
const COLOUR_HELP: &str = "a line looks like `l 7 2`: a vertex, then its colour";

#[derive(Clone, Copy, PartialEq)]
enum Tag {
    Verdict { unsatisfiable: bool },
    Values,
    Colour,
}

pub(super) fn is_present(text: &str) -> bool {
    next_tag(&mut Scanner::new(text, "")).is_some()
}

/// Moves to the next line that has a tag, and past the tag. The scanner must be between two lines.
fn next_tag(scanner: &mut Scanner) -> Option<Tag> {
    loop {
        scanner.peek_across_lines()?;
        let first = scanner.word();
        let second = scanner.peek_word();
        let is =
            |word: &str, choices: [&str; 2]| choices.iter().any(|known| known.eq_ignore_ascii_case(word));
        let says_none = |word| is(word, ["UNSATISFIABLE", "UNSAT"]);
        match first {
            // A problem may have variables with the names of tags.
            _ if second.starts_with('=') => {}
            "s" | "S" => return Some(Tag::Verdict { unsatisfiable: says_none(second) }),
            "v" | "V" => return Some(Tag::Values),
            "l" | "L" => return Some(Tag::Colour),
            // MiniSat's result file has a bare verdict, and then literals with no tag.
            _ if second.is_empty() && says_none(first) => return Some(Tag::Verdict { unsatisfiable: true }),
            _ if second.is_empty() && is(first, ["SATISFIABLE", "SAT"]) => {
                let has_literals = matches!(scanner.peek_across_lines(), Some(b'-' | b'0'..=b'9'));
                return Some(if has_literals { Tag::Values } else { Tag::Verdict { unsatisfiable: false } });
            }
            _ => {}
        }
        scanner.skip_line();
    }
}

/// Gives `None` if the file says that there is no solution.
pub(super) fn read<'a>(text: &str, problem: &'a Problem) -> Result<Option<PartialAssignment<'a>>, ReadError> {
    let scanner = &mut Scanner::new(text, LITERALS_HELP);
    let mut colours = PartialAssignment::new(problem);
    let (mut literals, mut xml_lines) = (Vec::new(), Vec::new());
    let (mut refuted_at, mut has_colours) = (None, false);
    while let Some(tag) = next_tag(scanner) {
        let start = scanner.span().end;
        match tag {
            Tag::Verdict { unsatisfiable } => {
                scanner.skip_line();
                refuted_at = unsatisfiable.then(|| scanner.span()).or(refuted_at);
            }
            Tag::Values if !xml_lines.is_empty() || scanner.peek() == Some(b'<') => {
                scanner.skip_line();
                xml_lines.push(start..scanner.span().end);
            }
            Tag::Values
                if is_bit_string(scanner.peek_word(), problem)
                    && (problem.variable_count() > 1 || literals.is_empty()) =>
            {
                literals =
                    scanner.word().bytes().zip(1..).map(|(bit, number)| (bit == b'0', number)).collect();
                scanner.end_line()?;
            }
            Tag::Values => read_literals(scanner, &mut literals)?,
            Tag::Colour => {
                read_colour(scanner, &mut colours)?;
                has_colours = true;
            }
        }
    }
    let kinds = [!literals.is_empty(), !xml_lines.is_empty(), has_colours];
    match (kinds, refuted_at) {
        ([false, false, false], Some(_)) => Ok(None),
        (_, Some(span)) => {
            let message = "the file says that there is no solution, but also gives values";
            Err(ReadError::new(message, "keep the output of one run only").at(text, span))
        }
        ([false, false, false], None) if problem.variable_count() > 0 => {
            let cure = "check that the solver found a solution, and that it was asked to print it";
            Err(ReadError::new("the file has a verdict, but no values", cure))
        }
        ([true, false, false], None) => Ok(Some(assign_literals(&literals, problem))),
        ([false, true, false], None) => {
            // Everything else is blanked out, so that positions in the XML are positions in the file.
            let mut xml = String::with_capacity(text.len());
            for line in xml_lines {
                xml.extend(std::iter::repeat_n(' ', line.start - xml.len()));
                xml.push_str(&text[line]);
            }
            instantiation::read(text, &xml, problem).map(Some)
        }
        ([false, false, _], None) => Ok(Some(colours)),
        _ => Err(ReadError::new("the file gives values in two forms", "keep the output of one run only")),
    }
}

/// MaxSAT solvers print a 0 or a 1 for each variable, with no space. A word that could be a literal is taken for one,
/// unless it has a digit for every variable of such a problem.
fn is_bit_string(word: &str, problem: &Problem) -> bool {
    let count = problem.variable_count();
    let is_no_literal =
        word.len() > 1 && (word.starts_with('0') || word.parse().map_or(true, |it: usize| it > count));
    matches!(problem.objective(), Some(Objective::Cost))
        && word.bytes().all(|digit| matches!(digit, b'0' | b'1'))
        && (is_no_literal || word.len() == count)
}

/// Adds a line's literals, each as its sign and its number. A literal after the closing 0 begins a new
/// assignment, which replaces the one before.
fn read_literals(scanner: &mut Scanner, literals: &mut Vec<(bool, u64)>) -> Result<(), ReadError> {
    scanner.syntax_help = LITERALS_HELP;
    while scanner.peek().is_some_and(|next| !matches!(next, b'c' | b'#')) {
        if is_closed(literals) {
            literals.clear();
        }
        literals.push(scanner.signed("a literal")?);
    }
    scanner.end_line()
}

fn is_closed(literals: &[(bool, u64)]) -> bool {
    matches!(literals.last(), Some((_, 0)))
}

fn assign_literals<'a>(literals: &[(bool, u64)], problem: &'a Problem) -> PartialAssignment<'a> {
    let mut assignment = PartialAssignment::new(problem);
    if problem.variables().any(|var| problem.domain(var).len() > 2) {
        assignment.unclear(|| "it has literals, but the problem's variables are not Boolean".into());
    }
    for &(negative, number) in literals.iter().filter(|literal| literal.1 > 0) {
        if let Some(var) = assignment.numbered("variable", number) {
            assignment.set(var, &Value::Int(i64::from(!negative)));
        }
    }
    // Without the closing 0, a variable may be missing because the file was cut short.
    assignment.omits_irrelevant = is_closed(literals);
    assignment
}

fn read_colour(scanner: &mut Scanner, colours: &mut PartialAssignment) -> Result<(), ReadError> {
    scanner.syntax_help = COLOUR_HELP;
    let vertex = scanner.number("a vertex")?;
    let colour = scanner.number_in("a colour", 0..=u32::MAX.into())?;
    if let Some(var) = colours.numbered("vertex", vertex) {
        colours.set(var, &Value::Int(colour.into()));
    }
    scanner.end_line()
}
