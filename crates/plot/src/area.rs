//! The rectangle between the axes of a panel.

use crate::axis::FittedAxis;
use crate::series::Point;
use crate::shape::Position;

/// Where a panel's values fall in the picture.
pub(super) struct PlotArea<'a> {
    pub x: &'a FittedAxis<'a>,
    pub y: &'a FittedAxis<'a>,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    /// Whether values run along x, and categories down y.
    pub sideways: bool,
}

impl PlotArea<'_> {
    pub fn across(&self, x: f64) -> f64 {
        self.left + self.x.along(x) * (self.right - self.left)
    }

    pub fn down(&self, y: f64) -> f64 {
        let along = self.y.along(y);
        self.top + if self.sideways { along } else { 1.0 - along } * (self.bottom - self.top)
    }

    /// A point's position and its value: its x and y, or its y and x in a sideways panel.
    pub fn split(&self, point: &Point) -> (f64, f64) {
        if self.sideways { (point.y, point.x) } else { (point.x, point.y) }
    }

    pub fn at(&self, position: f64, value: f64) -> Position {
        let (x, y) = if self.sideways { (value, position) } else { (position, value) };
        (self.across(x), self.down(y))
    }

    /// Moves `at` by `higher` along the value axis, and by `aside` across it.
    pub fn moved(&self, at: Position, higher: f64, aside: f64) -> Position {
        if self.sideways { (at.0 + higher, at.1 + aside) } else { (at.0 + aside, at.1 - higher) }
    }
}
