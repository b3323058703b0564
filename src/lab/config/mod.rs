//! The keys of a config file. Their comments are also the help in the JSON Schema.

mod report;
mod schema;
mod source;
mod tune;

use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

pub use report::{Averages, Margins, ReportOptions};
pub use schema::schema;
pub use source::ConfigFile;
pub(super) use source::Place;
pub use tune::{Objective, TuneOptions};

use crate::formats::ImportOptions;
use crate::network::SiteFailures;
use crate::network::generate::{ClassMix, Recipe};

/// Settings that have keys of their own in a config, and how those are written.
pub(super) const OWN_KEYS: [(&str, &str); 3] =
    [("threads", "threads = [...]"), ("seed", "seeds = [...]"), ("shuffle", "shuffle = true")];

/// A grid of experiments for stg2-lab. Paths are relative to this file.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The heading of the report. Default: the file's name.
    pub title: Option<String>,
    /// The folder that the paths in this file are relative to. Default: the one that holds the file.
    pub root: Option<PathBuf>,
    /// Instance files, or patterns such as "networks/*.gml".
    pub instances: OneOrMany<String>,
    /// Parts of the benchmark: "all", tags such as "small", names or patterns. With + between them, all must hold.
    pub benchmark: OneOrMany<String>,
    /// Instances that are generated, or that need a name, reaches or import options.
    pub instance: Vec<InstanceTable>,
    /// Solve every instance at each of these reaches. Default: each instance's own.
    pub reach_km: Option<OneOrMany<f64>>,
    /// Solve every instance with each of these limits on the stretch of working routes. `inf` sets none.
    pub max_stretch: Option<OneOrMany<f64>>,
    /// Solve every instance with each of these kinds of site failures: false, true or "paired".
    pub fail_sites: Option<OneOrMany<SiteFailures>>,
    /// Solve every instance with each of these numbers of random ducts.
    pub ducts: Option<OneOrMany<u32>>,
    /// Solve every instance with each of these mixes of protection classes, such as "0:1,1:1,2:2".
    pub survive_mix: Option<OneOrMany<ClassMix>>,
    /// Solve every instance with each of these shares of its wavelengths taken at random.
    pub taken_share: Option<OneOrMany<f64>>,
    /// The variants to run, in the order of the tables. Default: ch and all that this file defines.
    pub variants: Option<OneOrMany<String>>,
    /// Variants of your own, or changes to built-in ones, by name.
    pub variant: BTreeMap<String, VariantTable>,
    /// The variant that the others are compared with. Default: the first.
    pub baseline: Option<String>,
    /// Thread counts. Default: 1.
    pub threads: Option<OneOrMany<i64>>,
    /// Seeds of the solver. Default: 1.
    pub seeds: Option<OneOrMany<i64>>,
    /// Let each seed permute the links and demands, alike for all variants. "pairs" keeps a pair's demands together.
    pub shuffle: Option<Shuffle>,
    /// Add generated instances, or else seeds, until each verdict on lightpaths is within this many points either way.
    pub precision_percent: Option<f64>,
    /// The most generated instances, or seeds, that `precision_percent` may reach. Default: 1000.
    pub max_samples: Option<NonZeroU32>,
    /// Time each run this often, and take the median. Default: 1.
    pub repeats: Option<NonZeroU32>,
    /// Measure what it costs a plugin to be one, with extra runs. Default: true.
    pub controls: Option<bool>,
    /// Parameters and strategies for all variants, as `stg2-lab list` names them.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub set: toml::Table,
    /// Parameters, each with a list of values. Every combination is run.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub sweep: toml::Table,
    /// The longest that one run may solve. Default: 3600.
    pub time_limit_seconds: Option<f64>,
    /// The most resident memory that one run may hold. Default: nine tenths of the machine's.
    pub memory_limit_mb: Option<NonZeroU32>,
    /// Plugins, each a source folder or a built library. They are native code that runs with your rights.
    pub plugins: OneOrMany<PathBuf>,
    /// The lower bound that gaps are measured against.
    pub lower_bound: BoundKind,
    /// Keep each run's plan, in plans/ of the results folder.
    pub keep_plans: bool,
    /// The results folder. Default: results/NAME under the current folder, where this file is NAME.toml.
    pub out: Option<PathBuf>,
    /// Runs at a time on this machine. With more than 1 they compete, which distorts times. Default: 1.
    pub jobs: Option<NonZeroUsize>,
    /// Where the runs are made.
    pub executor: Executor,
    pub report: ReportOptions,
    pub slurm: SlurmOptions,
    pub tune: Option<TuneOptions>,
}

/// One `[[instance]]`: it has either `path` or `generate`.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct InstanceTable {
    /// The name in tables. Default: the instance's own.
    pub name: Option<String>,
    /// The name for readers, in the report, its plots, and its Markdown and LaTeX tables. Default: `name`.
    pub display_name: Option<String>,
    /// The kind of network, for verdicts and growth by family. Default: the name without the numbers at its end.
    pub family: Option<String>,
    /// A file, or a pattern such as "networks/*.gml".
    pub path: Option<String>,
    /// How to read `path`: the options of `stg2-lab import`.
    pub import: Option<ImportOptions>,
    /// The options of `stg2-lab generate`.
    pub generate: Option<Recipe>,
    /// Generate this many instances, with consecutive seeds.
    pub count: Option<NonZeroU32>,
    /// Reaches for this instance, in place of the config's.
    pub reach_km: Option<OneOrMany<f64>>,
    /// Limits on stretch for this instance, in place of the config's.
    pub max_stretch: Option<OneOrMany<f64>>,
    /// Kinds of site failures for this instance, in place of the config's.
    pub fail_sites: Option<OneOrMany<SiteFailures>>,
    /// Numbers of ducts for this instance, in place of the config's.
    pub ducts: Option<OneOrMany<u32>>,
    /// Mixes of protection classes for this instance, in place of the config's.
    pub survive_mix: Option<OneOrMany<ClassMix>>,
    /// Shares of taken wavelengths for this instance, in place of the config's.
    pub taken_share: Option<OneOrMany<f64>>,
    /// How seeds permute this instance, in place of the config's `shuffle`.
    pub shuffle: Option<Shuffle>,
}

/// One `[variant.NAME]`. What it leaves out comes from the variant that it starts from, and then from the config.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct VariantTable {
    /// The variant to start from. Default: the built-in one of the same name, or else ch.
    pub from: Option<String>,
    /// The name for readers, in the report, its plots, and its Markdown and LaTeX tables. Default: NAME.
    pub display_name: Option<String>,
    /// An outside solver that prints a listing: its program and arguments, such as ["./solver", "{instance}", "{seed}"].
    #[serde(deserialize_with = "words")]
    #[schemars(length(min = 1))]
    pub command: Option<Vec<String>>,
    /// With `command`, the files or patterns whose change makes it another solver. Default: those that its arguments name.
    pub files: Option<OneOrMany<String>>,
    /// Parameters and strategies, as `stg2-lab list` names them. With `command`, the values of its placeholders.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub set: toml::Table,
    /// Parameters, each with a list of values. Every combination is run.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub sweep: toml::Table,
    /// Thread counts.
    pub threads: Option<OneOrMany<i64>>,
    /// Seeds of the solver.
    pub seeds: Option<OneOrMany<i64>>,
    /// Time each run this often, and take the median.
    pub repeats: Option<NonZeroU32>,
    /// The longest that one run may solve.
    pub time_limit_seconds: Option<f64>,
    /// The most resident memory that one run may hold.
    pub memory_limit_mb: Option<NonZeroU32>,
    /// Run on these instances alone, by name, family or pattern. The others show as skipped.
    pub only: Option<OneOrMany<String>>,
}

fn words<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Option<Vec<String>>, D::Error> {
    let form =
        "a command is a list of texts in quotes, which no shell reads: [\"./solver\", \"{instance}\", \"5\"]";
    Vec::deserialize(input).map(Some).map_err(|_| serde::de::Error::custom(form))
}

/// What a Slurm site needs. Cores, memory and time come from the grid.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SlurmOptions {
    /// The partition to submit to.
    pub partition: Option<String>,
    /// The account to charge.
    pub account: Option<String>,
    /// More options for sbatch, such as "--exclusive". They override ours.
    pub options: Vec<String>,
    /// Shell lines that each job runs first, such as "module load gcc".
    pub setup: Vec<String>,
    /// Runs that one array task makes, one after the other. Default: 1.
    pub runs_per_task: Option<NonZeroUsize>,
    /// The most tasks of one submission that run at a time.
    pub max_parallel: Option<NonZeroUsize>,
}

/// What a seed permutes.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "`shuffle` is true, false or \"pairs\"")]
pub enum Shuffle {
    Switch(bool),
    Named(NamedShuffle),
}

/// The values of the solver's setting `shuffle`.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NamedShuffle {
    /// As false.
    None,
    /// As true.
    All,
    /// The links, and the pairs of terminals. The demands of a pair stay together.
    Pairs,
}

impl Shuffle {
    /// The value of the solver's setting.
    pub fn setting(self) -> &'static str {
        match self {
            Self::Switch(false) | Self::Named(NamedShuffle::None) => "none",
            Self::Switch(true) | Self::Named(NamedShuffle::All) => "all",
            Self::Named(NamedShuffle::Pairs) => "pairs",
        }
    }
}

/// A lower bound on the number of lightpaths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum BoundKind {
    /// The node bound, which takes no noticeable time.
    #[default]
    Node,
    /// The bound of `stg2-lab bound`.
    Strong,
}

/// Where runs are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Executor {
    /// On this machine
    #[default]
    Local,
    /// As Slurm job arrays
    Slurm,
}

/// A value, or a list of values.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "this key takes a value of another type, or a list of such values")]
pub enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> Default for OneOrMany<T> {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl<T> std::ops::Deref for OneOrMany<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(values) => values,
        }
    }
}
