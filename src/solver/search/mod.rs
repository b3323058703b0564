//! The labeling search for one route on the two-layer graph.

mod buckets;
mod feasibility;
mod fronts;
mod labeling;
mod path;
mod queue;
mod quick;
mod rescue;
mod rules;
mod stripes;
mod terrain;

pub use labeling::{Outcome, Query, Searcher};
pub use path::{Leg, Path};
pub use quick::Quick;
pub use rescue::Rescue;
pub use rules::{PAPER_RULES, Rules};
