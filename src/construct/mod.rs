//! The two ways to build a first plan: the paper's heuristic, and the negotiated construction of `ch-plus`.

mod negotiated;
pub mod paper;

use crate::engine::{Groups, Observer, Problem, Result, SolveError, Statistics, timed};
use crate::network::Failure;
use crate::plan::Plan;

/// Builds a plan in the way that the settings choose, on the current rayon pool. Also gives the failure for which each
/// of its lightpaths was lit.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<(Plan, Vec<Failure>)> {
    let groups = timed(&mut statistics.seconds.preparation, || Groups::aggregate(problem))?;
    statistics.groups = groups.count();
    if problem.settings.text("construction") == "negotiated" {
        match negotiated::construct(problem, groups.clone(), observer, statistics) {
            Err(SolveError::OutOfWavelengths(_)) => {
                statistics.notes.push(
                    "negotiation ran out of wavelengths, so the paper's heuristic built the plan".into(),
                );
            }
            built => return built,
        }
    }
    paper::Construction::new(problem, groups, observer)?.run(statistics)
}
