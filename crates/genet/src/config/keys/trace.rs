//! `[trace]`

use std::path::PathBuf;

use genet_wave::Detail;

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;

pub static SECTION: Section = Section {
    name: "trace",
    aliases: &[],
    doc: "What `genet run` records: see [waveforms](waveforms.md). Each key has a flag of its own name. \
          None can change a result, so reports leave them out.",
    recorded: Recorded::Never,
    keys: &[
        &VCD.entry,
        &FST.entry,
        &PLOT.entry,
        &WINDOW.entry,
        &TRIGGER.entry,
        &BEFORE.entry,
        &AFTER.entry,
        &CLUSTERS.entry,
        &DETAIL.entry,
        &MAX_MEGABYTES.entry,
    ],
};

pub static VCD: Key<PathBuf> =
    Key::new("trace.vcd", Kind::Path, "Writes a value change dump, with a GTKWave layout beside it.");

pub static FST: Key<PathBuf> =
    Key::new("trace.fst", Kind::Path, "Writes the same signals in GTKWave's compressed format.");

pub static PLOT: Key<PathBuf> =
    Key::new("trace.plot", Kind::Path, "Draws the whole run, as `.svg` or `.png`.");

pub static WINDOW: Key<String> = Key::new(
    "trace.window",
    Kind::Text,
    "The stretch to dump: `\"100..200 clock cycles\"`, `\"5..7 convergence cycles\"` or `\"10us..20us\"`. \
             Counts start at 1 and include both ends. Either end may be left out.",
)
.otherwise("the whole run");

pub static TRIGGER: Key<String> = Key::new(
    "trace.trigger",
    Kind::Text,
    "Dumps the stretch around an event, in place of a `window`: `\"end\"`, `\"learning:N\"`, \
             `\"saturation:N\"` or `\"violations:N\"`.",
);

pub static BEFORE: Key<String> = Key::new(
    "trace.before",
    Kind::Text,
    "How much to dump up to the trigger, in clock cycles, convergence cycles or time. A self-timed chip takes \
     only a time, and by default 8 times its cluster delay and its wait for quiet.",
)
.default("8 convergence cycles");

pub static AFTER: Key<String> = Key::new("trace.after", Kind::Text, "How much to dump after the trigger.")
    .default("8 convergence cycles");

pub static CLUSTERS: Key<Vec<String>> = Key::new(
    "trace.clusters",
    Kind::List(&Kind::Text),
    "Dumps only these variables' clusters, with their columns and weights. `x{0..9}` stands for ten.",
)
.otherwise("all");

pub static DETAIL: Key<Detail> = Key::new(
            "trace.detail",
            Kind::Choice(Detail::WORDS),
            "`controller` is the chip as a whole. `clusters` adds clusters and weights, and `all` adds columns and memory.",
        )
        .default("all");

pub static MAX_MEGABYTES: Key<f64> =
    Key::new("trace.max_megabytes", Kind::Positive(1e9), "A dump stops cleanly before it passes this size.")
        .unit("MB")
        .default("500");
