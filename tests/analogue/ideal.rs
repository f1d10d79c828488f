//! Circuits that are good enough act as ideal ones.

use genet_chip::{Amount, Mistakes, Parallelism, RunResult, RunSettings, Settings, Ties, Update};

use crate::bench::{effects, paper, queens, run};

fn designs() -> [Settings; 6] {
    let plain = Settings::default;
    [
        plain(),
        Settings { parallelism: Parallelism::DProcessors, ties: Ties::Lowest, ..plain() },
        Settings { parallelism: Parallelism::OnePort, weight_bits: 2, ..plain() },
        Settings { update: Some(Update::Synchronous), ties: Ties::Lowest, ..plain() },
        Settings { update: Some(Update::Random), ties: Ties::Deviation, ..plain() },
        Settings { columns: Some(Amount::Exactly(3)), channels: Some(2), rows: 2, ..plain() },
    ]
}

fn seeded(seed: u64) -> RunSettings {
    RunSettings { seed, max_convergence_cycles: 300, ..RunSettings::default() }
}

#[track_caller]
fn assert_flawless(analogue: RunResult, ideal: RunResult) {
    assert_eq!(analogue.mistakes, Some(Mistakes::default()));
    assert_eq!(RunResult { mistakes: None, ..analogue }, ideal);
}

#[test]
fn with_every_effect_at_zero_results_are_the_ideal_chips() {
    let small =
        designs().into_iter().flat_map(|design| (1..=10).map(move |seed| (queens(9), design.clone(), seed)));
    for (network, ideal, seed) in small.chain([(paper(), Settings::default(), 1)]) {
        let analogue = Settings { analogue: effects(|_| ()), ..ideal.clone() };
        assert_flawless(run(&network, &analogue, &seeded(seed)), run(&network, &ideal, &seeded(seed)));
    }
}

/// A quarter of a step is 6σ.
#[test]
fn offsets_within_the_margin_decide_as_deviation_ties_do() {
    let network = queens(9);
    for (design, seed) in designs().iter().flat_map(|design| (1..=10).map(move |seed| (design, seed))) {
        let ideal = Settings { ties: Ties::Deviation, ..design.clone() };
        let analogue = Settings { analogue: effects(|a| a.comparator_offset = 0.04), ..design.clone() };
        assert_flawless(run(&network, &analogue, &seeded(seed)), run(&network, &ideal, &seeded(seed)));
    }
}

#[test]
fn rails_below_every_contender_change_nothing() {
    let (network, ideal) = (paper(), Settings::default());
    let rails = effects(|a| (a.rail_volts, a.volts_per_step) = (Some(1.5), Some(0.25)));
    let unclipped = run(&network, &ideal, &seeded(1));
    assert!(unclipped.min_input.as_f64() < -6.0, "some levels must saturate");
    assert_flawless(run(&network, &Settings { analogue: rails, ..ideal }, &seeded(1)), unclipped);
}
