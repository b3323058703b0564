//! A whole solve: construction, then improvement.

use crate::network::Instance;
use crate::plan::Plan;
use crate::settings::Settings;
use crate::solver::{self, Observer, SolveError, Statistics};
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
    on_threads(&registry.resolve(settings)?, || {
        let (plan, statistics) = solver::construct(instance, settings, registry, observer)?;
        Ok(Solution { plan, statistics })
    })?
}

/// Runs `work` with a rayon pool of the size that `settings` ask for.
///
/// Lockstep workers are tasks, so more threads than cores would only get in each other's way. Eager ones stop each
/// other, and must all run at once.
pub fn on_threads<T: Send>(settings: &Settings, work: impl FnOnce() -> T + Send) -> Result<T, SolveError> {
    let mut threads = settings.integer("threads").max(1) as usize;
    if settings.text("mode") != "eager" {
        threads = threads.min(std::thread::available_parallelism().map_or(1, usize::from));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| SolveError::TooLarge(format!("cannot start {threads} threads: {error}")))?;
    Ok(pool.install(work))
}
