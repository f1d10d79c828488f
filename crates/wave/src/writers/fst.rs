//! GTKWave's compressed format.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType, FstWriteError,
};

use super::{WRITTEN_BY, push_digits, push_one_hot};
use crate::signals::{Entry, FLOATING, Shape, Signals, Values};

/// The changes that are held back to be compressed together.
const BLOCK_BYTES: u64 = 2 << 20;
/// A block's type and length, which its start time follows.
const BLOCK_PREFIX: u64 = 9;
/// More than a block spends on itself, and than it spends on each signal apart from its values.
const BLOCK_OVERHEAD: u64 = 256;
const SIGNAL_OVERHEAD: u64 = 24;

pub struct Fst<'f> {
    file: &'f File,
    body: FstBodyWriter<BufWriter<&'f File>>,
    signals: Vec<(FstSignalId, Shape)>,
    digits: Vec<u8>,
    /// Where the first block of changes lies, and its start time once that is known.
    first_block: u64,
    start: Option<u64>,
    written: u64,
    /// The most that one clock cycle can add, if it opens a block.
    clock_bytes: u64,
    block_bytes: u64,
}

impl<'f> Fst<'f> {
    pub fn open(mut file: &'f File, signals: &Signals, max_bytes: u64) -> io::Result<Fst<'f>> {
        // `fst-writer` measures its blocks by seeking, and panics on a device that only pretends to.
        if !file.metadata()?.is_file() {
            return Err(io::Error::new(io::ErrorKind::NotSeekable, "it is not an ordinary file"));
        }
        let (mut body, ids) = write_header(file, signals).map_err(as_io)?;
        body.set_deduplicate(false);
        let written = file.stream_position()?;
        let each = signals.all().iter().map(|signal| 2 * u64::from(signal.shape.width()) + SIGNAL_OVERHEAD);
        let clock_bytes = 2 * BLOCK_OVERHEAD + each.sum::<u64>();
        // What is held back counts against the limit uncompressed, and each block repeats every value.
        let block_bytes = BLOCK_BYTES.min(max_bytes / 8).max(clock_bytes);
        let signals = ids.into_iter().zip(signals.all().iter().map(|signal| signal.shape)).collect();
        Ok(Fst {
            file,
            body,
            signals,
            digits: Vec::new(),
            first_block: written,
            start: None,
            written,
            clock_bytes,
            block_bytes,
        })
    }

    pub fn step(&mut self, time: u64, values: &Values) -> io::Result<()> {
        if self.start.is_none() {
            // Values that come before any time are the first block's initial ones.
            self.start = Some(time);
        } else {
            if self.body.size() as u64 > self.block_bytes {
                self.body.flush().map_err(as_io)?;
                self.written = self.file.stream_position()?;
            }
            self.body.time_change(time).map_err(as_io)?;
        }
        for (id, value) in values.changes() {
            let (id, shape) = self.signals[id.index()];
            self.digits.clear();
            push_value(&mut self.digits, shape, value);
            self.body.signal_change(id, &self.digits).map_err(as_io)?;
        }
        Ok(())
    }

    pub fn size_after_a_clock(&self) -> u64 {
        self.written + self.body.size() as u64 + self.clock_bytes
    }

    /// `fst-writer` starts every file at 0, so a window's true start goes into the header and the first block.
    pub fn finish(self) -> io::Result<()> {
        let mut file = self.body.finish().map_err(as_io)?;
        for block in [0, self.first_block] {
            file.seek(SeekFrom::Start(block + BLOCK_PREFIX))?;
            file.write_all(&self.start.unwrap_or(0).to_be_bytes())?;
        }
        file.flush()
    }
}

type Opened<'f> = (FstBodyWriter<BufWriter<&'f File>>, Vec<FstSignalId>);

fn write_header<'f>(file: &'f File, signals: &Signals) -> Result<Opened<'f>, FstWriteError> {
    let info = FstInfo {
        start_time: 0,
        timescale_exponent: -12,
        version: WRITTEN_BY.to_owned(),
        date: String::new(),
        file_type: FstFileType::Verilog,
    };
    let (mut header, mut ids) = (FstHeaderWriter::new(BufWriter::new(file), &info)?, Vec::new());
    for entry in signals.entries() {
        match entry {
            Entry::Enter(scope) => header.scope(scope, "", FstScopeType::Module)?,
            Entry::Leave => header.up_scope()?,
            Entry::Signal(id) => {
                let signal = signals.get(*id);
                let (storage, kind) = match signal.shape {
                    Shape::Real => (FstSignalType::real(), FstVarType::Real),
                    shape => (FstSignalType::bit_vec(shape.width()), FstVarType::Wire),
                };
                let range = signal.shape.top_bit().map(|top| format!(" [{top}:0]"));
                let name = signal.name.clone() + &range.unwrap_or_default();
                ids.push(header.var(name, storage, kind, FstVarDirection::Implicit, None)?);
            }
        }
    }
    Ok((header.finish()?, ids))
}

fn push_value(digits: &mut Vec<u8>, shape: Shape, value: u64) {
    match shape {
        Shape::Number(width) if value == FLOATING => digits.resize(width as usize, b'z'),
        Shape::Bit | Shape::Number(_) | Shape::Signed(_) => push_digits(digits, value, shape.width()),
        Shape::OneHot(width) => {
            digits.resize(width as usize - 1 - value as usize, b'0');
            push_one_hot(digits, value);
        }
        Shape::Real => digits.extend_from_slice(&value.to_le_bytes()),
    }
}

fn as_io(error: FstWriteError) -> io::Error {
    match error {
        FstWriteError::Io(error) => error,
        other => io::Error::other(other),
    }
}
