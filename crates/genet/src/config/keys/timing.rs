//! `[timing]`

use genet_chip::Picoseconds;
use genet_technology::Cycle;

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub const ANY_CYCLE: Kind = Kind::TimeOr(Cycle::SHORTEST.0, Cycle::LONGEST.0, Cycle::FASTEST);
pub const ANY_DELAY: Kind = Kind::Time(0, Cycle::LONGEST.0);

pub static SECTION: Section = Section {
    name: "timing",
    aliases: &[],
    doc: "The clock. The papers charge nothing for learning or cascading, so those costs default to zero.",
    recorded: Recorded::Always,
    keys: &[&CYCLE_NS.entry, &LEARN_CLOCKS.entry, &VERTICAL_CASCADE_NS.entry, &HORIZONTAL_CASCADE_NS.entry],
};

pub static CYCLE_NS: Key<Cycle> = Key::new(
    "timing.cycle_ns",
    ANY_CYCLE,
    "The length of a clock cycle. `\"fastest\"` is the shortest that `technology.process` allows the design.",
)
.unit("ns")
.default("300");

pub static LEARN_CLOCKS: Key<u32> = Key::new(
    "timing.learn_clocks",
    Kind::Integer(0, 1_000_000),
    "What each learning cycle takes beyond its memory accesses.",
)
.unit("clock cycles")
.default("0");

pub static VERTICAL_CASCADE_NS: Key<Picoseconds> = Key::new(
    "timing.vertical_cascade_ns",
    ANY_DELAY,
    "The delay of each stage that joins the comparators of two `rows`.",
)
.unit("ns")
.default("0");

pub static HORIZONTAL_CASCADE_NS: Key<Picoseconds> = Key::new(
    "timing.horizontal_cascade_ns",
    ANY_DELAY,
    "The delay of each stage that joins two chips side by side.",
)
.unit("ns")
.default("0");
