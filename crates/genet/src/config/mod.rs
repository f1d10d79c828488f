//! Configs: the keys that were given, each checked against its table entry and remembered with its place.

#[cfg(test)]
mod fuzz;
mod key;
mod kind;
mod load;
mod node;
mod record;
#[cfg(test)]
mod reference;
mod resolve;
mod schema;
pub mod sections;
mod value;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub use key::{Fallback, Key, Recorded, Section, nearest, spells};
pub use kind::Kind;
pub use load::read_json;
pub use node::{Field, Item, Node};
pub use record::{FORMAT_VERSION, Record, Tally};
pub use schema::schema;
pub use sections::KeyId;
pub use value::{FromValue, Value};

use crate::failure::{Failure, Place, Result};
use crate::output::Outputs;
use kind::Reading;

/// Cheap to clone. Methods that take a key's name as `&str` want its full name, such as `chip.rows`.
#[derive(Clone, Debug, Default)]
pub struct Config {
    given: BTreeMap<KeyId, (Value, Place)>,
    /// The sections that were named, even if they are empty.
    present: BTreeSet<&'static str>,
    /// The files that the config came from.
    files: Vec<PathBuf>,
    warnings: Vec<Failure>,
    /// What the run came to, if this is the config of a saved report and nothing has been set since.
    saved_run: Option<Tally>,
}

impl Config {
    /// The value that was given, or else the key's default if it has one.
    pub fn get<T: FromValue>(&self, name: &str) -> Option<T> {
        let value = self.value(known(name)?)?;
        let typed = T::from_value(&value);
        debug_assert!(typed.is_some(), "`{name}` is read as the wrong type");
        typed
    }

    /// As [`get`](Config::get), for a key that has a default or must be given.
    pub fn require<T: FromValue>(&self, name: &str) -> Result<T> {
        self.get(name).ok_or_else(|| missing(name))
    }

    pub fn value(&self, id: KeyId) -> Option<Value> {
        match (self.given.get(&id), id.key().fallback) {
            (Some((value, _)), _) => Some(value.clone()),
            (None, Fallback::Described(_)) => None,
            (None, Fallback::Value(text)) => {
                let mut reading = Reading { key: "", folder: Path::new(""), warnings: &mut Vec::new() };
                let kind = id.key().kind;
                kind.read(&typed_node(kind, text, &Place::file(Path::new(""))), &mut reading).ok()
            }
        }
    }

    /// Where a key was given, if it was.
    pub fn place(&self, name: &str) -> Option<&Place> {
        self.given.get(&KeyId::find(name).ok()?).map(|(_, place)| place)
    }

    pub fn is_given(&self, name: &str) -> bool {
        known(name).is_some_and(|id| self.given.contains_key(&id))
    }

    /// Whether a key was set on the command line, which outranks the config.
    pub fn is_typed(&self, name: &str) -> bool {
        self.place(name).is_some_and(Place::is_argument)
    }

    /// Takes a key back to its default.
    pub fn unset(&mut self, name: &str) {
        known(name).into_iter().for_each(|id| self.remove(id));
    }

    /// The keys that were given in a section.
    pub fn given_in<'a>(&'a self, section: &'a str) -> impl Iterator<Item = (KeyId, &'a Place)> {
        self.given
            .iter()
            .filter(move |(id, _)| id.section().name == section)
            .map(|(id, (_, place))| (*id, place))
    }

    pub fn has_section(&self, section: &str) -> bool {
        self.present.contains(section)
    }

    /// Makes a section present, so that a report records its defaults.
    pub fn add_section(&mut self, section: &'static Section) {
        self.present.insert(section.name);
    }

    /// Sets a key from text, as `--set` does. The word `default` takes the key back to its default.
    pub fn set(&mut self, name: &str, text: &str, place: &Place) -> Result<()> {
        let id = KeyId::find(name).map_err(|failure| failure.at(place))?;
        if spells(text, "default") {
            self.remove(id);
            return Ok(());
        }
        self.set_node(id, &typed_node(id.key().kind, text, place), Path::new(""))
    }

    /// Sets a key from a flag that stands for it, if the flag was given.
    pub fn set_flag(&mut self, name: &str, flag: &str, value: Option<impl ToString>) -> Result<()> {
        let Some(text) = value.map(|value| value.to_string()) else { return Ok(()) };
        self.set(name, &text, &Place::argument(flag, &text))
    }

    /// Sets a key from part of a file. Paths are relative to `folder`.
    pub fn set_node(&mut self, id: KeyId, node: &Node, folder: &Path) -> Result<()> {
        let mut reading = Reading { key: &id.to_string(), folder, warnings: &mut self.warnings };
        let value = id.key().kind.read(node, &mut reading)?;
        self.insert(id, value, node.place.clone());
        Ok(())
    }

    fn insert(&mut self, id: KeyId, value: Value, place: Place) {
        self.add_section(id.section());
        self.given.insert(id, (value, place));
        self.saved_run = None;
    }

    fn remove(&mut self, id: KeyId) {
        self.given.remove(&id);
        self.saved_run = None;
    }

    /// The warnings that have come up since the last call.
    pub fn take_warnings(&mut self) -> Vec<Failure> {
        std::mem::take(&mut self.warnings)
    }

    /// The files that a command on this config reads.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().cloned().chain(self.get("problem.file"))
    }

    pub fn outputs(&self) -> Outputs {
        Outputs::sparing(self.inputs())
    }
}

/// The key of a name that is written in our own code.
fn known(name: &str) -> Option<KeyId> {
    let id = KeyId::find(name).ok();
    debug_assert!(id.is_some(), "no key is called `{name}`");
    id
}

fn missing(name: &str) -> Failure {
    Failure::new(format!("`{name}` is missing")).help(format!("add it to the config, or pass --set {name}=…"))
}

/// Text as typed on a command line, where the shell has taken the quotes and a list needs no brackets.
fn typed_node(kind: Kind, text: &str, place: &Place) -> Node {
    let plain = |text: &str| Node { item: Item::Text(text.to_owned()), place: place.clone() };
    let loose = |text: &str| Node::from_toml_value(text.trim(), place).unwrap_or_else(|| plain(text.trim()));
    let list = || {
        let bracketed = text.trim().strip_prefix('[').map(|rest| rest.strip_suffix(']').unwrap_or(rest));
        let inside = bracketed.unwrap_or(text);
        Node { item: Item::List(items(inside).map(loose).collect()), place: place.clone() }
    };
    match kind {
        Kind::List(Kind::Text) if !text.starts_with('[') => {
            Node { item: Item::List(items(text).map(plain).collect()), place: place.clone() }
        }
        Kind::List(_) | Kind::Tree(_) if text.contains(',') => {
            Node::from_toml_value(text, place).unwrap_or_else(list)
        }
        Kind::List(_) | Kind::Tree(_) => loose(text),
        _ if text.starts_with(['"', '\'']) => loose(text),
        _ => plain(text),
    }
}

/// Splits at each comma that no bracket encloses.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    text.split(move |letter| {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ',' && depth == 0
    })
}
