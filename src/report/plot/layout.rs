//! Lays out a figure from the top: title, legend, panels, caption. All text is measured, so none is clipped.

use super::font::{shortened, widest, wrapped};
use super::look::{FAINT_INK, INK, colour, marker};
use super::panel::{Frame, LINE_SPACING, MARKER_SIZE, Scaled, TICK_SIZE};
use super::scene::{Anchor, Scene};
use super::{Figure, Kind, Mark, Panel};

const WIDTH: f64 = 720.0;
const MARGIN: f64 = 12.0;
const TEXT_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
/// Room for the half of a tick's label that stands out to the right of a frame.
const OVERHANG: f64 = 22.0;
const PAGE_HEIGHT: f64 = 800.0;
const TITLE_SIZE: f64 = 14.0;
const CAPTION_SIZE: f64 = 10.0;

impl Figure {
    pub(super) fn scene(&self) -> Scene {
        let mut scene = Scene { width: WIDTH, height: MARGIN, shapes: Vec::new() };
        for line in wrapped(&self.title, TITLE_SIZE, TEXT_WIDTH) {
            scene.text(line, (MARGIN, scene.height + 9.0), Anchor::Start, TITLE_SIZE, INK);
            scene.height += 20.0;
        }
        self.draw_legend(&mut scene);
        for panels in self.panels.chunks(2) {
            draw_side_by_side(&mut scene, panels, self.panels.len().min(2));
        }
        scene.height += 8.0;
        for line in wrapped(&self.caption, CAPTION_SIZE, TEXT_WIDTH) {
            scene.text(line, (MARGIN, scene.height + 7.0), Anchor::Start, CAPTION_SIZE, FAINT_INK);
            scene.height += 14.0;
        }
        scene.height = (scene.height + MARGIN).ceil();
        scene
    }

    fn draw_legend(&self, scene: &mut Scene) {
        const KEY: f64 = 18.0;
        const GAP: f64 = 16.0;
        let room = TEXT_WIDTH / 2.0 - KEY - GAP - 1.0;
        let names: Vec<String> =
            self.legend.iter().map(|(name, _)| shortened(name, TICK_SIZE, room)).collect();
        let pitch = KEY + widest(&names, TICK_SIZE) + GAP;
        let across = ((TEXT_WIDTH / pitch) as usize).max(1);
        let bars = self.panels.iter().flat_map(|panel| &panel.series).any(|series| series.mark == Mark::Bar);
        for (place, (name, &(_, look))) in names.iter().zip(&self.legend).enumerate() {
            let x = MARGIN + pitch * (place % across) as f64;
            let y = scene.height + 12.0 + LINE_SPACING * (place / across) as f64;
            if bars {
                scene.rectangle((x + 1.0, y - 5.0), (x + 11.0, y + 5.0), colour(look));
            } else {
                scene.area(marker(look, (x + 6.0, y), MARKER_SIZE), colour(look));
            }
            scene.text(name, (x + KEY, y), Anchor::Start, TICK_SIZE, INK);
        }
        scene.height += 4.0 + LINE_SPACING * names.len().div_ceil(across) as f64;
    }
}

/// Draws one row of panels, with room for `across` of them. Panels with the same named rows name them once.
fn draw_side_by_side(scene: &mut Scene, panels: &[Panel], across: usize) {
    let scaled: Vec<Scaled> = panels.iter().map(Scaled::new).collect();
    let height = panels.iter().map(|panel| frame_height(panel, across)).fold(0.0, f64::max);
    let mut margins: Vec<f64> = scaled.iter().map(|scaled| scaled.left_margin(height)).collect();
    if matches!(panels, [first, second] if matches!(first.y.kind, Kind::Rows(_)) && first.y.kind == second.y.kind)
    {
        margins[1] = 0.0;
    }
    margins.resize(across, margins[0]);
    let gaps = (across - 1) as f64 * OVERHANG / 2.0 + across as f64 * OVERHANG;
    let width = (WIDTH - MARGIN - margins.iter().sum::<f64>() - gaps) / across as f64;
    let titled = panels.iter().any(|panel| !panel.title.is_empty());
    let (mut left, top) = (MARGIN, scene.height + if titled { 30.0 } else { 10.0 });
    for (scaled, margin) in scaled.iter().zip(margins) {
        let end = scaled.draw(scene, Frame { left: left + margin, top, width, height }, margin);
        scene.height = scene.height.max(end);
        left += margin + width + 1.5 * OVERHANG;
    }
}

fn frame_height(panel: &Panel, across: usize) -> f64 {
    let Kind::Rows(names) = &panel.y.kind else { return if across == 1 { 300.0 } else { 230.0 } };
    let remarks = names.iter().any(|name| name.contains('\n'));
    // Markers of several series stand one below the other in a row, as far apart as a page allows.
    let stacked = panel.series.iter().filter(|series| series.mark == Mark::Markers).count() as f64;
    let row = if remarks { 36.0 } else { (9.0 * stacked).min(PAGE_HEIGHT / names.len() as f64).max(24.0) };
    (row * names.len() as f64).max(90.0)
}
