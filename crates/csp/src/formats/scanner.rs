//! Words and numbers from a file of lines.

use std::ops::{Range, RangeInclusive};

use super::ReadError;
use crate::limits;
use crate::text::excerpt;

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// Where the last word or number began.
    start: usize,
    /// What a line should look like, as the cure for one that does not.
    pub shape: &'static str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, shape: &'static str) -> Scanner<'a> {
        Scanner { text, at: 0, start: 0, shape }
    }

    /// The next byte of this line that is not blank.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b' ' | b'\t' | 0x0c => self.at += 1,
                b'\n' | b'\r' => return None,
                // A no-break space, as text pasted from a web page has.
                0xc2 if bytes.get(self.at + 1) == Some(&0xa0) => self.at += 2,
                byte => return Some(byte),
            }
        }
    }

    /// Moves on to the next byte that is not blank, on whichever line.
    #[inline]
    pub fn peek_onward(&mut self) -> Option<u8> {
        loop {
            match self.peek() {
                None if self.at < self.text.len() => self.at += 1,
                next => return next,
            }
        }
    }

    /// As `peek_onward`, but passes over comments, which run from `c` or `#` to the end of the line.
    #[inline]
    pub fn peek_past_comments(&mut self) -> Option<u8> {
        while let b'c' | b'C' | b'#' = self.peek_onward()? {
            self.skip_line();
        }
        self.peek()
    }

    /// As `peek_past_comments`, where `%` begins a comment too, as in CSPLib.
    pub fn peek_past_remarks(&mut self) -> Option<u8> {
        while self.peek_past_comments()? == b'%' {
            self.skip_line();
        }
        self.peek()
    }

    /// Finds a DIMACS file's `p`, and gives the word after it in lower case.
    pub fn problem_line(&mut self) -> Result<String, ReadError> {
        self.peek_past_remarks();
        if !self.eat(b'p') && !self.eat(b'P') {
            return Err(self.unexpected("the `p` line"));
        }
        Ok(self.word().to_lowercase())
    }

    pub fn skip_line(&mut self) {
        self.at += self.text[self.at..].find(['\n', '\r']).unwrap_or(self.text.len() - self.at);
    }

    /// Takes an ASCII sign if it is next.
    #[inline]
    pub fn eat(&mut self, sign: u8) -> bool {
        let found = self.peek() == Some(sign);
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub fn expect(&mut self, sign: u8) -> Result<(), ReadError> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", sign as char))) }
    }

    /// Nothing but a comment may be left on the line.
    #[inline]
    pub fn end_line(&mut self) -> Result<(), ReadError> {
        match self.peek() {
            None => Ok(()),
            Some(b'c' | b'#') => {
                self.skip_line();
                Ok(())
            }
            Some(_) => Err(self.unexpected("the end of the line")),
        }
    }

    /// Looks at a word without taking it. Empty at the end of a line.
    pub fn next_word(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        &rest[..rest.find([' ', '\t', '\x0c', '\u{a0}', '\n', '\r']).unwrap_or(rest.len())]
    }

    pub fn word(&mut self) -> &'a str {
        let word = self.next_word();
        (self.start, self.at) = (self.at, self.at + word.len());
        word
    }

    /// Passes over a number that may have a sign or a fraction.
    pub fn skip_real(&mut self, what: &str) -> Result<(), ReadError> {
        if self.next_word().parse::<f64>().is_err() {
            return Err(self.unexpected(what));
        }
        self.word();
        Ok(())
    }

    /// A whole number without a sign.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<u64, ReadError> {
        self.peek();
        self.digits(self.at, what)
    }

    /// A whole number, and whether it is negative.
    #[inline]
    pub fn signed(&mut self, what: &str) -> Result<(bool, u64), ReadError> {
        let sign = self.peek();
        let magnitude = self.digits(self.at + usize::from(matches!(sign, Some(b'-' | b'+'))), what)?;
        Ok((sign == Some(b'-'), magnitude))
    }

    #[inline]
    fn digits(&mut self, from: usize, what: &str) -> Result<u64, ReadError> {
        const MOST_DIGITS: usize = 19;
        let bytes = self.text.as_bytes();
        let (mut end, mut number) = (from, 0u64);
        while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
            number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            end += 1;
        }
        let runs_on = matches!(bytes.get(end), Some(b'.' | b'-' | b'+' | b'A'..=b'z'));
        if end == from || end - from > MOST_DIGITS || runs_on {
            return Err(self.unexpected(what));
        }
        (self.start, self.at) = (self.at, end);
        Ok(number)
    }

    /// A number within a range that fits in 32 bits.
    #[inline]
    pub fn number_in(&mut self, what: &str, range: RangeInclusive<u64>) -> Result<u32, ReadError> {
        let number = self.number(what)?;
        if range.contains(&number) {
            return Ok(number as u32);
        }
        let cure = format!("{what} must be from {} to {} here", range.start(), range.end());
        Err(self.error(format!("{number} is out of range for {what}"), cure))
    }

    /// Checks a size that the last number implies against a limit that fits in 32 bits.
    #[inline]
    pub fn within(&self, what: &'static str, needed: u64, limit: u64) -> Result<u32, ReadError> {
        match limits::within(what, needed.into(), limit) {
            Ok(()) => Ok(needed as u32),
            Err(cause) => Err(ReadError::from(cause).at(self.text, self.span())),
        }
    }

    /// The last word or number.
    pub fn span(&self) -> Range<usize> {
        self.start..self.at
    }

    /// Points at the last word or number.
    #[cold]
    pub fn error(&self, message: impl Into<String>, cure: impl Into<String>) -> ReadError {
        ReadError::new(message, cure).at(self.text, self.span())
    }

    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> ReadError {
        match self.word() {
            "" if self.text[self.at..].trim().is_empty() => self.error(
                format!("expected {expected}, but the file ends"),
                format!("if the file was cut short, fetch it again; {}", self.shape),
            ),
            "" => self.error(format!("expected {expected}, but the line ends"), self.shape),
            word => self.error(format!("expected {expected}, but found `{}`", excerpt(word)), self.shape),
        }
    }
}
