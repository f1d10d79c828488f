//! `[estimate]`

use super::run::DEADLINE;
use super::timing::CYCLE;
use crate::config::{Key, Kind, Recorded, Section};

/// The most runs of one estimate, counting each once for every cycle time.
pub const MOST_RUNS: u64 = 50_000_000;

const COUNT: Kind = Kind::Integer(1, MOST_RUNS);

pub static SECTION: Section = Section {
    name: "estimate",
    aliases: &[],
    doc: "The runs of `genet estimate`, and of each point of `genet sweep`. Each key has a flag. \
          [Estimates](estimates.md) explains the figures.",
    recorded: Recorded::WhenPresent,
    keys: &[
        Key::new("trials", COUNT, "The runs on each instance, and on each die.").otherwise("1000, or 20 with `dies`"),
        Key::new("instances", COUNT, "The random problems to draw. The first is that of `problem.seed`.").default("1"),
        Key::new("dies", COUNT, "The dies to draw, each with its own mismatch. It adds the yield to the report."),
        Key::new("cycle_ns", Kind::List(&CYCLE), "The cycle times to report.").unit("ns").otherwise("`timing.cycle_ns`"),
        Key::new(
            "deadline_ns",
            DEADLINE,
            "Adds the chance of an answer within this chip time. Unlike `run.deadline_ns`, it stops no run.",
        )
        .unit("ns"),
        Key::new(
            "confidence",
            Kind::Share,
            "The share of runs that must succeed, within the deadline if there is one, for a die to be good or a \
             design to be quick enough.",
        )
        .otherwise("0.95"),
        Key::new("parallelisms", Kind::Flag, "Shows the papers' three designs side by side.").otherwise("false"),
    ],
};
