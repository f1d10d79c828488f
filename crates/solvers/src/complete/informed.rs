//! Informed backtracking (Minton et al., 1990): a tree search that a whole assignment guides.

use std::cell::RefCell;
use std::cmp::Reverse;

use genet_csp::draws::Stream;

use super::explore::{Flow, Guide, explore};
use super::{Lookahead, Network, Store, with_store};
use crate::Stop;
use crate::local::{Landscape, Tally, start_greedily};
use crate::run::Run;

/// The store holds the variables that are done, and the tally those and the ones that are left.
struct Repairs<'t, 'a> {
    tally: &'t RefCell<Tally<'a>>,
    /// Counting has to go on past a solution, until every variable is done.
    exhaustive: bool,
}

impl Guide for Repairs<'_, '_> {
    fn choose(&mut self, _: &Store, open: &[usize], stream: &mut Stream) -> Option<usize> {
        let tally = self.tally.borrow();
        let first = stream.index(open.len());
        let conflicted = (first..open.len()).chain(0..first).find(|&place| tally.is_conflicted(open[place]));
        conflicted.or(self.exhaustive.then_some(0))
    }

    fn order(&mut self, _: &mut Store, var: usize, values: &mut [u32], stream: &mut Stream) {
        let mut tally = self.tally.borrow_mut();
        let scores = tally.scores(var);
        stream.shuffle(values);
        values.sort_by_key(|&value| Reverse(scores[value as usize]));
    }

    fn assigned(&mut self, var: usize, value: u32) {
        self.tally.borrow_mut().set(var, value);
    }
}

pub fn informed(network: &Network, landscape: &Landscape, run: &mut Run) -> Result<(), Stop> {
    with_store(network, Lookahead::None, run, |store, run| {
        let mut tally = Tally::new(landscape);
        start_greedily(&mut tally, &mut run.stream, &mut run.budget)?;
        let tally = RefCell::new(tally);
        let mut guide = Repairs { tally: &tally, exhaustive: run.options.count };
        explore(store, &mut network.all_variables(), &mut guide, run, |_, run| {
            run.findings.add(1, || tally.borrow().values().to_vec());
            Ok(Flow::after_solution(run))
        })
    })
}
