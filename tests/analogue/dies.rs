//! Mismatch belongs to the physical parts of a die, and noise to a decision.

use std::collections::HashSet;

use genet_chip::{Amount, Analogue, Chip, ClusterId, Die, NodeId, Parallelism, Settings};

use crate::bench::{effects, queens};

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
