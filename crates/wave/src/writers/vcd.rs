//! Value change dump. The `vcd` crate writes the header; changes are prepared bytes, which is far quicker.

use std::fs::File;
use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType};

use super::digits::{push_digits, push_one_hot};
use crate::format::WRITTEN_BY;
use crate::signals::{Declaration, FLOATING, SignalType, SignalValues, Signals};

const BUFFER_BYTES: usize = 1 << 17;
/// Room in bytes for three timestamps, the clock's edges, and the `$dumpvars` around the first values.
const CLOCK_BYTES: u64 = 128;
const LONGEST_REAL: u64 = 24;

/// How a signal's changes are written.
struct ChangeFormat {
    kind: SignalType,
    /// The identifier code and a newline, padded so that copying them takes one move.
    tail: [u8; 8],
    tail_len: u8,
}

pub struct Vcd<'f> {
    file: &'f File,
    text: Vec<u8>,
    written: u64,
    formats: Vec<ChangeFormat>,
    /// The most bytes that one clock cycle can add.
    clock_bytes: u64,
    started: bool,
}

impl<'f> Vcd<'f> {
    pub fn open(file: &'f File, signals: &Signals) -> io::Result<Vcd<'f>> {
        let mut text = Vec::with_capacity(2 * BUFFER_BYTES);
        write_header(&mut vcd::Writer::new(&mut text), signals)?;
        let formats: Vec<ChangeFormat> =
            (0u64..).zip(signals.all()).map(|(at, it)| ChangeFormat::new(at.into(), it.kind)).collect();
        let clock_bytes = CLOCK_BYTES + formats.iter().map(ChangeFormat::longest).sum::<u64>();
        Ok(Vcd { file, text, written: 0, formats, clock_bytes, started: false })
    }

    #[inline]
    pub fn step(&mut self, time: u64, values: &SignalValues) -> io::Result<()> {
        let text = &mut self.text;
        text.push(b'#');
        text.extend_from_slice(itoa::Buffer::new().format(time).as_bytes());
        text.push(b'\n');
        if !self.started {
            text.extend_from_slice(b"$dumpvars\n");
        }
        for (id, value) in values.changes() {
            self.formats[id.index()].write(text, value)?;
        }
        if !std::mem::replace(&mut self.started, true) {
            text.extend_from_slice(b"$end\n");
        }
        if text.len() < BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    #[inline]
    pub fn size_after_a_clock(&self) -> u64 {
        self.written + self.text.len() as u64 + self.clock_bytes
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.write_all(&self.text)?;
        self.written += self.text.len() as u64;
        self.text.clear();
        Ok(())
    }
}

fn write_header(writer: &mut vcd::Writer<impl Write>, signals: &Signals) -> io::Result<()> {
    writer.version(WRITTEN_BY)?;
    writer.timescale(1, TimescaleUnit::PS)?;
    for declaration in signals.declarations() {
        match declaration {
            Declaration::Enter(scope) => writer.add_module(scope)?,
            Declaration::Leave => writer.upscope()?,
            Declaration::Signal(id) => {
                let (signal, code) = (signals.get(*id), IdCode::from(id.index() as u64));
                let var_type = if signal.kind == SignalType::Real { VarType::Real } else { VarType::Wire };
                let range = signal.kind.top_bit().map(|top| ReferenceIndex::Range(top as i32, 0));
                writer.var_def(var_type, signal.kind.width(), code, &signal.name, range)?;
            }
        }
    }
    writer.enddefinitions()
}

impl ChangeFormat {
    fn new(code: IdCode, kind: SignalType) -> ChangeFormat {
        let text = if kind.width() == 1 { format!("{code}\n") } else { format!(" {code}\n") };
        let mut tail = [0; 8];
        tail[..text.len()].copy_from_slice(text.as_bytes());
        ChangeFormat { kind, tail, tail_len: text.len() as u8 }
    }

    fn longest(&self) -> u64 {
        let digits = if self.kind == SignalType::Real { LONGEST_REAL } else { self.kind.width().into() };
        1 + digits + u64::from(self.tail_len)
    }

    /// A reader fills a vector out with 0 or `z`, so leading digits are left out.
    #[inline(always)]
    fn write(&self, text: &mut Vec<u8>, value: u64) -> io::Result<()> {
        match self.kind {
            SignalType::Bit => text.push(b'0' + value as u8),
            SignalType::OneHot(1) => text.push(b'1'),
            SignalType::Number(_) if value == FLOATING => text.extend_from_slice(b"bz"),
            SignalType::Number(width) | SignalType::Signed(width) => {
                text.push(b'b');
                push_digits(text, value, (u64::BITS - (value | 1).leading_zeros()).min(width));
            }
            SignalType::OneHot(_) => {
                text.push(b'b');
                push_one_hot(text, value);
            }
            SignalType::Real => push_real(text, f64::from_bits(value))?,
        }
        let end = text.len() + usize::from(self.tail_len);
        text.extend_from_slice(&self.tail);
        text.truncate(end);
        Ok(())
    }
}

#[inline(always)]
fn push_real(text: &mut Vec<u8>, real: f64) -> io::Result<()> {
    text.push(b'r');
    let whole = real as i32;
    if f64::from(whole) != real {
        // `Debug` gives the fewest digits that read back exactly, with an exponent where they would be many.
        return write!(text, "{real:?}");
    }
    text.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes());
    Ok(())
}
