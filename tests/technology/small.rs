//! One small chip with a process, and ways to ask about it.

use serde_json::Value;

use crate::common::{Ran, Scratch};

/// 20 clusters of 4 nodes, on which a run learns.
pub const SMALL: &str =
    "problem = { kind = 'random', variables = 20, domain = 4, density = 0.4, compatibility = 0.8 }
chip.update = 'arbitrated'
memory.weight_bits = 8
technology.process = 'sky130'
";

/// A folder that holds [`SMALL`] as `small.toml`.
pub fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.toml", SMALL);
    scratch
}

/// Runs a command on [`SMALL`], with `--set` for each of some settings.
pub fn with(command: &str, settings: &str) -> Ran {
    let settings: String = settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
    scratch().run(&format!("{command} small.toml{settings}"))
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub fn assert_near(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-6 * a.abs().max(b.abs()), "{a} is not {b}");
}
