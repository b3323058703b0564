//! One arm against its baseline: the decision on their sample, and all that qualifies it or holds it back.

use super::Measure;
use super::decision::{Decision, Outcome, decide};
use super::sample::Sample;
use crate::lab::{InstanceFacts, Unit};
use crate::report::statistics::Estimate;
use crate::report::study::Arm;
use crate::text::count;

/// A sample with the baseline, the other arm and the family that it is of.
pub(super) struct Pairing<'a> {
    pub arms: [&'a Arm<'a>; 2],
    pub family: Option<&'a str>,
    pub sample: Sample<'a>,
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
    /// What a precision is held against.
    pub(super) reach: Option<f64>,
    pub unit: Unit,
    pub observations: usize,
    pub instances: Vec<&'a InstanceFacts>,
    /// About how many more observations would decide, and the runs that they take.
    pub more: Option<(usize, usize)>,
    /// Whether most times come from different occasions, so that they decide nothing.
    pub is_mistimed: bool,
    /// Whether some do, and are left out.
    pub is_partly_mistimed: bool,
    pub is_contended: bool,
    /// Whether one of the two is an outside solver, and lacks the measure.
    pub is_unmeasured: bool,
    /// How the arm does less than its baseline, which keeps it from being better.
    pub shortfall: Option<String>,
    /// What else a reader must know of the sample.
    pub(super) notes: Vec<String>,
}

impl<'a> Pairing<'a> {
    pub fn verdict(&self, measure: Measure, margin: f64, risk: f64) -> Verdict<'a> {
        let all = self.sample.observations.len();
        let together = (measure == Measure::Seconds).then(|| self.sample.timed_together());
        let apart = together.as_ref().map_or(0, |together| all - together.observations.len());
        let is_mistimed = 2 * apart > all;
        let sample = together.as_ref().filter(|_| !is_mistimed).unwrap_or(&self.sample);
        let is_unmeasured = !matches!(measure, Measure::Lightpaths | Measure::Seconds)
            && self.arms.iter().any(|arm| arm.is_outside_solver());
        let strata = if is_unmeasured { Vec::new() } else { sample.strata(measure) };
        let Decision { outcome, change, more, reach } = decide(&strata, margin, risk);
        let shortfall = self.shortfall(1);
        let is_withheld = is_mistimed
            || is_unmeasured
            || (shortfall.is_some() && matches!(outcome, Outcome::Better | Outcome::Undecided));
        let runs_each = sample.records().count() as f64 / sample.observations.len().max(1) as f64;
        let more = more.filter(|_| !is_withheld).map(two_digits);
        Verdict {
            base: self.arms[0],
            arm: self.arms[1],
            measure,
            family: self.family,
            outcome: if is_withheld { Outcome::Undecided } else { outcome },
            change: change
                .map(|change| Estimate { interval: change.interval.filter(|_| !is_mistimed), ..change }),
            reach,
            unit: sample.unit,
            observations: sample.observations.len(),
            instances: sample.instances(),
            more: more.map(|more| (more, (more as f64 * runs_each).round() as usize)),
            is_mistimed,
            is_partly_mistimed: apart > 0 && !is_mistimed,
            is_contended: measure == Measure::Seconds && sample.records().any(|record| record.is_contended()),
            is_unmeasured,
            shortfall,
            notes: self.notes(measure),
        }
    }

    /// How the baseline (0) or the other arm (1) does less than its rival.
    fn shortfall(&self, side: usize) -> Option<String> {
        let (name, unserved) = (&self.arms[side].label, self.sample.unserved());
        let [own, rival] = [side, 1 - side].map(|side| self.sample.failures[side]);
        let fails = (own.share() > rival.share()).then(|| {
            format!("{name} fails more often: {} of {} runs, against {}", own.failed, own.of, rival.failed)
        });
        let serves = (unserved[side] > unserved[1 - side]).then(|| format!("{name} serves fewer demands"));
        fails.into_iter().chain(serves).reduce(|fails, serves| format!("{fails}; {serves}"))
    }

    fn notes(&self, measure: Measure) -> Vec<String> {
        let sample = &self.sample;
        let [base, other] = sample.unserved();
        let unserved = (measure == Measure::Lightpaths && base.min(other) > 0.0).then(|| {
            let most = sample.records().filter_map(|record| record.unserved_demands).max().unwrap_or(0);
            format!("both leave demands unserved, up to {most} an instance")
        });
        let unpaired = (sample.unpaired > 0)
            .then(|| format!("without {} whose seeds have no partner", count(sample.unpaired, "run")));
        let unrecorded = (measure == Measure::Seconds
            && sample.records().any(|record| record.lacks_timing()))
        .then(|| "when and beside what these times were taken is not on record".into());
        [self.shortfall(0), unserved, unpaired, unrecorded].into_iter().flatten().collect()
    }
}

/// Rounded up to two significant digits.
fn two_digits(number: usize) -> usize {
    number.next_multiple_of(10_usize.pow(number.max(1).ilog10().saturating_sub(1)))
}
