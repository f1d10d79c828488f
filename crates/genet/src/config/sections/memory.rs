//! `[memory]`

use genet_chip::Fetch;

use super::timing::DELAY;
use crate::config::{Key, Kind, Recorded, Section};

pub static SECTION: Section = Section {
    name: "memory",
    aliases: &[],
    doc: "The off-chip weight memory. By default it costs no time, as in the papers.",
    recorded: Recorded::Always,
    keys: &[
        Key::new("weight_bits", Kind::Integer(1, 32), "The magnitude of a weight, which stops at −(2^`weight_bits` − 1).")
            .unit("bits")
            .default("16"),
        Key::new("latency_ns", DELAY, "The wait for a read. It rounds up to whole clock cycles.").unit("ns").otherwise("0"),
        Key::new("bus_bits", Kind::Integer(1, u64::MAX), "What the one shared memory delivers in a clock cycle.")
            .unit("bits")
            .otherwise("no limit"),
        Key::new("pipelined", Kind::Flag, "Pays the latency once a pass, instead of before each step.").default("false"),
        Key::new(
            "fetch",
            Kind::Choice(Fetch::WORDS),
            "With `on-change`, a cluster that has a column to itself keeps its words on chip, and reads again only \
             those whose source changed or learnt.",
        )
        .default("always"),
        Key::new("capacity_bits", Kind::Integer(1, u64::MAX), "The size of the memory. A problem that does not fit is refused.")
            .unit("bits")
            .otherwise("no limit"),
        Key::new("count_load", Kind::Flag, "Counts the loading of the weights in the total. It is reported either way.")
            .default("false"),
    ],
};
