//! Lays out a figure from the top: title, legend, panels, caption. All text is measured, so none is clipped.

use super::font::{shortened_apart, widest, width, wrapped};
use super::look::{FAINT_INK, INK, colour, marker};
use super::panel::{Frame, LINE_SPACING, MARKER_SIZE, OVERHANG, Scaled, TICK_SIZE};
use super::scene::{Anchor, Scene};
use super::{Figure, Kind, Mark, Panel};

/// The height that the frames of a figure's panels try to stay within, one above the other.
const PAGE_HEIGHT: f64 = 720.0;
const TITLE_SIZE: f64 = 14.0;
const CAPTION_SIZE: f64 = 10.0;

/// Where a figure will stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// On its own, with title and caption, and with its panels side by side.
    Page,
    /// In a column of a paper, which has the caption. Its panels stand one above the other.
    Column,
}

impl Form {
    fn width(self) -> f64 {
        if self == Self::Page { 720.0 } else { 340.0 }
    }

    fn margin(self) -> f64 {
        if self == Self::Page { 12.0 } else { 1.0 }
    }

    fn text_width(self) -> f64 {
        self.width() - 2.0 * self.margin()
    }
}

impl Figure {
    pub(super) fn scene(&self, form: Form) -> Scene {
        let (margin, is_page) = (form.margin(), form == Form::Page);
        let mut scene = Scene { width: form.width(), height: margin, shapes: Vec::new() };
        for line in wrapped(&self.title, TITLE_SIZE, form.text_width()).into_iter().filter(|_| is_page) {
            scene.text(line, (margin, scene.height + 9.0), Anchor::Start, TITLE_SIZE, INK);
            scene.height += 20.0;
        }
        self.draw_legend(&mut scene, form);
        let across = match self.panels.len() {
            _ if !is_page => 1,
            3 if share_rows(&self.panels) => 3,
            panels => panels.clamp(1, 2),
        };
        let tallest = PAGE_HEIGHT / self.panels.len().div_ceil(across) as f64;
        for panels in self.panels.chunks(across) {
            let height =
                panels.iter().map(|panel| frame_height(panel, form, across, tallest)).fold(0.0, f64::max);
            draw_side_by_side(&mut scene, panels, form, across, height);
        }
        if is_page {
            scene.height += 8.0;
            for line in wrapped(&self.caption, CAPTION_SIZE, form.text_width()) {
                scene.text(line, (margin, scene.height + 7.0), Anchor::Start, CAPTION_SIZE, FAINT_INK);
                scene.height += 14.0;
            }
        }
        scene.height = (scene.height + margin).ceil();
        scene
    }

    fn draw_legend(&self, scene: &mut Scene, form: Form) {
        const KEY: f64 = 16.0;
        const GAP: f64 = 10.0;
        let room = Form::Column.text_width() - KEY - GAP;
        let names: Vec<&str> = self.legend.iter().map(|(name, _)| name.as_str()).collect();
        let names = shortened_apart(&names, TICK_SIZE, room);
        let pitch = KEY + widest(&names, TICK_SIZE) + GAP;
        let own_pitch = |name: &String| KEY + width(name, TICK_SIZE) + GAP;
        let is_one_line = names.iter().map(own_pitch).sum::<f64>() <= form.text_width() + GAP;
        let across =
            if is_one_line { names.len() } else { ((form.text_width() + GAP) / pitch) as usize }.max(1);
        let bars = self.panels.iter().flat_map(|panel| &panel.series).any(|series| series.mark == Mark::Bar);
        for (place, (name, &(_, look))) in names.iter().zip(&self.legend).enumerate() {
            let before = if is_one_line {
                names[..place].iter().map(own_pitch).sum()
            } else {
                pitch * (place % across) as f64
            };
            let x = form.margin() + before;
            let y = scene.height + 10.0 + LINE_SPACING * (place / across) as f64;
            if bars {
                scene.rectangle((x + 1.0, y - 5.0), (x + 11.0, y + 5.0), colour(look));
            } else {
                scene.area(marker(look, (x + 6.0, y), MARKER_SIZE), colour(look));
            }
            scene.text(name, (x + KEY, y), Anchor::Start, TICK_SIZE, INK);
        }
        scene.height += 2.0 + LINE_SPACING * names.len().div_ceil(across) as f64;
    }
}

/// Whether all panels have the same named rows, and so need to name them only once.
fn share_rows(panels: &[Panel]) -> bool {
    panels.iter().all(|panel| matches!(panel.y.kind, Kind::Rows(_)) && panel.y.kind == panels[0].y.kind)
}

/// Draws one row of panels, with room for `across` of them.
fn draw_side_by_side(scene: &mut Scene, panels: &[Panel], form: Form, across: usize, height: f64) {
    let name_room = form.width() * if across == 3 { 0.25 } else { 0.36 };
    let most_ticks = ((height / 24.0) as usize).clamp(3, 8);
    let scaled: Vec<Scaled> = panels.iter().map(|panel| Scaled::new(panel, name_room, most_ticks)).collect();
    let mut margins: Vec<f64> = scaled.iter().map(|scaled| scaled.left_margin(height)).collect();
    if share_rows(panels) {
        margins[1..].fill(0.0);
    }
    margins.resize(across, margins[0]);
    let gaps = (across - 1) as f64 * OVERHANG / 2.0 + across as f64 * OVERHANG;
    let width = (form.width() - form.margin() - margins.iter().sum::<f64>() - gaps) / across as f64;
    let titled = panels.iter().any(|panel| !panel.title.is_empty());
    let (mut left, top) = (form.margin(), scene.height + if titled { 26.0 } else { 10.0 });
    for (scaled, margin) in scaled.iter().zip(margins) {
        let end = scaled.draw(scene, Frame { left: left + margin, top, width, height }, margin);
        scene.height = scene.height.max(end);
        left += margin + width + 1.5 * OVERHANG;
    }
}

fn frame_height(panel: &Panel, form: Form, across: usize, tallest: f64) -> f64 {
    let Kind::Rows(names) = &panel.y.kind else {
        return match form {
            Form::Page if across == 1 => 300.0,
            Form::Page => 230.0,
            Form::Column => (tallest - 50.0).clamp(80.0, 170.0),
        };
    };
    let text = if names.iter().any(|name| name.contains('\n')) { 26.0 } else { 14.0 };
    let least: f64 = text + if form == Form::Page { 8.0 } else { 2.0 };
    // Markers of several series stand one below the other in a row, as far apart as a page allows.
    let markers =
        panel.series.iter().filter(|series| series.mark == Mark::Markers).map(|series| series.points.len());
    let stacked = markers.sum::<usize>().div_ceil(names.len().max(1)) as f64;
    let rows = names.len() as f64;
    (rows * least.max((9.0 * stacked).min(tallest / rows))).max(50.0)
}

#[cfg(test)]
mod tests {
    use super::super::Axis;
    use super::super::scene::Shape;
    use super::*;

    #[test]
    fn no_label_of_a_tick_passes_the_right_edge() {
        for longest in (2_000..4_000).step_by(10) {
            let mut panel = Panel::new(Axis::logarithmic("Time (s)"), Axis::linear("Count"));
            panel.add(Mark::Markers, 0, vec![(0.0015, 0.0), (f64::from(longest) / 1e6, 1.0)]);
            let figure = Figure::new("time", "Time", "", vec![panel]);
            for scene in [Form::Page, Form::Column].map(|form| figure.scene(form)) {
                for shape in &scene.shapes {
                    if let Shape::Text(text) = shape
                        && text.anchor == Anchor::Middle
                    {
                        assert!(text.at.0 + width(&text.text, text.size) / 2.0 < scene.width, "{text:?}");
                    }
                }
            }
        }
    }
}
