//! A binary problem's forbidden pairs, for the formats that list them.

use super::{WriteError, WriteResult, check_size};
use crate::lower::Style;
use crate::{Lowered, Problem, Var};

/// The fewest bytes that any format spends on a forbidden pair.
const LEAST_BYTES_PER_PAIR: u128 = 6;

pub(super) fn binary(problem: &Problem, extension: &str) -> WriteResult<Lowered> {
    let lowered = Lowered::styled(problem, Style::Listed)?;
    if lowered.is_binary() && !lowered.contradictory {
        return Ok(lowered);
    }
    Err(WriteError::cannot_hold(
        extension,
        "this problem, which has constraints that are not on two variables",
    ))
}

/// Visits each two variables of each constraint, with their forbidden pairs of value indices.
pub(super) fn for_each(
    lowered: &Lowered,
    mut visit: impl FnMut(Var, Var, &[(u32, u32)]) -> WriteResult,
) -> WriteResult {
    let size = |var: Var| lowered.problem.domain(var).len();
    check_size(expected_pairs(lowered) * LEAST_BYTES_PER_PAIR)?;
    let mut listed = Vec::new();
    for pairs in &lowered.pairs {
        listed.clear();
        pairs.forbidden.for_each(|a, b| listed.push((a, b)));
        visit(pairs.x, pairs.y, &listed)?;
    }
    for different in &lowered.differents {
        for (at, &(x, x_offset)) in different.terms.iter().enumerate() {
            for &(y, y_offset) in &different.terms[at + 1..] {
                let partner = |a: u32| Some((a, u32::try_from(i64::from(a) + x_offset - y_offset).ok()?));
                listed.clear();
                listed.extend((0..size(x)).filter_map(partner).filter(|&(_, b)| b < size(y)));
                visit(x, y, &listed)?;
            }
        }
    }
    Ok(())
}

/// Estimates the forbidden pairs, assuming that two variables of an all-different set clash on half their values.
fn expected_pairs(lowered: &Lowered) -> u128 {
    let listed = lowered.pairs.iter().map(|pairs| u128::from(pairs.forbidden.len()));
    let regular = lowered.differents.iter().map(|different| {
        let values =
            different.terms.iter().map(|term| lowered.problem.domain(term.0).len()).min().unwrap_or(0);
        pair_count(different.terms.len() as u128) * u128::from(values.div_ceil(2))
    });
    listed.chain(regular).sum()
}

pub(super) fn pair_count(items: u128) -> u128 {
    items * items.saturating_sub(1) / 2
}
