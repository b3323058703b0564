//! The effect of each swept parameter, averaged over the values of the others.

use super::statistics::{geometric_mean, mean};
use super::study::{Arm, LIGHTPATHS, SECONDS, Study, common_instances, coverage, with_threads};
use crate::settings::Value;

/// One swept parameter.
pub struct Sweep<'a> {
    pub key: &'a str,
    /// The stem of its table's and its plot's files.
    pub name: String,
    /// In the config's order.
    pub values: Vec<&'a Value>,
    pub curves: Vec<Curve>,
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
    pub lightpaths: f64,
    pub seconds: f64,
}

impl<'a> Sweep<'a> {
    /// Those parameters that took several values.
    pub fn all(study: &'a Study<'a>) -> Vec<Self> {
        let mut sweeps: Vec<Self> = Vec::new();
        for key in &study.results.swept {
            let mut sweep = Self::new(study, key);
            while sweeps.iter().any(|earlier| earlier.name == sweep.name) {
                sweep.name += "-2";
            }
            sweeps.extend((sweep.values.len() > 1).then_some(sweep));
        }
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
                // A value at which some arm solved nothing has no average, rather than one over fewer arms.
                let means =
                    here.map(|arm| arm.mean(&common, LIGHTPATHS).zip(arm.geometric_mean(&common, SECONDS)));
                let (lightpaths, seconds): (Vec<f64>, Vec<f64>) = means.collect::<Option<_>>()?;
                Some(Level { value: place, lightpaths: mean(lightpaths)?, seconds: geometric_mean(seconds)? })
            };
            let levels = values.iter().enumerate().filter_map(level).collect();
            Curve { label: with_threads(study.results, variant, threads), levels }
        };
        let curves =
            distinct(arms.iter().map(|arm| (arm.variant, arm.threads))).into_iter().map(curve).collect();
        let others =
            if study.results.swept.len() > 1 { ", also over the other swept parameters" } else { "" };
        let note = format!("Mean lightpaths and geometric-mean time{others}. {}", coverage(&arms, &common));
        let safe =
            |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '-' };
        let name = format!("sweep-{}", key.chars().map(safe).take(80).collect::<String>());
        Self { key, name, values, curves, note }
    }
}

fn distinct<Item: PartialEq>(items: impl Iterator<Item = Item>) -> Vec<Item> {
    items.fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}
