//! A whole solve: construction, then improvement.

use std::time::Instant;

use crate::bounds::node_bound;
use crate::improve::{self, Checkpoint};
use crate::network::Instance;
use crate::plan::Plan;
use crate::settings::Settings;
use crate::shuffle::Shuffle;
use crate::solver::problem::Problem;
use crate::solver::{self, Observer, SolveError, Statistics};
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
    let Some(shuffle) = Shuffle::of(instance, settings) else {
        return solve_in_order(instance, settings, registry, observer);
    };
    let solution = solve_in_order(&shuffle.apply(instance), settings, registry, observer)?;
    Ok(Solution { plan: shuffle.undo(solution.plan, instance), ..solution })
}

fn solve_in_order(
    instance: &Instance,
    settings: &Settings,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Solution, SolveError> {
    let start = Instant::now();
    on_threads(&registry.resolve(settings)?, || {
        let problem = Problem::new(instance, settings, registry)?;
        let mut statistics = Statistics { groups: problem.groups.len(), ..Statistics::default() };
        statistics.seconds.preparation = start.elapsed().as_secs_f64();
        let negotiated = match problem.settings.text("construction") {
            "negotiated" => improve::construct(&problem, observer, &mut statistics)?.or_else(|| {
                statistics.notes.push(
                    "negotiation ran out of wavelengths, so the paper's heuristic built the plan".into(),
                );
                None
            }),
            _ => None,
        };
        // Where negotiation runs out of wavelengths, the paper's heuristic may not, and else it says where they lack.
        let built = match negotiated {
            Some(built) => built,
            None => Checkpoint::of_plan(solver::construct(&problem, observer, &mut statistics)?),
        };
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
        let problem = Problem::with_groups(&instance, settings, registry, plan.groups.clone())?;
        let statistics = Statistics { groups: plan.groups.len(), ..Statistics::default() };
        finish(
            &problem,
            Checkpoint::of_plan(Plan { settings: problem.settings.clone(), ..plan }),
            observer,
            statistics,
        )
    })?
}

fn finish(
    problem: &Problem<'_>,
    built: Checkpoint,
    observer: &dyn Observer,
    mut statistics: Statistics,
) -> Result<Solution, SolveError> {
    statistics.constructed = built.plan.lightpaths.len();
    statistics.trace.push((statistics.seconds.total(), statistics.constructed));
    let plan = improve::improve(problem, built, || node_bound(problem.instance), observer, &mut statistics)?;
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
