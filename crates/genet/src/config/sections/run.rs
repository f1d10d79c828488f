//! `[run]`

use crate::config::{Key, Kind, Recorded, Section};

pub const SEED: Kind = Kind::Integer(0, u64::MAX);
pub const DEADLINE: Kind = Kind::Time(1, 1_000_000_000_000_000_000);

pub static SECTION: Section = Section {
    name: "run",
    aliases: &[],
    doc: "Where a run starts and when it stops.",
    recorded: Recorded::Always,
    keys: &[
        Key::new("seed", SEED, "Draws the start state and every random choice. `--seed` sets it too.").default("1"),
        Key::new("die_seed", SEED, "Draws the die: the fixed mismatch of its analogue parts, and its `deviation` ties.")
            .otherwise("`seed`"),
        Key::new(
            "initial",
            Kind::Tree("a list with a value for each variable, or a table of them by name"),
            "The start state, in the problem's own values.",
        )
        .otherwise("drawn from the seed"),
        Key::new("max_convergence_cycles", Kind::Integer(1, u64::MAX), "The run ends with the outcome `limit` after this many.")
            .unit("convergence cycles")
            .default("100000"),
        Key::new(
            "keep_best",
            Kind::Flag,
            "Keeps the state of lowest cost, for a problem that may have no solution. A constraint with a `cost`, \
             a `target_cost` or a `deadline_ns` keeps it too.",
        )
        .default("false"),
        Key::new(
            "target_cost",
            Kind::Integer(0, u64::MAX),
            "The run ends with the outcome `target-reached` once the violated constraints cost no more than this.",
        ),
        Key::new("deadline_ns", DEADLINE, "The run ends with the outcome `deadline` at this chip time.").unit("ns"),
    ],
};
