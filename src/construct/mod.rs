//! The two ways to build a first plan: the paper's heuristic, and the negotiated construction of `ch-plus`.

mod fallback;
mod lookahead;
mod negotiated;
pub mod paper;

use std::time::Instant;

use crate::engine::{Groups, Observer, Problem, Result, SolveError, Statistics, timed};
use crate::network::Failure;
use crate::plan::Plan;

pub use negotiated::protect;

/// Builds a plan in the way that the settings choose, on the current rayon pool. Also gives the failure for which each
/// of its lightpaths was lit.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<(Plan, Vec<Failure>)> {
    let (start, before) = (Instant::now(), statistics.clone());
    let mut built = construct_once(problem, observer, statistics);
    for (settings, note) in fallback::attempts(problem)? {
        if !matches!(built, Err(SolveError::OutOfWavelengths(_))) {
            break;
        }
        // Of a failed attempt only the time counts, as preparation.
        let other = problem.with_settings(&settings)?;
        *statistics = before.clone();
        statistics.seconds.preparation += start.elapsed().as_secs_f64();
        statistics.notes.push(note);
        built = construct_once(&other, observer, statistics)
            .map(|(plan, lit_for)| (Plan { settings: problem.settings.clone(), ..plan }, lit_for));
    }
    built
}

fn construct_once(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<(Plan, Vec<Failure>)> {
    let groups = timed(&mut statistics.seconds.preparation, || Groups::aggregate(problem))?;
    statistics.groups = groups.count();
    match problem.settings.text("construction") {
        "negotiated" => negotiated::construct(problem, groups, observer, statistics),
        _ => paper::Construction::new(problem, groups, observer)?.run(statistics),
    }
}
