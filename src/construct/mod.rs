//! The two ways to build a first plan: the paper's heuristic, and the negotiated construction of `ch-plus`.

mod lookahead;
mod negotiated;
pub mod paper;

use std::time::Instant;

use crate::engine::{Groups, Observer, Problem, Result, SolveError, Statistics, timed};
use crate::network::Failure;
use crate::plan::Plan;
use crate::settings::FAST;

/// Builds a plan in the way that the settings choose, on the current rayon pool. Also gives the failure for which each
/// of its lightpaths was lit.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<(Plan, Vec<Failure>)> {
    let start = Instant::now();
    let prepared = statistics.seconds.total();
    match construct_once(problem, observer, statistics) {
        Err(SolveError::OutOfWavelengths(_)) if problem.settings.switch("fallback") => {
            let paper = problem.with_defaults(FAST.iter().map(|&(key, _)| key))?;
            // What the first attempt has not timed, such as the phase in which it failed, counts as preparation.
            statistics.seconds.preparation +=
                prepared + start.elapsed().as_secs_f64() - statistics.seconds.total();
            statistics.notes.push(
                "the wavelengths ran out, so fallback=true built the plan again with the paper's choices"
                    .into(),
            );
            let (plan, lit_for) = construct_once(&paper, observer, statistics)?;
            Ok((Plan { settings: problem.settings.clone(), ..plan }, lit_for))
        }
        built => built,
    }
}

fn construct_once(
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
