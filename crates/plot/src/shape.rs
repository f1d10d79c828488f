//! The plain shapes that a plot is made of.

use crate::colour::Colour;

/// The x and y of a place in a picture, measured from its top left corner.
pub(super) type Position = (f64, f64);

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
    pub at: Position,
    pub size: f64,
    pub align: Align,
    pub colour: Colour,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Path { points: Vec<Position>, width: f64, colour: Colour },
    Polygon { points: Vec<Position>, colour: Colour },
    Rectangle { corners: [Position; 2], colour: Colour },
}

/// Shapes in the order of painting, and text above them all.
#[derive(Debug, Default)]
pub(super) struct Picture {
    pub size: Position,
    pub shapes: Vec<Shape>,
    pub texts: Vec<Text>,
}

impl Picture {
    pub fn path(&mut self, points: impl Into<Vec<Position>>, width: f64, colour: Colour) {
        self.shapes.push(Shape::Path { points: points.into(), width, colour });
    }

    pub fn polygon(&mut self, points: impl Into<Vec<Position>>, colour: Colour) {
        self.shapes.push(Shape::Polygon { points: points.into(), colour });
    }

    pub fn rectangle(&mut self, a: Position, b: Position, colour: Colour) {
        let corners = [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))];
        self.shapes.push(Shape::Rectangle { corners, colour });
    }

    pub fn text(&mut self, text: &str, at: Position, size: f64, align: Align, colour: Colour) {
        // XML cannot hold these characters, even escaped.
        let unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        if !text.is_empty() {
            self.texts.push(Text { text: text.replace(unwritable, " "), at, size, align, colour });
        }
    }
}
