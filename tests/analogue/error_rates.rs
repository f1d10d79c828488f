//! Each random effect alone, against the error rate of one decision.
//!
//! Every cluster sees inputs of −1, on the node that is on, and 0. With half a step of hysteresis it wrongly
//! stays if errors close a gap of 0.5, and it wrongly signals `no_violation` if they lift that node by 0.5.

use genet_chip::{Analogue, Mistakes, Outcome, RunSettings, Scan, Settings, Update};

use crate::bench::{assert_rate, effects, first_colour, graph, pairs, run};

const DECISIONS: u32 = 8_000;
const SIGMA: f64 = 0.5;
/// The chance that one error of σ passes 0.5 in a given direction: Q(1).
const ONE_ERROR: f64 = 0.158_655;
/// The same for the difference of two: Q(1/√2).
const TWO_ERRORS: f64 = 0.239_750;

fn design(edit: impl FnOnce(&mut Analogue)) -> Settings {
    let update = Some(Update::Synchronous);
    Settings { analogue: effects(edit), update, scan: Scan::Neighbours, ..Settings::default() }
}

#[track_caller]
fn check(settings: Settings, wrong_winner: f64, wrong_flag: f64) {
    let network = pairs(DECISIONS / 2);
    let once = RunSettings { max_convergence_cycles: 1, ..first_colour(&network) };
    let mistakes = run(&network, &settings, &once).mistakes.unwrap();
    assert_rate(mistakes.wrong_decisions, DECISIONS.into(), wrong_winner);
    assert_rate(mistakes.wrong_flags, DECISIONS.into(), wrong_flag);
}

#[test]
fn noise_and_offsets_fall_on_both_nodes() {
    check(design(|a| a.noise = SIGMA), TWO_ERRORS, ONE_ERROR);
    check(design(|a| a.comparator_offset = SIGMA), TWO_ERRORS, ONE_ERROR);
    check(design(|a| a.amplifier_offset = SIGMA), TWO_ERRORS, ONE_ERROR);
}

#[test]
fn independent_errors_add_in_squares() {
    let all = |a: &mut Analogue| {
        (a.noise, a.comparator_offset, a.amplifier_offset) = (1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0)
    };
    check(design(all), TWO_ERRORS, ONE_ERROR);
}

#[test]
fn gain_errors_leave_an_input_of_zero_alone() {
    check(design(|a| a.gain_error = SIGMA), ONE_ERROR, ONE_ERROR);
    check(design(|a| a.converter_mismatch = SIGMA), ONE_ERROR, ONE_ERROR);
}

#[test]
fn a_cascade_stage_offsets_only_the_rows_behind_it() {
    check(Settings { rows: 2, channels: Some(1), ..design(|a| a.cascade_error = SIGMA) }, ONE_ERROR, 0.0);
}

#[test]
fn hysteresis_of_a_whole_step_refuses_a_node_that_is_one_step_better() {
    check(design(|a| a.hysteresis = Some(0.999)), 0.0, 0.0);
    check(design(|a| a.hysteresis = Some(1.0)), 1.0, 0.0);
}

#[test]
fn a_null_reference_outside_the_first_step_gives_wrong_flags() {
    check(design(|a| a.null_reference = -1.0), 0.0, 0.0);
    check(design(|a| a.null_reference = -1.001), 0.0, 1.0);
}

#[test]
fn a_reference_that_is_too_low_signals_a_false_solution() {
    let triangle = graph(3, [(0, 1), (1, 2), (0, 2)]);
    let settings = Settings { analogue: effects(|a| a.null_reference = -1.5), ..Settings::default() };
    let result = run(&triangle, &settings, &first_colour(&triangle));
    assert_eq!((result.outcome, result.violations), (Outcome::FalseSolution, 1));
}

#[test]
fn a_reference_that_is_too_high_misses_the_solution() {
    let settings = Settings { analogue: effects(|a| a.null_reference = 0.0), ..Settings::default() };
    let result = run(&pairs(1), &settings, &first_colour(&pairs(1)));
    assert_eq!((result.outcome, result.violations), (Outcome::Stalled, 0));
    // In the first convergence cycle only the second cluster is free of violations; in the next, both are.
    assert_eq!(result.mistakes, Some(Mistakes { wrong_decisions: 0, wrong_flags: 3, missed_solutions: 1 }));
}
