//! Beyond the paper: a construction with negotiation, and anytime improvement of a finished plan.
//!
//! Moves are judged on a small set of *critical* scenarios, and by counting at nodes. After many of them, a sweep
//! re-plans all scenarios, lights what is missing, and makes the scenarios that needed it critical.

mod budget;
mod build;
mod checkpoint;
mod crew;
mod ends;
mod epochs;
mod layout;
mod lighting;
mod numbering;
mod regroup;
mod routes;
mod scene;
mod screen;
mod state;
mod sweep;
mod trial;

pub use build::construct;
pub use checkpoint::Checkpoint;
pub use epochs::improve;
