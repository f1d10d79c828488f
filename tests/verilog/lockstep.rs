//! The RTL and the stepped engine, clock cycle by clock cycle.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use genet_chip::{Outcome, Scan, Ties, Update, Word};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::cases::Case;
use crate::tools::{edit, icarus};

/// `GENET_RTL_CASES` asks for more.
const CASES: u64 = 200;

/// What the test bench must print with `+trace`: a line for each clock cycle, and the report.
fn expected(case: &Case) -> (Vec<String>, Value) {
    let mut engine = case.chip.stepped_after(&case.run, 0, &AtomicBool::new(false)).unwrap().unwrap();
    let network = case.chip.network();
    let mut lines = Vec::new();
    while let Some(phase) = engine.tick(&mut None) {
        let mut registers = vec!['0'; network.node_count() as usize];
        for (cluster, &on) in network.clusters().zip(engine.on()) {
            registers[network.node(cluster, on).index()] = '1';
        }
        lines.push(format!("{} {phase} {}", lines.len() + 1, registers.iter().rev().collect::<String>()));
    }
    let (result, clocks) = (engine.result(), engine.clocks());
    let report = json!({
        "outcome": result.outcome.word(),
        "convergence_cycles": result.counters.convergence_cycles.0,
        "learning_cycles": result.counters.learning_cycles,
        "clock_cycles": clocks.total().0,
        "clocks_by_phase": {
            "load": clocks.load, "sum": clocks.sum, "stall": clocks.stall, "cascade": clocks.cascade,
            "learn": clocks.learn,
        },
        "nodes": result.nodes,
    });
    (lines, report)
}

/// The first thing in which a test bench's output differs from the engine.
pub fn difference(case: &Case, printed: &str) -> Option<String> {
    let (lines, report) = expected(case);
    let mut printed = printed.lines();
    for line in lines {
        let found = printed.next().unwrap_or_default();
        if found != line {
            return Some(format!("the engine has `{line}`, and the RTL `{found}`"));
        }
    }
    let found = printed.next().unwrap_or_default();
    let same = serde_json::from_str::<Value>(found).is_ok_and(|found| found == report);
    (!same).then(|| format!("the engine ends with {report}, and the RTL with {found}"))
}

fn difference_in_icarus(case: &Case, folder: &Path) -> Option<String> {
    difference(case, &icarus(folder, &["+trace"]).ok().stdout)
}

#[test]
#[ignore = "needs iverilog"]
fn the_registers_and_the_phase_are_the_engines_at_every_clock_cycle() {
    let cases = std::env::var("GENET_RTL_CASES").map_or(CASES, |cases| cases.parse().unwrap());
    (0..cases).into_par_iter().for_each(|seed| {
        let case = Case::drawn(seed);
        let found = difference_in_icarus(&case, case.export().root());
        assert_eq!(found, None, "case {seed}: {:#?}", case.chip.design());
    });
}

fn learns(case: &Case) -> bool {
    case.result().counters.learning_cycles > 1
}

fn keeps_words(case: &Case) -> bool {
    !case.chip.schedule().residents().is_empty() && !case.chip.design().memory_is_free()
}

fn has_columns(case: &Case, update: Update) -> bool {
    case.chip.design().update == update && case.chip.schedule().columns() > 1
}

#[test]
fn the_cases_reach_every_rule() {
    type Property = (&'static str, fn(&Case) -> bool);
    let properties: [Property; 20] = [
        ("solved", |case| case.result().outcome == Outcome::Solved),
        ("limit", |case| case.result().outcome == Outcome::Limit),
        ("stalled", |case| case.result().outcome == Outcome::Stalled),
        ("oscillating", |case| case.result().outcome == Outcome::Oscillating),
        ("ripples", |case| case.result().ripple_depth > Some(1)),
        ("synchronous", |case| has_columns(case, Update::Synchronous)),
        ("arbitrated", |case| has_columns(case, Update::Arbitrated)),
        ("deviation", |case| case.chip.design().ties == Ties::Deviation),
        ("neighbours", |case| case.chip.design().scan == Scan::Neighbours),
        ("one port", |case| case.chip.design().ports == 1 && case.chip.schedule().columns() == 1),
        ("passes", |case| case.chip.design().width() < case.chip.network().largest_cluster()),
        ("idle columns", |case| case.chip.network().cluster_count() % case.chip.schedule().columns() > 0),
        ("saturation", |case| case.result().counters.saturations > 0 && learns(case)),
        ("load", |case| case.result().clocks.load > 0),
        ("vertical", |case| case.chip.design().vertical_delay.0 > 0),
        ("horizontal", |case| case.chip.design().horizontal_delay.0 > 0),
        ("pipelined", |case| case.chip.design().pipelined && case.chip.design().latency.0 > 0),
        ("learning over a bus", |case| case.chip.design().bus_bits.is_some() && learns(case)),
        ("kept words", |case| keeps_words(case) && learns(case)),
        ("some keep words", |case| keeps_words(case) && case.chip.schedule().groups() > 1),
    ];
    let cases: Vec<Case> = (0..CASES).map(Case::drawn).collect();
    for (name, holds) in properties {
        let count = cases.iter().filter(|case| holds(case)).count();
        assert!(count >= 3, "only {count} cases have: {name}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn an_error_of_one_clock_cycle_is_caught() {
    let case = Case::with(|case| {
        let design = case.chip.design();
        let delays = [design.latency.0, design.horizontal_delay.0, design.learn_clocks.into()];
        !delays.contains(&0) && learns(case) && case.result().counters.state_changes > 0
    });
    assert_eq!(difference_in_icarus(&case, case.export().root()), None);
    for (file, right, wrong) in [
        ("genet_chip.v", "in_clocks(LATENCY_PS)", "in_clocks(LATENCY_PS) + 1"),
        ("genet_controller.v", ".CLOCKS(LEARN_CLOCKS)", ".CLOCKS(LEARN_CLOCKS + 1)"),
        // This one latches before the cascade has ended, and leaves every total as it was.
        ("genet_chip.v", ".start_nodes, .latch,", ".start_nodes, .latch(summing && has_more == 0),"),
    ] {
        let folder = case.export();
        edit(&folder.path(file), right, wrong);
        assert_ne!(difference_in_icarus(&case, folder.root()), None, "{wrong}");
    }
}

#[test]
fn the_image_follows_the_engines_map_of_addresses() {
    for case in (0..30).map(Case::drawn) {
        let image = case.export().read("weights.hex");
        let mut words = image.lines().filter(|line| !line.starts_with("//"));
        let (network, design) = (case.chip.network(), case.chip.design());
        for address in 0..case.chip.addresses().words() {
            let Word::Weights { cluster, pass, from } = case.chip.addresses().word(address) else {
                panic!("no case has a constraint node");
            };
            let mut ones = Vec::new();
            network.for_each_joined(from, |to, _| {
                if network.cluster_of(to) == cluster && network.place_of(to) / design.width() == pass {
                    ones.push(network.place_of(to) % design.width() * design.weight_bits);
                }
            });
            ones.sort_unstable();
            let digits = words.next().unwrap().chars().rev().map(|digit| digit.to_digit(16).unwrap());
            let bits = digits.flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1));
            assert_eq!((0..).zip(bits).filter(|bit| bit.1 == 1).map(|bit| bit.0).collect::<Vec<u32>>(), ones);
        }
        assert_eq!(words.collect::<Vec<_>>(), ["0"]);
    }
}
