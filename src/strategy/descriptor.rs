//! What the registry knows of a strategy: its name, its parameters, and how to make one.

use std::sync::Arc;

use super::aggregation::Aggregation;
use super::arc_cost::ArcCost;
use super::bound::Bound;
use super::dominance::Dominance;
use super::group_order::GroupOrder;
use super::improvement::{Improvement, MOVES};
use super::ordering::Ordering;
use super::reuse::Reuse;
use super::wavelength::Wavelength;
use crate::network::{Instance, Topology};
use crate::settings::{Parameter, Settings};

/// A job that strategies compete for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Family {
    /// Packs demands into groups.
    Aggregation,
    /// Orders the failure scenarios.
    Ordering,
    /// Discards labels in the search.
    Dominance,
    /// Picks among the routes that exist.
    Reuse,
    /// Estimates the rest of a path's cost.
    Bound,
    /// Prices the arcs of the search.
    ArcCost,
    /// Picks a new lightpath's wavelength.
    Wavelength,
    /// Orders the groups of a scenario.
    GroupOrder,
    /// Proposes changes to a finished plan.
    Improvement,
}

impl Family {
    /// Each family with its default choice and its help.
    pub(super) const TABLE: &[(Self, &str, &str)] = &[
        (
            Self::Aggregation,
            "first-fit-decreasing",
            "How demands with the same terminals are packed into groups",
        ),
        (Self::Ordering, "most-unplanned", "The order in which failure scenarios are planned"),
        (Self::Dominance, "rule-1,rule-3,rule-2", "The rules that discard labels, asked in this order"),
        (Self::Reuse, "first-fit", "Which existing route a group takes before a search is made"),
        (Self::Bound, "minimum-hop", "The lower bound on the rest of a path's cost"),
        (Self::ArcCost, "paper", "What the search pays for each arc"),
        (Self::Wavelength, "lowest", "Which free wavelength a new lightpath takes"),
        (Self::GroupOrder, "largest-first", "The order in which the groups of a scenario get their routes"),
        (Self::Improvement, MOVES, "The moves that improvement draws from, where it has a budget"),
    ];

    /// The setting that chooses the family's strategies.
    pub fn key(self) -> &'static str {
        match self {
            Self::Aggregation => "aggregation",
            Self::Ordering => "ordering",
            Self::Dominance => "dominance",
            Self::Reuse => "reuse",
            Self::Bound => "bound",
            Self::ArcCost => "arc-cost",
            Self::Wavelength => "wavelength",
            Self::GroupOrder => "group-order",
            Self::Improvement => "improvement",
        }
    }

    /// Whether a run takes a list of the family's strategies, or exactly one.
    pub(super) fn combines(self) -> bool {
        matches!(self, Self::Dominance | Self::Improvement)
    }
}

/// A strategy's report that it has failed. The solver adds the strategy's name and ends the run.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Fault(pub String);

/// What a strategy is made for. It stays the same for the whole run.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The instance.
    pub instance: &'a Instance,
    /// Its usable links.
    pub topology: &'a Topology,
    /// All settings. A strategy's own are `STRATEGY.NAME`.
    pub settings: &'a Settings,
}

/// Makes the state of a strategy. Each worker makes its own.
pub type Maker<T> = Arc<dyn Fn(Context<'_>) -> Result<Box<T>, Fault> + Send + Sync>;

/// A [`Maker`] of one family.
#[derive(Clone)]
pub enum Factory {
    Aggregation(Maker<dyn Aggregation>),
    Ordering(Maker<dyn Ordering>),
    Dominance(Maker<dyn Dominance>),
    Reuse(Maker<dyn Reuse>),
    Bound(Maker<dyn Bound>),
    ArcCost(Maker<dyn ArcCost>),
    Wavelength(Maker<dyn Wavelength>),
    GroupOrder(Maker<dyn GroupOrder>),
    Improvement(Maker<dyn Improvement>),
}

macro_rules! makers {
    ($($function:ident $family:ident,)*) => {
        impl Factory {$(
            /// The maker, if it is of this family.
            pub fn $function(&self) -> Option<&Maker<dyn $family>> {
                if let Self::$family(make) = self { Some(make) } else { None }
            }
        )*}
    };
}
makers! {
    aggregation Aggregation,
    ordering Ordering,
    dominance Dominance,
    reuse Reuse,
    bound Bound,
    arc_cost ArcCost,
    wavelength Wavelength,
    group_order GroupOrder,
    improvement Improvement,
}

/// A named way to do one family's job.
#[derive(Clone)]
#[non_exhaustive]
pub struct Strategy {
    /// The name in configs and `--set`: letters, digits, `-` and `_`.
    pub name: String,
    /// One line for `stg2-lab list`.
    pub help: String,
    /// Its own parameters, keyed `STRATEGY.NAME`.
    pub parameters: Vec<Parameter>,
    /// Where it is not built in: its version.
    pub(crate) version: Option<String>,
    /// Where it was loaded from a library: that file's hash.
    pub(crate) library_hash: Option<String>,
    /// Whether it is a plugin that is told of scenarios, and does not know events.
    pub(crate) sees_risks_as_links: bool,
    /// How to make it.
    pub(crate) factory: Factory,
}

macro_rules! constructors {
    ($($visibility:vis $function:ident $family:ident,)*) => {
        $(
            #[doc = concat!("A strategy of the ", stringify!($function), " family, with the function that makes its state.")]
            $visibility fn $function<T: $family + 'static>(
                name: &str,
                help: &str,
                make: impl Fn(Context<'_>) -> T + Send + Sync + 'static,
            ) -> Self {
                Self::new(name, help, Factory::$family(Arc::new(move |context| Ok(Box::new(make(context))))))
            }
        )*

        /// The job that it does.
        pub(crate) fn family(&self) -> Family {
            match self.factory {
                $(Factory::$family(_) => Family::$family,)*
            }
        }
    };
}

impl Strategy {
    /// A strategy without parameters.
    pub(crate) fn new(name: &str, help: &str, factory: Factory) -> Self {
        Self {
            name: name.into(),
            help: help.into(),
            parameters: Vec::new(),
            version: None,
            library_hash: None,
            sees_risks_as_links: false,
            factory,
        }
    }

    /// Adds a parameter, and puts the strategy's name before its key.
    pub fn with(mut self, parameter: Parameter) -> Self {
        self.parameters.push(Parameter { key: format!("{}.{}", self.name, parameter.key), ..parameter });
        self
    }

    constructors! {
        pub aggregation Aggregation,
        pub ordering Ordering,
        pub dominance Dominance,
        pub reuse Reuse,
        pub bound Bound,
        pub arc_cost ArcCost,
        pub wavelength Wavelength,
        pub group_order GroupOrder,
        pub(crate) improvement Improvement,
    }
}
