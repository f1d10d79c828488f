//! Counts the terms that a file's shorthands stand for, before any is written out.

use super::cursor::{Cursor, Word, width};
use super::error::{Parsed, within};
use super::variables::Declarations;
use super::xml::Element;
use crate::limits;

/// The terms and parameters in the text of an element and its children.
#[derive(Clone, Copy, Default)]
pub(super) struct TermCount {
    terms: u128,
    /// How many of the terms are in tables and automata, which all the constraints of a group share.
    shared: u128,
    parameters: u128,
    /// How often `%...` occurs.
    pub ellipses: u128,
    /// One more than the highest parameter's number.
    pub numbered: usize,
    has_calls: bool,
}

impl TermCount {
    pub fn of(element: Element, declared: &Declarations) -> TermCount {
        let mut size = TermCount::default();
        for (name, text) in element.leaves() {
            let before = size.terms;
            let in_table = matches!(name, "supports" | "conflicts");
            // A range is written out only among plain values.
            size.add(text, in_table && !text.rest().contains('(') || name == "except", declared);
            if in_table || name == "transitions" {
                size.shared += size.terms - before;
            }
        }
        size
    }

    pub fn total(self) -> usize {
        self.terms.try_into().unwrap_or(usize::MAX)
    }

    fn add(&mut self, text: Cursor, writes_ranges: bool, declared: &Declarations) {
        self.has_calls |= text.rest().contains(['(', '{']);
        for word in text.words() {
            self.terms += terms(word, writes_ranges, declared);
            if let Some(parameter) = word.text.strip_prefix('%') {
                self.parameters += 1;
                match parameter.parse::<u32>() {
                    Ok(at) => self.numbered = self.numbered.max(at as usize + 1),
                    Err(_) => self.ellipses += 1,
                }
            }
        }
    }

    /// The most terms that one use of this template makes, if its arguments have `arguments` terms.
    fn applied(self, arguments: u128, has_calls: bool) -> u128 {
        let copies = if has_calls { self.parameters } else { self.ellipses };
        (self.terms - self.shared).saturating_add(copies.saturating_mul(arguments))
    }
}

fn terms(word: Word, writes_ranges: bool, declared: &Declarations) -> u128 {
    if !word.text.contains(['.', 'x', '[']) {
        1
    } else if word.is_numeric() {
        if writes_ranges {
            word.range().map_or(1, |range| width(&range))
        } else {
            word.repeated().map_or(1, |(_, times)| times.into())
        }
    } else {
        declared.slice(word).and_then(Result::ok).map_or(1, |slice| slice.cell_count() as u128)
    }
}

/// Adds the terms of a block's constraints to `total`, and refuses the one that passes the limit.
pub(super) fn count(block: Element, declared: &Declarations, total: &mut u128) -> Parsed<()> {
    for element in block.children()? {
        match element.name() {
            "block" => count(element, declared, total)?,
            "group" | "slide" => *total = total.saturating_add(repeated(element, declared)?),
            _ => *total += TermCount::of(element, declared).terms,
        }
        within(element.span(), limits::TERMS_NOUN, *total, limits::TERMS)?;
    }
    Ok(())
}

fn repeated(element: Element, declared: &Declarations) -> Parsed<u128> {
    let (lists, templates): (Vec<_>, Vec<_>) =
        element.children()?.into_iter().partition(|child| matches!(child.name(), "args" | "list"));
    let template = templates.first().map(|&template| TermCount::of(template, declared)).unwrap_or_default();
    let mut total = template.shared;
    for list in lists {
        let size = TermCount::of(list, declared);
        let uses = if element.name() == "group" {
            template.applied(size.terms, size.has_calls)
        } else {
            let window = list
                .number("collect")?
                .map_or(template.numbered as u128, |collect| collect.unsigned_abs().into());
            let each = template.applied(if size.has_calls { size.terms } else { window }, size.has_calls);
            size.terms.saturating_mul(each.saturating_add(window))
        };
        total = total.saturating_add(size.terms).saturating_add(uses);
    }
    Ok(total)
}
