//! A file of figures in sections, as a memory device and a process are.

use std::collections::BTreeMap;

use super::literal::{Field, Literal};
use super::spelling::{nearest, spells};
use crate::error::{Error, Result};
use crate::text::listed;

/// What a file gives for each key, by the key's full name.
pub struct Figures<'a, T> {
    root: &'a Literal,
    pub given: BTreeMap<&'static str, T>,
}

impl<'a, T> Figures<'a, T> {
    /// `keys` are those that the file may have, each with what `read` needs to check its value. An error calls the
    /// file `owner`, and `is_none_of` words what a name is that a section does not have.
    pub fn read<K>(
        root: &'a Literal,
        keys: &[(&'static str, K)],
        owner: &str,
        is_none_of: impl Fn(&str) -> String,
        mut read: impl FnMut(&'static str, &K, &Literal) -> Result<T>,
    ) -> Result<Figures<'a, T>> {
        let mut given = BTreeMap::new();
        let sections = distinct(keys.iter().map(|(key, _)| split(key).0));
        for section in root.fields().unwrap_or_default() {
            let known = sections.iter().find(|name| spells(&section.name, name));
            let Some((&known, fields)) = known.zip(section.literal.fields()) else {
                return Err(unknown(section, &format!("is no section of {owner}"), &sections, keys));
            };
            let own = || keys.iter().filter(|(key, _)| split(key).0 == known);
            for field in fields {
                let Some((key, kind)) = own().find(|(key, _)| spells(&field.name, split(key).1)) else {
                    let names = distinct(own().map(|(key, _)| split(key).1));
                    return Err(unknown(field, &is_none_of(known), &names, keys));
                };
                if given.insert(*key, read(key, kind, &field.literal)?).is_some() {
                    return Err(twice(key, field));
                }
            }
        }
        Ok(Figures { root, given })
    }

    pub fn header(&self, section: &str) -> Option<&Field> {
        self.root.fields().unwrap_or_default().iter().find(|it| spells(&it.name, section))
    }

    /// No figure has a default, which would be one without a source. `genet init` writes a whole file with `flags`.
    pub fn require(&self, key: &str, flags: &str) -> Result<&T> {
        self.given.get(key).ok_or_else(|| {
            let (section, name) = split(key);
            Error::refusal(format!("`{key}` is missing"))
                .at(self.header(section).map_or(&self.root.location, |header| &header.location))
                .help(format!(
                    "add `{name}` under [{section}]; `genet init FILE {flags}` writes a whole file"
                ))
        })
    }
}

/// A key's section and its name within that.
fn split(key: &str) -> (&str, &str) {
    key.split_once('.').unwrap_or(("", key))
}

fn distinct(names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
    names.fold(Vec::new(), |mut kept, name| {
        kept.extend((!kept.contains(&name)).then_some(name));
        kept
    })
}

/// The error for a name that is none of `known`, though it may be one of `keys` in the wrong section.
fn unknown<T>(field: &Field, is_none: &str, known: &[&'static str], keys: &[(&'static str, T)]) -> Error {
    let home = keys.iter().map(|(key, _)| split(key)).find(|(_, name)| spells(&field.name, name));
    let cure = match (home, nearest(&field.name, known.iter().copied())) {
        (Some((section, _)), _) => format!("move it under [{section}]"),
        (None, Some(near)) if !spells(&field.name, near) => format!("did you mean `{near}`?"),
        (None, Some(section)) => format!("write [{section}] once, and its keys below it"),
        (None, None) => format!("there are {}", listed(known, "and")),
    };
    Error::refusal(format!("`{}` {is_none}", field.name)).at(&field.location).help(cure)
}

pub fn twice(key: &str, field: &Field) -> Error {
    Error::refusal(format!("`{key}` is given twice, in two spellings"))
        .at(&field.location)
        .help("remove one of them")
}
