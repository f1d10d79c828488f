//! The configs that `genet init` copies.

use super::device::DEVICES;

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
    "cascade",
    "sram",
    "dram",
    "part",
    "analogue",
    "trap",
    "oscillator",
    "map-colouring",
    "queens",
    "timetable",
    "overconstrained",
    "sudoku",
    "cryptarithm",
    "car-sequencing",
];

/// The text of an example, or of a built-in memory device.
pub fn find(wanted: &str) -> Option<&'static str> {
    EXAMPLES.iter().chain(DEVICES).find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, text)| *text)
}
