//! Each fixed effect alone, against the level that circuit analysis gives for six weights of −1.

use genet_chip::{Analogue, Parallelism, Picoseconds, RunSettings, Settings};

use crate::bench::{effects, first_colour, first_levels, graph, run, star};

fn full(edit: impl FnOnce(&mut Analogue)) -> Settings {
    Settings { analogue: effects(edit), cycle: Picoseconds(100_000), ..Settings::default() }
}

fn one_port(edit: impl FnOnce(&mut Analogue)) -> Settings {
    Settings { parallelism: Parallelism::OnePort, ..full(edit) }
}

fn rails(analogue: &mut Analogue) {
    (analogue.rail_volts, analogue.volts_per_step) = (Some(1.0), Some(0.25));
}

#[track_caller]
fn check(settings: Settings, expected: [f64; 2]) {
    let levels = first_levels(star(6), &settings);
    let agree = levels.iter().zip(expected).all(|(level, expected)| (level - expected).abs() < 1e-9);
    assert!(agree && levels.len() == 2, "{levels:?} is not {expected:?}");
}

#[test]
fn finite_gain_shrinks_a_level_by_the_noise_gain() {
    check(full(|a| a.open_loop_gain = Some(70.0)), [-6.0 / 1.1, 0.0]);
}

#[test]
fn finite_gain_shrinks_a_held_sum_again_at_each_step() {
    let geometric: f64 = (1..=6).map(|rounds| 1.1_f64.powi(-rounds)).sum();
    check(one_port(|a| a.open_loop_gain = Some(30.0)), [-geometric, 0.0]);
}

#[test]
fn levels_stop_at_the_rail() {
    check(full(rails), [-4.0, 0.0]);
    check(one_port(rails), [-4.0, 0.0]);
}

#[test]
fn a_level_shift_trades_the_upper_rail_for_range_below() {
    let shifted = |level_shift| {
        move |a: &mut Analogue| {
            rails(a);
            a.level_shift = level_shift;
        }
    };
    check(full(shifted(1.5)), [-5.5, 0.0]);
    check(full(shifted(4.5)), [-6.0, -0.5]);
    // Only the first step's loss to the upper rail stays in a held sum, and that step has a weight.
    check(one_port(shifted(5.5)), [-6.5, -1.5]);
}

#[test]
fn a_level_settles_exponentially() {
    check(full(|a| a.settling_ns = 50.0), [-6.0 * (1.0 - (-2.0_f64).exp()), 0.0]);
    check(one_port(|a| a.settling_ns = 50.0), [-6.0 * (1.0 - (-2.0_f64).exp()), 0.0]);
}

/// A level of −1 passes the hysteresis of 0.5 after τ·ln 2, which is 69.3 ns.
#[test]
fn a_cycle_too_short_to_settle_gives_a_wrong_decision() {
    let pair = star(1);
    let wrong_decisions = |ps| {
        let settings = Settings { cycle: Picoseconds(ps), ..full(|a| a.settling_ns = 100.0) };
        let once = RunSettings { max_convergence_cycles: 1, ..first_colour(&pair) };
        run(&pair, &settings, &once).mistakes.unwrap().wrong_decisions
    };
    assert_eq!([69_300, 69_400].map(wrong_decisions), [2, 0]);
}

#[test]
fn each_weight_droops_for_as_long_as_it_is_held() {
    let held = |us_a_step: f64| -(0..6).map(|steps| (-0.5 * us_a_step * f64::from(steps)).exp()).sum::<f64>();
    let droops = one_port(|a| a.droop_per_us = 0.5);
    check(droops.clone(), [held(0.1), 0.0]);
    // The latency adds two clock cycles to each step.
    check(Settings { latency: Some(Picoseconds(200_000)), ..droops }, [held(0.3), 0.0]);
}

#[test]
fn a_converter_rounds_each_weight_to_a_code() {
    let codes =
        |full_scale| full(|a| (a.converter_bits, a.converter_full_scale) = (Some(2), Some(full_scale)));
    check(codes(2.25), [-6.0 * 0.75, 0.0]);
    check(codes(0.375), [-6.0 * 0.375, 0.0]);
    check(codes(6.75), [0.0, 0.0]);
}

/// A triangle in two colours always has one violated connection, so it learns in its first quiet cycle.
#[test]
fn learning_takes_its_step_from_a_weight() {
    let triangle = graph(3, [(0, 1), (1, 2), (0, 2)]);
    let twice = RunSettings { max_convergence_cycles: 2, ..first_colour(&triangle) };
    for step in [0.1, 0.25, 1.0, 3.0] {
        let result = run(&triangle, &full(|a| a.learning_step = step), &twice);
        assert_eq!((result.counters.learning_cycles, result.min_weight.as_f64()), (1, -1.0 - step));
    }
}
