//! Model RB files (`.csp`): each line `i j: (a b) …` lists forbidden pairs, counted from 0.

use std::sync::Arc;

use super::scanner::Scanner;
use super::{ReadError, ReadOptions};
use crate::generate::count;
use crate::text::counted;
use crate::{Domain, Origin, PairSet, Problem, Rule, Var, Variables, limits};

const SYNTAX_HELP: &str =
    "a line looks like `0 1: (2 3) (4 5)`: two variables, then their forbidden pairs of values";

/// The file's numbers, which have to be read to the end before the domain size is known.
#[derive(Default)]
struct PairLists {
    /// Each line's two variables, and how many of `pairs` it lists.
    lines: Vec<(Var, Var, usize)>,
    pairs: Vec<(u32, u32)>,
    variables: u32,
    domain: u32,
}

pub(super) fn read(
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Problem, ReadError> {
    let mut scanner = Scanner::new(text, SYNTAX_HELP);
    let mut lists = PairLists::default();
    while scanner.peek_past_percent_comments().is_some() {
        lists.read_line(&mut scanner)?;
    }
    if !text.ends_with(['\n', '\r']) && lists.looks_truncated() {
        warnings.push("the last line has fewer pairs than all the others: the file may be cut short".into());
    }
    let count = size("variables", lists.variables, options.variables, limits::VARIABLES)?;
    let len = size("domain", lists.domain, options.domain, limits::DOMAIN)?;
    limits::value_pairs(lists.lines.len() as u128 * u128::from(len) * u128::from(len))?;
    let mut rest = lists.pairs.iter();
    let constraints = lists.lines.iter().map(|&(x, y, listed)| {
        let mut pairs = PairSet::empty(len, len);
        rest.by_ref().take(listed).for_each(|&(a, b)| pairs.insert(a, b));
        Rule::Forbidden { x, y, pairs: Arc::new(pairs) }.into()
    });
    let variables =
        Variables::Numbered { prefix: "x", first: 0, count, domain: Domain::Range { first: 0, len } };
    let description = format!("{} of forbidden pairs", counted(lists.lines.len(), "list"));
    Ok(Problem::new(variables, constraints.collect(), Origin::described(description)))
}

impl PairLists {
    fn read_line(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        let x = index(scanner, "a variable", "variables", limits::VARIABLES, &mut self.variables)?;
        let y = index(scanner, "a second variable", "variables", limits::VARIABLES, &mut self.variables)?;
        if x == y {
            return Err(
                scanner.error(format!("variable {x} is paired with itself"), "name two different variables")
            );
        }
        scanner.within("constraints", self.lines.len() as u64 + 1, limits::CONSTRAINTS)?;
        scanner.expect(b':')?;
        let before = self.pairs.len();
        while scanner.eat(b'(') {
            let a = index(scanner, "a value", "values in a domain", limits::DOMAIN, &mut self.domain)?;
            scanner.eat(b',');
            let b = index(scanner, "a second value", "values in a domain", limits::DOMAIN, &mut self.domain)?;
            scanner.expect(b')')?;
            self.pairs.push((a, b));
        }
        self.lines.push((Var(x), Var(y), self.pairs.len() - before));
        scanner.end_line()
    }

    /// Model RB gives every line the same number of pairs, so a shorter last line suggests a truncated file.
    fn looks_truncated(&self) -> bool {
        let [first, others @ .., last] = &self.lines[..] else { return false };
        !others.is_empty() && last.2 < first.2 && others.iter().all(|line| line.2 == first.2)
    }
}

/// Reads an index, and raises `size` to hold it.
#[inline]
fn index(
    scanner: &mut Scanner,
    what: &str,
    counts: &'static str,
    limit: u64,
    size: &mut u32,
) -> Result<u32, ReadError> {
    let index = scanner.number(what)?;
    if index >= u64::from(*size) {
        *size = scanner.within(counts, index + 1, limit)?;
    }
    Ok(index as u32)
}

/// Gives the size that the file implies, or the larger one that the option `key` asks for.
fn size(key: &'static str, implied: u32, given: Option<u64>, limit: u64) -> Result<u32, ReadError> {
    let (message, cure) = match given {
        Some(given) if given >= u64::from(implied) => return Ok(count(key, given, limit)?),
        None if implied > 0 => return Ok(implied),
        Some(given) => (
            format!("`{key}` is {given}, but the file needs {implied}"),
            format!("give at least {implied}, or leave `{key}` out"),
        ),
        None => {
            ("the file lists no forbidden pair".into(), format!("check the file, or set `problem.{key}`"))
        }
    };
    Err(ReadError::new(message, cure).of_option(key))
}
