//! Informed backtracking (Minton et al., 1990): a tree search that a whole assignment guides.

use std::cell::RefCell;
use std::cmp::Reverse;

use genet_csp::draws::Stream;

use super::explore::{Flow, Guide, explore};
use super::{ConstraintNetwork, DomainStore, Lookahead, with_store};
use crate::Stop;
use crate::local::{ConflictState, Landscape, start_greedily};
use crate::run::SolverRun;

/// Guides the search by a whole assignment. The store holds only the variables that are repaired, and the
/// conflict state holds all of them.
struct RepairGuide<'t, 'a> {
    state: &'t RefCell<ConflictState<'a>>,
    /// Counting has to go on past a solution, until every variable is done.
    exhaustive: bool,
}

impl Guide for RepairGuide<'_, '_> {
    fn choose(&mut self, _: &mut DomainStore, open: &[usize], stream: &mut Stream) -> Option<usize> {
        let state = self.state.borrow();
        let first = stream.index(open.len());
        let conflicted = (first..open.len()).chain(0..first).find(|&place| state.is_conflicted(open[place]));
        conflicted.or(self.exhaustive.then_some(0))
    }

    fn order(
        &mut self,
        _: &mut DomainStore,
        var: usize,
        values: &mut [u32],
        run: &mut SolverRun,
    ) -> Result<(), Stop> {
        let mut state = self.state.borrow_mut();
        let scores = state.scores(var);
        run.stream.shuffle(values);
        values.sort_by_key(|&value| Reverse(scores[value as usize]));
        Ok(())
    }

    fn assigned(&mut self, var: usize, value: u32) {
        self.state.borrow_mut().set(var, value);
    }
}

pub fn informed(network: &ConstraintNetwork, landscape: &Landscape, run: &mut SolverRun) -> Result<(), Stop> {
    with_store(network, Lookahead::None, run, |store, run| {
        let mut state = ConflictState::new(landscape);
        start_greedily(&mut state, &mut run.stream, &mut run.budget)?;
        let state = RefCell::new(state);
        let mut guide = RepairGuide { state: &state, exhaustive: run.options.count };
        explore(store, &mut network.all_variables(), &mut guide, run, |_, run| {
            run.findings.add(1, || state.borrow().values().to_vec());
            Ok(Flow::after_solution(run))
        })
    })
}
