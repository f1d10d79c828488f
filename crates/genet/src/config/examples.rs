//! The configs that `genet init` copies.

use super::device::DEVICES;
use super::process::PROCESSES;

macro_rules! built_in {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/configs/", $name, ".toml")))),+]
    };
}

/// Each example's name and text.
pub const EXAMPLES: &[(&str, &str)] = built_in![
    "full",
    "d-processors",
    "one-port",
    "clocked",
    "self-timed",
    "cascade",
    "sram",
    "dram",
    "part",
    "analogue",
    "priced",
    "trap",
    "oscillator",
    "map-colouring",
    "queens",
    "timetable",
    "overconstrained",
    "sudoku",
    "cryptarithm",
    "car-sequencing",
    "schedule",
];

/// The text of an example, or of a built-in memory device or process.
pub fn find(wanted: &str) -> Option<&'static str> {
    EXAMPLES
        .iter()
        .chain(DEVICES)
        .chain(PROCESSES)
        .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
        .map(|(_, text)| *text)
}
