//! Model RB files.

use super::{WriteError, WriteResult, Written, check_size, connections, one_domain_size};
use crate::Problem;

pub(super) fn write(problem: &Problem, out: &mut Written) -> WriteResult {
    let domain = one_domain_size(problem, ".csp")?;
    let lowered = connections::binary(problem, ".csp")?;
    if !lowered.removed.is_empty() {
        return Err(WriteError::cannot_hold(".csp", "a constraint on one variable"));
    }
    let last = problem.variable_count() as u32 - 1;
    let (mut names_last_variable, mut names_last_value) = (false, false);
    connections::for_each(&lowered, |x, y, pairs| {
        names_last_variable |= x.max(y).0 == last;
        write!(out, "{} {}:", x.0, y.0);
        for &(a, b) in pairs {
            names_last_value |= a.max(b) == domain - 1;
            write!(out, " ({a} {b})");
        }
        writeln!(out);
        check_size(out.bytes.len() as u128)
    })?;
    // The format has no header: its sizes are its largest indices.
    if !names_last_value {
        return Err(WriteError::cannot_hold(
            ".csp",
            "this problem, as no forbidden pair shows how large its domains are",
        ));
    }
    if !names_last_variable {
        writeln!(out, "0 {last}:");
    }
    out.warn_of_numbering(problem, "x", 0, 0);
    Ok(())
}
