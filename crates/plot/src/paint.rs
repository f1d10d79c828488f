//! Paints a picture with plotters.

use ab_glyph::{Font as _, ScaleFont};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::colour::Colour;
use crate::error::PlotError;
use crate::font::Font;
use crate::shape::{self, Align, Picture, Position, Shape};

/// Plotters places everything on whole pixels and smooths nothing, so shapes are painted this many times too
/// large.
const PAINT_SCALE: u32 = 4;
/// The scale of a PNG. Each of its pixels is the mean of a two by two block of painted ones, which smooths
/// edges.
const PNG_SCALE: u32 = PAINT_SCALE / 2;
const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// How a path's corners are rounded: by an SVG's viewer, or with circles, as plotters' bitmap puts spikes on
/// sharp ones.
#[derive(Clone, Copy)]
enum Joints {
    Native,
    Drawn,
}

pub(super) fn svg(picture: &Picture) -> Result<Vec<u8>, PlotError> {
    let (width, height) = size(picture, PAINT_SCALE);
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, (width, height)).into_drawing_area();
        shapes(&area, picture, Joints::Native)?;
        for text in &picture.texts {
            svg_text(&area, text)?;
        }
        area.present().map_err(failed)?;
    }
    let sized = |scale: u32| format!(r#"width="{}" height="{}""#, width / scale, height / scale);
    Ok(text
        .replacen(&sized(1), &format!(r#"{} stroke-linejoin="round""#, sized(PAINT_SCALE)), 1)
        .into_bytes())
}

pub(super) fn png(picture: &Picture) -> Result<Vec<u8>, PlotError> {
    let (width, height) = size(picture, PNG_SCALE);
    let mut fine = vec![0; 12 * width as usize * height as usize];
    shapes(
        &BitMapBackend::with_buffer(&mut fine, size(picture, PAINT_SCALE)).into_drawing_area(),
        picture,
        Joints::Drawn,
    )?;
    let mut pixels = halve(&fine, 2 * width as usize);
    {
        let area = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
        let font = Font::bundled()?;
        for text in &picture.texts {
            png_text(&area, &font, text)?;
        }
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(bytes)
}

fn size(picture: &Picture, scale: u32) -> (u32, u32) {
    (picture.size.0 as u32 * scale, picture.size.1 as u32 * scale)
}

fn pixel((x, y): Position) -> (i32, i32) {
    ((x * f64::from(PAINT_SCALE)).round() as i32, (y * f64::from(PAINT_SCALE)).round() as i32)
}

fn paint(colour: Colour) -> RGBAColor {
    RGBAColor(colour.rgb[0], colour.rgb[1], colour.rgb[2], colour.opacity)
}

fn failed(error: impl std::fmt::Display) -> PlotError {
    PlotError::Drawing(error.to_string())
}

fn shapes<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    picture: &Picture,
    joints: Joints,
) -> Result<(), PlotError> {
    let pixels = |points: &[Position]| {
        let mut pixels: Vec<_> = points.iter().copied().map(pixel).collect();
        pixels.dedup();
        pixels
    };
    area.fill(&WHITE).map_err(failed)?;
    for shape in &picture.shapes {
        match shape {
            Shape::Path { points, width, colour } => {
                let style = paint(*colour).stroke_width((width * f64::from(PAINT_SCALE)).round() as u32);
                let points = pixels(points);
                match joints {
                    Joints::Native => area.draw(&PathElement::new(points, style)),
                    Joints::Drawn => points.windows(2).enumerate().try_for_each(|(at, ends)| {
                        if at > 0 {
                            area.draw(&Circle::new(ends[0], style.stroke_width / 2, style.filled()))?;
                        }
                        area.draw(&PathElement::new(ends, style))
                    }),
                }
            }
            Shape::Polygon { points, colour } => area.draw(&Polygon::new(pixels(points), paint(*colour))),
            Shape::Rectangle { corners, colour } => {
                area.draw(&Rectangle::new(corners.map(pixel), paint(*colour).filled()))
            }
        }
        .map_err(failed)?;
    }
    Ok(())
}

fn svg_text(area: &DrawingArea<SVGBackend, Shift>, text: &shape::Text) -> Result<(), PlotError> {
    // Plotters divides a font's size by 1.24, and lifts text that it anchors at the bottom by half an x.
    let font = (FAMILY, text.size * f64::from(PAINT_SCALE) * 1.24).into_font();
    let (lift, (x, y)) = (0.27 * text.size, text.at);
    let (anchor, font, at) = match text.align {
        Align::Start => (HPos::Left, font, (x, y + lift)),
        Align::Middle => (HPos::Center, font, (x, y + lift)),
        Align::End => (HPos::Right, font, (x, y + lift)),
        Align::Upright => (HPos::Center, font.transform(FontTransform::Rotate270), (x + lift, y)),
    };
    let style = font.color(&paint(text.colour)).pos(Pos::new(anchor, VPos::Bottom));
    area.draw_text(&text.text, &style, pixel(at)).map_err(failed)
}

/// Draws text glyph by glyph, because plotters' own text drops each glyph's left bearing, which spaces
/// letters unevenly.
fn png_text(
    area: &DrawingArea<BitMapBackend, Shift>,
    font: &Font,
    text: &shape::Text,
) -> Result<(), PlotError> {
    let size = text.size * f64::from(PNG_SCALE);
    let scaled = font.face.as_scaled(font.scale(size));
    let (x, y) = pixel((text.at.0 / 2.0, text.at.1 / 2.0));
    let mut pen = match text.align {
        Align::Start => 0.0,
        Align::Middle | Align::Upright => -font.width(&text.text, size) as f32 / 2.0,
        Align::End => -font.width(&text.text, size) as f32,
    };
    let mut dots = Vec::new();
    for mut glyph in text.text.chars().map(|c| scaled.scaled_glyph(c)) {
        glyph.position.x = pen;
        pen += scaled.h_advance(glyph.id);
        if let Some(outline) = scaled.outline_glyph(glyph) {
            let corner = outline.px_bounds().min;
            outline.draw(|u, v, cover| {
                dots.push((corner.x as i32 + u as i32, corner.y as i32 + v as i32, cover))
            });
        }
    }
    dots.into_iter().try_for_each(|(along, below, cover)| {
        let at = if text.align == Align::Upright { (x + below, y - along) } else { (x + along, y + below) };
        area.draw_pixel(at, &paint(text.colour.faded(cover.min(1.0).into()))).map_err(failed)
    })
}

/// Averages each two by two block of RGB pixels.
fn halve(fine: &[u8], width: usize) -> Vec<u8> {
    let mut pixels = Vec::with_capacity(fine.len() / 4);
    for rows in fine.chunks_exact(6 * width) {
        let (upper, lower) = rows.split_at(3 * width);
        for (a, b) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
            for c in 0..3 {
                let sum = u16::from(a[c]) + u16::from(a[c + 3]) + u16::from(b[c]) + u16::from(b[c + 3]);
                pixels.push((sum / 4) as u8);
            }
        }
    }
    pixels
}
