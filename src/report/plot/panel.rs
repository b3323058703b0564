//! Lays out one panel: axes, grid and series.

use plotters::style::WHITE;

use super::font::{shortened, shortened_apart, widest, width, wrapped};
use super::look::{FAINT_INK, GRID, INK, MARGIN_BAND, ROW_STRIPE, colour, marker, pale_colour};
use super::scale::{Scale, labelled};
use super::scene::{Anchor, Point, Scene, Shape};
use super::{Kind, Mark, Panel, Series};

pub const LABEL_SIZE: f64 = 12.0;
pub const TICK_SIZE: f64 = 11.0;
pub const LINE_SPACING: f64 = 16.0;
pub const MARKER_SIZE: f64 = 4.0;
/// Room for the half of a tick's label that stands out to the right of a frame.
pub const OVERHANG: f64 = 18.0;
const REMARK_SIZE: f64 = 9.0;
const MARKERS_ON_STEPS: f64 = 4.0;

/// The rectangle inside a panel's axes.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// A panel with the ranges of its axes worked out.
pub struct Scaled<'a> {
    pub panel: &'a Panel,
    x: Scale<'a>,
    y: Scale<'a>,
    /// The ticks of the vertical axis, each with its label and, on a named row, perhaps a remark.
    vertical_ticks: Vec<(f64, Vec<String>)>,
}

impl<'a> Scaled<'a> {
    /// A row's name may be `name_room` wide, and the vertical axis has at most `most_ticks`.
    pub fn new(panel: &'a Panel, name_room: f64, most_ticks: usize) -> Self {
        let points =
            || panel.series.iter().flat_map(|series| &series.points).filter(|&&at| panel.can_show(at));
        let x = Scale::covering(
            &panel.x.kind,
            points().map(|point| point.0).chain(panel.x.ticks.iter().copied()),
        );
        let bars = panel.series.iter().any(|series| series.mark == Mark::Bar);
        let y = Scale::covering(&panel.y.kind, points().map(|point| point.1));
        let ticks = y.ticks(most_ticks);
        let (names, remarks): (Vec<&str>, Vec<&str>) =
            ticks.iter().map(|(_, label)| label.split_once('\n').unwrap_or((label, ""))).unzip();
        let lines = shortened_apart(&names, TICK_SIZE, name_room).into_iter().zip(shortened_apart(
            &remarks,
            REMARK_SIZE,
            name_room,
        ));
        let lines =
            lines.map(|(name, remark)| if remark.is_empty() { vec![name] } else { vec![name, remark] });
        let vertical_ticks = ticks.iter().map(|(value, _)| *value).zip(lines).collect();
        Self { panel, x: if bars { x.starting_at_zero() } else { x }, y, vertical_ticks }
    }

    /// The room that the vertical axis takes to the left of a frame of this `height`.
    pub fn left_margin(&self, height: f64) -> f64 {
        let line = |line: usize, size| {
            widest(self.vertical_ticks.iter().filter_map(|(_, lines)| lines.get(line)), size)
        };
        let ticks = line(0, TICK_SIZE).max(line(1, REMARK_SIZE));
        ticks + 14.0 + LINE_SPACING * self.vertical_label(height).len() as f64
    }

    fn vertical_label(&self, height: f64) -> Vec<String> {
        wrapped(&self.panel.y.label, LABEL_SIZE, height + 10.0)
    }

    /// The ticks that the axis asks for, or else the most round ones, whose labels keep apart.
    /// One whose label needs more than the overhang is left out.
    fn horizontal_ticks(&self, length: f64) -> Vec<(f64, String)> {
        let apart = |ticks: &Vec<(f64, String)>| {
            let needed = widest(ticks.iter().map(|(_, label)| label), TICK_SIZE) + 10.0;
            ticks
                .windows(2)
                .all(|two| (self.x.fraction(two[1].0) - self.x.fraction(two[0].0)) * length >= needed)
        };
        let asked = Some(labelled(self.panel.x.ticks.clone())).filter(|ticks| !ticks.is_empty());
        let mut choices = asked.into_iter().chain((2..=10).rev().map(|most| self.x.ticks(most)));
        let mut ticks = choices.find(apart).unwrap_or_default();
        ticks.retain(|(value, label)| {
            width(label, TICK_SIZE) / 2.0 < (1.0 - self.x.fraction(*value)) * length + OVERHANG - 1.0
        });
        ticks
    }

    fn place(&self, frame: Frame, (x, y): (f64, f64)) -> Point {
        (frame.left + frame.width * self.x.fraction(x), frame.top + frame.height * (1.0 - self.y.fraction(y)))
    }

    /// Draws the panel, and returns where it ends below. A `margin` of zero leaves the vertical axis unlabelled.
    pub fn draw(&self, scene: &mut Scene, frame: Frame, margin: f64) -> f64 {
        let Frame { left, top, width, height } = frame;
        let (right, bottom, centre) = (left + width, top + height, left + width / 2.0);
        if !self.panel.title.is_empty() {
            let title = shortened(&self.panel.title, LABEL_SIZE, width);
            scene.text(title, (centre, top - 12.0), Anchor::Middle, LABEL_SIZE, INK);
        }
        self.draw_vertical_axis(scene, frame, margin);
        for (value, label) in self.horizontal_ticks(width) {
            let x = left + width * self.x.fraction(value);
            scene.line([(x, top), (x, bottom)], GRID, 0.7);
            scene.line([(x, bottom), (x, bottom + 4.0)], INK, 0.7);
            scene.text(label, (x, bottom + 14.0), Anchor::Middle, TICK_SIZE, INK);
        }
        for series in &self.panel.series {
            self.draw_series(scene, frame, series);
        }
        scene.line([(left, top), (left, bottom), (right, bottom)], INK, 0.7);
        let mut end = bottom + 24.0;
        for line in wrapped(&self.panel.x.label, LABEL_SIZE, width + 10.0) {
            scene.text(line, (centre, end + LINE_SPACING / 2.0), Anchor::Middle, LABEL_SIZE, INK);
            end += LINE_SPACING;
        }
        end
    }

    fn draw_vertical_axis(&self, scene: &mut Scene, frame: Frame, margin: f64) {
        let Frame { left, top, width, height } = frame;
        for (row, (value, lines)) in self.vertical_ticks.iter().cloned().enumerate() {
            let level = |offset: f64| top + height * (1.0 - self.y.fraction(value + offset));
            if !matches!(self.panel.y.kind, Kind::Rows(_)) {
                scene.line([(left, level(0.0)), (left + width, level(0.0))], GRID, 0.7);
            } else if row % 2 == 1 {
                scene.rectangle((left, level(-0.5)), (left + width, level(0.5)), ROW_STRIPE);
            }
            if margin > 0.0 {
                scene.line([(left - 4.0, level(0.0)), (left, level(0.0))], INK, 0.7);
                let first = level(0.0) - if lines.len() > 1 { 5.0 } else { 0.0 };
                for (line, (below, size, ink)) in
                    lines.into_iter().zip([(0.0, TICK_SIZE, INK), (12.0, REMARK_SIZE, FAINT_INK)])
                {
                    scene.text(line, (left - 7.0, first + below), Anchor::End, size, ink);
                }
            }
        }
        for (place, line) in self.vertical_label(height).into_iter().enumerate().filter(|_| margin > 0.0) {
            let at = (left - margin + LINE_SPACING * (place as f64 + 0.5), top + height / 2.0);
            scene.text(line, at, Anchor::Upright, LABEL_SIZE, INK);
        }
    }

    fn draw_series(&self, scene: &mut Scene, frame: Frame, series: &Series) {
        let shown = series.points.iter().filter(|&&point| self.panel.can_show(point));
        let points: Vec<Point> = shown.map(|&point| self.place(frame, point)).collect();
        let look = series.look;
        match (series.mark, points.as_slice()) {
            (Mark::Markers, _) => draw_markers(scene, look, &points),
            (Mark::Dots, _) => {
                points.iter().for_each(|&at| scene.area(marker(look, at, 2.4), pale_colour(look)))
            }
            (Mark::Line, _) => {
                scene.line(points.clone(), colour(look), 1.4);
                draw_markers(scene, look, &points);
            }
            (Mark::Steps, &[first, _, ..]) => {
                let corners = points.windows(2).flat_map(|two| [(two[1].0, two[0].1), two[1]]);
                let path: Vec<Point> = [first].into_iter().chain(corners).collect();
                scene.line(path.clone(), colour(look), 1.4);
                draw_markers(scene, look, &marker_places(&path, look));
            }
            (Mark::Span, _) => scene.line(points, colour(look), 1.7),
            (Mark::Bar, &[from, to]) => {
                scene.rectangle((from.0, from.1 - 6.0), (to.0, to.1 + 6.0), colour(look))
            }
            (Mark::Guide, _) => {
                let upright = |x: f64| vec![(x, frame.top), (x, frame.top + frame.height)];
                let points = if let [(x, _)] = points[..] { upright(x) } else { points };
                scene.shapes.push(Shape::Line { points, colour: FAINT_INK, width: 1.0, dashed: true });
            }
            (Mark::Band, &[from, to]) => {
                scene.rectangle((from.0, frame.top), (to.0, frame.top + frame.height), MARGIN_BAND)
            }
            (Mark::Extent | Mark::Band, _) => {}
            (Mark::Steps | Mark::Bar, _) => draw_markers(scene, look, &points),
        }
    }
}

/// Places at even distances along a line of steps, shifted by its look so that lines which coincide all show.
fn marker_places(path: &[Point], look: usize) -> Vec<Point> {
    let length = |two: &[Point]| (two[1].0 - two[0].0).abs() + (two[1].1 - two[0].1).abs();
    let spacing = (path.windows(2).map(length).sum::<f64>() / MARKERS_ON_STEPS).max(1.0);
    let (mut places, mut ahead) = (Vec::new(), spacing * (0.1 + look as f64 * 0.382).fract());
    for two in path.windows(2) {
        while ahead < length(two) {
            let share = ahead / length(two);
            places.push((two[0].0 + share * (two[1].0 - two[0].0), two[0].1 + share * (two[1].1 - two[0].1)));
            ahead += spacing;
        }
        ahead -= length(two);
    }
    if places.is_empty() { path[..1].to_vec() } else { places }
}

/// Markers with a white rim, which keeps them apart where they overlap.
fn draw_markers(scene: &mut Scene, look: usize, places: &[Point]) {
    for &at in places {
        scene.area(marker(look, at, MARKER_SIZE + 0.8), WHITE);
        scene.area(marker(look, at, MARKER_SIZE), colour(look));
    }
}
