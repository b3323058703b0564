//! Whether each arm is better than its baseline, worse, the same, or undecided.
//!
//! `sample` finds the independent observations, `decision` makes an interval and a word of them, `pairing` adds what
//! holds a verdict back, and `wording` puts verdicts into sentences.
//! `boundary` splits a plugin's time into the price of being one and its own effect.

mod boundary;
mod decision;
mod pairing;
mod sample;
mod wording;

pub use boundary::Boundary;
pub use decision::Outcome;
pub use pairing::Verdict;
pub use sample::varies;
pub use wording::percent;

use super::statistics::{FEWEST_FOR_INTERVAL, RISK};
use super::study::{Arm, LABELS, LIGHTPATHS, Metric, PHYSICAL_LABELS, SECONDS, Study};
use crate::lab::{Margins, Unit};
use pairing::Pairing;
use sample::Sample;

/// What is judged. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Lightpaths,
    Seconds,
    Labels,
    LogicalLabels,
    PhysicalLabels,
}

impl Measure {
    pub const MAIN: [Self; 3] = [Self::Lightpaths, Self::Seconds, Self::Labels];
    const LAYERS: [Self; 2] = [Self::LogicalLabels, Self::PhysicalLabels];

    /// Its name in CSV, its name for readers, and how to read it off a record.
    fn facts(self) -> (&'static str, &'static str, Metric) {
        match self {
            Self::Lightpaths => ("lightpaths", "lightpaths", LIGHTPATHS),
            Self::Seconds => ("seconds", "time", SECONDS),
            Self::Labels => ("labels", "labels", LABELS),
            Self::LogicalLabels => {
                ("logical_labels", "logical layer", |record| LABELS(record) - PHYSICAL_LABELS(record))
            }
            Self::PhysicalLabels => ("physical_labels", "physical layer", PHYSICAL_LABELS),
        }
    }

    pub fn key(self) -> &'static str {
        self.facts().0
    }

    pub fn words(self) -> &'static str {
        self.facts().1
    }

    /// Its words at the start of a line.
    pub fn title(self) -> String {
        self.words()[..1].to_uppercase() + &self.words()[1..]
    }

    /// As a share of the baseline's figure.
    pub fn margin(self, margins: Margins) -> f64 {
        let percent = match self {
            Self::Lightpaths => margins.lightpaths,
            Self::Seconds => margins.seconds,
            _ => margins.labels,
        };
        percent / 100.0
    }
}

/// Each list is corrected for its own length, so the chance that any of its intervals misses is at most 5 %.
pub struct Verdicts<'a> {
    pub study: &'a Study<'a>,
    /// By arm, and then by [`Measure::MAIN`].
    pub overall: Vec<Verdict<'a>>,
    pub by_layer: Vec<Verdict<'a>>,
    pub by_family: Vec<Verdict<'a>>,
    pub boundaries: Vec<Boundary<'a>>,
    /// The number of comparisons that `overall` is corrected for.
    pub comparisons: usize,
}

impl<'a> Verdicts<'a> {
    pub fn new(study: &'a Study<'a>) -> Self {
        let all: Vec<usize> = (0..study.results.instances.len()).collect();
        let pairing = |arm: &'a Arm<'a>| {
            let arms = [study.baseline_of(arm)?, arm];
            Some(Pairing {
                arms,
                family: None,
                sample: Sample::new(study, arms, sample::unit(study, arms), &all),
            })
        };
        let pairings: Vec<Pairing> = study.arms.iter().filter_map(pairing).collect();
        let hidden = study.results.excerpt.as_ref().map_or(0, |excerpt| excerpt.hidden_arms);
        let judge = |pairings: &[Pairing<'a>], hidden: usize, measures: &[Measure]| {
            let risk = RISK / ((pairings.len() + hidden) * measures.len()) as f64;
            let margins = study.results.options.margin_percent;
            let each =
                pairings.iter().flat_map(|pairing| measures.iter().map(move |&measure| (pairing, measure)));
            each.map(|(pairing, measure)| pairing.verdict(measure, measure.margin(margins), risk)).collect()
        };
        let counts_layers =
            study.arms.iter().flat_map(Arm::records).any(|record| record.statistics.physical_labels > 0);
        let families = by_family(study, &pairings);
        let mut by_layer: Vec<Verdict> =
            judge(&pairings, hidden, if counts_layers { &Measure::LAYERS } else { &[] });
        by_layer.retain(|verdict| !verdict.is_unmeasured);
        Self {
            study,
            overall: judge(&pairings, hidden, &Measure::MAIN),
            by_layer,
            by_family: judge(&families, hidden * families.len() / pairings.len().max(1), &Measure::MAIN),
            boundaries: pairings.iter().filter_map(|pairing| Boundary::of(study, pairing.arms)).collect(),
            comparisons: (pairings.len() + hidden) * Measure::MAIN.len(),
        }
    }

    /// The overall verdicts in one measure.
    pub fn on(&self, measure: Measure) -> impl Iterator<Item = &Verdict<'a>> {
        self.overall.iter().filter(move |verdict| verdict.measure == measure)
    }

    /// The verdicts on lightpaths that have an interval, and that a larger sample of the grid would make more precise.
    fn growing(&self) -> impl Iterator<Item = &Verdict<'a>> {
        let unit = self.study.results.sampling.map(|sampling| sampling.unit);
        self.on(Measure::Lightpaths).filter(move |verdict| verdict.reach.is_some()).filter(move |verdict| {
            match unit {
                Some(Unit::Network) => verdict.instances.iter().any(|instance| instance.is_generated),
                Some(Unit::Seed) => verdict.unit == Unit::Seed,
                None => true,
            }
        })
    }

    /// How many points the widest of their intervals reaches to one side.
    pub fn widest_interval(&self) -> Option<f64> {
        self.growing().filter_map(|verdict| verdict.reach).reduce(f64::max).map(|reach| 100.0 * reach)
    }
}

/// A pairing for each family that has enough observations for an interval; none unless there are several families.
fn by_family<'a>(study: &'a Study<'a>, overall: &[Pairing<'a>]) -> Vec<Pairing<'a>> {
    let families = study.families();
    let within =
        overall.iter().filter(|_| families.len() > 1).flat_map(|Pairing { arms, sample, .. }| {
            families.iter().map(|(family, instances)| Pairing {
                arms: *arms,
                family: Some(family),
                sample: Sample::new(study, *arms, sample.unit, instances),
            })
        });
    within.filter(|pairing| pairing.sample.observations.len() >= FEWEST_FOR_INTERVAL).collect()
}
