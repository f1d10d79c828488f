//! How far an assignment is from a solution, counted as the chip counts it.

use std::collections::HashSet;

use genet_csp::{Lowered, Var};

use crate::UNASSIGNED;

/// Past this many variables on one key, their pairs are counted and not listed.
const LISTED: usize = 64;

/// The pairs of variables that clash, and the constraint nodes that are violated. A variable that has no
/// value counts once, in place of its constraints, so only a solution has none.
pub fn violations(lowered: &Lowered, assignment: &[u32]) -> u64 {
    let value = |var: Var| Some(assignment[var.index()]).filter(|&value| value != UNASSIGNED);
    let mut clashes = HashSet::new();
    for pairs in &lowered.pairs {
        if value(pairs.x).zip(value(pairs.y)).is_some_and(|(a, b)| pairs.forbidden.contains(a, b)) {
            clashes.insert((pairs.x.min(pairs.y), pairs.x.max(pairs.y)));
        }
    }
    let mut unlisted = 0;
    for different in &lowered.differents {
        let key = |&(var, offset): &(Var, i64)| Some((i128::from(value(var)?) + i128::from(offset), var));
        let mut keys: Vec<_> = different.terms.iter().filter_map(key).collect();
        keys.sort_unstable();
        for same in keys.chunk_by(|a, b| a.0 == b.0) {
            if same.len() > LISTED {
                unlisted += same.len() * (same.len() - 1) / 2;
                continue;
            }
            for (at, first) in same.iter().enumerate() {
                clashes.extend(same[at + 1..].iter().map(|second| (first.1, second.1)));
            }
        }
    }
    let sums = lowered.sums.iter().filter(|sum| {
        let terms = sum.terms.iter().map(|(var, coefficients)| Some(coefficients[value(*var)? as usize]));
        terms.sum::<Option<i64>>().is_some_and(|total| total > sum.bound)
    });
    let tables = lowered.tables.iter().filter(|table| {
        table.scope.iter().all(|&var| value(var).is_some()) && !table.holds(&lowered.problem, assignment)
    });
    let removed = lowered.removed.iter().filter(|&&(var, removed)| value(var) == Some(removed));
    let missing = assignment.iter().filter(|&&value| value == UNASSIGNED).count();
    (clashes.len() + unlisted + missing + sums.count() + tables.count() + removed.count()) as u64
}
