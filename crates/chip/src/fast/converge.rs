//! The one fast loop. It is compiled once for each kind of [`Inputs`].

use std::sync::atomic::{AtomicBool, Ordering};

use super::inputs::{Inputs, Move};
use crate::components::CycleSummary;
use crate::observer::Watching;
use crate::state::State;
use crate::{RunSettings, Update};

/// The part of a run to simulate: how far it goes, what can stop it, and who observes it.
pub struct RunSegment<'s, 'w, 'o> {
    pub run: &'s RunSettings,
    pub convergence_cycles: u64,
    pub stop: &'s AtomicBool,
    pub observer: Watching<'w, 'o>,
    /// Scratch space for the moves that one group is granted.
    pub moves: &'s mut Vec<Move>,
}

#[inline(always)]
pub fn converge(inputs: &mut impl Inputs, state: &mut State, segment: &mut RunSegment) {
    let update = state.chip.design().update;
    let in_turn =
        update == Update::Asynchronous || state.chip.schedule().columns() == 1 && update != Update::Random;
    // Only a witness cares where a group of clusters that change in turn ends.
    let in_groups =
        !in_turn || state.ground_truth.as_ref().is_some_and(|ground_truth| ground_truth.violations.is_some());
    inputs.start(&state.on, segment.run, state.ground_truth.is_some());
    while state.goes_on()
        && state.controller.counters.convergence_cycles.0 < segment.convergence_cycles
        && !segment.stop.load(Ordering::Relaxed)
    {
        state.begin_cycle();
        let summary = if in_groups {
            visit_groups(inputs, state, segment, in_turn)
        } else {
            visit_in_turn(inputs, state, segment)
        };
        inputs.end_cycle();
        state.end_cycle(summary, |state| state.clocks_by_formula().total());
        if !summary.wanted_change {
            let (no_violation, truth) = inputs.find_violations();
            if state.begin_learning(no_violation, truth) {
                inputs.learn(
                    #[inline(always)]
                    |learnt| state.learnt(learnt, &mut segment.observer),
                );
                state.controller.end_learning();
            }
        }
        if let Some(observer) = &mut segment.observer {
            state.tell_cycle_end(state.clocks_by_formula().total(), *observer);
        }
    }
}

/// One convergence cycle in which each cluster sees all the changes before it.
#[inline(always)]
fn visit_in_turn(inputs: &mut impl Inputs, state: &mut State, segment: &mut RunSegment) -> CycleSummary {
    let (mut summary, mut ahead) = (CycleSummary::default(), 0..state.chip.network().cluster_count());
    while let Some(wanted) = inputs.next_move(ahead.clone(), &state.ties) {
        ahead.start = wanted.cluster.0 + 1;
        summary = CycleSummary { wanted_change: true, by_chance: summary.by_chance | wanted.by_chance };
        state.change(wanted.cluster, wanted.to, &mut segment.observer);
        inputs.switch(wanted.cluster, wanted.to);
    }
    summary
}

/// One convergence cycle. Groups in which no cluster wants to change are skipped.
#[inline(always)]
fn visit_groups(
    inputs: &mut impl Inputs,
    state: &mut State,
    segment: &mut RunSegment,
    in_turn: bool,
) -> CycleSummary {
    let (schedule, clusters) = (state.chip.schedule(), state.chip.network().cluster_count());
    let mut summary = CycleSummary::default();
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
                summary.wanted_change = true;
                if in_turn {
                    granted = Some(wanted);
                } else if state.arbiter.grants(wanted.cluster, state.ties.convergence_cycle) {
                    segment.moves.push(wanted);
                }
            }
            None if !in_group => return summary,
            None => {}
        }
        let group_ends = wanted.is_none();
        let mut queued = segment.moves.iter().copied();
        while let Some(change) = if group_ends { queued.next() } else { granted.take() } {
            summary.by_chance |= change.by_chance;
            state.change(change.cluster, change.to, &mut segment.observer);
            inputs.switch(change.cluster, change.to);
        }
        if group_ends {
            if in_turn || !segment.moves.is_empty() {
                state.latched();
            }
            summary.by_chance |= state.arbiter.is_random();
            segment.moves.clear();
            (ahead, in_group) = (ahead.end..clusters, false);
        }
    }
}
