//! `[memory]`

use genet_chip::{Fetch, Picoseconds};

use super::timing::ANY_DELAY;
use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub static SECTION: Section = Section {
    name: "memory",
    aliases: &[],
    doc: "The off-chip weight memory. By default it costs no time, as in the papers.",
    recorded: Recorded::Always,
    keys: &[
        &WEIGHT_BITS.entry,
        &LATENCY_NS.entry,
        &BUS_BITS.entry,
        &PIPELINED.entry,
        &FETCH.entry,
        &CAPACITY_BITS.entry,
        &COUNT_LOAD.entry,
    ],
};

pub static WEIGHT_BITS: Key<u32> = Key::new(
    "memory.weight_bits",
    Kind::Integer(1, 32),
    "The magnitude of a weight, which stops at −(2^`weight_bits` − 1).",
)
.unit("bits")
.default("16");

pub static LATENCY_NS: Key<Picoseconds> =
    Key::new("memory.latency_ns", ANY_DELAY, "The wait for a read. It rounds up to whole clock cycles.")
        .unit("ns")
        .otherwise("0");

pub static BUS_BITS: Key<u64> = Key::new(
    "memory.bus_bits",
    Kind::Integer(1, u64::MAX),
    "What the one shared memory delivers in a clock cycle.",
)
.unit("bits")
.otherwise("no limit");

pub static PIPELINED: Key<bool> =
    Key::new("memory.pipelined", Kind::Flag, "Pays the latency once a pass, instead of before each step.")
        .default("false");

pub static FETCH: Key<Fetch> = Key::new(
    "memory.fetch",
    Kind::Choice(Fetch::WORDS),
    "With `on-change`, a cluster that has a column to itself keeps its words on chip, and reads again only \
             those whose source changed or learnt.",
)
.default("always");

pub static CAPACITY_BITS: Key<u64> = Key::new(
    "memory.capacity_bits",
    Kind::Integer(1, u64::MAX),
    "The size of the memory. A problem that does not fit is refused.",
)
.unit("bits")
.otherwise("no limit");

pub static COUNT_LOAD: Key<bool> = Key::new(
    "memory.count_load",
    Kind::Flag,
    "Counts the loading of the weights in the total. It is reported either way.",
)
.default("false");
