//! DIMACS CNF.

use super::ReadError;
use super::scanner::Scanner;
use crate::text::{counted, excerpt};
use crate::{Constraint, Domain, Origin, Problem, Rule, Var, Variables, limits};

const HEADER_HELP: &str = "a formula begins with a line like `p cnf 20 91`: its variables, then its clauses";
const CLAUSE_HELP: &str = "a clause looks like `1 -2 3 0`, and a comment begins with `c`";

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Problem, ReadError> {
    let mut scanner = Scanner::new(text, HEADER_HELP);
    let (declared, promised) = read_header(&mut scanner)?;
    scanner.syntax_help = CLAUSE_HELP;
    let (mut clauses, mut literals, mut count) = (Vec::<Constraint>::new(), Vec::new(), declared);
    while scanner.peek_past_comments().is_some_and(|next| next != b'%') {
        let (negative, number) = scanner.signed("a literal")?;
        if number == 0 {
            scanner.within("constraints", clauses.len() as u64 + 1, limits::CONSTRAINTS)?;
            clauses.push(Rule::Clause(literals.clone()).into());
            literals.clear();
        } else {
            let number = scanner.within("variables", number, limits::VARIABLES)?;
            count = count.max(number);
            literals.push((Var(number - 1), u32::from(!negative)));
        }
    }
    if !literals.is_empty() {
        if clauses.len() + 1 < promised {
            let message = format!("the file ends inside clause {} of {promised}", clauses.len() + 1);
            return Err(
                scanner.error(message, "if the file was cut short, fetch it again; end each clause with 0")
            );
        }
        warnings.push("the last clause does not end with 0: the file may be cut short".into());
        clauses.push(Rule::Clause(literals).into());
    }
    read_ending(&mut scanner)?;
    if count > declared {
        warnings.push(format!(
            "the header says {}, but the clauses use {count}",
            counted(declared as usize, "variable")
        ));
    }
    if clauses.len() != promised {
        let verdict = if clauses.len() < promised { "it may be cut short" } else { "all are used" };
        let found = clauses.len();
        warnings.push(format!(
            "the header says {}, but the file has {found}: {verdict}",
            counted(promised, "clause")
        ));
    }
    let origin = Origin::described(format!("formula of {}", counted(clauses.len(), "clause")));
    let variables =
        Variables::Numbered { prefix: "x", first: 1, count, domain: Domain::Range { first: 0, len: 2 } };
    Ok(Problem::new(variables, clauses, origin))
}

/// Reads the `p cnf` line, and gives its numbers of variables and of clauses.
fn read_header(scanner: &mut Scanner) -> Result<(u32, usize), ReadError> {
    let kind = scanner.problem_line()?;
    if kind != "cnf" {
        return Err(scanner.error(format!("`p {}` is not supported", excerpt(&kind)), HEADER_HELP));
    }
    let variables = scanner.number("the number of variables")?;
    let variables = scanner.within("variables", variables, limits::VARIABLES)?;
    let clauses = scanner.number("the number of clauses")?;
    let clauses = scanner.within("constraints", clauses, limits::CONSTRAINTS)?;
    scanner.end_line()?;
    Ok((variables, clauses as usize))
}

/// SATLIB's files end with `%` and `0`. A clause after that would be lost, so it is refused.
fn read_ending(scanner: &mut Scanner) -> Result<(), ReadError> {
    scanner.eat(b'%');
    scanner.peek_past_comments();
    scanner.eat(b'0');
    scanner.syntax_help = "`%` ends a formula, and a comment begins with `c`";
    scanner.peek_past_comments().map_or(Ok(()), |_| Err(scanner.unexpected("nothing after `%`")))
}
