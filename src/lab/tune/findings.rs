//! What tuning has found. It is stored with the grid of the verdict, for the report.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::lab::config::Objective;
use crate::settings::Value;

/// Values of the tuned settings, by key.
pub type Values = BTreeMap<String, Value>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tuning {
    pub objective: Objective,
    /// The winner's name as a variant.
    pub variant: String,
    pub races: usize,
    pub runs: usize,
    /// In the order in which they were drawn. The first is the baseline.
    pub candidates: Vec<Tried>,
    /// A position in `candidates`.
    pub winner: usize,
    pub parameters: Vec<TunedParameter>,
}

/// A candidate, as the races saw it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tried {
    /// The race that drew it, from 1.
    pub race: usize,
    /// Those that act.
    pub values: Values,
    pub runs: usize,
    /// How many of them gave no plan.
    pub failures: usize,
    /// Its objective over the baseline's, as a geometric mean.
    pub ratio: Option<f64>,
}

/// One tuned setting, and what the winner loses without it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TunedParameter {
    pub key: String,
    pub default: Value,
    pub is_logarithmic: bool,
    /// By unseen network: the objective with this setting back at its default, over the winner's. Empty where the winner
    /// has not changed it.
    pub ratios: Vec<f64>,
    /// The runs in which only the winner found a plan.
    pub failures: usize,
}
