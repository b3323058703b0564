//! The effect of each swept parameter, averaged over the values of the others.

use super::conditions;
use super::statistics::{Estimate, geometric_mean, mean};
use super::study::{Arm, LIGHTPATHS, Metric, SECONDS, Study, common_instances, coverage, with_threads};
use crate::settings::Value;

/// One swept parameter.
pub struct Sweep<'a> {
    pub key: &'a str,
    /// The stem of its table's and its plot's files.
    pub name: String,
    /// In the config's order.
    pub values: Vec<&'a Value>,
    pub curves: Vec<Curve>,
    /// How many the averages cover.
    pub instances: usize,
    pub note: String,
}

/// One variant on one thread count.
pub struct Curve {
    pub label: String,
    pub levels: Vec<Level>,
}

/// The averages at one value.
pub struct Level {
    /// A position in [`Sweep::values`].
    pub value: usize,
    pub lightpaths: Estimate,
    pub seconds: Estimate,
}

impl<'a> Sweep<'a> {
    /// Those parameters, and those conditions of the instances, that took several values.
    pub fn all(study: &'a Study<'a>) -> Vec<Self> {
        let mut sweeps: Vec<Self> = Vec::new();
        for key in &study.results.swept {
            let mut sweep = Self::new(study, key);
            while sweeps.iter().any(|earlier| earlier.name == sweep.name) {
                sweep.name += "-2";
            }
            sweeps.extend((sweep.values.len() > 1).then_some(sweep));
        }
        sweeps.extend(conditions::sweeps(study));
        sweeps
    }

    fn new(study: &'a Study<'a>, key: &'a str) -> Self {
        let arms: Vec<&Arm> = study.arms.iter().filter(|arm| arm.sweep.contains_key(key)).collect();
        let common = common_instances(arms.iter().copied());
        let values = distinct(arms.iter().map(|arm| &arm.sweep[key]));
        let curve = |(variant, threads): (&str, u32)| {
            let level = |(place, value): (usize, &&Value)| {
                let here = arms
                    .iter()
                    .filter(|arm| (arm.variant, arm.threads, &arm.sweep[key]) == (variant, threads, *value));
                let here: Vec<&Arm> = here.copied().collect();
                // A value at which some arm solved nothing has no average, rather than one over fewer arms.
                let is_whole =
                    !here.is_empty() && here.iter().all(|arm| arm.mean(&common, LIGHTPATHS).is_some());
                is_whole.then_some((place, here))
            };
            let levels: Vec<(usize, Vec<&Arm>)> = values.iter().enumerate().filter_map(level).collect();
            let figures = |metric: Metric, average: Average| {
                let on = |arms: &[&Arm], instance: usize| {
                    average(arms.iter().filter_map(|arm| arm.trials[instance].mean(metric)).collect())
                };
                let values =
                    levels.iter().map(|(_, arms)| common.iter().filter_map(|&at| on(arms, at)).collect());
                estimates(&values.collect::<Vec<_>>(), average)
            };
            let figures = figures(LIGHTPATHS, mean).into_iter().zip(figures(SECONDS, geometric_mean));
            let levels = levels.iter().zip(figures).filter_map(|(&(value, _), (lightpaths, seconds))| {
                Some(Level { value, lightpaths: lightpaths?, seconds: seconds? })
            });
            let label = with_threads(study.results, study.variant_name(variant), threads);
            Curve { label, levels: levels.collect() }
        };
        let curves =
            distinct(arms.iter().map(|arm| (arm.variant, arm.threads))).into_iter().map(curve).collect();
        let others =
            if study.results.swept.len() > 1 { ", also over the other swept parameters" } else { "" };
        let note = format!("Mean lightpaths and geometric-mean time{others}. {}", coverage(&arms, &common));
        let safe =
            |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '-' };
        let name = format!("sweep-{}", key.chars().map(safe).take(80).collect::<String>());
        Self { key, name, values, curves, instances: common.len(), note }
    }
}

/// A kind of mean.
type Average = fn(Vec<f64>) -> Option<f64>;

/// An estimate for each level of a curve, from its figure on each instance.
///
/// Instances differ far more than levels do, and alike at every level. So an interval is that of a level's share of
/// each instance's own average, widened because that average holds the level too.
pub(super) fn estimates(levels: &[Vec<f64>], average: Average) -> Vec<Option<Estimate>> {
    let typical: Vec<Option<f64>> = (0..levels.iter().map(Vec::len).max().unwrap_or(0))
        .map(|place| geometric_mean(levels.iter().filter_map(|level| level.get(place).copied())))
        .collect();
    let widening = (levels.len() as f64 / (levels.len() as f64 - 1.0)).sqrt();
    let estimate = |level: &Vec<f64>| {
        let mean = average(level.clone())?;
        let shares: Vec<f64> =
            level.iter().zip(&typical).filter_map(|(value, typical)| Some(value / (*typical)?)).collect();
        let around = Estimate::geometric(&shares).filter(|_| levels.len() > 1);
        let interval = around
            .and_then(|around| around.map(|share| mean * (share / around.mean).powf(widening)).interval);
        Some(Estimate { mean, interval })
    };
    levels.iter().map(estimate).collect()
}

pub(super) fn distinct<Item: PartialEq>(items: impl Iterator<Item = Item>) -> Vec<Item> {
    items.fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}
