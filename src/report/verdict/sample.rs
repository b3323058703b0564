//! The independent observations that set an arm against its baseline.
//!
//! A network is one observation, however many names, reaches and seeds it was solved with: those share its peculiarities.
//! Only where there are too few networks to learn from, seeds are the observations, and a verdict then holds for those
//! networks alone.

use std::collections::{BTreeSet, HashSet};

use super::Measure;
use crate::lab::{InstanceFacts, RunRecord, Status, Unit};
use crate::report::statistics::{FEWEST_FOR_TEST, mean, median};
use crate::report::study::{Arm, Metric, Study, Trial, grouped};

/// A smaller family has too few networks to spend a degree of freedom on.
const LEAST_STRATUM: usize = 5;

/// The baseline's solved runs and the other arm's, on one instance.
#[derive(Clone)]
pub struct Pair<'a> {
    instance: &'a InstanceFacts,
    sides: [Vec<&'a RunRecord>; 2],
}

/// The pairs of one network, or of one seed on one network.
#[derive(Clone)]
pub struct Observation<'a>(Vec<Pair<'a>>);

#[derive(Clone)]
pub struct Sample<'a> {
    pub unit: Unit,
    pub observations: Vec<Observation<'a>>,
    /// Of the baseline and of the other arm, on the instances that both have been run on.
    pub failures: [Failures; 2],
    /// The runs that are left out because the other arm has fewer seeds.
    pub unpaired: usize,
}

/// Runs without a verified plan, among those that ended.
#[derive(Clone, Copy, Default)]
pub struct Failures {
    pub failed: usize,
    pub of: usize,
}

impl<'a> Sample<'a> {
    pub fn new(study: &Study<'a>, arms: [&Arm<'a>; 2], unit: Unit, instances: &[usize]) -> Self {
        let mut failures = [Failures::default(); 2];
        let (mut pairs, mut unpaired) = (Vec::new(), 0);
        for &position in instances {
            let (trials, instance) =
                (arms.map(|arm| &arm.trials[position]), &study.results.instances[position]);
            if trials.iter().any(|trial| matches!(trial.status(), None | Some(Status::Skipped))) {
                continue;
            }
            for (failures, trial) in failures.iter_mut().zip(trials) {
                failures.of += trial.records().count();
                failures.failed += trial.records().filter(|record| record.status != Status::Ok).count();
            }
            if unit == Unit::Seed {
                unpaired += trials[0].0.len().abs_diff(trials[1].0.len());
            }
            let solved = sides(trials, unit)
                .into_iter()
                .enumerate()
                .filter(|(_, sides)| sides.iter().flatten().all(|record| record.status == Status::Ok));
            pairs.extend(solved.map(|(seed, sides)| ((instance.identity(), seed), Pair { instance, sides })));
        }
        let observations = grouped(pairs).into_iter().map(|(_, pairs)| Observation(pairs)).collect();
        Self { unit, observations, failures, unpaired }
    }

    /// For each observation the logarithm of the arm's `measure` over the baseline's, in strata: sets whose number of
    /// members the grid fixes, so that how they differ from each other is no matter of chance.
    pub fn strata(&self, measure: Measure) -> Vec<Vec<f64>> {
        let stratum = |observation: &Observation<'a>| match self.unit {
            Unit::Network => &observation.0[0].instance.family,
            Unit::Seed => observation.0[0].instance.identity(),
        };
        let values = self
            .observations
            .iter()
            .map(|observation| (stratum(observation), observation.log_ratio(measure)));
        let strata = grouped(values).into_iter().map(|(_, values)| values);
        let (mut large, small): (Vec<_>, Vec<_>) =
            strata.partition(|values| self.unit == Unit::Seed || values.len() >= LEAST_STRATUM);
        large.extend((!small.is_empty()).then(|| small.concat()));
        large
    }

    fn pairs(&self) -> impl Iterator<Item = &Pair<'a>> {
        self.observations.iter().flat_map(|observation| &observation.0)
    }

    /// Each instance with a pair, once.
    pub fn instances(&self) -> Vec<&'a InstanceFacts> {
        let mut seen = HashSet::new();
        self.pairs().map(|pair| pair.instance).filter(|instance| seen.insert(&instance.name)).collect()
    }

    /// Those of the baseline and of the other arm.
    pub fn records(&self) -> impl Iterator<Item = &'a RunRecord> {
        self.pairs().flat_map(|pair| pair.sides.iter().flatten().copied())
    }

    /// The demands that the baseline and the other arm leave unserved, summed over the pairs.
    pub fn unserved(&self) -> [f64; 2] {
        let unserved: Metric = |record| record.unserved_demands.unwrap_or(0) as f64;
        [0, 1].map(|side| self.pairs().map(|pair| pair.mean(side, unserved)).sum())
    }

    /// The sample without the observations whose two sides were timed on different occasions.
    pub fn timed_together(&self) -> Self {
        let mut sample = self.clone();
        sample.observations.retain(|observation| observation.0.iter().all(Pair::was_timed_together));
        sample
    }
}

/// All seeds together, or each seed of the baseline with the other arm's at the same position.
fn sides<'a>(trials: [&Trial<'a>; 2], unit: Unit) -> Vec<[Vec<&'a RunRecord>; 2]> {
    match unit {
        Unit::Network => vec![trials.map(|trial| trial.records().collect())],
        Unit::Seed => trials[0]
            .records()
            .zip(trials[1].records())
            .map(|(base, other)| [vec![base], vec![other]])
            .collect(),
    }
}

/// What the observations of these two arms are.
pub fn unit(study: &Study, arms: [&Arm; 2]) -> Unit {
    let shared = (0..study.results.instances.len())
        .filter(|&instance| arms.iter().all(|arm| arm.trials[instance].status() != Some(Status::Skipped)));
    let shared: Vec<usize> = shared.collect();
    let networks: HashSet<&String> =
        shared.iter().map(|&instance| study.results.instances[instance].identity()).collect();
    let trials = || shared.iter().flat_map(|&instance| arms.map(|arm| &arm.trials[instance]));
    let grows_by_seeds = study.results.sampling.is_some_and(|sampling| sampling.unit == Unit::Seed);
    let has_seeds = trials().all(|trial| trial.0.len() > 1) && trials().any(varies);
    if has_seeds && (grows_by_seeds || networks.len() < FEWEST_FOR_TEST) { Unit::Seed } else { Unit::Network }
}

/// Whether the seeds of a trial made any difference to its counts.
pub fn varies(trial: &Trial) -> bool {
    let mut counts =
        trial.records().map(|record| (record.status, record.lightpaths, record.statistics.labels));
    counts.next().is_some_and(|first| counts.any(|other| other != first))
}

impl Observation<'_> {
    fn log_ratio(&self, measure: Measure) -> f64 {
        mean(self.0.iter().map(|pair| pair.mean_logarithm(1, measure) - pair.mean_logarithm(0, measure)))
            .unwrap_or(0.0)
    }
}

impl Pair<'_> {
    /// Times are skewed, so the median of many lies below a single one. Both sides therefore count equally many.
    fn mean_logarithm(&self, side: usize, measure: Measure) -> f64 {
        let timings =
            self.sides.iter().flatten().map(|record| record.timing.seconds.len()).min().unwrap_or(0);
        let value = |record: &RunRecord| match measure {
            Measure::Seconds if timings < record.timing.seconds.len() => {
                median(&record.timing.seconds[..timings.max(1)])
            }
            _ => measure.facts().2(record),
        };
        // A count of nothing is taken for one, so that every ratio exists.
        let logarithm = |value: f64| if value > 0.0 { value.ln() } else { 0.0 };
        mean(self.sides[side].iter().map(|record| logarithm(value(record)))).unwrap_or(0.0)
    }

    fn mean(&self, side: usize, metric: Metric) -> f64 {
        mean(self.sides[side].iter().copied().map(metric)).unwrap_or(0.0)
    }

    fn was_timed_together(&self) -> bool {
        let [base, other]: [BTreeSet<&String>; 2] = self
            .sides
            .each_ref()
            .map(|records| records.iter().map(|record| &record.timing.occasion).collect());
        base.is_subset(&other) || other.is_subset(&base)
    }
}

impl Failures {
    pub fn share(self) -> f64 {
        self.failed as f64 / self.of.max(1) as f64
    }
}
