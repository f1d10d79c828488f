//! The description of a key. One entry drives parsing, suggestions, reports, the schema and the reference.

use std::cmp::Reverse;

use super::Kind;

#[derive(Debug)]
pub struct Section {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// Markdown.
    pub doc: &'static str,
    pub recorded: Recorded,
    pub keys: &'static [Key],
}

/// Whether a report's `config` holds a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recorded {
    Always,
    /// Only if the config names it or sets one of its keys.
    WhenPresent,
    /// It cannot change a result, so it must not change a report.
    Never,
}

#[derive(Debug)]
pub struct Key {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub kind: Kind,
    pub unit: &'static str,
    pub fallback: Fallback,
    /// Markdown, in one paragraph.
    pub doc: &'static str,
}

/// What holds when a key is not given.
#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    /// A value, as `--set` would take it.
    Value(&'static str),
    /// No value. The words say what happens instead.
    Described(&'static str),
}

impl Key {
    pub const fn new(name: &'static str, kind: Kind, doc: &'static str) -> Key {
        Key { name, aliases: &[], kind, unit: "", fallback: Fallback::Described("none"), doc }
    }

    pub const fn default(self, value: &'static str) -> Key {
        Key { fallback: Fallback::Value(value), ..self }
    }

    pub const fn otherwise(self, words: &'static str) -> Key {
        Key { fallback: Fallback::Described(words), ..self }
    }

    pub const fn unit(self, unit: &'static str) -> Key {
        Key { unit, ..self }
    }

    pub const fn aliases(self, aliases: &'static [&'static str]) -> Key {
        Key { aliases, ..self }
    }
}

/// Whether `written` is `name`, in any letter case, and with `-`, `_` or a space between its words.
pub fn spells(written: &str, name: &str) -> bool {
    let plain = |byte: u8| if matches!(byte, b'-' | b' ') { b'_' } else { byte.to_ascii_lowercase() };
    written.trim().bytes().map(plain).eq(name.bytes().map(plain))
}

/// The one of `known` that `written` is most likely meant for: a slip of the fingers, or else the name that
/// has most of its words, as `cycle_time` finds `cycle_ns`.
pub fn nearest(written: &str, known: impl Iterator<Item = &'static str> + Clone) -> Option<&'static str> {
    let written = written.to_lowercase();
    let shared = |name: &str| {
        let words = written.split(['_', '-', ' ']).filter(|word| word.len() > 2);
        words.filter(|word| name.split(['_', '-']).any(|part| part.starts_with(word))).count()
    };
    let by_words = || known.clone().filter(|name| shared(name) > 0).min_by_key(|name| Reverse(shared(name)));
    genet_csp::text::nearest(&written, known.clone()).or_else(by_words)
}
