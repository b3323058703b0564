//! The plots of every report. A plot that has nothing to show of a grid is left out.

mod by_instance;
mod by_variant;
mod forest;
mod profiles;
mod scaling;

use super::paired::against_baselines;
use super::plot::{Figure, Mark, Panel};
use super::statistics::Estimate;
use super::study::Arm;
use super::sweep::Sweep;
use super::verdict::Verdicts;

/// Beyond these, series cannot be told apart and rows do not fit a page. The tables hold everything.
const MOST_SERIES: usize = 24;
const MOST_ROWS: usize = 40;
/// More marks than this in a series only make a blot and a large file.
const MOST_MARKS: usize = 200;

/// In the order of the page.
pub fn all(verdicts: &Verdicts) -> Vec<Figure> {
    let study = verdicts.study;
    let comparisons = &against_baselines(study);
    let mut figures = vec![
        forest::overall(verdicts),
        forest::by_family(verdicts),
        by_variant::lightpaths(study, comparisons),
        by_variant::time(study, comparisons),
        by_variant::work(study, comparisons),
        profiles::trade_off(study, comparisons),
        profiles::performance(study),
        by_instance::lightpaths(study),
        by_instance::time(study),
        by_variant::phases(study),
        scaling::threads(study),
        scaling::growth(study),
    ];
    figures.splice(2..2, study.results.tuning.iter().flat_map(super::tuning::figures));
    figures.extend(Sweep::all(study).iter().map(scaling::sweep));
    figures.extend(by_instance::traces(study));
    figures.into_iter().filter_map(Figure::filled).collect()
}

/// What a caption says of the bars that [`add_across`] and [`add_upright`] draw.
const BARS: &str = "Bars: 95% intervals, from three values on.";

/// Marks a mean on the horizontal axis at height `y`, with its interval.
pub(super) fn add_across(panel: &mut Panel, look: usize, estimate: Estimate, y: f64) {
    panel.add(Mark::Span, look, estimate.interval.into_iter().flat_map(|(low, high)| [(low, y), (high, y)]));
    panel.add(Mark::Markers, look, [(estimate.mean, y)]);
}

/// Marks means on the vertical axis, each at its place on the other and with its interval.
fn add_upright(panel: &mut Panel, mark: Mark, look: usize, points: &[(f64, Estimate)]) {
    for &(x, estimate) in points {
        panel.add(
            Mark::Span,
            look,
            estimate.interval.into_iter().flat_map(|(low, high)| [(x, low), (x, high)]),
        );
    }
    panel.add(mark, look, points.iter().map(|&(x, estimate)| (x, estimate.mean)));
}

/// The first `most` of `items`, and the sentence that a caption needs if that is not all.
fn first<'a, Item>(items: &'a [Item], most: usize, plural: &str) -> (&'a [Item], String) {
    match items.get(..most).filter(|_| items.len() > most) {
        Some(shown) => (shown, format!(" Only the first {most} of {} {plural} are shown.", items.len())),
        None => (items, String::new()),
    }
}

/// All of `marks`, or an even sample where they are too many.
pub(super) fn thinned<Item>(marks: Vec<Item>) -> impl Iterator<Item = Item> {
    let step = marks.len().div_ceil(MOST_MARKS).max(1);
    marks.into_iter().step_by(step)
}

/// The sentence that a caption needs if a mark for each of `instances` was [`thinned`].
fn thinning(instances: usize) -> &'static str {
    if instances > MOST_MARKS { " Only an even sample of the instances has marks." } else { "" }
}

fn legend<'a>(arms: impl IntoIterator<Item = &'a Arm<'a>>) -> Vec<(String, usize)> {
    arms.into_iter().map(|arm| (arm.label.clone(), arm.position)).collect()
}

/// The height within its row of the `place`th of `count` markers, which keeps equal values from hiding each other.
fn within_row(place: usize, count: usize) -> f64 {
    0.8 * ((place as f64 + 0.5) / count as f64 - 0.5)
}
