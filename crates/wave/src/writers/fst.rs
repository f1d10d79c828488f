//! GTKWave's compressed format.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType, FstWriteError,
};

use super::digits::{push_digits, push_one_hot};
use crate::format::WRITTEN_BY;
use crate::signals::{Declaration, FLOATING, SignalType, SignalValues, Signals};

/// How many bytes of changes are held back, to be compressed as one block.
const BLOCK_BYTES: u64 = 2 << 20;
/// The bytes of a block's type and length, which come before its start time.
const BLOCK_PREFIX: u64 = 9;
/// Upper bounds on the bytes that a block takes besides its values: for itself, and for each signal.
const BLOCK_OVERHEAD: u64 = 256;
const SIGNAL_OVERHEAD: u64 = 24;

pub struct Fst<'f> {
    file: &'f File,
    body: FstBodyWriter<BufWriter<&'f File>>,
    signals: Vec<(FstSignalId, SignalType)>,
    digits: Vec<u8>,
    /// Where the first block of changes lies, and its start time once that is known.
    first_block: u64,
    start: Option<u64>,
    written: u64,
    /// The most bytes that one clock cycle can add, if it opens a block.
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
        let each = signals.all().iter().map(|signal| 2 * u64::from(signal.kind.width()) + SIGNAL_OVERHEAD);
        let clock_bytes = 2 * BLOCK_OVERHEAD + each.sum::<u64>();
        // What is held back counts against the limit uncompressed, and each block repeats every value.
        let block_bytes = BLOCK_BYTES.min(max_bytes / 8).max(clock_bytes);
        let signals = ids.into_iter().zip(signals.all().iter().map(|signal| signal.kind)).collect();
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

    pub fn step(&mut self, time: u64, values: &SignalValues) -> io::Result<()> {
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
            let (id, kind) = self.signals[id.index()];
            self.digits.clear();
            push_value(&mut self.digits, kind, value);
            self.body.signal_change(id, &self.digits).map_err(as_io)?;
        }
        Ok(())
    }

    pub fn size_after_a_clock(&self) -> u64 {
        self.written + self.body.size() as u64 + self.clock_bytes
    }

    /// `fst-writer` starts every file at 0, so a window's true start goes into the header and the first
    /// block.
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
    for declaration in signals.declarations() {
        match declaration {
            Declaration::Enter(scope) => header.scope(scope, "", FstScopeType::Module)?,
            Declaration::Leave => header.up_scope()?,
            Declaration::Signal(id) => {
                let signal = signals.get(*id);
                let (storage, var_type) = match signal.kind {
                    SignalType::Real => (FstSignalType::real(), FstVarType::Real),
                    kind => (FstSignalType::bit_vec(kind.width()), FstVarType::Wire),
                };
                let range = signal.kind.top_bit().map(|top| format!(" [{top}:0]"));
                let name = signal.name.clone() + &range.unwrap_or_default();
                ids.push(header.var(name, storage, var_type, FstVarDirection::Implicit, None)?);
            }
        }
    }
    Ok((header.finish()?, ids))
}

fn push_value(digits: &mut Vec<u8>, kind: SignalType, value: u64) {
    match kind {
        SignalType::Number(width) if value == FLOATING => digits.resize(width as usize, b'z'),
        SignalType::Bit | SignalType::Number(_) | SignalType::Signed(_) => {
            push_digits(digits, value, kind.width())
        }
        SignalType::OneHot(width) => {
            digits.resize(width as usize - 1 - value as usize, b'0');
            push_one_hot(digits, value);
        }
        SignalType::Real => digits.extend_from_slice(&value.to_le_bytes()),
    }
}

fn as_io(error: FstWriteError) -> io::Error {
    match error {
        FstWriteError::Io(error) => error,
        other => io::Error::other(other),
    }
}
