//! The labeling search for one route on the two-layer graph.

mod feasibility;
mod labeling;
mod path;
mod queue;
mod rescue;
mod rules;
mod terrain;

pub use labeling::{Outcome, Query, Searcher};
pub use path::{Leg, Path};
pub use rescue::Rescue;
pub use rules::{PAPER_RULES, Rules};
