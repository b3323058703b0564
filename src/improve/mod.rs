//! Beyond the paper: anytime improvement of a finished plan.
//!
//! No move looks at all scenarios. It is judged on the *critical* ones, and by counting at nodes. After many moves a
//! sweep plans all scenarios again, lights what is missing, and makes the scenarios that needed it critical. The moves
//! and the sweep after them are an *epoch*, and only swept plans are returned.
//!
//! From the outside in: `epochs`, `moves` (which to try), `trial` (one change, and its undoing), `replan` (the critical
//! scenarios that it upsets). `checkpoint` leads from one epoch to the next, and `short_backups` comes after the last.

mod budget;
mod checkpoint;
mod critical;
mod epochs;
mod layout;
mod moves;
mod replan;
mod short_backups;
mod shortage;
mod stale;
mod trial;

pub use epochs::improve;
