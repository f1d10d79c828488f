//! `[run]`

use std::path::PathBuf;
use std::sync::Arc;

use genet_chip::{Interval, Picoseconds};

use super::learning::ANY_INTERVAL;
use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;
use crate::config::literal::Literal;

pub const ANY_SEED: Kind = Kind::Integer(0, u64::MAX);
pub const ANY_DEADLINE: Kind = Kind::Time(1, 1_000_000_000_000_000_000);

pub static SECTION: Section = Section {
    name: "run",
    aliases: &[],
    doc: "Where a run starts and when it stops.",
    recorded: Recorded::Always,
    keys: &[
        &SEED.entry,
        &DIE_SEED.entry,
        &INITIAL.entry,
        &FROM.entry,
        &CARRY_WEIGHTS.entry,
        &MAX_CONVERGENCE_CYCLES.entry,
        &MAX_STATE_CHANGES.entry,
        &RESTART_AFTER.entry,
        &KEEP_BEST.entry,
        &TARGET_COST.entry,
        &TARGET_OBJECTIVE.entry,
        &DEADLINE_NS.entry,
    ],
};

pub static SEED: Key<u64> =
    Key::new("run.seed", ANY_SEED, "Draws the start state and every random choice. `--seed` sets it too.")
        .default("1");

pub static DIE_SEED: Key<u64> = Key::new(
    "run.die_seed",
    ANY_SEED,
    "Draws the die: the fixed mismatch of its analogue parts and self-timed delays, and its `deviation` ties.",
)
.otherwise("`seed`");

pub static INITIAL: Key<Arc<Literal>> = Key::new(
    "run.initial",
    Kind::Tree("a list with a value for each variable, or a table of them by name"),
    "The start state, in the problem's own values.",
)
.otherwise("drawn from the seed");

pub static FROM: Key<PathBuf> = Key::new(
    "run.from",
    Kind::Path,
    "A state file, a JSON report or a solution file to [start from](solving-again.md). `--from` sets it too.",
);

pub static CARRY_WEIGHTS: Key<bool> = Key::new(
    "run.carry_weights",
    Kind::Flag,
    "Whether a warm start takes the learnt weights as well as the state.",
)
.otherwise("true");

pub static MAX_CONVERGENCE_CYCLES: Key<u64> = Key::new(
    "run.max_convergence_cycles",
    Kind::Integer(1, u64::MAX),
    "The run ends with the outcome `limit` after this many.",
)
.unit("convergence cycles")
.default("100000");

pub static MAX_STATE_CHANGES: Key<u64> = Key::new(
    "run.max_state_changes",
    Kind::Integer(1, u64::MAX),
    "A self-timed run ends with the outcome `limit` after this many changes, or as many learning cycles.",
)
.unit("state changes")
.otherwise("1000000");

pub static RESTART_AFTER: Key<Interval> = Key::new(
    "run.restart_after",
    ANY_INTERVAL,
    "After each so many convergence cycles, the chip [restores its weights](learning.md#restarts) and draws a new state.",
)
.unit("convergence cycles")
.otherwise("`never`");

pub static KEEP_BEST: Key<bool> = Key::new(
    "run.keep_best",
    Kind::Flag,
    "Keeps the state of lowest cost, for a problem that may have no solution. A constraint with a `cost`, \
             a `target_cost` or a `deadline_ns` keeps it too.",
)
.default("false");

pub static TARGET_COST: Key<u64> = Key::new(
    "run.target_cost",
    Kind::Integer(0, u64::MAX),
    "The run ends with the outcome `target-reached` once the violated constraints cost no more than this.",
);

pub static TARGET_OBJECTIVE: Key<i64> = Key::new(
    "run.target_objective",
    Kind::Signed,
    "On a problem with an [objective](objectives.md), the run ends at a solution that is this good. An estimate, a \
             sweep or a bench then gives the time to that.",
);

pub static DEADLINE_NS: Key<Picoseconds> =
    Key::new("run.deadline_ns", ANY_DEADLINE, "The run ends with the outcome `deadline` at this chip time.")
        .unit("ns");
