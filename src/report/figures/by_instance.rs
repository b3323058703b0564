//! Plots of each instance's own figures.

use super::{MOST_ROWS, MOST_SERIES, first, legend, within_row};
use crate::lab::RunRecord;
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::study::{Arm, LIGHTPATHS, Metric, SECONDS, Study};

const TRACES_IN_A_FIGURE: usize = 6;
const MOST_TRACES: usize = 24;
const MOST_STEPS: usize = 300;

pub fn lightpaths(study: &Study) -> Figure {
    let fewest = |instance: usize| {
        study
            .arms
            .iter()
            .filter_map(|arm| arm.trials[instance].mean(LIGHTPATHS))
            .fold(f64::INFINITY, f64::min)
    };
    let mut panels = vec![rows(study, Axis::logarithmic("Lightpaths (count)"), LIGHTPATHS, |_, count| count)];
    if study.arms.len() > 1 {
        let excess = |instance, count: f64| 100.0 * (count - fewest(instance)) / fewest(instance).max(1.0);
        panels.push(rows(study, Axis::linear("Above the instance's fewest (%)"), LIGHTPATHS, excess));
    }
    figure(study, "lightpaths-by-instance", "Lightpaths by instance", panels)
}

pub fn time(study: &Study) -> Figure {
    let panel = rows(study, Axis::logarithmic("Time (s)"), SECONDS, |_, seconds| seconds);
    figure(study, "time-by-instance", "Time by instance", vec![panel])
}

/// A row an instance, with a marker for each arm. `shown` turns an instance and its `metric` into the value to plot.
fn rows(study: &Study, axis: Axis, metric: Metric, shown: impl Fn(usize, f64) -> f64) -> Panel {
    let instances = first(&study.results.instances, MOST_ROWS, "instances").0;
    let arms = first(&study.arms, MOST_SERIES, "variants").0;
    let mut panel =
        Panel::new(axis, Axis::rows("Instance", instances.iter().map(|facts| facts.name.clone()).collect()));
    for arm in arms {
        let height = within_row(arm.position, arms.len());
        let point = |row: usize| Some((shown(row, arm.trials[row].mean(metric)?), row as f64 + height));
        panel.add(Mark::Markers, arm.position, (0..instances.len()).filter_map(point));
    }
    panel
}

fn figure(study: &Study, name: &str, title: &str, panels: Vec<Panel>) -> Figure {
    let more_instances = first(&study.results.instances, MOST_ROWS, "instances").1;
    let (arms, more_arms) = first(&study.arms, MOST_SERIES, "variants");
    let caption = format!(
        "Mean over the seeds. A variant has no mark where it left a seed unsolved.{more_instances}{more_arms}"
    );
    Figure::new(name, title, caption, panels).with_legend(legend(arms))
}

/// Lightpaths against time while plans were improved, a panel an instance.
pub fn traces(study: &Study) -> Vec<Figure> {
    let (arms, more_arms) = first(&study.arms, MOST_SERIES, "variants");
    let improved = |instance: &usize| arms.iter().any(|arm| trace(arm, *instance).len() > 1);
    let instances: Vec<usize> = (0..study.results.instances.len()).filter(improved).collect();
    let (instances, more_instances) = first(&instances, MOST_TRACES, "instances");
    let panel = |&instance: &usize| {
        let facts = &study.results.instances[instance];
        let mut panel = Panel::new(Axis::linear("Time (s)"), Axis::whole("Lightpaths (count)"));
        panel.title = format!("{} (lower bound {})", facts.name, facts.lower_bound);
        arms.iter().for_each(|arm| panel.add(Mark::Steps, arm.position, trace(arm, instance)));
        panel
    };
    let caption = format!(
        "The best count so far with the first seed, from the end of construction; the last one is verified. \
         A lone mark is a variant without improvement.{more_instances}{more_arms}"
    );
    let figure = |(instances, number): (&[usize], usize)| {
        let panels = instances.iter().map(panel).collect();
        Figure::new(
            &format!("trace-{number}"),
            "Lightpaths against time during improvement",
            &caption,
            panels,
        )
        .with_legend(legend(arms))
    };
    instances.chunks(TRACES_IN_A_FIGURE).zip(1..).map(figure).collect()
}

/// The first seed's steps, thinned but for the last; a single point for a run without improvement.
fn trace(arm: &Arm, instance: usize) -> Vec<(f64, f64)> {
    let solved = |record: &&RunRecord| record.lightpaths.is_some();
    let Some(record) = arm.trials[instance].records().next().filter(solved) else { return Vec::new() };
    match &record.statistics.trace[..] {
        [steps @ .., last] if !steps.is_empty() && !record.statistics.moves.is_empty() => {
            let thinned = steps.iter().step_by(steps.len().div_ceil(MOST_STEPS)).chain([last]);
            thinned.map(|&(seconds, lightpaths)| (seconds, lightpaths as f64)).collect()
        }
        _ => vec![(record.seconds, LIGHTPATHS(record))],
    }
}
