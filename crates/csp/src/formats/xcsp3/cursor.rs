//! Words, numbers and signs in an element's text.

use std::ops::{Range, RangeInclusive};

use super::error::Parsed;
use crate::expression::ParseError;
use crate::text::excerpt;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    /// The file, up to the end of this text.
    source: &'a str,
    at: usize,
}

/// Whether a byte can be part of a number, a range, a name with indices or a parameter.
pub(super) fn in_word(byte: u8) -> bool {
    !matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'(' | b')' | b',' | b'{' | b'}')
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str, range: Range<usize>) -> Cursor<'a> {
        Cursor { source: &source[..range.end], at: range.start }
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub fn peek(&mut self) -> Option<u8> {
        self.at = self.source.len() - self.rest().trim_ascii_start().len();
        self.rest().bytes().next()
    }

    pub fn eat(&mut self, sign: u8) -> bool {
        let found = self.peek() == Some(sign);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, sign: u8) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", sign as char))) }
    }

    /// Reads the next word, which is empty if a bracket, a comma or the end comes first.
    pub fn word(&mut self) -> Word<'a> {
        self.peek();
        let start = self.at;
        self.at += self.rest().bytes().take_while(|&byte| in_word(byte)).count();
        Word { text: &self.source[start..self.at], start }
    }

    /// The words that are left, without the signs between them.
    pub fn words(mut self) -> impl Iterator<Item = Word<'a>> {
        std::iter::from_fn(move || {
            while !in_word(self.peek()?) {
                self.at += 1;
            }
            Some(self.word())
        })
    }

    /// Reads the next word, or fails with "expected `what`".
    pub fn required(&mut self, what: &str) -> Parsed<Word<'a>> {
        Some(self.word()).filter(|word| !word.text.is_empty()).ok_or_else(|| self.unexpected(what))
    }

    pub fn number(&mut self) -> Parsed<i64> {
        self.required("a whole number")?.number()
    }

    /// Calls `read` once, and fails if any text is left over.
    pub fn whole<T>(mut self, read: impl FnOnce(&mut Cursor<'a>) -> Parsed<T>) -> Parsed<T> {
        let found = read(&mut self)?;
        if self.peek().is_none() { Ok(found) } else { Err(self.unexpected("nothing more")) }
    }

    /// Calls `read` until the text ends.
    pub fn each<T>(mut self, mut read: impl FnMut(&mut Cursor<'a>) -> Parsed<T>) -> Parsed<Vec<T>> {
        std::iter::from_fn(|| self.peek().map(|_| read(&mut self))).collect()
    }

    /// Calls `read` for each item of a comma-separated list in brackets.
    pub fn bracketed<T>(
        &mut self,
        [opening, closing]: [u8; 2],
        mut read: impl FnMut(&mut Cursor<'a>) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.expect(opening)?;
        let mut found = Vec::new();
        while !self.eat(closing) {
            if !found.is_empty() && !self.eat(b',') {
                return Err(self.unexpected(&format!("`,` or `{}`", closing as char)));
            }
            found.push(read(self)?);
        }
        Ok(found)
    }

    pub fn unexpected(&mut self, expected: &str) -> ParseError {
        let mut word = self.word();
        if word.text.is_empty() {
            word.text = self.rest().get(..1).unwrap_or("");
        }
        word.unexpected(expected)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    start: usize,
}

impl Word<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The word without this sign, if it starts with it.
    pub fn after(self, sign: char) -> Self {
        let text = self.text.strip_prefix(sign).unwrap_or(self.text);
        Word { text, start: self.span().end - text.len() }
    }

    pub fn is_numeric(self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit() || first == '-' || first == '+')
    }

    pub fn number(self) -> Parsed<i64> {
        self.text.parse().map_err(|_| self.unexpected("a whole number"))
    }

    /// Parses `3..5`, or `3` as a range of one number.
    pub fn range(self) -> Parsed<RangeInclusive<i64>> {
        let (low, high) = self.text.split_once("..").unwrap_or((self.text, self.text));
        match (low.parse(), high.parse()) {
            (Ok(low), Ok(high)) if low <= high => Ok(low..=high),
            _ => Err(self.unexpected("a whole number, or a rising range such as `1..9`")),
        }
    }

    /// Parses `3`, or `3x4` for four threes, into the number and how often it comes.
    pub fn repeated(self) -> Parsed<(i64, u32)> {
        match self.text.split_once('x').map(|(number, times)| (number.parse(), times.parse())) {
            Some((Ok(number), Ok(times))) => Ok((number, times)),
            _ => Ok((self.number()?, 1)),
        }
    }

    pub fn unexpected(self, expected: &str) -> ParseError {
        let found = if self.text.is_empty() {
            "the text ends".into()
        } else {
            format!("found `{}`", excerpt(self.text))
        };
        ParseError::new(self.span(), format!("expected {expected}, but {found}"), "mend it here")
    }
}

pub(super) fn width(range: &RangeInclusive<i64>) -> u128 {
    u128::from(range.end().abs_diff(*range.start())) + 1
}

pub(in crate::formats) fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
