//! A grid's runs, arranged for analysis: arms against instances, with the seeds of each pair together.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use super::statistics::mean;
use crate::engine::Statistics;
use crate::lab::{Results, Run, RunRecord, Status, mismatch};
use crate::settings::Value;
use crate::text::{count, printable};

/// A figure of a solved run. Where the run lacks it, it is not a number, which gives no mean, no mark and an empty cell.
pub type Metric = fn(&RunRecord) -> f64;

pub const LIGHTPATHS: Metric = |record| record.lightpaths.unwrap_or(0) as f64;
pub const SECONDS: Metric = |record| record.seconds.max(CLOCK_TICK);
pub const LEVEL2_SECONDS: Metric = |record| of_work(record, |work| work.seconds.level2.max(CLOCK_TICK));
pub const PEAK_MB: Metric = |record| record.peak_mb;
pub const GROUPS: Metric = |record| record.statistics.groups as f64;
pub const DECISIONS: Metric = |record| of_work(record, |work| work.decisions as f64);
pub const SEARCHES: Metric = |record| of_work(record, |work| work.searches as f64);
pub const LABELS: Metric = |record| of_work(record, |work| work.labels as f64);
pub const PHYSICAL_LABELS: Metric = |record| of_work(record, |work| work.physical_labels as f64);

/// The phases of a run, in their order.
pub const PHASES: [(&str, Metric); 5] = [
    ("Preparation", |record| of_work(record, |work| work.seconds.preparation)),
    ("Working routes", |record| of_work(record, |work| work.seconds.working)),
    ("Level 1", |record| of_work(record, |work| work.seconds.level1)),
    ("Level 2", |record| of_work(record, |work| work.seconds.level2)),
    ("Improvement", |record| of_work(record, |work| work.seconds.improvement)),
];

/// Shorter times count as this long, so that every ratio of times exists.
const CLOCK_TICK: f64 = 1e-6;

/// A [`Metric`] that an outside solver lacks.
pub fn of_work(record: &RunRecord, figure: fn(&Statistics) -> f64) -> f64 {
    record.work().map_or(f64::NAN, figure)
}

/// The runs of one arm on one instance, one a seed.
#[derive(Clone, Debug, Default)]
pub struct Trial<'a>(pub Vec<&'a Run>);

impl<'a> Trial<'a> {
    pub fn records(&self) -> impl Iterator<Item = &'a RunRecord> {
        self.0.iter().filter_map(|run| run.record.as_ref())
    }

    /// `Ok` only where every seed is, since an average of the lucky seeds would flatter. `None` while unfinished.
    pub fn status(&self) -> Option<Status> {
        let failure = self.records().map(|record| record.status).find(|&status| status != Status::Ok);
        let whole = if self.0.is_empty() { Status::Skipped } else { Status::Ok };
        failure.or((self.records().count() == self.0.len()).then_some(whole))
    }

    pub fn is_solved(&self) -> bool {
        self.status() == Some(Status::Ok)
    }

    /// The mean over the seeds, if all are solved.
    pub fn mean(&self, metric: impl Fn(&RunRecord) -> f64) -> Option<f64> {
        mean(self.records().map(metric)).filter(|_| self.is_solved())
    }
}

/// A variant with one value of each swept parameter and one thread count: what tables and plots compare.
#[derive(Clone, Debug)]
pub struct Arm<'a> {
    pub variant: &'a str,
    pub sweep: &'a BTreeMap<String, Value>,
    pub threads: u32,
    /// The variant with its swept values, which arms that differ only in threads share.
    pub setting: String,
    /// The setting, with the threads where the grid has several counts.
    pub label: String,
    /// Its position among the arms, which also picks its colour and marker.
    pub position: usize,
    /// One for each instance.
    pub trials: Vec<Trial<'a>>,
}

impl<'a> Arm<'a> {
    pub fn runs(&self) -> impl Iterator<Item = &'a Run> {
        self.trials.iter().flat_map(|trial| trial.0.iter().copied())
    }

    pub fn records(&self) -> impl Iterator<Item = &'a RunRecord> {
        self.trials.iter().flat_map(Trial::records)
    }

    /// The value on each of `instances`; nothing unless the arm solved them all.
    pub fn values(&self, instances: &[usize], metric: impl Fn(&RunRecord) -> f64) -> Vec<f64> {
        let values = instances.iter().map(|&instance| self.trials[instance].mean(&metric));
        values.collect::<Option<_>>().unwrap_or_default()
    }

    pub fn mean(&self, instances: &[usize], metric: impl Fn(&RunRecord) -> f64) -> Option<f64> {
        mean(self.values(instances, metric))
    }

    /// What an interval over `instances` rests on: the seeds of a lone one, else each solved instance's mean.
    pub fn sample(&self, instances: &[usize], figure: impl Fn(usize, &RunRecord) -> f64) -> Vec<f64> {
        if let [instance] = *instances {
            let trial = &self.trials[instance];
            return trial
                .records()
                .filter(|_| trial.is_solved())
                .map(|record| figure(instance, record))
                .collect();
        }
        let mean = |&instance: &usize| self.trials[instance].mean(|record| figure(instance, record));
        instances.iter().filter_map(mean).collect()
    }

    pub fn is_outside_solver(&self) -> bool {
        self.records().any(|record| record.outside_solver.is_some())
    }

    fn solved_any(&self) -> bool {
        self.trials.iter().any(Trial::is_solved)
    }
}

/// The instances that all of `arms` solved.
pub fn solved_by_all(arms: &[&Arm]) -> Vec<usize> {
    let instances = 0..arms.first().map_or(0, |arm| arm.trials.len());
    instances.filter(|&instance| arms.iter().all(|arm| arm.trials[instance].is_solved())).collect()
}

/// As [`solved_by_all`], but an arm that solved nothing stays out, where it would leave no average for the others.
pub fn common_instances<'a>(arms: impl IntoIterator<Item = &'a Arm<'a>>) -> Vec<usize> {
    solved_by_all(&arms.into_iter().filter(|arm| arm.solved_any()).collect::<Vec<_>>())
}

/// Whom a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// Gets display names, and one sign for a change: below 0 is less.
    Readers,
    /// Gets the config's names, and columns that stay from release to release.
    Scripts,
}

/// The arms of a grid.
#[derive(Debug)]
pub struct Study<'a> {
    pub results: &'a Results,
    pub audience: Audience,
    pub arms: Vec<Arm<'a>>,
    /// The [`common_instances`] of all arms.
    pub common: Vec<usize>,
}

impl<'a> Study<'a> {
    pub fn new(results: &'a Results, audience: Audience) -> Self {
        let mut study = Self { results, audience, arms: Vec::new(), common: Vec::new() };
        let mut arms: Vec<Arm> = Vec::new();
        let mut positions = HashMap::new();
        for run in &results.runs {
            let setting = study.setting(run);
            let position =
                *positions.entry((&run.variant, setting.clone(), run.threads)).or_insert(arms.len());
            if position == arms.len() {
                let label = with_threads(results, &setting, run.threads);
                let trials = vec![Trial::default(); results.instances.len()];
                let Run { variant, sweep, threads, .. } = run;
                arms.push(Arm { variant, sweep, threads: *threads, setting, label, position, trials });
            }
            arms[position].trials[run.instance].0.push(run);
        }
        study.common = common_instances(&arms);
        Self { arms, ..study }
    }

    pub fn variant_name<'b>(&'b self, variant: &'b str) -> &'b str {
        self.results
            .display_names
            .get(variant)
            .filter(|_| self.audience == Audience::Readers)
            .map_or(variant, |name| name)
    }

    pub fn instance_name(&self, instance: usize) -> &'a str {
        let facts = &self.results.instances[instance];
        facts.display_name.as_ref().filter(|_| self.audience == Audience::Readers).unwrap_or(&facts.name)
    }

    /// A run's variant with its swept values.
    pub fn setting(&self, run: &Run) -> String {
        // A plugin's variant tends to have the name of its strategy, which readers need not be told twice.
        let prefix =
            if self.audience == Audience::Readers { format!("{}.", run.variant) } else { String::new() };
        let value = |key: &String| {
            Some(format!(" {}={}", key.strip_prefix(&prefix).unwrap_or(key), run.sweep.get(key)?))
        };
        let values = self.results.swept.iter().filter_map(value);
        printable(&values.fold(self.variant_name(&run.variant).to_owned(), |name, value| name + &value))
            .into_owned()
    }

    /// The families in the order of their first instances, each with its instances.
    pub fn families(&self) -> Vec<(&'a str, Vec<usize>)> {
        let instances = self.results.instances.iter().enumerate();
        grouped(instances.map(|(instance, facts)| (facts.family.as_str(), instance)))
    }

    /// The arms that have averages over [`Study::common`].
    pub fn averaged(&self) -> impl Iterator<Item = &Arm<'a>> {
        self.arms.iter().filter(|arm| !self.common.is_empty() && arm.solved_any())
    }

    /// What `arm` is compared with: the baseline variant with the most alike swept values and threads.
    /// The baseline variant's own arms are compared with its first, and that one with nothing.
    pub fn baseline_of(&self, arm: &Arm) -> Option<&Arm<'a>> {
        let mut candidates = self.arms.iter().filter(|other| other.variant == self.results.baseline);
        if arm.variant == self.results.baseline {
            return candidates.next().filter(|first| first.position != arm.position);
        }
        candidates.min_by_key(|base| mismatch((arm.sweep, arm.threads), (base.sweep, base.threads)))
    }

    /// The one arm that all others are compared with, if there is just one.
    pub fn sole_baseline(&self) -> Option<&Arm<'a>> {
        let mut baselines = self.arms.iter().filter_map(|arm| self.baseline_of(arm));
        baselines.next().filter(|first| baselines.all(|other| other.position == first.position))
    }

    /// What a sentence calls the arm that the others are compared with.
    pub fn baseline_name(&self) -> &str {
        self.sole_baseline().map_or("the baseline", |base| &base.label)
    }

    /// Sets of two or more arms that differ only in threads, each by ascending count.
    pub fn thread_series(&self) -> Vec<Vec<&Arm<'a>>> {
        let series = self.arms.chunk_by(|a, b| a.setting == b.setting).filter(|arms| arms.len() > 1);
        let ascending = series.map(|arms| {
            let mut arms: Vec<&Arm> = arms.iter().collect();
            arms.sort_by_key(|arm| arm.threads);
            arms
        });
        ascending.collect()
    }

    /// A sentence on what an average over [`Study::common`] covers.
    pub fn coverage(&self) -> String {
        coverage(&self.arms.iter().collect::<Vec<_>>(), &self.common)
    }
}

/// A sentence on what an average of `arms` over their `common` instances covers.
pub fn coverage(arms: &[&Arm], common: &[usize]) -> String {
    if common.is_empty() {
        return "No instance has been solved by every variant, so there are no averages over all of them."
            .into();
    }
    let all = count(arms[0].trials.len(), "instance");
    let idle: Vec<&str> = arms.iter().filter(|arm| !arm.solved_any()).map(|arm| arm.label.as_str()).collect();
    let but = match idle.len() {
        0 => String::new(),
        1..=3 => format!("; {} solved none and cannot be averaged", idle.join(" and ")),
        many => format!("; {many} variants solved none and cannot be averaged"),
    };
    let covered = common.len();
    format!("Averages cover what every variant solved: {covered} of {all}{but}. Seeds are averaged first.")
}

/// The items under each key, with the keys in the order in which they first come.
pub fn grouped<Key: Hash + Eq + Clone, Item>(
    items: impl IntoIterator<Item = (Key, Item)>,
) -> Vec<(Key, Vec<Item>)> {
    let mut groups: Vec<(Key, Vec<Item>)> = Vec::new();
    let mut positions = HashMap::new();
    for (key, item) in items {
        let position = *positions.entry(key.clone()).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), || (key.clone(), Vec::new()));
        groups[position].1.push(item);
    }
    groups
}

/// `name`, with `threads` where the grid has several counts.
pub fn with_threads(results: &Results, name: &str, threads: u32) -> String {
    if results.threads.len() > 1 {
        format!("{name} ({})", count(threads as usize, "thread"))
    } else {
        name.into()
    }
}

/// How far a plan can be from optimal, as a share of its lightpaths.
pub fn gap(lightpaths: f64, lower_bound: u64) -> f64 {
    (lightpaths - lower_bound as f64) / lightpaths.max(1.0)
}
