//! Waveforms, as the real binary writes them and an independent parser reads them back.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod dump;
mod files;
mod first_screen;
mod gtkwave;
mod learning;
mod race;
mod self_timed;
mod shipped;
mod signals;
mod whole;
mod windows;

use common::{Ran, Scratch, repo};
use dump::Dump;
use serde_json::Value;

/// Small runs that between them use every part of the chip. Each is a config and its settings.
const CHIPS: &[&str] = &[
    "trap.toml",
    "trap.toml chip.parallelism=d-processors timing.cycle_ns=0.002",
    "trap.toml chip.parallelism=one-port timing.cycle_ns=0.333",
    "trap.toml chip.update=random memory.weight_bits=2 timing.cycle_ns=12.5",
    "trap.toml chip.columns=2 chip.ports=3 chip.channels=1 chip.rows=2 chip.columns_per_chip=1 \
     timing.vertical_cascade_ns=400 timing.horizontal_cascade_ns=100 timing.learn_clocks=2",
    "trap.toml memory.bus_bits=100 memory.latency_ns=500 memory.count_load=true memory.fetch=on-change",
    "trap.toml chip.parallelism=one-port memory.latency_ns=300 memory.pipelined=true run.deadline_ns=200us",
    "trap.toml chip.columns=2 analogue.noise=0.2 analogue.gain_error=0.05 analogue.learning_step=0.5",
    "trap.toml chip.columns=2 chip.ports=2 memory.latency_ns=600 analogue.settling_ns=80 analogue.droop_per_us=0.05",
    "cryptarithm.toml chip.columns=3 chip.ports=5 chip.scan=neighbours run.max_convergence_cycles=30",
    "trap.toml chip.columns=2 memory.device=ddr4-3200 memory.cache_bits=480 memory.count_load=true timing.cycle_ns=10",
    "trap.toml chip.replicas=3 chip.columns=2 memory.bus_bits=200 memory.latency_ns=300 memory.count_load=true",
    "cryptarithm.toml chip.columns=3 memory.fetch=incremental memory.bus_bits=900 run.max_convergence_cycles=30",
    "trap.toml chip.columns=2 learning.when=every-cycle learning.decay_every=2 run.restart_after=7 memory.bus_bits=100 \
     timing.learn_clocks=1 run.max_convergence_cycles=20",
    "cryptarithm.toml learning.when=every-cycle learning.constraint_nodes=per-link learning.excess=logarithmic \
     learning.decay_every=3 run.restart_after=8 run.max_convergence_cycles=30",
];

/// The problem whose names no format takes as they are.
const AWKWARD: &str = r#"
[problem]
constraints = [{ all_different = ["room 1", "room_1", "room.1", "x[3]", "$end", "Zürich"] }]
[problem.variables]
"room 1" = ["a b", "$end", "?red?c", "Genève", "e}", "f"]
"room_1" = ["a b", "$end", "?red?c", "Genève", "e}", "f"]
"room.1" = ["a b", "$end", "?red?c"]
"x[3]" = ["Genève"]
"$end" = ["f", "e}"]
"Zürich" = ["f", "e}"]
"below zero" = [-200, -3]
"#;

/// Runs `chip`, one of [`CHIPS`] or the like, with more arguments.
fn run(scratch: &Scratch, chip: &str, more: &str) -> Ran {
    let mut words = chip.split_whitespace();
    let config = repo(&format!("configs/{}", words.next().unwrap()));
    let mut args = vec!["run", &config];
    args.extend(words.flat_map(|setting| ["--set", setting]).chain(more.split_whitespace()));
    scratch.genet(&args)
}

/// The report and the dump of a run.
fn traced(chip: &str, more: &str) -> (Value, Dump) {
    let scratch = Scratch::new();
    let report = run(&scratch, chip, &format!("--json --vcd run.vcd {more}")).json();
    (report, Dump::read(&scratch.path("run.vcd")))
}

fn cycle_ps(report: &Value) -> u64 {
    (report["config"]["timing"]["cycle_ns"].as_f64().unwrap() * 1e3).round() as u64
}
