//! The settings of the generator, as flags and as config keys.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{ClassMix, Conditions, Mix};
use crate::network::{DEFAULT_CAPACITY, DEFAULT_REACH, DEFAULT_WAVELENGTHS, SiteFailures};

/// How to generate an instance. Later releases may add fields, so start from the default.
#[derive(Clone, Debug, PartialEq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    /// The shape of the network
    #[arg(long, value_enum, default_value_t)]
    pub family: Family,
    /// The number of nodes
    #[arg(long, value_name = "N", default_value_t = Self::default().nodes)]
    pub nodes: usize,
    /// The number of links (default: 1.928 a node for a surrogate, 1.5 for a ring, what a grid has)
    #[arg(long, value_name = "N")]
    pub links: Option<usize>,
    /// The number of demands (default: 10 a node)
    #[arg(long, value_name = "N")]
    pub demands: Option<usize>,
    /// The optical reach in km; no link is made longer
    #[arg(long, value_name = "KM", default_value_t = DEFAULT_REACH)]
    pub reach: f64,
    /// Wavelengths on each link
    #[arg(long, value_name = "N", default_value_t = DEFAULT_WAVELENGTHS)]
    pub wavelengths: u32,
    /// What one wavelength carries, in Gbps
    #[arg(long, value_name = "GBPS", default_value_t = DEFAULT_CAPACITY)]
    pub capacity: f64,
    /// The side in km of the square that holds the network (default: 700 + 20 sqrt(nodes))
    #[arg(long, value_name = "KM")]
    pub side: Option<f64>,
    /// Demand sizes: `uniform` (10 Gbps), `mixed` (1.25 to 100 Gbps), or sizes in Gbps with weights, as `10:3,40:1`
    #[arg(long, default_value_t)]
    pub mix: Mix,
    /// Demands between the same two nodes (default: 10 where all have one size, else 3)
    #[arg(long, value_name = "N")]
    pub demands_per_pair: Option<usize>,
    /// The order of the demands
    #[arg(long, value_enum, default_value_t)]
    pub order: Order,
    /// The number of ducts, each a risk of two or three links that meet at a node
    #[arg(long, value_name = "N", default_value_t)]
    pub ducts: usize,
    /// Let every site fail, with all its links: alone, or with `=paired` also as one of two failures
    #[arg(long, value_name = "HOW", value_enum, default_value_t)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "alone")]
    pub fail_sites: SiteFailures,
    /// The failures that demands must survive, with weights, as `0:1,1:1,2:2` (default: 2 for all)
    #[arg(long, value_name = "MIX")]
    pub survive_mix: Option<ClassMix>,
    /// The share of each link's wavelengths that is taken, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t)]
    pub taken_share: f64,
    /// Limit each working route to this many times its demand's shortest path, as 1.5
    #[arg(long, value_name = "S")]
    pub max_stretch: Option<f64>,
    /// The seed of the network and its demands
    #[arg(long, value_name = "N", default_value_t = Self::default().seed)]
    pub seed: u64,
    /// The name of the instance (default: the family and the number of nodes)
    #[arg(long)]
    pub name: Option<String>,
    /// Leaves room for more fields as `#[non_exhaustive]` does, but allows `..Recipe::default()`.
    #[doc(hidden)]
    #[arg(skip)]
    #[serde(skip)]
    pub non_exhaustive: (),
}

/// The shape of a generated network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Like the paper's networks: a mesh that no two failures part, with chains of nodes on its longest links
    #[default]
    Surrogate,
    /// A ring with random chords
    Ring,
    /// Rows and columns
    Grid,
}

/// The order of generated demands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Order {
    /// The demands of a pair of nodes follow one another
    #[default]
    Together,
    /// The same demands in random order
    Shuffled,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            family: Family::default(),
            nodes: 100,
            links: None,
            demands: None,
            reach: DEFAULT_REACH,
            wavelengths: DEFAULT_WAVELENGTHS,
            capacity: DEFAULT_CAPACITY,
            side: None,
            mix: Mix::default(),
            demands_per_pair: None,
            order: Order::default(),
            ducts: 0,
            fail_sites: SiteFailures::No,
            survive_mix: None,
            taken_share: 0.0,
            max_stretch: None,
            seed: 1,
            name: None,
            non_exhaustive: (),
        }
    }
}

impl Recipe {
    /// The name that the instance will have.
    pub(crate) fn instance_name(&self) -> String {
        let family = match self.family {
            Family::Surrogate => "surrogate",
            Family::Ring => "ring",
            Family::Grid => "grid",
        };
        self.name.clone().unwrap_or_else(|| format!("{family}-{}", self.nodes))
    }

    pub(crate) fn conditions(&self) -> Conditions {
        let Self { ducts, fail_sites, survive_mix, taken_share, max_stretch, .. } = *self;
        Conditions { ducts, fail_sites, survive_mix, taken_share, max_stretch }
    }

    /// The same network and demands under other conditions.
    pub(crate) fn under(self, conditions: Conditions) -> Self {
        let Conditions { ducts, fail_sites, survive_mix, taken_share, max_stretch } = conditions;
        Self { ducts, fail_sites, survive_mix, taken_share, max_stretch, ..self }
    }

    pub(super) fn demand_count(&self) -> usize {
        self.demands.unwrap_or(self.nodes.saturating_mul(10))
    }

    pub(super) fn side_km(&self) -> f64 {
        self.side.unwrap_or_else(|| 700.0 + 20.0 * (self.nodes as f64).sqrt())
    }
}
