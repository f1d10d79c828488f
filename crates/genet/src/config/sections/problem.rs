//! `[problem]`

use genet_csp::limits;

use super::run::SEED;
use crate::config::{Key, Kind, Recorded, Section};

pub static SECTION: Section = Section {
    name: "problem",
    aliases: &[],
    doc: "The problem is generated (`kind`), read (`file`) or [written by hand](#problems-written-by-hand) \
          (`variables` and `constraints`). A key that does not belong to that sort of problem is refused.",
    recorded: Recorded::Always,
    keys: &[
        Key::new("kind", Kind::Choice(&["random", "queens"]), "The papers' random problems, or n queens."),
        Key::new("file", Kind::Path, "A problem file, which may be compressed. [Problems](problems.md) describes the formats."),
        Key::new("format", Kind::Choice(genet_csp::formats::Format::WORDS), "The format of `file`.")
            .otherwise("from the extension or the content"),
        Key::new("colours", Kind::Integer(1, limits::DOMAIN), "The colours for a graph.").aliases(&["colors"]),
        Key::new(
            "variables",
            Kind::Tree("a whole number, or a table of names and their values"),
            "How many variables a generated problem has (the papers' N), or a `.csp` file if it has more than it \
             mentions. By hand: the variables themselves.",
        ),
        Key::new(
            "domain",
            Kind::Integer(1, limits::DOMAIN),
            "The mean domain size of a random problem (d), or that of a `.csp` file if it has more values than it \
             mentions.",
        ),
        Key::new("max_domain", Kind::Integer(1, limits::DOMAIN), "The largest domain of a random problem (D). Above `domain`, it lets sizes vary.")
            .otherwise("`domain`"),
        Key::new("density", Kind::Share, "The share of the pairs of variables that are constrained (p1)."),
        Key::new("compatibility", Kind::Share, "The share of its pairs of values that a constraint allows (p2)."),
        Key::new(
            "sampling",
            Kind::Choice(&["exact", "independent"]),
            "Whether `density` and `compatibility` are exact shares, or probabilities for each pair on its own.",
        )
        .default("exact"),
        Key::new("seed", SEED, "Draws a random problem.").default("1"),
        Key::new("name", Kind::Text, "What reports call a problem written by hand."),
        Key::new("constraints", Kind::Tree("a list of expressions and tables"), "The constraints of a problem written by hand."),
    ],
};
