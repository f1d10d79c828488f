//! Variables that are in no constraint.

use genet_csp::Lowered;

/// Leaves each variable that is in no constraint only its first value, so that it does not multiply a count.
/// Gives how many there are.
pub fn pin_free_variables(lowered: &mut Lowered) -> usize {
    let problem = &lowered.problem;
    let mut free = vec![true; problem.variable_count()];
    for constraint in problem.constraints() {
        constraint.rule.scope().into_iter().for_each(|var| free[var.index()] = false);
    }
    let pinned = problem.variables().filter(|var| free[var.index()]);
    let values = |var| (1..problem.domain(var).len()).map(move |value| (var, value));
    lowered.removed.extend(pinned.clone().flat_map(values));
    lowered.removed.sort_unstable();
    pinned.count()
}
