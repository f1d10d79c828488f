//! `[sweep]`

use crate::config::{Key, Kind, Recorded, Section};

pub static SECTION: Section = Section {
    name: "sweep",
    aliases: &[],
    doc: "The grid of `genet sweep`. [Sweeps](sweeps.md) has examples.",
    recorded: Recorded::WhenPresent,
    keys: &[Key::new(
        "vary",
        Kind::Tree("a table of keys, each with a list of values or a range"),
        "The keys to vary, such as `chip.columns = [1, 2, 4]` or `chip.ports = \"1..64:x2\"`. `--vary` adds to them.",
    )],
};
