//! `[trace]`

use genet_wave::Detail;

use crate::config::{Key, Kind, Recorded, Section};

pub static SECTION: Section = Section {
    name: "trace",
    aliases: &[],
    doc: "What `genet run` records: see [waveforms](waveforms.md). Each key has a flag of its own name. \
          None can change a result, so reports leave them out.",
    recorded: Recorded::Never,
    keys: &[
        Key::new("vcd", Kind::Path, "Writes a value change dump, with a GTKWave layout beside it."),
        Key::new("fst", Kind::Path, "Writes the same signals in GTKWave's compressed format."),
        Key::new("plot", Kind::Path, "Draws the whole run, as `.svg` or `.png`."),
        Key::new(
            "window",
            Kind::Text,
            "The stretch to dump: `\"100..200 clock cycles\"`, `\"5..7 convergence cycles\"` or `\"10us..20us\"`. \
             Counts start at 1 and include both ends. Either end may be left out.",
        )
        .otherwise("the whole run"),
        Key::new(
            "trigger",
            Kind::Text,
            "Dumps the stretch around an event, in place of a `window`: `\"end\"`, `\"learning:N\"`, \
             `\"saturation:N\"` or `\"violations:N\"`.",
        ),
        Key::new("before", Kind::Text, "How much to dump up to the trigger, in clock cycles, convergence cycles or time.")
            .default("8 convergence cycles"),
        Key::new("after", Kind::Text, "How much to dump after the trigger.").default("8 convergence cycles"),
        Key::new(
            "clusters",
            Kind::List(&Kind::Text),
            "Dumps only these variables' clusters, with their columns and weights. `x{0..9}` stands for ten.",
        )
        .otherwise("all"),
        Key::new(
            "detail",
            Kind::Choice(Detail::WORDS),
            "`controller` is the chip as a whole. `clusters` adds clusters and weights, and `all` adds columns and memory.",
        )
        .default("all"),
        Key::new("max_megabytes", Kind::Positive(1e9), "A dump stops cleanly before it passes this size.")
            .unit("MB")
            .default("500"),
    ],
};
