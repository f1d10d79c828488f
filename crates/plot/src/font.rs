//! The bundled font, and the measuring and fitting of text.

use std::cell::OnceCell;

use ab_glyph::{Font as _, FontRef, PxScale, ScaleFont};

use crate::error::PlotError;

/// The font size of notes, and of the labels beside points.
pub(super) const SMALL_SIZE: f64 = 11.5;
/// The font size of tick labels and legends.
pub(super) const TICK_SIZE: f64 = 12.5;

pub(super) struct Font {
    pub face: FontRef<'static>,
    /// The unscaled advance of each ASCII character that has been measured. Looking one up is slow, and wrapping asks again and again.
    advances: [OnceCell<f32>; 128],
}

impl Font {
    pub fn bundled() -> Result<Font, PlotError> {
        let font = FontRef::try_from_slice(dejavu::sans::regular());
        font.map(|face| Font { face, advances: [const { OnceCell::new() }; _] })
            .map_err(|error| PlotError::Drawing(error.to_string()))
    }

    /// The scale at which an em is `size` long.
    pub fn scale(&self, size: f64) -> PxScale {
        PxScale::from(size as f32 * self.face.height_unscaled() / self.face.units_per_em().unwrap_or(2048.0))
    }

    pub fn width(&self, text: &str, size: f64) -> f64 {
        let font = self.face.as_scaled(self.scale(size));
        let (factor, look_up) = (font.h_scale_factor(), |c| self.face.h_advance_unscaled(font.glyph_id(c)));
        let advance = |c| {
            self.advances
                .get(c as usize)
                .map_or_else(|| look_up(c), |known| *known.get_or_init(|| look_up(c)))
        };
        text.chars().map(|c| f64::from(factor * advance(c))).sum()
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
