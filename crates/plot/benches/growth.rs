//! How the time to draw a plot, and the size of its file, grow with its points.

use std::time::Instant;

use genet_plot::{Axis, Figure, Format, Panel, PlotError, Point, Series};

const COUNTS: [u32; 3] = [1_000, 10_000, 100_000];

/// Points that are scattered over the whole panel, with labels, intervals and some lower bounds.
fn noisy(count: u32) -> impl Iterator<Item = Point> {
    (0..count).map(|at| {
        let y = f64::from(at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 24);
        Point::new(at.into(), y).within([y - 9.0, y + 9.0]).at_least(at % 7 == 0).label(at.to_string())
    })
}

fn panels(count: u32) -> [(&'static str, Panel); 4] {
    let numbers = || Panel::new(Axis::linear("x"), Axis::linear("y"));
    let names = Axis::categories("x", (0..count).map(|at| format!("name {at}")));
    [
        ("curve", numbers().with(Series::curve("", noisy(count)))),
        ("categories", Panel::new(names, Axis::linear("y")).with(Series::points("", noisy(count)))),
        ("bars", numbers().with(Series::bars("", noisy(count)))),
        ("line", numbers().with(Series::line("", noisy(count)))),
    ]
}

fn main() -> Result<(), PlotError> {
    println!("plot         points  format  seconds  kilobytes");
    for count in COUNTS {
        for (name, panel) in panels(count) {
            let figure = Figure::new(name).panel(panel);
            for (format, word) in [(Format::Svg, "SVG"), (Format::Png, "PNG")] {
                let started = Instant::now();
                let kilobytes = figure.render(format)?.len() / 1000;
                let seconds = started.elapsed().as_secs_f64();
                println!("{name:<11} {count:>7}  {word:<6} {seconds:>8.3} {kilobytes:>10}");
            }
        }
    }
    Ok(())
}
