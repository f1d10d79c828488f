//! `[energy]`

use crate::config::{Key, Kind, Recorded, Section};

const fn per_event(name: &'static str, doc: &'static str) -> Key {
    Key::new(name, Kind::Number(0.0, 1e12), doc).unit("pJ").otherwise("not counted")
}

pub static SECTION: Section = Section {
    name: "energy",
    aliases: &[],
    doc: "The energy of each event that a run counts. The papers give none, so there are no defaults: a report \
          adds up those that you give, and names those that it leaves out.",
    recorded: Recorded::WhenPresent,
    keys: &[
        per_event("read_pj", "Reading one word from the weight memory."),
        per_event("write_pj", "Writing one word to the weight memory."),
        per_event("summation_pj", "One amplifier adding for one clock cycle."),
        per_event("comparison_pj", "One comparator channel competing in one pass."),
        per_event("register_change_pj", "One state register turning on or off."),
        per_event(
            "clock_pj",
            "One clock cycle of the whole chip: its clock tree, bias currents and leakage.",
        ),
    ],
};
