//! Draws the series and guides of one panel.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use crate::axis::FittedAxis;
use crate::colour::{Colour, series_colour};
use crate::font::{Font, SMALL_SIZE};
use crate::panel::Panel;
use crate::series::{Point, Series, Style};
use crate::shape::{Align, Picture, Position};

const LINE_WIDTH: f64 = 1.75;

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
    fn split(&self, point: &Point) -> (f64, f64) {
        if self.sideways { (point.y, point.x) } else { (point.x, point.y) }
    }

    fn at(&self, position: f64, value: f64) -> Position {
        let (x, y) = if self.sideways { (value, position) } else { (position, value) };
        (self.across(x), self.down(y))
    }

    /// Moves `at` by `higher` along the value axis, and by `aside` across it.
    fn moved(&self, at: Position, higher: f64, aside: f64) -> Position {
        if self.sideways { (at.0 + higher, at.1 + aside) } else { (at.0 + aside, at.1 - higher) }
    }
}

pub(super) fn draw(picture: &mut Picture, font: &Font, panel: &Panel, area: &PlotArea) {
    let mut drawer = MarkDrawer { picture, font, area, occupied: Vec::new(), labels: Vec::new() };
    let bars = panel.series.iter().filter(|series| series.style == Style::Bars).count();
    let mut slot = 0;
    for (position, series) in panel.series.iter().enumerate() {
        let palette_index = series.colour.unwrap_or(position);
        let shown = |point: &&Point| area.x.axis.shows(point.x) && area.y.axis.shows(point.y);
        let points: Vec<&Point> = series.points.iter().filter(shown).collect();
        match series.style {
            Style::Line | Style::Steps => drawer.line(&points, series.style == Style::Steps, palette_index),
            Style::Points | Style::Curve => {
                drawer.markers(&points, series.style == Style::Curve, palette_index)
            }
            Style::Raster => drawer.raster(&points, palette_index),
            Style::Bars => {
                let width = 0.76 / bars as f64;
                drawer.bars(&points, -0.38 + width * (f64::from(slot) + 0.5), width, palette_index);
                slot += 1;
            }
        }
    }
    for (x, label) in &panel.x_guides {
        let x = area.across(*x);
        drawer.guide([(x, area.top), (x, area.bottom)], (x, area.top + 7.0), label);
    }
    for (y, label) in &panel.y_guides {
        let y = area.down(*y);
        drawer.guide([(area.right, y), (area.left, y)], (area.right, y), label);
    }
    drawer.place_labels();
}

/// Draws a series' entry in a legend.
pub(super) fn legend_key(picture: &mut Picture, series: &Series, position: usize, (x, y): Position) {
    let palette_index = series.colour.unwrap_or(position);
    let colour = series_colour(palette_index);
    if matches!(series.style, Style::Line | Style::Steps | Style::Curve) {
        picture.path([(x - 12.0, y), (x + 12.0, y)], LINE_WIDTH, colour);
    }
    match series.style {
        Style::Points | Style::Curve => marker(picture, (x, y), palette_index, false),
        Style::Bars => picture.rectangle((x - 8.0, y - 5.0), (x + 10.0, y + 5.0), colour),
        Style::Raster => picture.rectangle((x + 4.0, y - 5.0), (x + 6.0, y + 5.0), colour),
        Style::Line | Style::Steps => {}
    }
}

/// Draws a marker. Each series has its own shape as well as its own colour, for print in black and white.
fn marker(picture: &mut Picture, (x, y): Position, palette_index: usize, hollow: bool) {
    // Each shape is a regular polygon: its number of corners, its rotation in turns, and its radius.
    const SHAPES: [(u32, f64, f64); 5] =
        [(16, 0.0, 3.9), (4, 0.125, 4.9), (3, 0.0, 5.3), (4, 0.0, 5.0), (3, 0.5, 5.3)];
    let (corners, turn, radius) = SHAPES[palette_index % SHAPES.len()];
    let outline = |radius: f64| -> Vec<Position> {
        let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
        angles.map(|angle| (x + radius * libm::sin(angle), y - radius * libm::cos(angle))).collect()
    };
    picture.polygon(outline(radius), series_colour(palette_index));
    if hollow {
        picture.polygon(outline(0.6 * radius), Colour::PAPER);
    }
}

/// Keeps the first, lowest, highest and last of the points in each half unit of x, which draw the same line.
fn decimate(points: &[Position]) -> Vec<Position> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| (2.0 * a.0).round() == (2.0 * b.0).round()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let picks: BTreeSet<usize> = extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        kept.extend(picks.into_iter().map(|pick| column[pick]));
    }
    kept.dedup();
    kept
}

struct MarkDrawer<'a> {
    picture: &'a mut Picture,
    font: &'a Font,
    area: &'a PlotArea<'a>,
    /// The rectangles that a label must not cover, each as its top left and bottom right corner.
    occupied: Vec<[Position; 2]>,
    /// Labels are placed last, once all that they must avoid is known.
    labels: Vec<Label>,
}

struct Label {
    /// The places that it may stand beside, the best first.
    anchors: Vec<Position>,
    text: String,
    on_bar: bool,
}

impl MarkDrawer<'_> {
    fn line(&mut self, points: &[&Point], steps: bool, palette_index: usize) {
        let trace = |value: &dyn Fn(&Point) -> f64| {
            let mut path: Vec<Position> = Vec::new();
            for point in points {
                let at = (self.area.across(point.x), self.area.down(value(point)));
                path.extend(path.last().filter(|_| steps).map(|last| (at.0, last.1)));
                path.push(at);
            }
            decimate(&path)
        };
        if points.iter().any(|point| point.interval.is_some()) {
            let [mut band, high] = [0, 1].map(|end| trace(&|p| p.interval.map_or(p.y, |ends| ends[end])));
            band.extend(high.into_iter().rev());
            self.picture.polygon(band, series_colour(palette_index).faded(0.18));
        }
        self.picture.path(trace(&|point| point.y), LINE_WIDTH, series_colour(palette_index));
    }

    fn markers(&mut self, points: &[&Point], joined: bool, palette_index: usize) {
        let colour = series_colour(palette_index);
        let place = |point: &Point| (self.area.across(point.x), self.area.down(point.y));
        for pair in points.windows(2).filter(|_| joined) {
            let ends = [place(pair[0]), place(pair[1])];
            self.occupied.extend(along(ends, 4).map(|at| [at; 2]));
            if pair[0].at_least || pair[1].at_least {
                dashes(self.picture, ends, colour);
            } else {
                self.picture.path(ends, LINE_WIDTH, colour);
            }
        }
        for point in points {
            let at = (self.area.across(point.x), self.area.down(point.y));
            self.uncertainty(point, self.area.split(point).0, colour);
            marker(self.picture, at, palette_index, point.at_least);
            self.occupied.push([(at.0 - 4.0, at.1 - 4.0), (at.0 + 4.0, at.1 + 4.0)]);
            // A marker with another close by gets no label, as it could belong to either. Markers that
            // coincide share one.
            let apart = |other: &Point| libm::hypot(place(other).0 - at.0, place(other).1 - at.1);
            let close: Vec<&Point> = points.iter().copied().filter(|other| apart(other) < 9.0).collect();
            let labels: Vec<&str> = close.iter().filter_map(|other| other.label.as_deref()).collect();
            let is_first = close.first().is_some_and(|first| std::ptr::eq(*first, *point));
            if is_first && !labels.is_empty() && close.iter().all(|other| apart(other) < 0.5) {
                self.labels.push(Label { anchors: vec![at], text: labels.join(" or "), on_bar: false });
            }
        }
    }

    fn bars(&mut self, points: &[&Point], offset: f64, width: f64, palette_index: usize) {
        for point in points {
            let (position, value) = self.area.split(point);
            let (middle, half) = (position + offset, 0.46 * width);
            let colour = series_colour(palette_index).faded(if point.at_least { 0.35 } else { 1.0 });
            self.picture.rectangle(
                self.area.at(middle - half, 0.0),
                self.area.at(middle + half, value),
                colour,
            );
            self.uncertainty(point, middle, Colour::INK);
            let end = self.area.at(middle, point.interval.map_or(value, |[_, high]| high.max(value)));
            let end = self.area.moved(end, if point.at_least { 16.0 } else { 0.0 }, 0.0);
            self.labels.extend(point.label.as_deref().map(|label| Label {
                anchors: vec![end],
                text: label.to_owned(),
                on_bar: true,
            }));
        }
    }

    /// Draws a point's whiskers, or the arrow of a lower bound.
    fn uncertainty(&mut self, point: &Point, position: f64, colour: Colour) {
        let area = self.area;
        if let Some(interval) = point.interval {
            let ends = interval.map(|value| area.at(position, value));
            self.picture.path(ends, 1.25, colour);
            let (least, most) = if area.sideways { (ends[0], ends[1]) } else { (ends[1], ends[0]) };
            self.occupied.push([least, most]);
            for end in ends {
                self.picture.path([-3.5, 3.5].map(|aside| area.moved(end, 0.0, aside)), 1.25, colour);
            }
        }
        if point.at_least {
            let from = area.at(position, area.split(point).1);
            self.picture.path([from, area.moved(from, 11.0, 0.0)], 1.25, colour);
            let head = [(16.0, 0.0), (10.0, 3.0), (10.0, -3.0)];
            self.picture.polygon(head.map(|(higher, aside)| area.moved(from, higher, aside)), colour);
        }
    }

    /// Events that touch are drawn as one, which bounds the size of the file.
    fn raster(&mut self, points: &[&Point], palette_index: usize) {
        let area = self.area;
        let half = ((area.down(0.0) - area.down(1.0)).abs() * 0.42).clamp(0.75, 8.0);
        let cell = |p: &&Point| ((area.down(p.y) * 2.0).round() as i32, area.across(p.x).round() as i32);
        let cells: Vec<_> = points.iter().map(cell).collect::<BTreeSet<_>>().into_iter().collect();
        for run in cells.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 <= 2) {
            let (y, from, to) = (f64::from(run[0].0) / 2.0, run[0].1, run[run.len() - 1].1);
            let (from, to) = (f64::from(from) - 1.0, f64::from(to) + 1.0);
            self.picture.rectangle((from, y - half), (to, y + half), series_colour(palette_index));
        }
    }

    /// Draws a dashed line. Its label moves along it from `label_at` until it finds room.
    fn guide(&mut self, ends: [Position; 2], label_at: Position, label: &str) {
        dashes(self.picture, ends, Colour::FAINT);
        self.labels.insert(
            0,
            Label {
                anchors: along([label_at, ends[1]], 20).collect(),
                text: label.to_owned(),
                on_bar: false,
            },
        );
    }

    /// Puts each label in the first place around its point that is free.
    fn place_labels(&mut self) {
        let area = self.area;
        for Label { anchors, text: label, on_bar } in std::mem::take(&mut self.labels) {
            let width = self.font.width(&label, SMALL_SIZE);
            let places = anchors.into_iter().flat_map(|(x, y)| {
                let (after, before) = (x + 6.0, x - 6.0 - width);
                match on_bar {
                    true if area.sideways => vec![(after, y + 4.0), (before, y + 4.0)],
                    true => vec![(x - width / 2.0, y - 5.0)],
                    false => vec![(after, y - 5.0), (before, y - 5.0), (before, y + 14.0), (after, y + 14.0)],
                }
            });
            let corners = |(x, y): Position| [(x, y - 0.8 * SMALL_SIZE), (x + width, y + 1.0)];
            let free = |&place: &Position| {
                let [a, b] = corners(place);
                let inside = a.0 >= area.left && b.0 <= area.right + 34.0 && b.1 <= area.bottom;
                inside && self.occupied.iter().all(|[c, d]| b.0 < c.0 || d.0 < a.0 || b.1 < c.1 || d.1 < a.1)
            };
            if let Some(place) = places.into_iter().find(free) {
                self.occupied.push(corners(place));
                self.picture.text(&label, place, SMALL_SIZE, Align::Start, Colour::INK);
            }
        }
    }
}

/// Places on a line, `step` apart.
fn along([from, to]: [Position; 2], step: usize) -> impl Iterator<Item = Position> {
    let length = libm::hypot(to.0 - from.0, to.1 - from.1);
    let shares = (0..length as u32).step_by(step).map(move |gone| f64::from(gone) / length);
    shares.map(move |share| (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share))
}

fn dashes(picture: &mut Picture, ends: [Position; 2], colour: Colour) {
    for dash in along(ends, 5).collect::<Vec<_>>().chunks_exact(2) {
        picture.path(dash, 1.0, colour);
    }
}
