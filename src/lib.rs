//! Survivable traffic grooming under double-link failures (STG2).
//!
//! [`load`] or [`generate`] an [`Instance`], take [`Settings`] from a [`Registry`], [`solve`], and [`verify()`] the
//! [`Plan`]:
//!
//! ```
#![doc = include_str!("../examples/solve.rs")]
//! ```
//!
//! To add a strategy of your own, see [`strategies`]. What this page shows is kept from release to release. Hidden
//! modules serve the command line, the tests and the benchmarks, and promise nothing.

#[doc(inline)]
pub use formats::{FormatError, ImportOptions, Loaded, load};
#[doc(inline)]
pub use network::generate::{GenerateError, Recipe, generate};
#[doc(inline)]
pub use network::{
    Demand, DemandId, Instance, InstanceError, Link, LinkId, Mbps, Metres, Node, NodeId, Position, Scenario,
};
#[doc(inline)]
pub use pipeline::{Solution, improve, solve};
#[doc(inline)]
pub use plan::file::{PlanFileError, read as read_plan, write as write_plan};
#[doc(inline)]
pub use plan::{Group, GroupId, Lightpath, LightpathId, Plan, Route, RouteId};
#[doc(inline)]
pub use settings::{Settings, Value};
#[doc(inline)]
pub use solver::{Observer, Phase, Silent, SolveError, Statistics};
#[doc(inline)]
pub use strategy::{Registry, SettingsError};
#[doc(inline)]
pub use verify::{Verdict, Violations, verify};

/// The traits of the strategy families, and what they see.
///
/// ```
#[doc = include_str!("../examples/strategy.rs")]
/// ```
pub mod strategies {
    #[doc(inline)]
    pub use crate::network::{Neighbour, Topology};
    #[doc(inline)]
    pub use crate::settings::{Kind, Parameter};
    #[doc(inline)]
    pub use crate::strategy::aggregation::Aggregation;
    #[doc(inline)]
    pub use crate::strategy::bound::Bound;
    #[doc(inline)]
    pub use crate::strategy::dominance::{Dominance, LabelView, Layer, Scope, Search, Strike};
    #[doc(inline)]
    pub use crate::strategy::ordering::{Ordering, Pending};
    #[doc(inline)]
    pub use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
    #[doc(inline)]
    pub use crate::strategy::{COST_UNIT, Context, Cost, Fault, Strategy};
}

#[doc(hidden)]
pub mod atomic_file;
#[doc(hidden)]
pub mod bounds;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod improve;
#[doc(hidden)]
pub mod lab;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod plugin;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod solver;
#[doc(hidden)]
pub mod strategy;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod verify;
#[doc(hidden)]
pub mod views;
