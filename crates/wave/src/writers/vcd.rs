//! Value change dump. The `vcd` crate writes the header; changes are prepared bytes, which is far quicker.

use std::fs::File;
use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType};

use super::{WRITTEN_BY, push_digits, push_one_hot};
use crate::signals::{Entry, FLOATING, Shape, Signals, Values};

const BUFFER_BYTES: usize = 1 << 17;
/// Three timestamps, the clock's edges, and the frame around the first values.
const CLOCK_BYTES: u64 = 128;
const LONGEST_REAL: u64 = 24;

/// How a signal's changes are written.
struct Line {
    shape: Shape,
    /// The identifier code and a newline, padded so that copying them takes one move.
    tail: [u8; 8],
    tail_len: u8,
}

pub struct Vcd<'f> {
    file: &'f File,
    text: Vec<u8>,
    written: u64,
    lines: Vec<Line>,
    /// The most that one clock cycle can add.
    clock_bytes: u64,
    started: bool,
}

impl<'f> Vcd<'f> {
    pub fn open(file: &'f File, signals: &Signals) -> io::Result<Vcd<'f>> {
        let mut text = Vec::with_capacity(2 * BUFFER_BYTES);
        write_header(&mut vcd::Writer::new(&mut text), signals)?;
        let lines: Vec<Line> =
            (0u64..).zip(signals.all()).map(|(at, it)| Line::new(at.into(), it.shape)).collect();
        let clock_bytes = CLOCK_BYTES + lines.iter().map(Line::longest).sum::<u64>();
        Ok(Vcd { file, text, written: 0, lines, clock_bytes, started: false })
    }

    #[inline]
    pub fn step(&mut self, time: u64, values: &Values) -> io::Result<()> {
        let text = &mut self.text;
        text.push(b'#');
        text.extend_from_slice(itoa::Buffer::new().format(time).as_bytes());
        text.push(b'\n');
        if !self.started {
            text.extend_from_slice(b"$dumpvars\n");
        }
        for (id, value) in values.changes() {
            self.lines[id.index()].write(text, value)?;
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
    for entry in signals.entries() {
        match entry {
            Entry::Enter(scope) => writer.add_module(scope)?,
            Entry::Leave => writer.upscope()?,
            Entry::Signal(id) => {
                let (signal, code) = (signals.get(*id), IdCode::from(id.index() as u64));
                let kind = if signal.shape == Shape::Real { VarType::Real } else { VarType::Wire };
                let range = signal.shape.top_bit().map(|top| ReferenceIndex::Range(top as i32, 0));
                writer.var_def(kind, signal.shape.width(), code, &signal.name, range)?;
            }
        }
    }
    writer.enddefinitions()
}

impl Line {
    fn new(code: IdCode, shape: Shape) -> Line {
        let text = if shape.width() == 1 { format!("{code}\n") } else { format!(" {code}\n") };
        let mut tail = [0; 8];
        tail[..text.len()].copy_from_slice(text.as_bytes());
        Line { shape, tail, tail_len: text.len() as u8 }
    }

    fn longest(&self) -> u64 {
        let digits = if self.shape == Shape::Real { LONGEST_REAL } else { self.shape.width().into() };
        1 + digits + u64::from(self.tail_len)
    }

    /// A reader fills a vector out with 0 or `z`, so leading digits are left out.
    #[inline(always)]
    fn write(&self, text: &mut Vec<u8>, value: u64) -> io::Result<()> {
        match self.shape {
            Shape::Bit => text.push(b'0' + value as u8),
            Shape::OneHot(1) => text.push(b'1'),
            Shape::Number(_) if value == FLOATING => text.extend_from_slice(b"bz"),
            Shape::Number(width) | Shape::Signed(width) => {
                text.push(b'b');
                push_digits(text, value, (u64::BITS - (value | 1).leading_zeros()).min(width));
            }
            Shape::OneHot(_) => {
                text.push(b'b');
                push_one_hot(text, value);
            }
            Shape::Real => push_real(text, f64::from_bits(value))?,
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
