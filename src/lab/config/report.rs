//! The keys of a config's `[report]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What the report shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Margins {
    /// Default: 1.
    pub lightpaths: f64,
    /// Default: 5.
    pub seconds: f64,
    /// Default: 5.
    pub labels: f64,
}

impl Default for Margins {
    fn default() -> Self {
        Self { lightpaths: 1.0, seconds: 5.0, labels: 5.0 }
    }
}

/// A convention for the averages of Imp and TR.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Averages {
    /// One rule for all variants.
    #[default]
    Uniform,
    /// The paper's four tables, each with the rule that the paper uses for it.
    Paper,
}
