//! Draws the series and guides of one panel.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::Panel;
use super::axis::Span;
use super::layout::SMALL;
use super::series::{Point, Series, Style};
use super::shape::{Align, At, Colour, Font, Picture, series_colour};

const LINE: f64 = 1.75;

/// Where a panel's values fall in the picture.
pub(super) struct Frame<'a> {
    pub x: &'a Span<'a>,
    pub y: &'a Span<'a>,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    /// Values run along x, and categories down y.
    pub sideways: bool,
}

impl Frame<'_> {
    pub fn across(&self, x: f64) -> f64 {
        self.left + self.x.along(x) * (self.right - self.left)
    }

    pub fn down(&self, y: f64) -> f64 {
        let along = self.y.along(y);
        self.top + if self.sideways { along } else { 1.0 - along } * (self.bottom - self.top)
    }

    /// A point's position and its value.
    fn split(&self, point: &Point) -> (f64, f64) {
        if self.sideways { (point.y, point.x) } else { (point.x, point.y) }
    }

    fn at(&self, position: f64, value: f64) -> At {
        let (x, y) = if self.sideways { (value, position) } else { (position, value) };
        (self.across(x), self.down(y))
    }

    /// `at`, moved towards higher values and aside from them.
    fn moved(&self, at: At, higher: f64, aside: f64) -> At {
        if self.sideways { (at.0 + higher, at.1 + aside) } else { (at.0 + aside, at.1 - higher) }
    }
}

pub(super) fn draw(picture: &mut Picture, font: &Font, panel: &Panel, frame: &Frame) {
    let mut pen = Pen { picture, font, frame, taken: Vec::new(), labels: Vec::new() };
    let bars = panel.series.iter().filter(|series| series.style == Style::Bars).count();
    let mut slot = 0;
    for (position, series) in panel.series.iter().enumerate() {
        let look = series.colour.unwrap_or(position);
        let shown = |point: &&Point| frame.x.axis.shows(point.x) && frame.y.axis.shows(point.y);
        let points: Vec<&Point> = series.points.iter().filter(shown).collect();
        match series.style {
            Style::Line | Style::Steps => pen.line(&points, series.style == Style::Steps, look),
            Style::Points | Style::Curve => pen.markers(&points, series.style == Style::Curve, look),
            Style::Raster => pen.raster(&points, look),
            Style::Bars => {
                let width = 0.76 / bars as f64;
                pen.bars(&points, -0.38 + width * (f64::from(slot) + 0.5), width, look);
                slot += 1;
            }
        }
    }
    for (x, label) in &panel.x_guides {
        let x = frame.across(*x);
        pen.guide([(x, frame.top), (x, frame.bottom)], (x, frame.top + 7.0), label);
    }
    for (y, label) in &panel.y_guides {
        let y = frame.down(*y);
        pen.guide([(frame.right, y), (frame.left, y)], (frame.right, y), label);
    }
    pen.place_labels();
}

/// Draws a series' entry in a legend.
pub(super) fn sample(picture: &mut Picture, series: &Series, position: usize, (x, y): At) {
    let look = series.colour.unwrap_or(position);
    let colour = series_colour(look);
    if matches!(series.style, Style::Line | Style::Steps | Style::Curve) {
        picture.path([(x - 12.0, y), (x + 12.0, y)], LINE, colour);
    }
    match series.style {
        Style::Points | Style::Curve => marker(picture, (x, y), look, false),
        Style::Bars => picture.rectangle((x - 8.0, y - 5.0), (x + 10.0, y + 5.0), colour),
        Style::Raster => picture.rectangle((x + 4.0, y - 5.0), (x + 6.0, y + 5.0), colour),
        Style::Line | Style::Steps => {}
    }
}

/// Series differ in shape too, for print without colour.
fn marker(picture: &mut Picture, (x, y): At, look: usize, hollow: bool) {
    // Corners, the turn of the first from upright, and the radius.
    const SHAPES: [(u32, f64, f64); 5] =
        [(16, 0.0, 3.9), (4, 0.125, 4.9), (3, 0.0, 5.3), (4, 0.0, 5.0), (3, 0.5, 5.3)];
    let (corners, turn, radius) = SHAPES[look % SHAPES.len()];
    let outline = |radius: f64| -> Vec<At> {
        let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
        angles.map(|angle| (x + radius * libm::sin(angle), y - radius * libm::cos(angle))).collect()
    };
    picture.polygon(outline(radius), series_colour(look));
    if hollow {
        picture.polygon(outline(0.6 * radius), Colour::PAPER);
    }
}

/// Keeps the first, lowest, highest and last of the points that fall on one hair's breadth of x.
fn thin(points: &[At]) -> Vec<At> {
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

struct Pen<'a> {
    picture: &'a mut Picture,
    font: &'a Font,
    frame: &'a Frame<'a>,
    /// The corners of what a label must not cover.
    taken: Vec<[At; 2]>,
    /// Each with the points that it may stand by, and whether it stands at the end of a bar.
    labels: Vec<(Vec<At>, String, bool)>,
}

impl Pen<'_> {
    fn line(&mut self, points: &[&Point], steps: bool, look: usize) {
        let trace = |value: &dyn Fn(&Point) -> f64| {
            let mut path: Vec<At> = Vec::new();
            for point in points {
                let at = (self.frame.across(point.x), self.frame.down(value(point)));
                path.extend(path.last().filter(|_| steps).map(|last| (at.0, last.1)));
                path.push(at);
            }
            thin(&path)
        };
        if points.iter().any(|point| point.interval.is_some()) {
            let [mut band, high] = [0, 1].map(|end| trace(&|p| p.interval.map_or(p.y, |ends| ends[end])));
            band.extend(high.into_iter().rev());
            self.picture.polygon(band, series_colour(look).faded(0.18));
        }
        self.picture.path(trace(&|point| point.y), LINE, series_colour(look));
    }

    fn markers(&mut self, points: &[&Point], joined: bool, look: usize) {
        let colour = series_colour(look);
        let place = |point: &Point| (self.frame.across(point.x), self.frame.down(point.y));
        for pair in points.windows(2).filter(|_| joined) {
            let ends = [place(pair[0]), place(pair[1])];
            self.taken.extend(along(ends, 4).map(|at| [at; 2]));
            if pair[0].at_least || pair[1].at_least {
                dashes(self.picture, ends, colour);
            } else {
                self.picture.path(ends, LINE, colour);
            }
        }
        for point in points {
            let at = (self.frame.across(point.x), self.frame.down(point.y));
            self.doubt(point, self.frame.split(point).0, colour);
            marker(self.picture, at, look, point.at_least);
            self.taken.push([(at.0 - 4.0, at.1 - 4.0), (at.0 + 4.0, at.1 + 4.0)]);
            // A label could be taken for that of a marker close by, unless they coincide and share it.
            let apart = |other: &Point| libm::hypot(place(other).0 - at.0, place(other).1 - at.1);
            let close: Vec<&Point> = points.iter().copied().filter(|other| apart(other) < 9.0).collect();
            let labels: Vec<&str> = close.iter().filter_map(|other| other.label.as_deref()).collect();
            let is_first = close.first().is_some_and(|first| std::ptr::eq(*first, *point));
            if is_first && !labels.is_empty() && close.iter().all(|other| apart(other) < 0.5) {
                self.labels.push((vec![at], labels.join(" or "), false));
            }
        }
    }

    fn bars(&mut self, points: &[&Point], offset: f64, width: f64, look: usize) {
        for point in points {
            let (position, value) = self.frame.split(point);
            let (middle, half) = (position + offset, 0.46 * width);
            let colour = series_colour(look).faded(if point.at_least { 0.35 } else { 1.0 });
            self.picture.rectangle(
                self.frame.at(middle - half, 0.0),
                self.frame.at(middle + half, value),
                colour,
            );
            self.doubt(point, middle, Colour::INK);
            let end = self.frame.at(middle, point.interval.map_or(value, |[_, high]| high.max(value)));
            let end = self.frame.moved(end, if point.at_least { 16.0 } else { 0.0 }, 0.0);
            self.labels.extend(point.label.as_deref().map(|label| (vec![end], label.to_owned(), true)));
        }
    }

    /// Draws a point's whiskers, or the arrow of a lower bound.
    fn doubt(&mut self, point: &Point, position: f64, colour: Colour) {
        let frame = self.frame;
        if let Some(interval) = point.interval {
            let ends = interval.map(|value| frame.at(position, value));
            self.picture.path(ends, 1.25, colour);
            let (least, most) = if frame.sideways { (ends[0], ends[1]) } else { (ends[1], ends[0]) };
            self.taken.push([least, most]);
            for end in ends {
                self.picture.path([-3.5, 3.5].map(|aside| frame.moved(end, 0.0, aside)), 1.25, colour);
            }
        }
        if point.at_least {
            let from = frame.at(position, frame.split(point).1);
            self.picture.path([from, frame.moved(from, 11.0, 0.0)], 1.25, colour);
            let head = [(16.0, 0.0), (10.0, 3.0), (10.0, -3.0)];
            self.picture.polygon(head.map(|(higher, aside)| frame.moved(from, higher, aside)), colour);
        }
    }

    /// Events that touch are drawn as one, which bounds the size of the file.
    fn raster(&mut self, points: &[&Point], look: usize) {
        let frame = self.frame;
        let half = ((frame.down(0.0) - frame.down(1.0)).abs() * 0.42).clamp(0.75, 8.0);
        let cell = |p: &&Point| ((frame.down(p.y) * 2.0).round() as i32, frame.across(p.x).round() as i32);
        let cells: Vec<_> = points.iter().map(cell).collect::<BTreeSet<_>>().into_iter().collect();
        for run in cells.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 <= 2) {
            let (y, from, to) = (f64::from(run[0].0) / 2.0, run[0].1, run[run.len() - 1].1);
            let (from, to) = (f64::from(from) - 1.0, f64::from(to) + 1.0);
            self.picture.rectangle((from, y - half), (to, y + half), series_colour(look));
        }
    }

    /// Its label moves along the line from `label_at` until it finds room.
    fn guide(&mut self, ends: [At; 2], label_at: At, label: &str) {
        dashes(self.picture, ends, Colour::FAINT);
        self.labels.insert(0, (along([label_at, ends[1]], 20).collect(), label.to_owned(), false));
    }

    /// Puts each label in the first place around its point that is free.
    fn place_labels(&mut self) {
        let frame = self.frame;
        for (anchors, label, on_bar) in std::mem::take(&mut self.labels) {
            let width = self.font.width(&label, SMALL);
            let places = anchors.into_iter().flat_map(|(x, y)| {
                let (after, before) = (x + 6.0, x - 6.0 - width);
                match on_bar {
                    true if frame.sideways => vec![(after, y + 4.0), (before, y + 4.0)],
                    true => vec![(x - width / 2.0, y - 5.0)],
                    false => vec![(after, y - 5.0), (before, y - 5.0), (before, y + 14.0), (after, y + 14.0)],
                }
            });
            let corners = |(x, y): At| [(x, y - 0.8 * SMALL), (x + width, y + 1.0)];
            let free = |&place: &At| {
                let [a, b] = corners(place);
                let inside = a.0 >= frame.left && b.0 <= frame.right + 34.0 && b.1 <= frame.bottom;
                inside && self.taken.iter().all(|[c, d]| b.0 < c.0 || d.0 < a.0 || b.1 < c.1 || d.1 < a.1)
            };
            if let Some(place) = places.into_iter().find(free) {
                self.taken.push(corners(place));
                self.picture.text(&label, place, SMALL, Align::Start, Colour::INK);
            }
        }
    }
}

/// Places on a line, `step` apart.
fn along([from, to]: [At; 2], step: usize) -> impl Iterator<Item = At> {
    let length = libm::hypot(to.0 - from.0, to.1 - from.1);
    let shares = (0..length as u32).step_by(step).map(move |gone| f64::from(gone) / length);
    shares.map(move |share| (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share))
}

fn dashes(picture: &mut Picture, ends: [At; 2], colour: Colour) {
    for dash in along(ends, 5).collect::<Vec<_>>().chunks_exact(2) {
        picture.path(dash, 1.0, colour);
    }
}
