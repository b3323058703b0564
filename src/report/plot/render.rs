//! Draws a laid-out figure with plotters, as SVG and as PNG.

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt::Display;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Figure;
use super::font::{LINE_HEIGHT, advance, font, width};
use super::layout::Form;
use super::scene::{Anchor, Point, Scene, Shape, Text};

/// plotters' coordinates are whole numbers, so it draws this many to a CSS pixel. A PNG keeps them all.
const FINENESS: f64 = 3.0;
/// What plotters divides a font's size by when it writes SVG.
const SVG_SIZE_DIVISOR: f64 = 1.24;
/// How far the baseline lies below the middle of a line of text, in ems.
const BASELINE: f64 = 0.33;

/// A figure that could not be drawn.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct DrawError(String);

pub(super) fn failed(error: impl Display) -> DrawError {
    DrawError(error.to_string())
}

impl Figure {
    pub fn svg(&self) -> Result<String, DrawError> {
        self.svg_as(Form::Page)
    }

    pub(super) fn svg_as(&self, form: Form) -> Result<String, DrawError> {
        let scene = self.scene(form);
        let (wide, high) = size(&scene);
        let mut svg = String::new();
        draw(&scene, &SVGBackend::with_string(&mut svg, (wide, high)).into_drawing_area(), write_text)?;
        let fine = format!(r#"width="{wide}" height="{high}""#);
        Ok(svg.replacen(&fine, &format!(r#"width="{}" height="{}""#, scene.width, scene.height), 1))
    }

    pub fn png(&self) -> Result<Vec<u8>, DrawError> {
        let scene = self.scene(Form::Page);
        let (wide, high) = size(&scene);
        let mut pixels = vec![0; 3 * wide as usize * high as usize];
        let mut glyphs = Glyphs::new();
        let area = BitMapBackend::with_buffer(&mut pixels, (wide, high)).into_drawing_area();
        draw(&scene, &area, |area, text| paint_text(area, text, &mut glyphs))?;
        drop(area);

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, wide, high);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header().map_err(failed)?;
        writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(failed)?;
        Ok(file)
    }
}

fn size(scene: &Scene) -> (u32, u32) {
    ((scene.width * FINENESS) as u32, (scene.height * FINENESS) as u32)
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINENESS).round() as i32, (y * FINENESS).round() as i32)
}

fn draw<Backend: DrawingBackend>(
    scene: &Scene,
    area: &DrawingArea<Backend, Shift>,
    mut draw_text: impl FnMut(&DrawingArea<Backend, Shift>, &Text) -> Result<(), DrawError>,
) -> Result<(), DrawError> {
    let corners = |points: &[Point]| {
        let mut corners: Vec<(i32, i32)> = points.iter().copied().map(fine).collect();
        corners.dedup();
        corners
    };
    area.fill(&WHITE).map_err(failed)?;
    for shape in &scene.shapes {
        match shape {
            Shape::Line { points, colour, width, dashed } => {
                let (points, style) =
                    (corners(points), colour.stroke_width((width * FINENESS).round() as u32));
                match dashed {
                    _ if points.len() < 2 => Ok(()),
                    true => area.draw(&DashedPathElement::new(points, 12, 9, style)),
                    false => area.draw(&PathElement::new(points, style)),
                }
                .map_err(failed)?;
            }
            Shape::Area { points, colour } => {
                area.draw(&Polygon::new(corners(points), colour)).map_err(failed)?
            }
            Shape::Text(text) => draw_text(area, text)?,
        }
    }
    area.present().map_err(failed)
}

fn write_text(area: &DrawingArea<SVGBackend, Shift>, text: &Text) -> Result<(), DrawError> {
    let (along, turn) = match text.anchor {
        Anchor::Start => (HPos::Left, FontTransform::None),
        Anchor::Middle => (HPos::Center, FontTransform::None),
        Anchor::End => (HPos::Right, FontTransform::None),
        Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
    };
    let font = font(text.size * FINENESS * SVG_SIZE_DIVISOR).transform(turn);
    let style = font.color(&text.colour).pos(Pos::new(along, VPos::Center));
    area.draw_text(&text.text, &style, fine(text.at)).map_err(failed)
}

/// The inked pixels of letters, by letter and size: place from the pen on the baseline, and coverage.
type Glyphs = HashMap<(char, u64), Vec<(i32, i32, f32)>>;

/// Sets text a letter at a time, because plotters' own rasteriser drops side bearings and so spaces unevenly.
fn paint_text(
    area: &DrawingArea<BitMapBackend, Shift>,
    text: &Text,
    glyphs: &mut Glyphs,
) -> Result<(), DrawError> {
    let em = text.size * FINENESS;
    let mut pen = match text.anchor {
        Anchor::Start => 0.0,
        Anchor::Middle | Anchor::Upright => -width(&text.text, em) / 2.0,
        Anchor::End => -width(&text.text, em),
    };
    let (x, y) = fine(text.at);
    for letter in text.text.chars() {
        for &(right, down, coverage) in
            &*glyphs.entry((letter, em.to_bits())).or_insert_with(|| glyph(letter, em))
        {
            let (right, down) = (right + pen.round() as i32, down + (BASELINE * em) as i32);
            let at =
                if text.anchor == Anchor::Upright { (x + down, y - right) } else { (x + right, y + down) };
            area.draw_pixel(at, &text.colour.mix(coverage.into())).map_err(failed)?;
        }
        pen += em * advance(letter);
    }
    Ok(())
}

/// A letter's ink, centred in its advance.
fn glyph(letter: char, em: f64) -> Vec<(i32, i32, f32)> {
    let size = em * LINE_HEIGHT;
    let mut ink = Vec::new();
    // plotters puts the baseline half a size below the place given; an even size makes that a whole pixel.
    let size = (size / 2.0).round() * 2.0;
    let _ = font(size).draw(letter.encode_utf8(&mut [0; 4]), (0, -(size as i32) / 2), |x, y, coverage| {
        ink.push((x, y, coverage));
        Ok::<(), Infallible>(())
    });
    let inked = ink.iter().map(|pixel| pixel.0 + 1).max().unwrap_or(0);
    let bearing = ((em * advance(letter) - f64::from(inked)) / 2.0).round() as i32;
    ink.into_iter().filter(|pixel| pixel.2 > 0.0).map(|(x, y, coverage)| (x + bearing, y, coverage)).collect()
}
