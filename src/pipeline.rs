//! A whole solve: construction, then improvement.

use std::time::Instant;

use crate::bounds::node_bound;
use crate::construct::construct;
use crate::engine::{Observer, Problem, SolveError, Statistics};
use crate::network::{Failure, Instance};
use crate::plan::{Plan, Precedent};
use crate::settings::Settings;
use crate::shuffle::Shuffle;
use crate::strategy::Registry;
use crate::verify::verify;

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
    solve_from(instance, None, settings, registry, observer)
}

/// As [`solve`]. With a `precedent`, the construction keeps that plan's groups and routes wherever they fit.
pub fn solve_from(
    instance: &Instance,
    precedent: Option<&Precedent<'_>>,
    settings: &Settings,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Solution, SolveError> {
    let Some(shuffle) = Shuffle::of(instance, settings) else {
        return solve_in_order(instance, precedent, settings, registry, observer);
    };
    instance.validate()?;
    let precedent = precedent.map(|precedent| shuffle.apply_to(precedent));
    let solution =
        solve_in_order(&shuffle.apply(instance), precedent.as_ref(), settings, registry, observer)?;
    Ok(Solution { plan: shuffle.undo(solution.plan, instance), ..solution })
}

fn solve_in_order(
    instance: &Instance,
    precedent: Option<&Precedent<'_>>,
    settings: &Settings,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Solution, SolveError> {
    let start = Instant::now();
    on_threads(&registry.resolve(settings)?, || {
        let mut problem = Problem::new(instance, settings, registry)?;
        problem.precedent = precedent;
        let notes = crate::plugin::notes(registry, &problem.settings, instance);
        let mut statistics = Statistics { notes, ..Statistics::default() };
        statistics.seconds.preparation = start.elapsed().as_secs_f64();
        let built = construct(&problem, observer, &mut statistics)?;
        if problem.threads() == 1 {
            statistics.seconds.level2_serial = statistics.seconds.level2;
        }
        finish(&problem, built, observer, statistics)
    })?
}

/// Verifies a plan and goes on improving it, with the budget, moves and threads of `settings`.
pub fn improve(
    plan: Plan,
    settings: &Settings,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Solution, SolveError> {
    on_threads(&registry.resolve(settings)?, || {
        verify(&plan).map_err(|violations| SolveError::InvalidPlan(format!("the plan is {violations}")))?;
        let instance = plan.instance.clone();
        let problem = Problem::new(&instance, settings, registry)?;
        let mut notes = crate::plugin::notes(registry, &problem.settings, &instance);
        if !instance.installed.is_empty() {
            notes.push(
                "installed lightpaths and pinned working routes stay, but any backup route may change".into(),
            );
        }
        let statistics = Statistics { groups: plan.groups.len(), notes, ..Statistics::default() };
        finish(
            &problem,
            (Plan { settings: problem.settings.clone(), ..plan }, Vec::new()),
            observer,
            statistics,
        )
    })?
}

fn finish(
    problem: &Problem<'_>,
    built: (Plan, Vec<Failure>),
    observer: &dyn Observer,
    mut statistics: Statistics,
) -> Result<Solution, SolveError> {
    statistics.constructed = built.0.lightpaths.len();
    statistics.trace.push((statistics.seconds.total(), statistics.constructed));
    let plan =
        crate::improve::improve(problem, built, || node_bound(problem.instance), observer, &mut statistics)?;
    Ok(Solution { plan, statistics })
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
