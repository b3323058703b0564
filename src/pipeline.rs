//! A whole solve: construction, then improvement.

use crate::network::Instance;
use crate::plan::Plan;
use crate::settings::Settings;
use crate::solver::{Observer, SolveError, Statistics};
use crate::strategy::Registry;

/// A plan, not yet verified, and the work that went into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The plan.
    pub plan: Plan,
    /// Counters and times.
    pub statistics: Statistics,
}

/// Solves `instance` with the strategies of `registry` that `settings` choose.
pub fn solve(
    instance: &Instance,
    settings: &Settings,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Solution, SolveError> {
    let _ = (instance, settings, registry, observer);
    Err(SolveError::Interrupted)
}
