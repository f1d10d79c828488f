//! Computed connections and the address map.

use std::sync::Arc;

use genet_csp::{Lowered, Problem, Rule, Var};

use super::cases::{Dice, any_chip, simulate};
use crate::testing::{chip, network, problem, queens};
use crate::{Chip, Engine, Network, NodeId, Settings};

fn joined(network: &Network, node: u32) -> Vec<NodeId> {
    let mut all = Vec::new();
    network.for_each_joined(NodeId(node), |other, _| all.push(other));
    all.sort_unstable();
    all
}

/// Sets that overlap each other and listed pairs, over domains with holes.
fn overlapping_sets(dice: &mut Dice) -> Problem {
    let (sizes, mut constraints) = dice.binary(10);
    for _ in 0..dice.within(1, 4) {
        let members = (0..sizes.len() as u32).filter(|_| !dice.one_in(3)).collect::<Vec<_>>();
        let slope = dice.pick(&[-1, 0, 0, 1]);
        let terms = members.into_iter().map(|var| (Var(var), slope * i64::from(var)));
        constraints.push(Rule::AllDifferent(terms.collect()).into());
    }
    if sizes[0] > 2 {
        constraints.push(Rule::Clause(vec![(Var(0), 0), (Var(0), 2)]).into());
    }
    problem(&sizes, constraints)
}

#[test]
fn computed_connections_are_the_stored_ones() {
    let mut computed_cases = 0;
    for seed in 0..400 {
        let dice = &mut Dice::new(seed);
        let problem = if seed < 10 { queens(seed as u32 + 1) } else { overlapping_sets(dice) };
        let (stored, computed) =
            (network(&problem), Network::storing(&Lowered::of(&problem).unwrap(), 0).unwrap());
        computed_cases += u32::from(computed.plain_rows().is_none());
        assert_eq!(computed.connection_count(), stored.connection_count(), "seed {seed}");
        assert!(
            (0..stored.node_count()).all(|node| joined(&computed, node) == joined(&stored, node)),
            "seed {seed}"
        );
        assert!(stored.clusters().all(|c| computed.neighbours(c) == stored.neighbours(c)), "seed {seed}");

        let (settings, run) = (dice.free_settings(), dice.run());
        let Ok(stored) = Chip::lenient(Arc::new(stored), &settings) else { continue };
        let computed = Chip::lenient(Arc::new(computed), &settings).unwrap();
        for &engine in Engine::ALL {
            assert_eq!(simulate(&computed, &run, engine), simulate(&stored, &run, engine), "seed {seed}");
        }
    }
    assert!(computed_cases > 200);
}

#[test]
fn queens_have_as_many_connections_as_attacks() {
    // n²(n − 1)/2 along files, and n(n − 1)(2n − 1)/3 along diagonals.
    for n in [8u64, 200] {
        let expected = n * n * (n - 1) / 2 + n * (n - 1) * (2 * n - 1) / 3;
        assert_eq!(network(&queens(n as u32)).connection_count(), expected);
    }
}

#[test]
fn every_address_holds_a_word_of_its_own() {
    for seed in 0..200 {
        let dice = &mut Dice::new(seed);
        if let Some(chip) = any_chip(&dice.problem(false), &dice.free_settings()) {
            let map = chip.addresses();
            assert!((0..map.words()).all(|address| map.address(map.word(address)) == address), "seed {seed}");
        }
    }
}

#[test]
fn the_papers_chip_has_the_papers_size() {
    let hardware = *chip(&problem(&[6; 170], Vec::new()), &Settings::default()).hardware();
    assert_eq!((hardware.amplifiers, hardware.amplifier_ports, hardware.registers), (1_020, 172_380, 1_020));
    assert_eq!((hardware.word_bits, hardware.memory_bits), (96, 16_548_480));
}
