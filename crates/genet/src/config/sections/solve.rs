//! `[solve]` and `[compare]`

use genet_solvers::{Consistency, Sideways, Solver, ValueOrder, VariableOrder};

use crate::config::{Key, Kind, Recorded, Section};

const SOLVER: Kind = Kind::Choice(Solver::WORDS);
const SECONDS: Kind = Kind::Positive(1e9);
const STEPS: Kind = Kind::Integer(1, u64::MAX);

pub static SECTION: Section = Section {
    name: "solve",
    aliases: &[],
    doc: "The software solver of `genet solve`. Each key has a flag of the same name. A solver refuses an option that it \
          would not use; [solvers.md](solvers.md) says which takes which.",
    recorded: Recorded::WhenPresent,
    keys: &[
        Key::new("solver", SOLVER, "`genet solve --list` describes them.").otherwise("must be given"),
        Key::new("max_steps", STEPS, "The run ends with the outcome `limit` after this many.")
            .unit("steps")
            .otherwise(
                "none for a complete solver or with a time limit; `run.max_convergence_cycles` for `genet`; else 10 \
                 million and 100 for each variable",
            ),
        Key::new("time_limit", SECONDS, "The run ends with the outcome `limit` after this much host time.").unit("s"),
        Key::new("count", Kind::Flag, "Counts all solutions.").default("false"),
        Key::new("restart_after", STEPS, "A local search starts afresh after this many.")
            .unit("steps")
            .otherwise("never; for `gsat`, 10 for each variable"),
        Key::new("walk", Kind::Share, "The probability of a random move.")
            .otherwise("0; 0.5 for `walksat` and 0.02 for `hybrid`"),
        Key::new(
            "sideways",
            Kind::Choice(Sideways::WORDS),
            "Lets a tie move the node that is on. `genet` then learns after a convergence cycle that left the state \
             `unmoved`, or `unimproved`.",
        )
        .otherwise("a tie leaves the node on"),
        Key::new("temperature", Kind::Positive(1e9), "Where `annealing` starts.").unit("violations").otherwise("0.5"),
        Key::new("cooling", Kind::Positive(1.0), "What `annealing` multiplies the temperature by after each stage.")
            .otherwise("0.99"),
        Key::new("variable_order", Kind::Choice(VariableOrder::WORDS), "Which variable a tree search takes next.")
            .otherwise("`fail-first`; `declared` for `backtracking`"),
        Key::new("value_order", Kind::Choice(ValueOrder::WORDS), "Which value a tree search tries first.")
            .otherwise("`declared`"),
        Key::new("backjump", Kind::Flag, "From a dead end, goes back to the latest decision that caused it.")
            .default("false"),
        Key::new("nogoods", Kind::Integer(1, 1000), "Backjumps, and records the causes of dead ends up to this size.")
            .unit("variables"),
        Key::new("consistency", Kind::Choice(Consistency::WORDS), "What is enforced before a tree search."),
    ],
};

pub static COMPARE: Section = Section {
    name: "compare",
    aliases: &[],
    doc: "The race that `genet compare` holds. Each key has a flag of the same name.",
    recorded: Recorded::WhenPresent,
    keys: &[
        Key::new("solvers", Kind::List(&SOLVER), "The software that the chip is set beside.")
            .otherwise("the main ones that suit the problem"),
        Key::new("trials", Kind::Integer(1, 1_000_000), "The most runs of each contender.").default("100"),
        Key::new(
            "time_limit",
            SECONDS,
            "The host time for one run. A contender starts no new run after three times this.",
        )
        .unit("s")
        .default("1"),
    ],
};
