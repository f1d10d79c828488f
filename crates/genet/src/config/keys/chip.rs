//! `[chip]`

use genet_chip::{Amount, Parallelism, Scan, Ties, Update};

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

const MOST: u64 = 10_000_000;

pub static SECTION: Section = Section {
    name: "chip",
    aliases: &[],
    doc: "How much hardware works at once, and the rules that it follows. [The chip](chip.md) explains each.",
    recorded: Recorded::Always,
    keys: &[
        &PARALLELISM.entry,
        &COLUMNS.entry,
        &PORTS.entry,
        &CHANNELS.entry,
        &ROWS.entry,
        &COLUMNS_PER_CHIP.entry,
        &SCAN.entry,
        &UPDATE.entry,
        &LATCH_PROBABILITY.entry,
        &TIES.entry,
    ],
};

pub static PARALLELISM: Key<Parallelism> = Key::new(
    "chip.parallelism",
    Kind::Choice(Parallelism::WORDS),
    "The papers' three designs, as presets for `columns` and `ports`: every cluster at once, one cluster \
             at a time, or one cluster and one weight at a time.",
)
.default("full");

pub static COLUMNS: Key<Amount> =
    Key::new("chip.columns", Kind::Amount(MOST), "The clusters that are processed at once, as one group.")
        .otherwise("from `parallelism`");

pub static PORTS: Key<Amount> =
    Key::new("chip.ports", Kind::Amount(MOST), "The weights that an amplifier adds in one clock cycle.")
        .otherwise("from `parallelism`");

pub static CHANNELS: Key<u32> = Key::new(
    "chip.channels",
    Kind::Integer(1, MOST),
    "The comparator channels that one chip gives a column.",
)
.otherwise("the largest domain");

pub static ROWS: Key<u32> = Key::new(
    "chip.rows",
    Kind::Integer(1, MOST),
    "The chips cascaded vertically. A comparator is `rows × channels` wide.",
)
.default("1");

pub static COLUMNS_PER_CHIP: Key<u32> = Key::new(
    "chip.columns_per_chip",
    Kind::Integer(1, MOST),
    "The columns that one chip holds. More columns cascade chips horizontally.",
)
.otherwise("all on one chip");

pub static SCAN: Key<Scan> = Key::new(
    "chip.scan",
    Kind::Choice(Scan::WORDS),
    "Whether a cluster adds up every other cluster, or only those that it shares a connection with.",
)
.default("all");

pub static UPDATE: Key<Update> = Key::new(
    "chip.update",
    Kind::Choice(Update::WORDS),
    "Which clusters of a group may change, and what they see.",
)
.otherwise("asynchronous where it is possible, otherwise arbitrated");

pub static LATCH_PROBABILITY: Key<f64> = Key::new(
    "chip.latch_probability",
    Kind::Share,
    "With `update = \"random\"`, the chance that a cluster which wants to change does so.",
)
.otherwise("0.7");

pub static TIES: Key<Ties> = Key::new(
    "chip.ties",
    Kind::Choice(Ties::WORDS),
    "Which of the highest nodes wins when the node that is on is not among them.",
)
.default("random");
