//! `[memory]`

use genet_chip::{Fetch, Picoseconds};

use super::timing::ANY_DELAY;
use crate::config::catalogue::Named;
use crate::config::device;
use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub static SECTION: Section = Section {
    name: "memory",
    aliases: &[],
    doc: "The weight memory. By default it costs no time, as in the papers. [Timing](timing.md) has the ideal \
          device's rules, and [memory](memory.md) those of devices, the cache and incremental fetch.",
    recorded: Recorded::Always,
    keys: &[
        &WEIGHT_BITS.entry,
        &DEVICE.entry,
        &CHANNELS.entry,
        &LATENCY_NS.entry,
        &BUS_BITS.entry,
        &GB_PER_SECOND.entry,
        &PIPELINED.entry,
        &FETCH.entry,
        &CACHE_BITS.entry,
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

pub static DEVICE: Key<Named> = Key::new(
    "memory.device",
    Kind::WordOrPath(device::WORDS),
    "What holds the weights. Any but the ideal device has a clock and a timing of its own.",
)
.otherwise("ideal");

pub static CHANNELS: Key<u32> =
    Key::new("memory.channels", Kind::Integer(1, 64), "How many copies of the device work side by side.")
        .otherwise("1");

pub static LATENCY_NS: Key<Picoseconds> = Key::new(
    "memory.latency_ns",
    ANY_DELAY,
    "The ideal device's wait for a read. It rounds up to whole clock cycles.",
)
.unit("ns")
.otherwise("0");

pub static BUS_BITS: Key<u64> = Key::new(
    "memory.bus_bits",
    Kind::Integer(1, u64::MAX),
    "What the ideal device delivers in one of the chip's clock cycles.",
)
.unit("bits")
.otherwise("no limit");

pub static GB_PER_SECOND: Key<f64> = Key::new(
    "memory.gb_per_second",
    Kind::Number(0.001, 1e6),
    "What the ideal device delivers whatever the chip's clock, in place of `bus_bits`. It rounds to whole MB/s.",
)
.unit("GB/s")
.otherwise("no limit");

pub static PIPELINED: Key<bool> =
    Key::new("memory.pipelined", Kind::Flag, "Pays the latency once a pass, instead of before each step.")
        .default("false");

pub static FETCH: Key<Fetch> = Key::new(
    "memory.fetch",
    Kind::Choice(Fetch::WORDS),
    "With `on-change`, a cluster that has a column to itself keeps its words on chip, and reads again only \
             those whose source changed or learnt. With `incremental`, every node's sum stays on chip, and a \
             change reads two rows.",
)
.default("always");

pub static CACHE_BITS: Key<u64> = Key::new(
    "memory.cache_bits",
    Kind::Integer(0, 1 << 48),
    "The size of a cache that keeps words on chip, without its tags.",
)
.unit("bits")
.otherwise("no cache");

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
