//! The hierarchical constructive heuristic.
//!
//! The paper's Algorithm 1 is in `construction`, 2 in `search`, 3 in `router`, and 4 to 6 in `parallel`. The other
//! modules are the data structures beneath them.

mod audit;
mod backlog;
mod construction;
mod doubles;
mod draft;
mod error;
pub mod ledger;
mod observer;
pub(crate) mod optical;
mod parallel;
pub(crate) mod pool;
mod prefetch;
pub mod problem;
pub(crate) mod router;
mod schedule;
pub(crate) mod search;
mod sheet;
mod sieve;
mod statistics;
pub(crate) mod twins;

pub use audit::{Audit, Reference, audit};
pub use construction::{Construction, construct};
pub use draft::Draft;
pub use error::SolveError;
pub use observer::{Observer, Phase, Silent};
pub use statistics::{MoveTally, Seconds, Statistics};
