//! Whether each arm is better than its baseline, worse, the same, or undecided.
//!
//! `sample` finds the independent observations, `decision` makes an interval and a word of them, and `wording` puts
//! verdicts into sentences. `boundary` splits a plugin's time into the price of being one and its own effect.

mod boundary;
mod decision;
mod sample;
mod wording;

pub use boundary::Boundary;
pub use decision::Outcome;
pub use sample::varies;
pub use wording::percent;

use super::statistics::{Estimate, FEWEST_FOR_INTERVAL, RISK};
use super::study::{Arm, LABELS, LIGHTPATHS, Metric, SECONDS, Study};
use crate::lab::{InstanceFacts, Margins, Unit};
use decision::{Decision, decide};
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
            Self::LogicalLabels => ("logical_labels", "logical layer", |record| {
                LABELS(record) - record.statistics.physical_labels as f64
            }),
            Self::PhysicalLabels => {
                ("physical_labels", "physical layer", |record| record.statistics.physical_labels as f64)
            }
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

/// One arm against its baseline, in one measure.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    pub arm: &'a Arm<'a>,
    pub base: &'a Arm<'a>,
    pub measure: Measure,
    /// `None` for all instances.
    pub family: Option<&'a str>,
    pub outcome: Outcome,
    /// The geometric mean, as a share of the baseline's figure, with its corrected interval.
    pub change: Option<Estimate>,
    pub unit: Unit,
    pub observations: usize,
    pub instances: Vec<&'a InstanceFacts>,
    /// About how many more runs would decide.
    pub more_runs: Option<usize>,
    /// What else a reader must know.
    pub notes: Vec<String>,
    /// The observations that were left out, or kept a verdict back, for having been timed on different occasions.
    pub timed_apart: usize,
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

/// A sample with the arms and the family that it is of.
struct Contest<'a> {
    arms: [&'a Arm<'a>; 2],
    family: Option<&'a str>,
    sample: Sample<'a>,
}

impl<'a> Verdicts<'a> {
    pub fn new(study: &'a Study<'a>) -> Self {
        let all: Vec<usize> = (0..study.results.instances.len()).collect();
        let contest = |arm: &'a Arm<'a>| {
            let arms = [study.baseline_of(arm)?, arm];
            Some(Contest {
                arms,
                family: None,
                sample: Sample::new(study, arms, sample::unit(study, arms), &all),
            })
        };
        let contests: Vec<Contest> = study.arms.iter().filter_map(contest).collect();
        let hidden = study.results.excerpt.as_ref().map_or(0, |excerpt| excerpt.hidden_arms);
        let judge = |contests: &[Contest<'a>], hidden: usize, measures: &[Measure]| {
            let risk = RISK / ((contests.len() + hidden) * measures.len()) as f64;
            let margins = study.results.options.margin_percent;
            let each =
                contests.iter().flat_map(|contest| measures.iter().map(move |&measure| (contest, measure)));
            each.map(|(contest, measure)| contest.verdict(measure, measure.margin(margins), risk)).collect()
        };
        let counts_layers =
            study.arms.iter().flat_map(Arm::records).any(|record| record.statistics.physical_labels > 0);
        let families = by_family(study, &contests);
        Self {
            study,
            overall: judge(&contests, hidden, &Measure::MAIN),
            by_layer: judge(&contests, hidden, if counts_layers { &Measure::LAYERS } else { &[] }),
            by_family: judge(&families, hidden * families.len() / contests.len().max(1), &Measure::MAIN),
            boundaries: contests.iter().filter_map(|contest| Boundary::of(study, contest.arms)).collect(),
            comparisons: (contests.len() + hidden) * Measure::MAIN.len(),
        }
    }

    /// The overall verdicts in one measure.
    pub fn on(&self, measure: Measure) -> impl Iterator<Item = &Verdict<'a>> {
        self.overall.iter().filter(move |verdict| verdict.measure == measure)
    }

    /// How many points the widest interval on lightpaths reaches to one side.
    pub fn widest_interval(&self) -> Option<f64> {
        let reach = |verdict: &Verdict| {
            let Estimate { mean, interval } = verdict.change?;
            interval.map(|(low, high)| 100.0 * (mean - low).max(high - mean))
        };
        self.on(Measure::Lightpaths).filter_map(reach).reduce(f64::max)
    }
}

/// A contest for each family that has enough observations for an interval; none unless there are several families.
fn by_family<'a>(study: &'a Study<'a>, overall: &[Contest<'a>]) -> Vec<Contest<'a>> {
    let families = study.families();
    let within =
        overall.iter().filter(|_| families.len() > 1).flat_map(|Contest { arms, sample, .. }| {
            families.iter().map(|(family, instances)| Contest {
                arms: *arms,
                family: Some(family),
                sample: Sample::new(study, *arms, sample.unit, instances),
            })
        });
    within.filter(|contest| contest.sample.observations.len() >= FEWEST_FOR_INTERVAL).collect()
}

impl<'a> Contest<'a> {
    fn verdict(&self, measure: Measure, margin: f64, risk: f64) -> Verdict<'a> {
        let all = self.sample.observations.len();
        let together = (measure == Measure::Seconds).then(|| self.sample.timed_together());
        let timed_apart = together.as_ref().map_or(0, |together| all - together.observations.len());
        let is_withheld = 2 * timed_apart > all;
        let sample = together.as_ref().filter(|_| !is_withheld).unwrap_or(&self.sample);
        let Decision { outcome, change, more } = decide(&sample.strata(measure.facts().2), margin, risk);
        let runs_each = sample.records().count() as f64 / sample.observations.len().max(1) as f64;
        let mut verdict = Verdict {
            base: self.arms[0],
            arm: self.arms[1],
            measure,
            family: self.family,
            outcome,
            change,
            unit: sample.unit,
            observations: sample.observations.len(),
            instances: sample.instances(),
            more_runs: more.map(|more| two_digits(more as f64 * runs_each)),
            notes: Vec::new(),
            timed_apart,
        };
        if is_withheld {
            verdict.change = change.map(|change| Estimate { interval: None, ..change });
            verdict.withhold("the two were timed on different occasions".into());
        } else if timed_apart > 0 {
            verdict
                .notes
                .push(format!("without {} timed on different occasions", sample.unit.count(timed_apart)));
        }
        if measure == Measure::Seconds && sample.records().any(|record| record.is_contended()) {
            verdict.notes.push("some times were taken under contention".into());
        }
        self.weigh_shortfalls(&mut verdict);
        verdict
    }

    /// An arm that fails more often than its baseline, or serves fewer demands, is never better.
    fn weigh_shortfalls(&self, verdict: &mut Verdict) {
        let (failures, unserved) = (self.sample.failures, self.sample.unserved());
        for (side, other) in [(1, 0), (0, 1)] {
            let name = &self.arms[side].label;
            let [own, others] = [failures[side], failures[other]];
            let fails = (own.share() > others.share()).then(|| {
                format!(
                    "{name} fails more often: {} of {} runs, against {}",
                    own.failed, own.of, others.failed
                )
            });
            let serves = (unserved[side] > unserved[other]).then(|| format!("{name} serves fewer demands"));
            for shortfall in fails.into_iter().chain(serves) {
                match (side, verdict.outcome) {
                    (1, Outcome::Better | Outcome::Undecided) => verdict.withhold(shortfall),
                    _ => verdict.notes.push(shortfall),
                }
            }
        }
    }
}

impl Verdict<'_> {
    fn withhold(&mut self, reason: String) {
        (self.outcome, self.more_runs) = (Outcome::Undecided, None);
        self.notes.push(reason);
    }
}

/// Rounded up to two significant digits.
fn two_digits(number: f64) -> usize {
    let number = number.ceil() as usize;
    number.next_multiple_of(10_usize.pow(number.max(1).ilog10().saturating_sub(1)))
}
