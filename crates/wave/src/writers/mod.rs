//! The writers of VCD and FST, which are both given the same changes.

mod digits;
mod fst;
mod vcd;

use std::fs::File;
use std::io;

use self::fst::Fst;
use self::vcd::Vcd;
use crate::error::Error;
use crate::format::Format;
use crate::signals::{SignalValues, Signals};

/// Empty files to write to. An FST file must be able to seek.
#[derive(Clone, Copy, Debug, Default)]
pub struct Files<'f> {
    pub vcd: Option<&'f File>,
    pub fst: Option<&'f File>,
}

pub struct Writers<'f> {
    vcd: Option<Vcd<'f>>,
    fst: Option<Fst<'f>>,
    pub changes: u64,
}

impl<'f> Writers<'f> {
    /// Refuses a size that leaves no room for every signal's first value.
    pub fn open_within(files: Files<'f>, signals: &Signals, max_bytes: u64) -> Result<Writers<'f>, Error> {
        let writers = Writers {
            vcd: naming_format(Format::Vcd, files.vcd.map(|file| Vcd::open(file, signals)).transpose())?,
            fst: naming_format(
                Format::Fst,
                files.fst.map(|file| Fst::open(file, signals, max_bytes)).transpose(),
            )?,
            changes: 0,
        };
        let least = writers.size_after_a_clock();
        if least > max_bytes { Err(Error::NoRoom(least)) } else { Ok(writers) }
    }

    /// Writes what has changed, at a time in picoseconds that is later than the last.
    #[inline]
    pub fn step(&mut self, time: u64, values: &mut SignalValues) -> Result<(), Error> {
        if let Some(vcd) = &mut self.vcd {
            naming_format(Format::Vcd, vcd.step(time, values))?;
        }
        if let Some(fst) = &mut self.fst {
            naming_format(Format::Fst, fst.step(time, values))?;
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
        naming_format(Format::Vcd, self.vcd.map_or(Ok(()), Vcd::finish))?;
        naming_format(Format::Fst, self.fst.map_or(Ok(()), Fst::finish))
    }
}

#[inline]
fn naming_format<T>(format: Format, result: io::Result<T>) -> Result<T, Error> {
    result.map_err(|error| Error::Io(format, error))
}
