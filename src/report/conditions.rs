//! The effect of each condition of the instances that took several values, such as the largest stretch.

use super::statistics::{geometric_mean, mean};
use super::study::{Arm, LIGHTPATHS, Metric, SECONDS, Study, grouped};
use super::sweep::{Curve, Level, Sweep, distinct, estimates};
use crate::settings::Value;

/// A sweep for each such condition, with a curve for each arm.
pub fn sweeps<'a>(study: &'a Study<'a>) -> Vec<Sweep<'a>> {
    let keys = distinct(study.results.instances.iter().flat_map(|facts| facts.conditions.keys()));
    keys.into_iter().map(|key| sweep(study, key)).collect()
}

fn sweep<'a>(study: &'a Study<'a>, key: &'a str) -> Sweep<'a> {
    let facts = &study.results.instances;
    let values: Vec<&Value> = distinct(facts.iter().filter_map(|facts| facts.conditions.get(key)));
    // A series is the instances that differ in this condition alone, in the order of its values.
    let all = grouped(facts.iter().enumerate().filter(|(_, facts)| facts.conditions.contains_key(key)).map(
        |(instance, facts)| {
            let others: Vec<_> = facts.conditions.iter().filter(|(other, _)| *other != key).collect();
            (format!("{} {} {others:?}", facts.network, facts.reach_km), instance)
        },
    ));
    let in_order = |(_, instances): &(String, Vec<usize>)| {
        let at = |value: &&Value| instances.iter().copied().find(|&at| facts[at].conditions[key] == **value);
        values.iter().map(at).collect::<Option<Vec<usize>>>()
    };
    let is_solved = |arm: &Arm, series: &[usize]| series.iter().all(|&at| arm.trials[at].is_solved());
    let mut series: Vec<Vec<usize>> = all.iter().filter_map(in_order).collect();
    let arms: Vec<&Arm> =
        study.arms.iter().filter(|arm| series.iter().any(|one| is_solved(arm, one))).collect();
    series.retain(|one| arms.iter().all(|arm| is_solved(arm, one)));
    let curve = |arm: &&Arm| {
        let figures = |metric: Metric| -> Vec<Vec<f64>> {
            let level =
                |value: usize| series.iter().filter_map(|one| arm.trials[one[value]].mean(metric)).collect();
            (0..values.len()).map(level).collect()
        };
        let levels = estimates(&figures(LIGHTPATHS), mean)
            .into_iter()
            .zip(estimates(&figures(SECONDS), geometric_mean));
        let levels = levels.enumerate().filter_map(|(value, (lightpaths, seconds))| {
            Some(Level { value, lightpaths: lightpaths?, seconds: seconds? })
        });
        Curve { label: arm.label.clone(), levels: levels.collect() }
    };
    let note = format!(
        "Mean lightpaths and geometric-mean time, over the {} of {} networks that each variant shown solved at every value. \
         A network counts once for each of its reaches and other conditions.",
        series.len(),
        all.len()
    );
    let (name, curves) = (format!("condition-{}", key.replace('_', "-")), arms.iter().map(curve).collect());
    Sweep { key, name, values, curves, instances: series.len(), note }
}
