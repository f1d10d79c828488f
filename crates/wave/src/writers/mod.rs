//! The two formats, which are told the same changes.

mod fst;
mod vcd;

use std::io;

use self::fst::Fst;
use self::vcd::Vcd;
use crate::signals::{Signals, Values};
use crate::{Error, Files, Format};

const WRITTEN_BY: &str = "genet";

pub struct Writers<'f> {
    vcd: Option<Vcd<'f>>,
    fst: Option<Fst<'f>>,
    pub changes: u64,
}

impl<'f> Writers<'f> {
    pub fn open(files: Files<'f>, signals: &Signals, max_bytes: u64) -> Result<Writers<'f>, Error> {
        Ok(Writers {
            vcd: blame(Format::Vcd, files.vcd.map(|file| Vcd::open(file, signals)).transpose())?,
            fst: blame(Format::Fst, files.fst.map(|file| Fst::open(file, signals, max_bytes)).transpose())?,
            changes: 0,
        })
    }

    /// Writes what has changed, at a time in picoseconds that is later than the last.
    #[inline]
    pub fn step(&mut self, time: u64, values: &mut Values) -> Result<(), Error> {
        if let Some(vcd) = &mut self.vcd {
            blame(Format::Vcd, vcd.step(time, values))?;
        }
        if let Some(fst) = &mut self.fst {
            blame(Format::Fst, fst.step(time, values))?;
        }
        self.changes += values.changes().len() as u64;
        values.forget_changes();
        Ok(())
    }

    /// A size in bytes that neither file can pass if it ends after one more clock cycle.
    #[inline]
    pub fn size_after_a_clock(&self) -> u64 {
        let vcd = self.vcd.as_ref().map_or(0, Vcd::size_after_a_clock);
        vcd.max(self.fst.as_ref().map_or(0, Fst::size_after_a_clock))
    }

    pub fn finish(self) -> Result<(), Error> {
        blame(Format::Vcd, self.vcd.map_or(Ok(()), Vcd::finish))?;
        blame(Format::Fst, self.fst.map_or(Ok(()), Fst::finish))
    }
}

#[inline]
fn blame<T>(format: Format, result: io::Result<T>) -> Result<T, Error> {
    result.map_err(|error| Error::Io(format, error))
}

/// The digits of each byte.
static DIGITS: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        table[at / 8][at % 8] = b'0' + ((at / 8) >> (7 - at % 8) & 1) as u8;
        at += 1;
    }
    table
};

/// Appends the lowest `count` bits of `value`, from 1 to 64 of them, as binary digits.
#[inline(always)]
fn push_digits(text: &mut Vec<u8>, value: u64, count: u32) {
    let (end, mut rest) = (text.len() + count as usize, value << (64 - count));
    while text.len() < end {
        text.extend_from_slice(&DIGITS[(rest >> 56) as usize]);
        rest <<= 8;
    }
    text.truncate(end);
}

/// Appends the digits of a vector in which only the bit at `place` is set, from that bit down.
fn push_one_hot(text: &mut Vec<u8>, place: u64) {
    text.push(b'1');
    text.resize(text.len() + place as usize, b'0');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_the_standard_library() {
        let value = 0x9e37_79b9_7f4a_7c15_u64;
        for count in 1..=64 {
            let mut text = b"b".to_vec();
            push_digits(&mut text, value, count);
            assert_eq!(text[1..], format!("{value:064b}").as_bytes()[64 - count as usize..]);
        }
    }
}
