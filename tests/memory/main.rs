//! A fixed part and a real memory, as a user meets them.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod device_files;
mod part;
mod reports;
mod traces;

use common::{Ran, Scratch};

/// 20 clusters of 4 nodes, on which a run learns.
const SMALL: &str =
    "problem = { kind = 'random', variables = 20, domain = 4, density = 0.4, compatibility = 0.75 }
chip.update = 'arbitrated'
timing.cycle_ns = 2
";

/// A folder that holds [`SMALL`] as `small.toml`.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.toml", SMALL);
    scratch
}

/// Runs a command line with `--set` for each of some settings.
fn with(scratch: &Scratch, line: &str, settings: &str) -> Ran {
    let settings: String = settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
    scratch.run(&format!("{line}{settings}"))
}
