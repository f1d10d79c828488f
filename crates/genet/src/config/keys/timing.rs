//! `[timing]`

use std::sync::Arc;

use genet_chip::Picoseconds;
use genet_technology::Cycle;

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub const ANY_CYCLE: Kind = Kind::TimeOr(Cycle::SHORTEST.0, Cycle::LONGEST.0, Cycle::FASTEST);
pub const ANY_DELAY: Kind = Kind::Time(0, Cycle::LONGEST.0);

pub static SECTION: Section = Section {
    name: "timing",
    aliases: &[],
    doc: "The clock, or the delays of a [self-timed chip](self-timed.md). The papers charge nothing for learning or \
          cascading, so those costs default to zero.",
    recorded: Recorded::Always,
    keys: &[
        &CYCLE_NS.entry,
        &LEARN_CLOCKS.entry,
        &VERTICAL_CASCADE_NS.entry,
        &HORIZONTAL_CASCADE_NS.entry,
        &CLUSTER_DELAY_NS.entry,
        &DELAY_SPREAD.entry,
        &JITTER.entry,
        &WIRE_NS.entry,
        &QUIET_NS.entry,
        &LEARN_NS.entry,
    ],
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

pub static CLUSTER_DELAY_NS: Key<Arc<[Picoseconds]>> = Key::new(
    "timing.cluster_delay_ns",
    Kind::OneOrList(&Kind::Time(1, Cycle::LONGEST.0)),
    "Self-timed: from wanting to change to latching. A list has one for each cluster.",
)
.unit("ns")
.otherwise("from `technology.process`, or else `cycle_ns`");

pub static DELAY_SPREAD: Key<f64> = Key::new(
    "timing.delay_spread",
    Kind::Share,
    "Self-timed: σ of that delay as a share of it, fixed for each cluster of a die.",
)
.otherwise("0.1, or 0 with a list of delays");

pub static JITTER: Key<f64> = Key::new(
    "timing.jitter",
    Kind::Share,
    "Self-timed: σ of that delay as a share of it, fresh for each wish.",
)
.otherwise("0.05, or 0 with a list of delays");

pub static WIRE_NS: Key<Picoseconds> =
    Key::new("timing.wire_ns", ANY_DELAY, "Self-timed: from a register to the other clusters' amplifiers.")
        .unit("ns")
        .otherwise("from `technology.process`, or else 0");

pub static QUIET_NS: Key<Picoseconds> = Key::new(
    "timing.quiet_ns",
    ANY_DELAY,
    "Self-timed: how long no cluster may want to change before the controller acts. It is at least `wire_ns`.",
)
.unit("ns")
.otherwise("`wire_ns` plus five times `analogue.settling_ns`");

pub static LEARN_NS: Key<Picoseconds> =
    Key::new("timing.learn_ns", ANY_DELAY, "Self-timed: what a learning cycle takes, and a decay.")
        .unit("ns")
        .otherwise("from `technology.process`, or else 0");
