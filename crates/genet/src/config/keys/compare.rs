//! `[compare]`

use genet_solvers::Solver;

use super::solve::SECONDS;
use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub static SECTION: Section = Section {
    name: "compare",
    aliases: &[],
    doc: "The race that `genet compare` holds. Each key has a flag of the same name.",
    recorded: Recorded::WhenPresent,
    keys: &[&SOLVERS.entry, &TRIALS.entry, &TIME_LIMIT.entry],
};

pub static SOLVERS: Key<Vec<Solver>> = Key::new(
    "compare.solvers",
    Kind::List(&Kind::Choice(Solver::WORDS)),
    "The software that the chip is set beside.",
)
.otherwise("the main ones that suit the problem");

pub static TRIALS: Key<u32> =
    Key::new("compare.trials", Kind::Integer(1, 1_000_000), "The most runs of each contender.")
        .default("100");

pub static TIME_LIMIT: Key<f64> = Key::new(
    "compare.time_limit",
    SECONDS,
    "The host time for one run. A contender starts no new run after three times this.",
)
.unit("s")
.default("1");
