//! `[chip]`

use genet_chip::{Amount, Parallelism, Scan, Ties, Update};

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

const MOST: u64 = 10_000_000;

pub static SECTION: Section = Section {
    name: "chip",
    aliases: &[],
    doc: "How much hardware works at once, and the rules that it follows. [The chip](chip.md) explains each. \
          The `max_` keys make it a [fixed part](part.md), which refuses a problem that does not fit.",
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
        &REPLICAS.entry,
        &MAX_CLUSTERS.entry,
        &MAX_NODES.entry,
        &MAX_CONSTRAINT_NODES.entry,
        &MAX_LINKS.entry,
        &MAX_NEIGHBOURS.entry,
        &MAX_TABLE_BITS.entry,
        &COEFFICIENT_BITS.entry,
        &MAX_OPERATORS.entry,
        &MAX_OPERATOR_DEPTH.entry,
        &MAX_OBJECTIVES.entry,
    ],
};

pub static PARALLELISM: Key<Parallelism> = Key::new(
    "chip.parallelism",
    Kind::Choice(Parallelism::WORDS),
    "The papers' three designs, as presets for `columns` and `ports`: every cluster at once, one cluster \
             at a time, or one cluster and one weight at a time.",
)
.default("full");

pub static COLUMNS: Key<Amount> = Key::new(
    "chip.columns",
    Kind::IntegerOr(MOST, "all"),
    "The clusters that are processed at once, as one group.",
)
.otherwise("from `parallelism`");

pub static PORTS: Key<Amount> = Key::new(
    "chip.ports",
    Kind::IntegerOr(MOST, "all"),
    "The weights that an amplifier adds in one clock cycle.",
)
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
    "Which clusters of a group may change, and what they see. A [`self-timed`](self-timed.md) chip has no clock.",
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

pub static REPLICAS: Key<u32> = Key::new(
    "chip.replicas",
    Kind::Integer(1, 4096),
    "How many of the chip [race](replicas.md), each with its own seed and weights. The first to finish ends the run.",
)
.otherwise("1");

const fn capacity(name: &'static str, least: u64, most: u64, doc: &'static str) -> Key<u64> {
    Key::new(name, Kind::Integer(least, most), doc).otherwise("what the problem needs")
}

pub static MAX_CLUSTERS: Key<u64> =
    capacity("chip.max_clusters", 1, MOST, "The clusters that the part holds: one for each variable.");

pub static MAX_NODES: Key<u64> =
    capacity("chip.max_nodes", 1, 100 * MOST, "The nodes that the part holds, in all clusters.");

pub static MAX_CONSTRAINT_NODES: Key<u64> =
    capacity("chip.max_constraint_nodes", 0, 100 * MOST, "The constraint nodes that the part holds.");

pub static MAX_LINKS: Key<u64> = capacity(
    "chip.max_links",
    0,
    100 * MOST,
    "The inputs of all constraint nodes: one for each feeder, or for each pass of one that takes several.",
);

pub static MAX_NEIGHBOURS: Key<u64> = capacity(
    "chip.max_neighbours",
    0,
    MOST,
    "With `scan = \"neighbours\"`, the neighbours that the part lists for each cluster.",
);

pub static MAX_TABLE_BITS: Key<u64> = capacity(
    "chip.max_table_bits",
    0,
    1 << 48,
    "The store for the tables of all table nodes, and the constants of computed ones.",
)
.unit("bits");

pub static COEFFICIENT_BITS: Key<u64> =
    Key::new("chip.coefficient_bits", Kind::Integer(1, 64), "The width of a sum node's coefficient.")
        .unit("bits")
        .otherwise("16 with `max_links`, otherwise what the problem needs");

pub static MAX_OPERATORS: Key<u64> = capacity(
    "chip.max_operators",
    0,
    1 << 40,
    "The operators of all [computed nodes](part.md#computed-nodes).",
);

pub static MAX_OPERATOR_DEPTH: Key<u64> =
    capacity("chip.max_operator_depth", 0, MOST, "The most of those that a clock cycle passes in a row.");

pub static MAX_OBJECTIVES: Key<u64> = capacity(
    "chip.max_objectives",
    0,
    1,
    "With 1, the part has a bound for an objective, and a store for its best solution.",
);
