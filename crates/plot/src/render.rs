//! Turns a figure into the bytes of a file.

use std::path::Path;

use crate::error::PlotError;
use crate::figure::Figure;
use crate::font::Font;
use crate::{layout, paint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
}

impl Format {
    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Result<Format, PlotError> {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => Ok(Format::Svg),
            Some(extension) if extension == "png" => Ok(Format::Png),
            _ => Err(PlotError::Format(path.display().to_string())),
        }
    }
}

impl Figure {
    pub fn render(&self, format: Format) -> Result<Vec<u8>, PlotError> {
        let picture = layout::arrange(self, &Font::bundled()?);
        match format {
            Format::Svg => paint::svg(&picture),
            Format::Png => paint::png(&picture),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::axis::Axis;
    use crate::colour::series_colour;
    use crate::panel::Panel;
    use crate::series::{Point, Series};

    fn svg(figure: &Figure) -> String {
        String::from_utf8(figure.render(Format::Svg).unwrap()).unwrap()
    }

    #[test]
    fn text_stays_text() {
        let panel = Panel::new(Axis::linear("a & b"), Axis::linear("y\u{0}\u{ffff}"));
        let text = svg(&Figure::new("<script>").panel(panel.with(Series::line("\"q\"", [(0.0, 1.0)]))));
        assert!(text.contains("&lt;script&gt;") && text.contains("a &amp; b"), "{text}");
        assert!(!text.contains("<script") && !text.contains(['\0', '\u{ffff}']));
    }

    #[test]
    fn data_that_an_axis_cannot_show_leave_a_valid_plot() {
        let awkward = [(0.0, -1.0), (f64::NAN, 1.0), (1.0, f64::INFINITY), (1e300, 1e-300), (5.0, 5.0)];
        for count in 0..=awkward.len() {
            for axis in [Axis::linear("x"), Axis::log("x").time(), Axis::categories("x", ["a"])] {
                let points = || awkward[..count].iter().copied();
                let panel = Panel::new(axis.clone(), axis)
                    .with(Series::steps("s", points()))
                    .with(Series::bars("b", points()))
                    .with(Series::raster("r", points()));
                let text = svg(&Figure::new("t").panel(panel));
                assert!(text.trim_end().ends_with("</svg>") && !text.contains("NaN"));
            }
        }
    }

    #[test]
    fn a_png_has_twice_the_size_and_the_series_colour() {
        let panel = Panel::new(Axis::categories("", ["a"]), Axis::linear("y")).height(40.0);
        let bytes = Figure::new("t").panel(panel.with(Series::bars("", [(0.0, 1.0)]))).render(Format::Png);
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes.unwrap())).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 1520);
        assert!(pixels.chunks(3).any(|pixel| pixel == series_colour(0).rgb));
    }

    #[test]
    fn a_million_points_make_a_small_file() {
        let points = || (0..1_000_000).map(|i| (f64::from(i), f64::from(i % 170)));
        let panel = Panel::new(Axis::linear("x"), Axis::linear("y"));
        let panel = panel.with(Series::steps("", points())).with(Series::raster("", points()));
        assert!(svg(&Figure::new("t").panel(panel)).len() < 300_000);
    }

    /// Noisy points with labels and intervals. Every seventh is a lower bound.
    fn noisy(count: u32) -> impl Iterator<Item = Point> {
        (0..count).map(|at| {
            let y = f64::from(at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 24);
            Point::new(at.into(), y).within([y - 9.0, y + 9.0]).at_least(at % 7 == 0).label(at.to_string())
        })
    }

    #[test]
    fn ten_times_the_points_of_a_full_panel_make_no_larger_file() {
        let styles: [fn(u32) -> Series; 4] = [
            |count| Series::points("s", noisy(count)),
            |count| Series::curve("s", noisy(count)),
            |count| Series::bars("s", noisy(count)),
            |count| Series::line("s", noisy(count)),
        ];
        let axes: [fn(u32) -> Axis; 3] = [
            |_| Axis::linear("x"),
            |count| Axis::linear("x").ticks((0..count).map(f64::from)),
            |count| Axis::categories("x", (0..count).map(|at| format!("name {at}"))),
        ];
        for (style, axis) in styles.into_iter().zip(axes.into_iter().cycle()) {
            let [full, more] = [10_000, 100_000].map(|count| {
                let panel = Panel::new(axis(count), Axis::linear("y")).height(40.0);
                svg(&Figure::new("t").panel(panel.with(style(count)))).len()
            });
            assert!(more < full * 3 / 2 && more < 1_000_000, "{full} and {more} bytes");
        }
    }

    #[test]
    fn a_crowded_plot_says_so_and_labels_a_point_that_stands_apart() {
        let figure = |count| {
            let points = noisy(count).chain([Point::new(0.0, 900.0).label("outlier")]);
            let panel = Panel::new(Axis::linear("x"), Axis::linear("y"));
            svg(&Figure::new("t").panel(panel.with(Series::points("", points))))
        };
        let (ordinary, crowded) = (figure(999), figure(1000));
        assert!(!ordinary.contains("Where points crowd") && crowded.contains("Where points crowd"));
        assert!(ordinary.contains("outlier") && crowded.contains("outlier"));
    }

    #[test]
    fn a_legend_counts_the_series_that_it_has_no_room_for() {
        let series = (0..1100).map(|at| Series::points(format!("series {at}"), [(f64::from(at), 1.0)]));
        let panel = series.fold(Panel::new(Axis::linear("x"), Axis::linear("y")), Panel::with);
        let text = svg(&Figure::new("t").panel(panel));
        assert!(
            text.contains("series 99") && !text.contains("series 100") && text.contains("and 1,000 more")
        );
    }

    #[test]
    fn long_names_of_categories_are_written_whole() {
        let names: Vec<String> = (0..12).map(|at| format!("problems/uf100-{at:02}.cnf")).collect();
        let panel = Panel::new(Axis::categories("file", &names), Axis::linear("y"));
        let text = svg(&Figure::new("t").panel(panel.with(Series::points("", [(0.0, 1.0)]))));
        assert!(names.iter().all(|name| text.contains(name)), "{text}");
    }

    #[test]
    fn points_that_coincide_share_a_label_and_a_crowded_guide_keeps_its_own() {
        let crowd = (0..40).map(|at| Point::new(9.0 + f64::from(at) / 40.0, 5.0).within([0.0, 9.0]));
        let tied = ["one", "other"].map(|name| Point::new(2.0, 1.0).label(name));
        let panel = Panel::new(Axis::linear("x"), Axis::linear("y")).guide_y(5.0, "deadline");
        let text = svg(&Figure::new("t").panel(panel.with(Series::points("", crowd.chain(tied)))));
        assert!(text.contains("one or other") && text.contains("deadline"), "{text}");
    }

    #[test]
    fn the_extension_picks_the_format() {
        assert_eq!(Format::of(Path::new("a.PNG")).unwrap(), Format::Png);
        assert!(Format::of(Path::new("a.pdf")).is_err());
    }
}
