//! Mismatch belongs to the physical parts of a die, and noise to a decision.

use std::collections::HashSet;

use genet_chip::{
    Amount, Analogue, Chip, ClusterId, Die, NodeId, Outcome, Parallelism, RunSettings, Settings,
};

use crate::bench::{assert_rate, effects, pairs, queens, run};
use crate::keys::with_settings;

fn rough(analogue: &mut Analogue) {
    (analogue.gain_error, analogue.amplifier_offset, analogue.comparator_offset) = (0.1, 0.1, 0.1);
    (analogue.converter_mismatch, analogue.noise) = (0.1, 0.1);
}

fn chip(design: Settings) -> Chip {
    Chip::new(queens(8), &Settings { analogue: effects(rough), ..design }).unwrap()
}

fn die(chip: &Chip, die_seed: u64, run_seed: u64) -> Die<'_> {
    let mut die = Die::new(chip.design().circuit.as_ref().unwrap(), chip.design(), chip.schedule());
    die.draw(die_seed, run_seed);
    die
}

fn distinct(values: impl Iterator<Item = f64>) -> usize {
    values.map(f64::to_bits).collect::<HashSet<_>>().len()
}

#[test]
fn a_chip_has_as_many_errors_as_it_has_parts() {
    for (columns, channels) in [(8, 8), (1, 8), (2, 3)] {
        let columns_set = Some(Amount::Exactly(columns));
        let chip = chip(Settings { columns: columns_set, channels: Some(channels), ..Settings::default() });
        let die = die(&chip, 1, 1);
        let all = || (0..64).map(|node| die.channel(NodeId(node)));
        let parts = (columns * channels) as usize;
        assert_eq!(distinct(all().map(|channel| channel.amplifier.gain)), parts);
        assert_eq!(distinct(all().map(|channel| channel.amplifier.offset)), parts);
        assert_eq!(distinct(all().map(|channel| channel.comparator_offset)), parts);
    }
}

#[test]
fn a_one_port_chip_passes_every_weight_through_the_same_converters() {
    for (parallelism, converters) in [(Parallelism::OnePort, 8), (Parallelism::DProcessors, 8 * 7)] {
        let chip = chip(Settings { parallelism, ..Settings::default() });
        let die = die(&chip, 1, 1);
        let outputs = (0..8 * 8 * 7).map(|at| die.convert(ClusterId(at % 8), at / 8 % 8, at / 64, 1_000));
        assert_eq!(distinct(outputs), converters);
    }
}

#[test]
fn the_dies_seed_draws_the_mismatch_and_the_runs_seed_the_noise() {
    let chip = chip(Settings::default());
    let errors = |die_seed, run_seed, convergence_cycle| {
        let die = die(&chip, die_seed, run_seed);
        let channel = *die.channel(NodeId(5));
        (channel, die.seen(NodeId(5), -channel.comparator_offset, convergence_cycle))
    };
    let (mismatch, noise) = errors(1, 1, 0);
    let same = |other: (_, f64)| (other.0 == mismatch, other.1 == noise);
    assert_eq!(same(errors(1, 1, 0)), (true, true));
    assert_eq!(same(errors(2, 1, 0)), (false, true));
    assert_eq!(same(errors(1, 2, 0)), (true, false));
    assert_eq!(same(errors(1, 1, 1)), (true, false));
}

/// A chip that holds a solution signals it unless a channel in use lies 0.5 too low, which is 2σ here.
#[test]
fn yield_falls_with_the_number_of_channels_in_use() {
    const DIES: u64 = 2_000;
    const ONE_CHANNEL: f64 = 0.977_250;
    let network = pairs(10);
    let solution =
        RunSettings { initial: Some([0, 1].repeat(10)), max_convergence_cycles: 1, ..RunSettings::default() };
    for (parallelism, channels) in [(Parallelism::Full, 20), (Parallelism::DProcessors, 2)] {
        let settings = Settings {
            parallelism,
            analogue: effects(|a| a.comparator_offset = 0.25),
            ..Settings::default()
        };
        let outcome =
            |die| run(&network, &settings, &RunSettings { die_seed: Some(die), ..solution.clone() }).outcome;
        let working = (0..DIES).filter(|&die| outcome(die) == Outcome::Solved).count();
        assert_rate(working as u64, DIES, ONE_CHANNEL.powi(channels));
    }
}

/// The shares are those of a separate implementation. They are met with one run on each die.
#[test]
fn yields_on_the_papers_problem_match_a_separate_model() {
    for (parallelism, shares) in [("full", [1.0, 0.6, 0.03]), ("d-processors", [1.0, 0.96, 0.7])] {
        for (sigma, share) in [0.1, 0.2, 0.3].into_iter().zip(shares) {
            let command = ["estimate", "tests/golden/paper.csp", "--dies", "400", "--trials", "1", "--json"];
            let settings = format!("chip.parallelism={parallelism} analogue.comparator_offset={sigma}");
            let found = with_settings(&command, &settings).json()["latencies"][0]["yield"].as_f64().unwrap();
            assert_rate((400.0 * found).round() as u64, 400, share);
        }
    }
}
