//! Plots against threads, size and swept parameters.

use super::{BARS, MOST_ROWS, MOST_SERIES, add_across, add_upright, first, within_row};
use crate::report::growth::{self, Size};
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::statistics::Estimate;
use crate::report::study::{LEVEL2_SECONDS, Metric, PEAK_MB, SECONDS, Study, common_instances};
use crate::report::sweep::{Level, Sweep};
use crate::report::tables::speed_up;
use crate::text::count;

const TIME: &str = "Time (s)";

pub fn threads(study: &Study) -> Figure {
    let series = study.thread_series();
    let (series, omitted) = first(&series, MOST_SERIES, "variants");
    let commons: Vec<Vec<usize>> = series.iter().map(|arms| common_instances(arms.iter().copied())).collect();
    let panel = |(title, metric): (&str, Metric)| {
        let counts = series.iter().flatten().map(|arm| f64::from(arm.threads));
        let mut panel =
            Panel::new(Axis::whole("Threads (count)").with_ticks(counts), Axis::linear("Speed-up (ratio)"));
        panel.title = title.into();
        if let Some(arms) = series.first() {
            let ideal = arms
                .iter()
                .map(|arm| (arm.threads.into(), f64::from(arm.threads) / f64::from(arms[0].threads)));
            panel.add(Mark::Guide, 0, ideal);
        }
        for (look, (arms, common)) in series.iter().zip(&commons).enumerate() {
            let points = arms
                .iter()
                .filter_map(|arm| Some((arm.threads.into(), speed_up(arms[0], arm, common, metric)?)));
            add_upright(&mut panel, Mark::Line, look, &points.collect::<Vec<_>>());
        }
        panel
    };
    let names = series
        .iter()
        .zip(&commons)
        .map(|(arms, common)| format!("{} ({})", arms[0].setting, count(common.len(), "instance")));
    let caption = format!(
        "Geometric mean against the variant's fewest threads, over the instances that it solved on every count. \
         {BARS} Dashed: in proportion to the threads.{omitted}"
    );
    let panels = [("Whole run", SECONDS), ("Level 2", LEVEL2_SECONDS)].map(panel);
    Figure::new("threads", "Speed-up by threads", caption, panels.into())
        .with_legend(names.zip(0..).collect())
}

pub fn growth(study: &Study) -> Figure {
    let curves = growth::curves(study);
    let (curves, omitted) = first(&curves, MOST_SERIES, "curves");
    let has_families = curves.iter().any(|curve| curve.family != curves[0].family);
    let look = |place: usize| if has_families { place } else { curves[place].arm.position };
    let panel = |size: Size, (label, metric): (&str, Metric)| {
        let across = if size == Size::Nodes { "Nodes (count)" } else { "Routing decisions (count)" };
        let mut panel = Panel::new(Axis::logarithmic(across), Axis::logarithmic(label));
        for (place, curve) in curves.iter().enumerate() {
            let points = curve.points(size, metric);
            // Only for time: memory has a fixed share, and a line far above it would flatten the data.
            if let (0, Size::Decisions, TIME, [(small, start), .., (large, _)]) =
                (place, size, label, &points[..])
            {
                panel.add(Mark::Guide, 0, [(*small, start.mean), (*large, start.mean * large / small)]);
            }
            add_upright(&mut panel, Mark::Line, look(place), &points);
        }
        panel
    };
    let figures = [(TIME, SECONDS), ("Peak memory (MB)", PEAK_MB)];
    let panels =
        figures.into_iter().flat_map(|figure| [Size::Nodes, Size::Decisions].map(|size| panel(size, figure)));
    let name = |curve: &growth::Curve| match has_families {
        true => format!("{}, {}", curve.arm.label, curve.family),
        false => curve.arm.label.clone(),
    };
    let caption = format!(
        "A line keeps to one family at one reach. A mark is the geometric mean of its solved instances of one size, or \
         of a lone one's seeds. {BARS} Dashed: growth in proportion to the decisions.{omitted}"
    );
    Figure::new("growth", "Growth with size", caption, panels.collect())
        .with_legend(curves.iter().enumerate().map(|(place, curve)| (name(curve), look(place))).collect())
}

pub fn sweep(sweep: &Sweep) -> Figure {
    let (curves, more_curves) = first(&sweep.curves, MOST_SERIES, "variants");
    let numbers: Option<Vec<f64>> = sweep.values.iter().map(|value| value.to_string().parse().ok()).collect();
    let (named, more_values) =
        first(&sweep.values, if numbers.is_some() { usize::MAX } else { MOST_ROWS }, "values");
    let panel = |axis: Axis, figure: fn(&Level) -> Estimate| {
        let Some(numbers) = &numbers else {
            let mut panel =
                Panel::new(axis, Axis::rows(sweep.key, named.iter().map(ToString::to_string).collect()));
            for (look, curve) in curves.iter().enumerate() {
                for level in curve.levels.iter().filter(|level| level.value < named.len()) {
                    add_across(
                        &mut panel,
                        look,
                        figure(level),
                        level.value as f64 + within_row(look, curves.len()),
                    );
                }
            }
            return panel;
        };
        let mut panel = Panel::new(parameter_axis(sweep.key, numbers).with_ticks(numbers.clone()), axis);
        for (look, curve) in curves.iter().enumerate() {
            let mut points: Vec<(f64, Estimate)> =
                curve.levels.iter().map(|level| (numbers[level.value], figure(level))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            add_upright(&mut panel, Mark::Line, look, &points);
        }
        panel
    };
    let panels = vec![
        panel(Axis::linear("Lightpaths (count)"), |level| level.lightpaths),
        panel(Axis::logarithmic(TIME), |level| level.seconds),
    ];
    let caption = format!(
        "{} {BARS} They are for comparing the values on one line: how the instances differ is taken out.{more_curves}{more_values}",
        sweep.note
    );
    Figure::new(&sweep.name, format!("The effect of {}", sweep.key), caption, panels)
        .with_legend(curves.iter().map(|curve| curve.label.clone()).zip(0..).collect())
}

/// Logarithmic where positive values span more than a factor of ten.
fn parameter_axis(key: &str, values: &[f64]) -> Axis {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    if lowest > 0.0 && values.iter().any(|&value| value > 10.0 * lowest) {
        Axis::logarithmic(key)
    } else if values.iter().all(|value| value.fract() == 0.0) {
        Axis::whole(key)
    } else {
        Axis::linear(key)
    }
}
