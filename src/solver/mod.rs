//! The hierarchical constructive heuristic.

mod error;
mod observer;
mod statistics;

pub use error::SolveError;
pub use observer::{Observer, Phase, Silent};
pub use statistics::{MoveTally, Seconds, Statistics};
