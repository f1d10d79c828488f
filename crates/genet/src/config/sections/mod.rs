//! Every section of a config, and how a name finds its key.

pub mod analogue;
pub mod chip;
pub mod energy;
pub mod estimate;
pub mod memory;
pub mod problem;
pub mod run;
pub mod solve;
pub mod sweep;
pub mod timing;
pub mod trace;

use std::fmt;

use super::key::{Key, Section, nearest, spells};
use crate::failure::{Failure, Result};
use crate::units::listed;

/// In the order of reports and of the reference.
pub static SECTIONS: &[&Section] = &[
    &problem::SECTION,
    &chip::SECTION,
    &timing::SECTION,
    &memory::SECTION,
    &analogue::SECTION,
    // What follows does not describe the chip itself.
    &energy::SECTION,
    &run::SECTION,
    &estimate::SECTION,
    &sweep::SECTION,
    &solve::SECTION,
    &solve::COMPARE,
    &trace::SECTION,
];

/// A key that exists. It displays as its full name, such as `chip.columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyId {
    section: usize,
    key: usize,
}

impl KeyId {
    /// Finds a full name as users spell it, or suggests the nearest.
    pub fn find(name: &str) -> Result<KeyId> {
        match name.split_once('.') {
            Some((section, key)) => KeyId::find_in(find_section(section)?, key),
            None => Err(unknown_key(None, name)),
        }
    }

    pub(super) fn find_in(section: usize, name: &str) -> Result<KeyId> {
        let key = SECTIONS[section].keys.iter().position(|key| is_named(name, key.name, key.aliases));
        key.map(|key| KeyId { section, key }).ok_or_else(|| unknown_key(Some(section), name))
    }

    pub fn all() -> impl Iterator<Item = KeyId> + Clone {
        (0..SECTIONS.len())
            .flat_map(|section| (0..SECTIONS[section].keys.len()).map(move |key| KeyId { section, key }))
    }

    pub fn section(self) -> &'static Section {
        SECTIONS[self.section]
    }

    pub fn key(self) -> &'static Key {
        &self.section().keys[self.key]
    }
}

impl fmt::Display for KeyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.section().name, self.key().name)
    }
}

fn is_named(written: &str, name: &str, aliases: &[&str]) -> bool {
    spells(written, name) || aliases.iter().any(|alias| spells(written, alias))
}

pub(super) fn find_section(name: &str) -> Result<usize> {
    SECTIONS.iter().position(|section| is_named(name, section.name, section.aliases)).ok_or_else(|| {
        let names = || SECTIONS.iter().map(|section| section.name);
        Failure::new(format!("unknown section `{name}`")).help(match nearest(name, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the sections are {}", listed(names(), "and")),
        })
    })
}

pub(super) fn unknown_key(section: Option<usize>, name: &str) -> Failure {
    let here = || KeyId::all().filter(|id| Some(id.section) == section).map(|id| id.key().name);
    let elsewhere = |name: &str| {
        let homes = KeyId::all().filter(|id| is_named(name, id.key().name, id.key().aliases));
        let homes: Vec<_> = homes.map(|id| format!("`{id}` (under [{}])", id.section().name)).collect();
        (!homes.is_empty()).then(|| format!("did you mean {}?", listed(homes, "or")))
    };
    let cure = elsewhere(name)
        .or_else(|| nearest(name, here()).map(|near| format!("did you mean `{near}`?")))
        .or_else(|| elsewhere(nearest(name, KeyId::all().map(|id| id.key().name))?));
    match section.map(|section| SECTIONS[section].name) {
        Some(section) => Failure::new(format!("unknown key `{name}` in [{section}]"))
            .help(cure.unwrap_or_else(|| format!("its keys are {}", listed(here(), "and")))),
        None => Failure::new(format!("the key `{name}` is in no section")).help(
            cure.unwrap_or_else(|| "every key belongs to a section, as `chip.columns` does".to_owned()),
        ),
    }
}
