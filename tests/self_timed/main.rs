//! The self-timed chip: its reports and studies, and its engine against Icarus Verilog and ngspice.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod keys;
mod reports;
mod spice;
mod studies;
mod technology;
mod verilog;

use common::{Ran, genet};
use serde_json::Value;

/// The papers' problem, with a wire of 5% of a cluster's delay.
const PAPER: &str = "configs/self-timed.toml";
const TRAP: &str = "configs/trap.toml chip.update=self-timed";

/// Runs a command on `chip`, which is a config and its settings, with more arguments.
fn on(command: &str, chip: &str, more: &str) -> Ran {
    let mut words = chip.split_whitespace();
    let mut args: Vec<&str> = command.split(' ').chain(words.next()).collect();
    args.extend(words.flat_map(|setting| ["--set", setting]).chain(more.split_whitespace()));
    genet(&args)
}

fn run(chip: &str) -> Value {
    on("run", chip, "--json").json()
}

fn number(report: &Value, pointer: &str) -> f64 {
    report.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no number at {pointer}"))
}
