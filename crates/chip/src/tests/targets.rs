//! How a run ends when its target cost is met.

use std::sync::atomic::AtomicBool;

use super::cases::{NEVER, simulate};
use crate::testing::{chip, colouring};
use crate::{Chip, Engine, FastEngine, Outcome, Picoseconds, RunSettings, Settings};

const CYCLE: u64 = 300_000;

/// A path of three vertices in one colour. It starts at a cost of 2, and its first convergence cycle solves
/// it.
fn path(target_cost: u64) -> (Chip, RunSettings) {
    let run =
        RunSettings { initial: Some(vec![0; 3]), target_cost: Some(target_cost), ..RunSettings::default() };
    (chip(&colouring(3, 2, &[(0, 1), (1, 2)]), &Settings::default()), run)
}

/// The outcome and the convergence cycles, on which both engines and a trial agree.
fn ending(target_cost: u64, deadline: Option<u64>, max_convergence_cycles: u64) -> (Outcome, u64) {
    let (chip, run) = path(target_cost);
    let run = RunSettings { deadline: deadline.map(Picoseconds), max_convergence_cycles, ..run };
    let result = simulate(&chip, &run, Engine::Stepped);
    assert_eq!(simulate(&chip, &run, Engine::Fast), result);
    assert_eq!(FastEngine::new(&chip).trial(&run, &NEVER).outcome, result.outcome);
    (result.outcome, result.counters.convergence_cycles.0)
}

#[test]
fn a_solution_that_there_is_no_time_to_signal_still_meets_the_target() {
    assert_eq!(ending(1, Some(CYCLE), 9), (Outcome::TargetReached, 1));
    assert_eq!(ending(1, None, 1), (Outcome::TargetReached, 1));
    assert_eq!(ending(1, Some(2 * CYCLE), 2), (Outcome::Solved, 2));
}

#[test]
fn a_deadline_before_the_first_cycle_judges_the_start_state() {
    assert_eq!(ending(2, Some(CYCLE - 1), 9), (Outcome::TargetReached, 0));
    assert_eq!(ending(1, Some(CYCLE - 1), 9), (Outcome::Deadline, 0));
}

#[test]
fn a_stopped_run_is_interrupted_whatever_its_cost() {
    let (chip, run) = path(2);
    for &engine in Engine::ALL {
        assert_eq!(
            chip.run(&run, engine, &AtomicBool::new(true), None).unwrap().outcome,
            Outcome::Interrupted
        );
    }
}
