//! What a results folder says: the grid, and the record of each run that has finished. Reports are made from this alone.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{ReportOptions, RunRecord, Status, Tuning};
use crate::benchmark::BestKnown;
use crate::settings::Value;
use crate::text::count;

/// A grid of experiments, finished or not.
#[derive(Clone, Debug, Default)]
pub struct Results {
    /// The config's title, or else its file name without the ending.
    pub title: String,
    /// The config as the user wrote it.
    pub config: String,
    /// The variant that the others are compared with: one of `variants`.
    pub baseline: String,
    /// Variant names in the config's order.
    pub variants: Vec<String>,
    /// Every thread count that some run has, ascending. A variant may have counts of its own.
    pub threads: Vec<u32>,
    /// The swept parameters, by name.
    pub swept: Vec<String>,
    pub options: ReportOptions,
    /// One for each network and reach, in the config's order.
    pub instances: Vec<InstanceFacts>,
    /// Every planned run in grid order: by instance, variant, sweep values, threads and seed.
    pub runs: Vec<Run>,
    /// Runs that price the plugin boundary, each under the coordinates of the plugin's run that it is made for.
    pub controls: Vec<Run>,
    /// By variant, the name for readers, where the config gives one.
    pub display_names: BTreeMap<String, String>,
    /// Present where the grid grows until it is precise enough.
    pub sampling: Option<Sampling>,
    /// Present where these are only some of a grid's results, or have another baseline.
    pub excerpt: Option<Excerpt>,
    /// Present where these are the verdict on a winner of tuning.
    pub tuning: Option<Tuning>,
}

/// How a grid with `precision_percent` grows, and how far it has.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sampling {
    pub precision_percent: f64,
    pub unit: Unit,
    /// How many units the grid has, and may have.
    pub size: usize,
    pub most: usize,
}

/// What a sample is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unit {
    Network,
    Seed,
}

/// What a report's reader must know of a choice among the results.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The choice, as a sentence.
    pub note: String,
    /// The combinations of variant, swept values and threads that are left out. Verdicts stay corrected for them.
    pub hidden_arms: usize,
}

impl Results {
    /// What the solver had to say about its runs: a line for each variant and note.
    pub(crate) fn solver_notes(&self) -> Vec<String> {
        let mut runs: BTreeMap<(&String, &String), usize> = BTreeMap::new();
        for run in &self.runs {
            for note in run.record.iter().flat_map(|record| &record.statistics.notes) {
                *runs.entry((&run.variant, note)).or_default() += 1;
            }
        }
        let line = |((variant, note), runs)| format!("In {} of {variant}, {note}.", count(runs, "run"));
        runs.into_iter().map(line).collect()
    }
}

/// A network at one reach, under one set of conditions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InstanceFacts {
    /// Unique in the grid: `network`, with the reach and the conditions of which it has several, as in `core@600km`.
    pub name: String,
    /// The name that all reaches of a network share.
    pub network: String,
    pub nodes: usize,
    pub links: usize,
    pub demands: usize,
    pub wavelengths: u32,
    pub reach_km: f64,
    /// No valid plan has fewer lightpaths.
    pub lower_bound: u64,
    /// The kind of network.
    #[serde(default)]
    pub family: String,
    /// The name for readers, where the config gives one.
    #[serde(default)]
    pub display_name: Option<String>,
    #[serde(default)]
    pub is_generated: bool,
    /// The hash of its links' ends and of its demands. Instances that share it are no independent evidence.
    #[serde(default)]
    pub layout: Option<String>,
    /// The conditions, such as `max_stretch`, of which its network has several values, each with its value here.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub conditions: BTreeMap<String, Value>,
    /// For an instance of the benchmark.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<BestKnown>,
}

impl InstanceFacts {
    /// What the instances of one network share, whatever their names, reaches and wavelengths.
    pub fn identity(&self) -> &String {
        self.layout.as_ref().unwrap_or(&self.network)
    }

    /// The family of a network that is given none: its name without the numbers at its end.
    pub fn family_of(name: &str) -> &str {
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || "-_. ".contains(letter));
        if stem.is_empty() { name } else { stem }
    }

    /// Whether `text`, a name or a pattern such as `dense-*`, means this instance, its network or its family.
    pub fn answers_to(&self, text: &str) -> bool {
        let pattern = glob::Pattern::new(text).ok();
        let fits =
            |name: &&String| *name == text || pattern.as_ref().is_some_and(|pattern| pattern.matches(name));
        // A pattern that fits a family by accident would widen a choice that is made by names.
        self.family == text || [&self.name, &self.network].iter().any(fits)
    }
}

/// One cell of the grid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    /// A position in [`Results::instances`].
    pub instance: usize,
    pub variant: String,
    pub threads: u32,
    pub seed: u64,
    /// The values of the swept keys. A key is missing where it has no effect on this variant.
    pub sweep: BTreeMap<String, Value>,
    /// `None` while the run has not finished.
    pub record: Option<RunRecord>,
}

impl Run {
    /// Its record, if it ended with a verified plan.
    pub fn solved(&self) -> Option<&RunRecord> {
        self.record.as_ref().filter(|record| record.status == Status::Ok)
    }
}

/// How badly a baseline's swept values and threads fit another variant's. The least is the one to compare with.
pub fn mismatch(
    (sweep, threads): (&BTreeMap<String, Value>, u32),
    (base_sweep, base_threads): (&BTreeMap<String, Value>, u32),
) -> (usize, u32) {
    let unlike = base_sweep.iter().filter(|(key, value)| sweep.get(*key).is_some_and(|own| own != *value));
    (unlike.count(), base_threads.abs_diff(threads))
}
