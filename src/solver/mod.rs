//! The hierarchical constructive heuristic.
//!
//! The paper's Algorithm 1 is in `construction`, 2 in `search`, 3 in `router`, and 4 to 6 in `parallel`. The other
//! modules are the data structures beneath them.

mod audit;
mod construction;
mod doubles;
mod error;
pub mod ledger;
mod observer;
pub mod optical;
mod parallel;
pub mod pool;
mod prefetch;
pub mod problem;
pub mod router;
mod schedule;
pub mod search;
mod sheet;
mod statistics;
pub mod twins;

pub use audit::{Audit, Reference, audit};
pub use construction::{Construction, Draft, construct};
pub use error::SolveError;
pub use observer::{Observer, Phase, Silent};
pub use statistics::{MoveTally, Seconds, Statistics};
