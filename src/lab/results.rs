//! What a results folder says: the grid, and the record of each run that has finished. Reports are made from this alone.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Tuning;
use crate::benchmark::BestKnown;
use crate::engine::Statistics;
use crate::settings::{Settings, Value};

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
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    /// The choice, as a sentence.
    pub note: String,
    /// The combinations of variant, swept values and threads that are left out. Verdicts stay corrected for them.
    pub hidden_arms: usize,
}

/// What the report shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReportOptions {
    /// Set the paper's published figures beside the measured ones.
    pub published: bool,
    /// How the tables average over instances.
    pub averages: Averages,
    /// The changes that are too small to matter. A verdict is "the same" where its interval lies within them.
    pub margin_percent: Margins,
}

/// In per cent, either way.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Margins {
    /// Default: 1.
    pub lightpaths: f64,
    /// Default: 5.
    pub seconds: f64,
    /// Default: 5.
    pub labels: f64,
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
        let line =
            |((variant, note), runs)| format!("In {} of {variant}, {note}.", crate::text::count(runs, "run"));
        runs.into_iter().map(line).collect()
    }
}

impl Default for Margins {
    fn default() -> Self {
        Self { lightpaths: 1.0, seconds: 5.0, labels: 5.0 }
    }
}

/// A convention for the averages of Imp and TR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Averages {
    /// One rule for all variants.
    #[default]
    Uniform,
    /// The paper's four tables, each with the rule that the paper uses for it.
    Paper,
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

/// How badly a baseline's swept values and threads fit another variant's. The least is the one to compare with.
pub fn mismatch(
    (sweep, threads): (&BTreeMap<String, Value>, u32),
    (base_sweep, base_threads): (&BTreeMap<String, Value>, u32),
) -> (usize, u32) {
    let unlike = base_sweep.iter().filter(|(key, value)| sweep.get(*key).is_some_and(|own| own != *value));
    (unlike.count(), base_threads.abs_diff(threads))
}

/// How a run ended.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunRecord {
    pub status: Status,
    /// Why the status is not `ok`, in a line or a few. Empty for `ok`.
    pub reason: String,
    /// The count of a verified plan. Only `ok` runs have one.
    pub lightpaths: Option<usize>,
    /// The demands to which that plan gives no working route, because no usable path joins their terminals.
    pub unserved_demands: Option<usize>,
    /// Solving alone, as the median of its timings. For a run without a plan, the time until it ended.
    pub seconds: f64,
    pub timing: Timing,
    /// The most resident memory that the run's process held, in units of 2^20 bytes.
    pub peak_mb: f64,
    /// All zero unless the solver finished. Of an outside solver, only the groups are known.
    pub statistics: Statistics,
    /// Every value that decided the run, threads and seed too.
    pub settings: Settings,
    /// The hashes of the libraries that the run loaded.
    pub plugins: Vec<String>,
    /// The hash of the program and its files, where an outside solver made the run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outside_solver: Option<String>,
    /// What the run's process wrote, and the phases that it went through.
    pub log: String,
    pub provenance: Provenance,
    /// The shell command that repeats the run alone, from within the results folder.
    pub command: String,
}

/// When a run was timed, and what else the machine did meanwhile.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Timing {
    /// Each timing, in their order.
    pub seconds: Vec<f64>,
    /// The command or Slurm task that took them: its start, machine and process.
    pub occasion: String,
    /// The runs that it made at a time.
    pub jobs: usize,
    /// The cores that the run could use, and how many of them other programs kept busy, as a mean over the timings.
    pub cores: usize,
    pub busy_cores: f64,
}

impl RunRecord {
    /// Its counters and phases, which an outside solver does not have.
    pub fn work(&self) -> Option<&Statistics> {
        self.outside_solver.is_none().then_some(&self.statistics)
    }

    /// Whether it was stored by a build that kept neither the conditions of a time nor the unserved demands.
    pub fn lacks_timing(&self) -> bool {
        self.timing.seconds.is_empty() && !self.provenance.build.is_empty()
    }

    /// Whether other work may have lengthened the time: other runs, or programs that took most of the spare cores.
    pub fn is_contended(&self) -> bool {
        let Timing { jobs, cores, busy_cores, .. } = self.timing;
        let spare = cores as f64 - self.settings.real("threads");
        jobs > 1 || busy_cores >= (0.75 * spare).max(0.5)
    }
}

/// The `status` column of `runs.csv`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// A plan was made and verified.
    #[default]
    Ok,
    Timeout,
    OutOfMemory,
    /// The wavelengths ran out, `strict` refused the instance, or an outside solver says that it found none.
    NoPlan,
    /// The verifier refused the plan, or an outside solver printed no listing.
    Invalid,
    Crashed,
    /// The config keeps this variant off this instance.
    Skipped,
}

/// What made a record, where and when.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub version: String,
    /// Empty where the program was built outside a repository.
    pub commit: String,
    /// The hash of the program's sources, compiler and build options.
    pub build: String,
    pub machine: Machine,
    /// UTC, as in `2026-01-31T09:30:00Z`.
    pub finished: String,
}

/// Where a run was timed. Times from different machines do not compare.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub struct Machine {
    pub host: String,
    pub processor: String,
    pub cores: usize,
    pub memory_mb: u64,
    /// The kernel and the architecture.
    pub system: String,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Timeout => "timeout",
            Self::OutOfMemory => "out-of-memory",
            Self::NoPlan => "no-plan",
            Self::Invalid => "invalid",
            Self::Crashed => "crashed",
            Self::Skipped => "skipped",
        }
    }

    /// Whether something is broken, which a limit or a lack of wavelengths is not. It makes the exit status 1.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Invalid | Self::Crashed)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, processor, cores, memory_mb, system } = self;
        write!(out, "{host} ({processor}, {}, {memory_mb} MB, {system})", crate::text::count(*cores, "core"))
    }
}
