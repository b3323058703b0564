//! The keys of a config's `[tune]` table.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::InstanceTable;

/// What `stg2-lab tune` searches. It starts from the baseline variant, and races on the config's instances.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TuneOptions {
    /// What to make least.
    pub objective: Objective,
    /// The most runs that the races may make. Default: 1000.
    pub budget_runs: Option<NonZeroU32>,
    /// The most solving time that they may take, summed over their runs. Default: no limit.
    pub budget_seconds: Option<NonZeroU32>,
    /// Seeds the draws of candidates and the order of instances. Default: 1.
    pub seed: Option<u64>,
    /// By setting: a list of choices, or a range such as { from = 1, to = 100, log = true }.
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    pub parameters: toml::Table,
    /// The instances for the verdict, which no race sees. Default: 30 more of the generated kinds.
    pub unseen: Vec<InstanceTable>,
}

/// What tuning makes least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The number of lightpaths.
    #[default]
    Lightpaths,
    /// The time, at no loss of lightpaths.
    Seconds,
}

impl Objective {
    /// Its name for readers.
    pub fn words(self) -> &'static str {
        match self {
            Self::Lightpaths => "lightpaths",
            Self::Seconds => "time",
        }
    }
}
