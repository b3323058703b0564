//! A figure after layout: lines, areas and text at fixed places.

use plotters::style::RGBColor;

/// A place in CSS pixels, from the top left corner.
pub type Point = (f64, f64);

/// Which part of a text lies at its place. The text is always centred across its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads from bottom to top.
    Upright,
}

/// One line of text.
#[derive(Debug)]
pub struct Text {
    pub text: String,
    pub at: Point,
    pub anchor: Anchor,
    pub size: f64,
    pub colour: RGBColor,
}

/// Something to draw.
pub enum Shape {
    Line { points: Vec<Point>, colour: RGBColor, width: f64, dashed: bool },
    Area { points: Vec<Point>, colour: RGBColor },
    Text(Text),
}

/// Shapes from back to front, on white.
pub struct Scene {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

impl Scene {
    pub fn line(&mut self, points: impl Into<Vec<Point>>, colour: RGBColor, width: f64) {
        self.shapes.push(Shape::Line { points: points.into(), colour, width, dashed: false });
    }

    pub fn area(&mut self, points: impl Into<Vec<Point>>, colour: RGBColor) {
        self.shapes.push(Shape::Area { points: points.into(), colour });
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: RGBColor) {
        self.area([(left, top), (right, top), (right, bottom), (left, bottom)], colour);
    }

    pub fn text(&mut self, text: impl Into<String>, at: Point, anchor: Anchor, size: f64, colour: RGBColor) {
        self.shapes.push(Shape::Text(Text { text: text.into(), at, anchor, size, colour }));
    }
}
