//! Plots of each instance's own figures.

use super::{BARS, MOST_ROWS, MOST_SERIES, add_across, first, legend, within_row};
use crate::lab::RunRecord;
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::statistics::Estimate;
use crate::report::study::{Arm, LIGHTPATHS, SECONDS, Study};

/// More instances than this are shown by family.
const MOST_INSTANCES: usize = 24;
const TRACES_IN_A_FIGURE: usize = 6;
const MOST_TRACES: usize = 24;
const MOST_STEPS: usize = 300;

/// A row's name and its instances.
type Row = (String, Vec<usize>);

pub fn lightpaths(study: &Study) -> Figure {
    let fewest = |instance: usize| {
        study
            .arms
            .iter()
            .filter_map(|arm| arm.trials[instance].mean(LIGHTPATHS))
            .fold(f64::INFINITY, f64::min)
    };
    let counts = |_, record: &RunRecord| LIGHTPATHS(record);
    let mut panels = vec![panel(study, Axis::logarithmic("Lightpaths (count)"), Estimate::geometric, counts)];
    if study.arms.len() > 1 {
        let excess = |instance, record: &RunRecord| {
            100.0 * (LIGHTPATHS(record) - fewest(instance)) / fewest(instance).max(1.0)
        };
        panels.push(panel(
            study,
            Axis::linear("Above the instance's fewest (%)"),
            Estimate::arithmetic,
            excess,
        ));
    }
    figure(study, "lightpaths-by-instance", "Lightpaths", panels)
}

pub fn time(study: &Study) -> Figure {
    let panel = panel(study, Axis::logarithmic("Time (s)"), Estimate::geometric, |_, record| SECONDS(record));
    figure(study, "time-by-instance", "Time", vec![panel])
}

fn is_by_family(study: &Study) -> bool {
    study.results.instances.len() > MOST_INSTANCES
}

/// A row an instance; or where those are too many a row a family, with the instances that every variant solved.
fn rows(study: &Study) -> Vec<Row> {
    if !is_by_family(study) {
        return (0..study.results.instances.len())
            .map(|instance| (study.instance_name(instance).into(), vec![instance]))
            .collect();
    }
    let row = |(family, mut instances): (&str, Vec<usize>)| {
        instances.retain(|instance| study.common.binary_search(instance).is_ok());
        (format!("{family} ({})", instances.len()), instances)
    };
    study.families().into_iter().map(row).collect()
}

/// A marker for each arm in each row. `figure` gives what is plotted of a run on an instance.
fn panel(
    study: &Study,
    axis: Axis,
    estimate: fn(&[f64]) -> Option<Estimate>,
    figure: impl Fn(usize, &RunRecord) -> f64,
) -> Panel {
    let mut rows = rows(study);
    rows.truncate(MOST_ROWS);
    let arms = first(&study.arms, MOST_SERIES, "variants").0;
    let mut panel = Panel::new(axis, Axis::rows("", rows.iter().map(|(name, _)| name.clone()).collect()));
    for (row, (_, instances)) in rows.iter().enumerate() {
        for arm in arms {
            if let Some(estimate) = estimate(&arm.sample(instances, &figure)) {
                add_across(
                    &mut panel,
                    arm.position,
                    estimate,
                    row as f64 + within_row(arm.position, arms.len()),
                );
            }
        }
    }
    panel
}

fn figure(study: &Study, name: &str, what: &str, panels: Vec<Panel>) -> Figure {
    let (by, over) = match is_by_family(study) {
        true => ("family", "the instances that every variant solved, whose number follows the family's name"),
        false => ("instance", "the seeds. A variant has no mark where it left a seed unsolved"),
    };
    let more_rows = first(&rows(study), MOST_ROWS, "rows").1;
    let (arms, more_arms) = first(&study.arms, MOST_SERIES, "variants");
    let caption = format!("Means, geometric on a log scale, over {over}. {BARS}{more_rows}{more_arms}");
    Figure::new(name, format!("{what} by {by}"), caption, panels).with_legend(legend(arms))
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
        panel.title = format!("{} (lower bound {})", study.instance_name(instance), facts.lower_bound);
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
