//! `[chip]`

use genet_chip::{Parallelism, Scan, Ties, Update};

use crate::config::{Key, Kind, Recorded, Section};

const MOST: u64 = 10_000_000;

pub static SECTION: Section = Section {
    name: "chip",
    aliases: &[],
    doc: "How much hardware works at once, and the rules that it follows. [The chip](chip.md) explains each.",
    recorded: Recorded::Always,
    keys: &[
        Key::new(
            "parallelism",
            Kind::Choice(Parallelism::WORDS),
            "The papers' three designs, as presets for `columns` and `ports`: every cluster at once, one cluster \
             at a time, or one cluster and one weight at a time.",
        )
        .default("full"),
        Key::new("columns", Kind::Amount(MOST), "The clusters that are processed at once, as one group.")
            .otherwise("from `parallelism`"),
        Key::new("ports", Kind::Amount(MOST), "The weights that an amplifier adds in one clock cycle.")
            .otherwise("from `parallelism`"),
        Key::new("channels", Kind::Integer(1, MOST), "The comparator channels that one chip gives a column.")
            .otherwise("the largest domain"),
        Key::new("rows", Kind::Integer(1, MOST), "The chips cascaded vertically. A comparator is `rows × channels` wide.")
            .default("1"),
        Key::new("columns_per_chip", Kind::Integer(1, MOST), "The columns that one chip holds. More columns cascade chips horizontally.")
            .otherwise("all on one chip"),
        Key::new(
            "scan",
            Kind::Choice(Scan::WORDS),
            "Whether a cluster adds up every other cluster, or only those that it shares a connection with.",
        )
        .default("all"),
        Key::new("update", Kind::Choice(Update::WORDS), "Which clusters of a group may change, and what they see.")
            .otherwise("asynchronous where it is possible, otherwise arbitrated"),
        Key::new(
            "latch_probability",
            Kind::Share,
            "With `update = \"random\"`, the chance that a cluster which wants to change does so.",
        )
        .otherwise("0.7"),
        Key::new("ties", Kind::Choice(Ties::WORDS), "Which of the highest nodes wins when the node that is on is not among them.")
            .default("random"),
    ],
};
