//! Writes an assignment in the convention of the format that its problem came in.

use crate::formats::Format;
use crate::{Problem, Value, Var, check};

/// The text of a solution file. A problem whose format has no convention gets lines of `name = value`.
///
/// The text claims to be a solution only if the checker accepts the assignment.
pub fn solution(problem: &Problem, format: Option<Format>, assignment: &[u32]) -> String {
    let solved = check::is_solution(problem, assignment);
    let value = |var: Var| problem.domain(var).value(assignment[var.index()]);
    let each = |show: &dyn Fn(Var) -> String| problem.variables().map(show).collect::<Vec<_>>();
    match format {
        Some(Format::Xcsp3) => format!(
            "<instantiation{}>\n  <list> {} </list>\n  <values> {} </values>\n</instantiation>\n",
            if solved { " type=\"solution\"" } else { "" },
            each(&|var| problem.name(var).into_owned()).join(" "),
            each(&|var| value(var).to_string()).join(" "),
        ),
        Some(Format::Cnf) => {
            let mut literals =
                each(&|var| format!("{}{}", if assignment[var.index()] == 1 { "" } else { "-" }, var.0 + 1));
            literals.push("0".into());
            let lines: String = literals.chunks(10).map(|line| format!("v {}\n", line.join(" "))).collect();
            format!("s {}\n{lines}", if solved { "SATISFIABLE" } else { "UNKNOWN" })
        }
        Some(Format::Col) if solved => {
            // The format's K is the number of colours used, and they run from 1 to K.
            let mut used = assignment.to_vec();
            used.sort_unstable();
            used.dedup();
            let colour = |var: Var| used.partition_point(|&index| index <= assignment[var.index()]);
            let lines = each(&|var| format!("l {} {}\n", var.0 + 1, colour(var)));
            format!("s col {}\n{}", used.len(), lines.concat())
        }
        Some(Format::Col) => {
            let lines = each(&|var| format!("l {} {}\n", var.0 + 1, value(var)));
            format!("c not a proper colouring\n{}", lines.concat())
        }
        Some(Format::Carseq) => each(&|var| value(var).to_string()).join(" ") + "\n",
        Some(Format::Csp) | None => each(&|var| match value(var) {
            Value::Int(number) => format!("{} = {number}\n", toml_key(&problem.name(var))),
            Value::Word(word) => format!("{} = {}\n", toml_key(&problem.name(var)), toml_string(&word)),
        })
        .concat(),
    }
}

/// The text of a solution file for a problem that a complete solver proved to have no solution.
///
/// SAT and XCSP3 solvers print this line. The other formats have no convention, and borrow it.
pub fn refutation(_format: Option<Format>) -> String {
    "s UNSATISFIABLE\n".into()
}

/// A variable's name as a TOML key, in quotes where TOML needs them.
fn toml_key(name: &str) -> String {
    let is_bare = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_bare { name.into() } else { toml_string(name) }
}

fn toml_string(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
