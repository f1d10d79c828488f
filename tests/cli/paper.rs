//! The papers' own problems.

use serde_json::json;

use crate::common::genet;
use crate::{numbers, run, whole, with};

fn instance(config: &str, seed: u64, more: &[&str]) -> serde_json::Value {
    let seeds = [format!("problem.seed={seed}"), format!("run.seed={seed}")];
    run(config, &[&[seeds[0].as_str(), seeds[1].as_str()], more].concat())
}

#[test]
fn every_instance_is_solved_in_just_over_100_convergence_cycles() {
    let mut total = 0;
    for seed in 1..=30 {
        let mut convergence_cycles = Vec::new();
        for (config, clocks) in [("full", 1), ("d-processors", 170), ("one-port", 28_730)] {
            let report = instance(&format!("configs/{config}.toml"), seed, &[]);
            let taken = whole(&report["convergence_cycles"]);
            assert_eq!((&report["outcome"], &report["violations"]), (&json!("solved"), &json!(0)));
            assert_eq!(report["clock_cycles"], taken * clocks);
            assert_eq!(report["time_ns"].as_f64(), Some((taken * clocks * 300) as f64));
            convergence_cycles.push(taken);
        }
        assert_eq!(convergence_cycles, [convergence_cycles[0]; 3]);
        total += convergence_cycles[0];
    }
    assert!((80..130).contains(&(total / 30)), "the mean is {}", total / 30);
}

#[test]
fn the_synchronous_chip_solves_next_to_none_and_says_why() {
    let settings = ["chip.update=synchronous", "run.max_convergence_cycles=500"];
    let solved =
        (1..=20).filter(|&seed| instance("configs/full.toml", seed, &settings)["outcome"] == "solved");
    assert!(solved.count() <= 1);
    genet(&with("run", "configs/full.toml", &settings))
        .exits(1)
        .says(&["at the same moment", "chip.update=arbitrated"]);
}

#[test]
fn the_chip_learns_its_way_out_of_the_trap() {
    for seed in 1..=10 {
        let report = run("configs/trap.toml", &[&format!("run.seed={seed}"), "run.initial=1,3,1,3,1"]);
        assert_eq!(numbers(&report), [2; 5]);
        assert!(whole(&report["learning_cycles"]) > 0);
    }
}

#[test]
fn the_oscillator_oscillates_unless_arbitrated() {
    let report = run("configs/oscillator.toml", &[]);
    assert_eq!((&report["outcome"], &report["convergence_cycles"]), (&json!("oscillating"), &json!(2)));
    assert_eq!(numbers(&run("configs/oscillator.toml", &["chip.update=arbitrated"])), [2, 1]);
}

#[test]
fn no_two_queens_attack() {
    let columns = numbers(&run("configs/queens.toml", &["problem.variables=30"]));
    assert_eq!(columns.len(), 30);
    for (row, column) in columns.iter().enumerate() {
        assert!((1..=30).contains(column));
        for (apart, other) in (1..).zip(&columns[row + 1..]) {
            assert!(column != other && (column - other).abs() != apart);
        }
    }
}
