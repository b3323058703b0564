//! Draws a laid-out figure with plotters as SVG, and turns that into a PNG.

use std::fmt::Display;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use resvg::tiny_skia::{self, Pixmap, Transform};
use resvg::usvg;

use super::Figure;
use super::font::font;
use super::layout::Form;
use super::scene::{Anchor, Point, Scene, Shape, Text};

/// plotters' coordinates are whole numbers, so it draws this many to a CSS pixel. A PNG keeps them all.
const FINENESS: f64 = 3.0;
/// What plotters divides a font's size by when it writes SVG.
const SVG_SIZE_DIVISOR: f64 = 1.24;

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

    fn svg_as(&self, form: Form) -> Result<String, DrawError> {
        let scene = self.scene(form);
        let (wide, high) = size(&scene);
        let mut svg = String::new();
        draw(&scene, &SVGBackend::with_string(&mut svg, (wide, high)).into_drawing_area())?;
        let fine = format!(r#"width="{wide}" height="{high}""#);
        Ok(svg.replacen(&fine, &format!(r#"width="{}" height="{}""#, scene.width, scene.height), 1))
    }

    /// The SVG with its text set in the embedded font, for conversion to other formats.
    pub(super) fn typeset(&self, form: Form) -> Result<usvg::Tree, DrawError> {
        let mut options = usvg::Options::default();
        options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
        usvg::Tree::from_str(&self.svg_as(form)?, &options).map_err(failed)
    }

    pub fn png(&self) -> Result<Vec<u8>, DrawError> {
        let (drawing, scale) = (self.typeset(Form::Page)?, FINENESS as f32);
        let [wide, high] =
            [drawing.size().width(), drawing.size().height()].map(|side| (side * scale) as u32);
        let mut pixels = Pixmap::new(wide, high).ok_or_else(|| failed("the picture is too large"))?;
        pixels.fill(tiny_skia::Color::WHITE);
        resvg::render(&drawing, Transform::from_scale(scale, scale), &mut pixels.as_mut());
        pixels.encode_png().map_err(failed)
    }
}

fn size(scene: &Scene) -> (u32, u32) {
    ((scene.width * FINENESS) as u32, (scene.height * FINENESS) as u32)
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINENESS).round() as i32, (y * FINENESS).round() as i32)
}

fn draw(scene: &Scene, area: &DrawingArea<SVGBackend, Shift>) -> Result<(), DrawError> {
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
            Shape::Text(text) => write_text(area, text)?,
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
