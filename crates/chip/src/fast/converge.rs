//! The one fast loop. It is compiled once for each kind of [`Inputs`].

use std::sync::atomic::{AtomicBool, Ordering};

use super::inputs::{Inputs, Move};
use crate::components::Visit;
use crate::observer::Watching;
use crate::state::State;
use crate::{RunSettings, Update};

/// How far to go, and who is told.
pub struct Stretch<'s, 'w, 'o> {
    pub run: &'s RunSettings,
    pub convergence_cycles: u64,
    pub stop: &'s AtomicBool,
    pub observer: Watching<'w, 'o>,
    /// Room for one group's moves.
    pub moves: &'s mut Vec<Move>,
}

#[inline(always)]
pub fn converge(inputs: &mut impl Inputs, state: &mut State, stretch: &mut Stretch) {
    let update = state.chip.design().update;
    let in_turn =
        update == Update::Asynchronous || state.chip.schedule().columns() == 1 && update != Update::Random;
    // Only a witness cares where a group of clusters that change in turn ends.
    let in_groups = !in_turn || state.witness.as_ref().is_some_and(|witness| witness.truth.is_some());
    inputs.start(&state.on, stretch.run, state.witness.is_some());
    while state.goes_on()
        && state.controller.counters.convergence_cycles.0 < stretch.convergence_cycles
        && !stretch.stop.load(Ordering::Relaxed)
    {
        state.begin_cycle();
        let visit = if in_groups {
            visit_groups(inputs, state, stretch, in_turn)
        } else {
            visit_in_turn(inputs, state, stretch)
        };
        inputs.end_cycle();
        state.end_cycle(visit, |state| state.clocks_by_formula().total());
        if !visit.wanted_change {
            let (no_violation, truth) = inputs.find_violations();
            if state.begin_learning(no_violation, truth) {
                inputs.learn(
                    #[inline(always)]
                    |learnt| state.learnt(learnt, &mut stretch.observer),
                );
                state.controller.end_learning();
            }
        }
        if let Some(observer) = &mut stretch.observer {
            state.tell_cycle_end(state.clocks_by_formula().total(), *observer);
        }
    }
}

/// One convergence cycle in which each cluster sees all the changes before it.
#[inline(always)]
fn visit_in_turn(inputs: &mut impl Inputs, state: &mut State, stretch: &mut Stretch) -> Visit {
    let (mut visit, mut ahead) = (Visit::default(), 0..state.chip.network().cluster_count());
    while let Some(wanted) = inputs.next_move(ahead.clone(), &state.ties) {
        ahead.start = wanted.cluster.0 + 1;
        visit = Visit { wanted_change: true, by_chance: visit.by_chance | wanted.by_chance };
        state.change(wanted.cluster, wanted.to, &mut stretch.observer);
        inputs.switch(wanted.cluster, wanted.to);
    }
    visit
}

/// One convergence cycle. Groups in which no cluster wants to change are skipped.
#[inline(always)]
fn visit_groups(inputs: &mut impl Inputs, state: &mut State, stretch: &mut Stretch, in_turn: bool) -> Visit {
    let (schedule, clusters) = (state.chip.schedule(), state.chip.network().cluster_count());
    let mut visit = Visit::default();
    // Until a cluster wants to change, the search runs on over the ends of groups.
    let (mut ahead, mut in_group) = (0..clusters, false);
    loop {
        let wanted = inputs.next_move(ahead.clone(), &state.ties);
        let mut granted = None;
        match wanted {
            Some(wanted) => {
                if !in_group {
                    let group = schedule.group(schedule.group_of(wanted.cluster));
                    (ahead.end, in_group) = (group.end, true);
                    state.arbiter.begin_group(group);
                }
                ahead.start = wanted.cluster.0 + 1;
                visit.wanted_change = true;
                if in_turn {
                    granted = Some(wanted);
                } else if state.arbiter.grants(wanted.cluster, state.ties.convergence_cycle) {
                    stretch.moves.push(wanted);
                }
            }
            None if !in_group => return visit,
            None => {}
        }
        let group_ends = wanted.is_none();
        let mut queued = stretch.moves.iter().copied();
        while let Some(change) = if group_ends { queued.next() } else { granted.take() } {
            visit.by_chance |= change.by_chance;
            state.change(change.cluster, change.to, &mut stretch.observer);
            inputs.switch(change.cluster, change.to);
        }
        if group_ends {
            if in_turn || !stretch.moves.is_empty() {
                state.latched();
            }
            visit.by_chance |= state.arbiter.gambles();
            stretch.moves.clear();
            (ahead, in_group) = (ahead.end..clusters, false);
        }
    }
}
