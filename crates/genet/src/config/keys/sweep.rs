//! `[sweep]`

use std::sync::Arc;

use crate::config::key::{Key, Recorded, Section};
use crate::config::kind::Kind;
use crate::config::literal::Literal;

pub static SECTION: Section = Section {
    name: "sweep",
    aliases: &[],
    doc: "The grid of `genet sweep`. [Sweeps](sweeps.md) has examples.",
    recorded: Recorded::WhenPresent,
    keys: &[&VARY.entry],
};

pub static VARY: Key<Arc<Literal>> = Key::new(
    "sweep.vary",
    Kind::Tree("a table of keys, each with a list of values or a range"),
    "The keys to vary, such as `chip.columns = [1, 2, 4]` or `chip.ports = \"1..64:x2\"`. `--vary` adds to them.",
);
