//! Beyond the paper: anytime improvement of a finished plan. `stages` shares the `budget` out.
//!
//! 1. The `redesign` anneals the lightpaths and working routes, and `redesign_stage` plans backup routes for the result.
//! 2. The *local search* changes the plan with its backup routes. No move looks at all scenarios: it is judged on the
//!    `critical` ones, and by counting at nodes (`shortage`). After many moves a full pass plans all scenarios again, lights
//!    what is missing, and makes the scenarios that needed it critical. The moves and the full pass after them are an
//!    *epoch*, and only a plan that ends one is returned. From the outside in: `epochs`, `checkpoint` (from one epoch to the
//!    next), `mover` (one thread's moves), `trial` (one change, and its undoing), `replan` (the critical scenarios that it
//!    upsets).
//! 3. `short_backups` comes last.
//!
//! The first two draw from the same `moves`, which see the `layout`.

mod budget;
mod checkpoint;
mod critical;
mod epochs;
mod layout;
mod mover;
mod moves;
mod redesign;
mod redesign_stage;
mod replan;
mod short_backups;
mod shortage;
mod stages;
mod stale;
mod trial;

pub use stages::improve;
