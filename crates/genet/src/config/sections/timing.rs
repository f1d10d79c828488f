//! `[timing]`

use crate::config::{Key, Kind, Recorded, Section};

/// The longest clock cycle or delay, in picoseconds.
const SECOND: u64 = 1_000_000_000_000;

pub const CYCLE: Kind = Kind::Time(2, SECOND);
pub const DELAY: Kind = Kind::Time(0, SECOND);

pub static SECTION: Section = Section {
    name: "timing",
    aliases: &[],
    doc: "The clock. The papers charge nothing for learning or cascading, so those costs default to zero.",
    recorded: Recorded::Always,
    keys: &[
        Key::new("cycle_ns", CYCLE, "The length of a clock cycle.").unit("ns").default("300"),
        Key::new(
            "learn_clocks",
            Kind::Integer(0, 1_000_000),
            "What each learning cycle takes beyond its memory accesses.",
        )
        .unit("clock cycles")
        .default("0"),
        Key::new(
            "vertical_cascade_ns",
            DELAY,
            "The delay of each stage that joins the comparators of two `rows`.",
        )
        .unit("ns")
        .default("0"),
        Key::new(
            "horizontal_cascade_ns",
            DELAY,
            "The delay of each stage that joins two chips side by side.",
        )
        .unit("ns")
        .default("0"),
    ],
};
