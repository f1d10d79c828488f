//! All-different constraints, as slots that hold at most one variable.

use genet_csp::lower::Different;
use genet_csp::{Problem, limits};

use crate::set_up::SetUpError;

/// A variable of an all-different constraint. With value index `v` it takes slot `first_slot + v`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Member {
    pub var: u32,
    pub first_slot: u32,
}

#[derive(Clone, Debug)]
pub struct AllDifferent {
    pub members: Vec<Member>,
    pub slots: usize,
}

impl AllDifferent {
    /// Keys can be far apart, so the gaps between them get no slots.
    pub fn of(different: &Different, problem: &Problem) -> Result<AllDifferent, SetUpError> {
        let mut terms = different.terms.clone();
        terms.sort_unstable_by_key(|term| term.1);
        let mut members = Vec::with_capacity(terms.len());
        let (mut slots, mut end_key) = (0, i128::MIN);
        for (var, offset) in terms {
            let (key, size) = (i128::from(offset), i128::from(problem.domain(var).len()));
            let first_slot = slots - (end_key.max(key) - key);
            members.push(Member { var: var.0, first_slot: first_slot as u32 });
            (slots, end_key) = (slots.max(first_slot + size), end_key.max(key + size));
        }
        limits::within("keys in one all-different constraint", slots as u128, limits::NODES)?;
        Ok(AllDifferent { members, slots: slots as usize })
    }
}
