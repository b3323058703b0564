//! Plots with a row for each arm.

use super::{MOST_ROWS, add_across, first, thinned, thinning, within_row};
use crate::report::paired::{Comparison, Effect, ratios};
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::statistics::Estimate;
use crate::report::study::{Arm, LABELS, Metric, PHASES, SEARCHES, Study};

/// A look that shows on bars of every phase.
const DARK: usize = 6;

pub fn lightpaths(study: &Study, comparisons: &[Comparison]) -> Figure {
    let axis = Axis::linear(format!("Change in lightpaths against {} (%)", study.baseline_name()));
    let panel = effects(study, comparisons, axis, (0.0, 100.0), |comparison| comparison.lightpaths.clone());
    Figure::new("lightpaths", "Lightpaths by variant", caption(comparisons, "mean"), vec![panel])
}

pub fn time(study: &Study, comparisons: &[Comparison]) -> Figure {
    let axis = Axis::logarithmic(format!("Time over that of {} (ratio)", study.baseline_name()));
    let panel = effects(study, comparisons, axis, (1.0, 1.0), |comparison| comparison.time.clone());
    Figure::new("time", "Time by variant", caption(comparisons, "geometric mean"), vec![panel])
}

pub fn work(study: &Study, comparisons: &[Comparison]) -> Figure {
    let has_counters =
        |Comparison { arm, base, .. }: &&Comparison| !(arm.is_outside_solver() || base.is_outside_solver());
    let comparisons = &comparisons.iter().filter(has_counters).cloned().collect::<Vec<_>>();
    let panel = |(name, metric): (&str, Metric)| {
        let axis = Axis::logarithmic(format!("{name} over those of {} (ratio)", study.baseline_name()));
        effects(study, comparisons, axis, (1.0, 1.0), |comparison| {
            Effect::of_ratios(ratios(&comparison.pairs, metric))
        })
    };
    let panels = [("Searches", SEARCHES), ("Labels", LABELS)].map(panel);
    Figure::new("work", "Work by variant", caption(comparisons, "geometric mean"), panels.into())
}

fn caption(comparisons: &[Comparison], average: &str) -> String {
    format!(
        "Small marks: the n instances that the variant and its baseline both solved, seeds averaged. Large mark: \
         their {average}. Bar: its 95% interval, uncorrected, from three instances on. Left of the dashed line is less.{}{}",
        first(comparisons, MOST_ROWS, "variants").1,
        thinning(comparisons.iter().map(|comparison| comparison.pairs.len()).max().unwrap_or(0))
    )
}

/// A row a comparison. `even` is where an arm equals its baseline, and `unit` scales the values.
fn effects(
    study: &Study,
    comparisons: &[Comparison],
    axis: Axis,
    (even, unit): (f64, f64),
    effect: impl Fn(&Comparison) -> Effect,
) -> Panel {
    let comparisons = first(comparisons, MOST_ROWS, "variants").0;
    let one_baseline = study.sole_baseline().is_some();
    let name = |Comparison { arm, base, pairs, .. }: &Comparison| match one_baseline {
        true => format!("{}\nn = {}", arm.label, pairs.len()),
        false => format!("{}\nagainst {}, n = {}", arm.label, base.label, pairs.len()),
    };
    let mut panel = Panel::new(axis, Axis::rows("", comparisons.iter().map(name).collect()));
    panel.add(Mark::Guide, 0, [(even, 0.0)]);
    for (row, comparison) in comparisons.iter().enumerate() {
        let (Effect { values, estimate, .. }, look) = (effect(comparison), comparison.arm.position);
        let dots = thinned(values.iter().enumerate().collect());
        panel.add(
            Mark::Dots,
            look,
            dots.map(|(place, value)| (unit * value, row as f64 + within_row(place, values.len()))),
        );
        estimate.iter().for_each(|estimate| {
            add_across(&mut panel, look, estimate.map(|value| unit * value), row as f64)
        });
    }
    panel
}

pub fn phases(study: &Study) -> Figure {
    let arms: Vec<&Arm> = study.averaged().filter(|arm| !arm.is_outside_solver()).collect();
    let (arms, omitted) = first(&arms, MOST_ROWS, "variants");
    let rows = Axis::rows("", arms.iter().map(|arm| arm.label.clone()).collect());
    let mut panels =
        ["Mean time (s)", "Share of the time (%)"].map(|label| Panel::new(Axis::linear(label), rows.clone()));
    let times: Vec<_> = arms
        .iter()
        .map(|arm| PHASES.map(|(_, metric)| arm.mean(&study.common, metric).unwrap_or(0.0)))
        .collect();
    for (row, times) in times.iter().enumerate() {
        for (panel, unit) in panels.iter_mut().zip([1.0, 100.0 / times.iter().sum::<f64>()]) {
            let mut start = 0.0;
            for (phase, &time) in times.iter().enumerate().filter(|(_, time)| **time > 0.0) {
                panel.add(Mark::Bar, phase, [start, start + time].map(|end| (unit * end, row as f64)));
                start += time;
            }
        }
    }
    for (row, arm) in arms.iter().enumerate() {
        let whole =
            Estimate::arithmetic(&arm.sample(&study.common, |_, record| record.statistics.seconds.total()));
        let ends = whole.and_then(|whole| whole.interval).map(|(low, high)| [low.max(0.0), high]);
        panels[0].add(Mark::Span, DARK, ends.into_iter().flatten().map(|end| (end, row as f64)));
    }
    let used = PHASES.iter().enumerate().filter(|&(phase, _)| times.iter().any(|times| times[phase] > 0.0));
    let caption = format!(
        "Phases run from left to right in the legend's order. Line: the 95% interval of their sum. {}{omitted}",
        study.coverage()
    );
    Figure::new("phases", "Time by phase", caption, panels.into())
        .with_legend(used.map(|(phase, (name, _))| ((*name).to_owned(), phase)).collect())
}
