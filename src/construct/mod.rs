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
    let (start, before) = (Instant::now(), statistics.clone());
    let built = construct_once(problem, observer, statistics);
    if matches!(built, Err(SolveError::OutOfWavelengths(_)))
        && problem.settings.switch("fallback")
        && let Some(paper) =
            problem.with_defaults(FAST.iter().map(|&(key, _)| key).filter(|&key| key != "fallback"))?
    {
        // Of the first attempt only the time counts, as preparation.
        *statistics = before;
        statistics.seconds.preparation += start.elapsed().as_secs_f64();
        let note = "the wavelengths ran out, so fallback=true built the plan again with the paper's choices";
        statistics.notes.push(note.into());
        let (plan, lit_for) = construct_once(&paper, observer, statistics)?;
        return Ok((Plan { settings: problem.settings.clone(), ..plan }, lit_for));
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
