//! Plots that set all arms against each other.

use super::{BARS, MOST_SERIES, add_across, add_upright, first, legend};
use crate::lab::Status;
use crate::report::paired::{Comparison, ratios};
use crate::report::plot::{Axis, Figure, Mark, Panel};
use crate::report::statistics::Estimate;
use crate::report::study::{Arm, LABELS, LIGHTPATHS, Metric, SECONDS, Study};
use crate::text::count;

/// The change in lightpaths against the ratios of time and of labels.
pub fn trade_off(study: &Study, comparisons: &[Comparison]) -> Figure {
    let (comparisons, omitted) = first(comparisons, MOST_SERIES, "variants");
    let base = study.baseline_name();
    let panel = |(label, metric): (&str, Metric)| {
        let mut panel = Panel::new(Axis::logarithmic(label), Axis::linear("Change in lightpaths (%)"));
        panel.add(Mark::Guide, 0, [(1.0, 0.0)]);
        for Comparison { arm, pairs, lightpaths, .. } in comparisons {
            let point = Estimate::geometric(&ratios(pairs, metric)).zip(lightpaths.estimate);
            if let Some((ratio, change)) =
                point.map(|(ratio, change)| (ratio, change.map(|share| 100.0 * share)))
            {
                add_upright(&mut panel, Mark::Extent, arm.position, &[(ratio.mean, change)]);
                add_across(&mut panel, arm.position, ratio, change.mean);
            }
        }
        panel
    };
    let caption = format!(
        "Each variant against {base}, over the instances that both solved: the mean change in lightpaths, and the \
         geometric means of the ratios. Lower left is better. {BARS}{omitted}"
    );
    let panels = [("Time (ratio)", SECONDS), ("Labels (ratio)", LABELS)].map(panel);
    Figure::new("trade-off", "Lightpaths against time and labels", caption, panels.into())
        .with_legend(legend(comparisons.iter().map(|comparison| comparison.arm)))
}

/// Dolan and Moré's performance profiles.
pub fn performance(study: &Study) -> Figure {
    let tried =
        |arm: &Arm, instance: usize| !matches!(arm.trials[instance].status(), None | Some(Status::Skipped));
    let all = 0..study.results.instances.len();
    let arms: Vec<&Arm> =
        study.arms.iter().filter(|arm| all.clone().any(|instance| tried(arm, instance))).collect();
    let (arms, omitted) = first(&arms, MOST_SERIES, "variants");
    let instances: Vec<usize> = all.filter(|&instance| arms.iter().all(|arm| tried(arm, instance))).collect();
    let axes = [
        (Axis::linear("Lightpaths over the fewest (ratio)"), LIGHTPATHS),
        (Axis::logarithmic("Time over the shortest (ratio)"), SECONDS),
    ];
    let panels = axes
        .into_iter()
        .filter(|_| arms.len() > 1)
        .map(|(axis, metric)| profile(arms, &instances, axis, metric));
    let caption = format!(
        "The share of instances on which a variant is within a ratio of the best; higher is better, and a failure \
         never counts. Over the {} that every variant has run on, seeds averaged.{omitted}",
        count(instances.len(), "instance")
    );
    Figure::new("profiles", "Performance profiles", caption, panels.collect())
        .with_legend(legend(arms.iter().copied()))
}

fn profile(arms: &[&Arm], instances: &[usize], axis: Axis, metric: Metric) -> Panel {
    let value = |arm: &Arm, instance: usize| arm.trials[instance].mean(metric);
    let best =
        |&instance: &usize| arms.iter().filter_map(|arm| value(arm, instance)).fold(f64::INFINITY, f64::min);
    let bests: Vec<f64> = instances.iter().map(best).collect();
    let ratios_of = |arm: &&Arm| {
        let ratio = |(&instance, &best): (&usize, &f64)| {
            value(arm, instance).map(|own| if own == best { 1.0 } else { own / best })
        };
        let mut ratios: Vec<f64> =
            instances.iter().zip(&bests).filter_map(ratio).filter(|ratio| ratio.is_finite()).collect();
        ratios.sort_by(f64::total_cmp);
        ratios
    };
    let ratios: Vec<Vec<f64>> = arms.iter().map(ratios_of).collect();
    let mut panel = Panel::new(axis, Axis::linear("Instances (%)"));
    let Some(worst) = ratios.iter().flatten().copied().reduce(f64::max) else { return panel };
    let end = worst.powf(1.1).max(1.01);
    panel.add(Mark::Extent, 0, [(1.0, 0.0), (end, 100.0)]);
    for (arm, ratios) in arms.iter().zip(&ratios) {
        let step = |limit: f64| {
            (limit, 100.0 * ratios.partition_point(|&ratio| ratio <= limit) as f64 / instances.len() as f64)
        };
        panel.add(Mark::Steps, arm.position, [1.0].iter().chain(ratios).chain([&end]).copied().map(step));
    }
    panel
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::{InstanceFacts, Results, Run, RunRecord};
    use crate::report::study::Audience;

    #[test]
    fn a_profile_rises_at_each_ratio_and_a_failure_keeps_it_below_the_top() {
        let run = |instance, variant: &str, lightpaths: Option<usize>| {
            let status = if lightpaths.is_some() { Status::Ok } else { Status::Timeout };
            let record = RunRecord { status, lightpaths, ..RunRecord::default() };
            Run { instance, variant: variant.into(), record: Some(record), ..Run::default() }
        };
        let runs =
            vec![run(0, "a", Some(10)), run(0, "b", Some(15)), run(1, "a", Some(20)), run(1, "b", None)];
        let results = Results { instances: vec![InstanceFacts::default(); 2], runs, ..Results::default() };
        let figure = performance(&Study::new(&results, Audience::Readers));
        let [_, a, b] = &figure.panels[0].series[..] else { panic!("an extent and two curves") };
        assert_eq!(a.points[0], (1.0, 100.0));
        assert_eq!(b.points[..2], [(1.0, 0.0), (1.5, 50.0)]);
        assert_eq!(b.points[2].1, 50.0);
    }
}
