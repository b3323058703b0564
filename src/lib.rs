//! Survivable traffic grooming under double-link failures (STG2).
//!
//! [`load`] or [`generate`] an [`Instance`], take [`Settings`] from a [`Registry`], [`solve`], and [`verify()`] the
//! [`Plan`]:
//!
//! ```
#![doc = include_str!("../examples/solve.rs")]
//! ```
//!
//! To add a strategy of your own, see [`strategies`]. What these pages show is kept from release to release, but for
//! the traits of `clap` and `schemars`, which serve the command line. Types that may grow are made by `new` or
//! `default`, and then changed field by field.

mod atomic_file;
mod availability;
mod benchmark;
mod bounds;
mod cli;
mod construct;
mod engine;
mod formats;
mod growth;
mod improve;
#[doc(hidden)]
pub mod internals;
mod lab;
mod lists;
mod network;
mod pipeline;
mod plan;
mod plugin;
mod report;
mod settings;
mod shuffle;
mod signals;
mod strategy;
mod text;
mod verify;
mod views;
mod wavelengths_needed;

pub use engine::{MoveTally, Observer, Phase, Seconds, Silent, SolveError, Statistics};
pub use formats::{FormatError, ImportOptions, Loaded, load};
pub use network::generate::{GenerateError, Recipe, generate};
pub use network::{
    Demand, DemandId, EventId, Failure, Instance, InstanceError, Link, LinkId, Mbps, Metres, Node, NodeId,
    Position, Risk, Scenario,
};
pub use pipeline::{Solution, improve, solve};
pub use plan::file::{PlanFileError, read as read_plan, write as write_plan};
pub use plan::{Group, GroupId, Lightpath, LightpathId, Plan, Route, RouteId};
pub use settings::{Settings, Value};
pub use strategy::dominance::Tally;
pub use strategy::{IdleSetting, Registry, SettingsError, Task};
pub use verify::{Constraint, Verdict, Violation, Violations, verify};

/// The values that the fields of [`ImportOptions`] and [`Recipe`] take.
pub mod options {
    pub use crate::formats::{Coordinates, DecimalMark, LengthUnit, Opposites, VolumeUnit};
    pub use crate::network::SiteFailures;
    pub use crate::network::generate::traffic::TrafficModel;
    pub use crate::network::generate::{ClassMix, Family, Mix, Order};
}

/// The traits of the strategy families, and what they see.
///
/// ```
#[doc = include_str!("../examples/strategy.rs")]
/// ```
pub mod strategies {
    pub use crate::network::{Neighbour, Topology};
    pub use crate::settings::{Kind, Parameter};
    pub use crate::strategy::aggregation::Aggregation;
    pub use crate::strategy::arc_cost::{ArcCost, ArcKind};
    pub use crate::strategy::bound::Bound;
    pub use crate::strategy::dominance::{Dominance, LabelView, Layer, Promise, Scope, Search, Strike};
    pub use crate::strategy::group_order::{GroupOrder, Unrouted};
    pub use crate::strategy::ordering::{Ordering, Pending};
    pub use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
    pub use crate::strategy::wavelength::{NewLightpath, Wavelength};
    pub use crate::strategy::{COST_UNIT, Context, Cost, Fault, Strategy};
}
