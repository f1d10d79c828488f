//! The plain shapes that a plot is made of, with its colours and its font.

use ab_glyph::{Font as _, FontRef, PxScale, ScaleFont};

use super::PlotError;

/// A place in a picture, from its top left corner.
pub(super) type At = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Colour {
    pub rgb: [u8; 3],
    pub opacity: f64,
}

impl Colour {
    pub const INK: Colour = Colour::grey(0x20);
    pub const FAINT: Colour = Colour::grey(0x58);
    pub const GRID: Colour = Colour::grey(0xe4);
    pub const PAPER: Colour = Colour::grey(0xff);

    const fn grey(level: u8) -> Colour {
        Colour { rgb: [level; 3], opacity: 1.0 }
    }

    pub fn faded(self, opacity: f64) -> Colour {
        Colour { opacity, ..self }
    }
}

/// The position that stands for a pale series.
pub(super) const BACKGROUND: usize = usize::MAX;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart, without its pale yellow.
pub(super) fn series_colour(position: usize) -> Colour {
    const PALETTE: [u32; super::COLOURS] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333];
    if position == BACKGROUND {
        return Colour::grey(0xb4);
    }
    let [_, rgb @ ..] = PALETTE[position % PALETTE.len()].to_be_bytes();
    Colour { rgb, opacity: 1.0 }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Align {
    Start,
    Middle,
    End,
    /// Centred, and read from the bottom up.
    Upright,
}

/// One line of text. `at` lies on its baseline.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub text: String,
    pub at: At,
    pub size: f64,
    pub align: Align,
    pub colour: Colour,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Path { points: Vec<At>, width: f64, colour: Colour },
    Polygon { points: Vec<At>, colour: Colour },
    Rectangle { corners: [At; 2], colour: Colour },
}

/// Shapes in the order of painting, and text above them all.
#[derive(Debug, Default)]
pub(super) struct Picture {
    pub size: At,
    pub shapes: Vec<Shape>,
    pub texts: Vec<Text>,
}

impl Picture {
    pub fn path(&mut self, points: impl Into<Vec<At>>, width: f64, colour: Colour) {
        self.shapes.push(Shape::Path { points: points.into(), width, colour });
    }

    pub fn polygon(&mut self, points: impl Into<Vec<At>>, colour: Colour) {
        self.shapes.push(Shape::Polygon { points: points.into(), colour });
    }

    pub fn rectangle(&mut self, a: At, b: At, colour: Colour) {
        let corners = [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))];
        self.shapes.push(Shape::Rectangle { corners, colour });
    }

    pub fn text(&mut self, text: &str, at: At, size: f64, align: Align, colour: Colour) {
        // XML has no way to write these.
        let unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        if !text.is_empty() {
            self.texts.push(Text { text: text.replace(unwritable, " "), at, size, align, colour });
        }
    }
}

pub(super) struct Font(pub FontRef<'static>);

impl Font {
    pub fn bundled() -> Result<Font, PlotError> {
        let font = FontRef::try_from_slice(dejavu::sans::regular());
        font.map(Font).map_err(|error| PlotError::Drawing(error.to_string()))
    }

    /// The scale at which an em is `size` long.
    pub fn scale(&self, size: f64) -> PxScale {
        PxScale::from(size as f32 * self.0.height_unscaled() / self.0.units_per_em().unwrap_or(2048.0))
    }

    pub fn width(&self, text: &str, size: f64) -> f64 {
        let font = self.0.as_scaled(self.scale(size));
        text.chars().map(|c| f64::from(font.h_advance(font.glyph_id(c)))).sum()
    }

    /// `text`, with an ellipsis for whatever is wider than `room`.
    pub fn shorten(&self, text: &str, size: f64, room: f64) -> String {
        if self.width(text, size) <= room {
            return text.to_owned();
        }
        let mut used = self.width("…", size);
        let fits = |c: &char| {
            used += self.width(c.encode_utf8(&mut [0; 4]), size);
            used <= room
        };
        text.chars().take_while(fits).chain(['…']).collect()
    }

    /// As [`Font::shorten`], but keeps the end, which is where paths differ.
    pub fn shorten_start(&self, text: &str, size: f64, room: f64) -> String {
        self.shorten(&text.chars().rev().collect::<String>(), size, room).chars().rev().collect()
    }

    /// `text` in lines no wider than `room`.
    pub fn wrap(&self, text: &str, size: f64, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}"), size) <= room => {
                    line.push(' ');
                    line.push_str(word);
                }
                _ => lines.push(self.shorten(word, size, room)),
            }
        }
        lines
    }
}
