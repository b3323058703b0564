//! How a run tells of its progress, and learns that it should stop.

use serde::{Deserialize, Serialize};

use super::error::{Result, SolveError};

/// A stage of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Phase {
    /// Working routes; a step is a group.
    Working,
    /// Single failures; a step is a scenario.
    Level1,
    /// Double failures; a step is a routing decision.
    Level2,
    /// Improvement; a step is a thousandth of the budget.
    Improvement,
}

impl std::fmt::Display for Phase {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Working => "working routes",
            Self::Level1 => "single failures",
            Self::Level2 => "double failures",
            Self::Improvement => "improvement",
        })
    }
}

/// Follows a run. It may be called thousands of times a second.
pub trait Observer: Sync {
    /// `done` of the phase's `total` steps are done, and the plan has `lightpaths` so far.
    fn progress(&self, _phase: Phase, _done: u64, _total: u64, _lightpaths: usize) {}

    /// Whether to stop. Construction then fails; improvement returns the best plan so far.
    fn interrupted(&self) -> bool {
        false
    }
}

/// The observer that ignores everything.
pub struct Silent;

impl Observer for Silent {}

/// Tells `observer` of a construction's progress, and fails if it asks to stop.
pub fn check_in(
    observer: &dyn Observer,
    phase: Phase,
    [done, total]: [u64; 2],
    lightpaths: usize,
) -> Result<()> {
    observer.progress(phase, done, total, lightpaths);
    if observer.interrupted() { Err(SolveError::Interrupted) } else { Ok(()) }
}
