//! The stages of improvement, within one budget: rounds of a redesign and a local search, and then shorter backup routes.

use super::budget::Budget;
use super::checkpoint::Checkpoint;
use super::epochs::{Epochs, guess_full_pass_work};
use super::redesign_stage::redesign;
use super::short_backups::shorten_backups;
use crate::engine::{Observer, Problem, Result, SolveError, Statistics};
use crate::network::Failure;
use crate::plan::Plan;

/// The share of the time that is kept for shorter backups. Where moves are counted, they get that share of the moves'
/// work, and enough for a small network on top.
const SHORTENING_SHARE: f64 = 0.06;
const SHORTENING_WORK: u64 = 1_000_000;
/// What a step of work is taken to last, until a full pass has been timed.
const SECONDS_A_STEP: f64 = 1.25e-7;
/// A round is the last unless the budget holds it so many times over.
const ROOM_FOR_A_ROUND: f64 = 1.8;
/// A redesign has no plan until it ends. So that an interrupted run gains too, the local search goes first for the time of so
/// many full passes, if that is no more than this share of the budget.
const HEAD_START_FULL_PASSES: f64 = 20.0;
const MOST_HEAD_START: f64 = 0.02;

/// Improves a valid plan for as long as the settings say, or until it has `floor()` lightpaths, and returns the best one.
/// `lit_for` has the failure for which each lightpath was lit, or is empty.
pub fn improve(
    problem: &Problem<'_>,
    (plan, lit_for): (Plan, Vec<Failure>),
    floor: impl FnOnce() -> u64,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Plan> {
    let Some(budget) = Budget::new(&problem.settings) else { return Ok(plan) };
    let full_pass_work = guess_full_pass_work(&plan);
    let kept_seconds = if problem.wants_short_routes() { SHORTENING_SHARE * budget.seconds } else { 0.0 };
    // Until a full pass has been timed, the construction's stands in for it, or for a saved plan a guess from its size.
    let full_pass_seconds = statistics.seconds.level2.max(SECONDS_A_STEP * full_pass_work as f64);
    let mut epochs = Epochs {
        end: 1.0 - budget.share_of(kept_seconds),
        budget,
        observer,
        started: statistics.seconds.total(),
        fewest: plan.lightpaths.len(),
        floor: floor(),
        full_pass_seconds,
        first_pass_seconds: Some(full_pass_seconds),
        full_pass_work,
        work: 0,
    };
    let given = epochs.fewest;
    let plan = in_rounds(problem, (plan, lit_for), &mut epochs, statistics)?;
    if statistics.sweeps == 0 && epochs.fewest == given && epochs.is_out_of_time() {
        let seconds = (6.0 * epochs.full_pass_seconds).ceil().max(1.0);
        statistics.notes.push(format!(
            "the budget was too short to improve a plan of this size; give it {seconds} s or more"
        ));
    }
    let plan = shorten(problem, plan, &epochs)?;
    statistics.seconds.improvement = epochs.budget.elapsed();
    statistics.trace.push((statistics.seconds.total(), plan.lightpaths.len()));
    Ok(plan)
}

/// A redesign ends early where the budget is ample. Its local search then gets its due share, and the next round starts
/// from the best plan.
fn in_rounds(
    problem: &Problem<'_>,
    (mut best, mut lit_for): (Plan, Vec<Failure>),
    epochs: &mut Epochs<'_>,
    statistics: &mut Statistics,
) -> Result<Plan> {
    let (end, share) = (epochs.end, problem.settings.real("redesign"));
    let head_start = epochs.budget.share_of(HEAD_START_FULL_PASSES * epochs.full_pass_seconds.max(0.005));
    if share > 0.0 && epochs.budget.is_time() && head_start < MOST_HEAD_START && !best.groups.is_empty() {
        epochs.end = epochs.budget.used() + head_start;
        best = epochs.run(
            problem,
            Checkpoint::first(problem, best, &std::mem::take(&mut lit_for)),
            0,
            statistics,
        )?;
        epochs.end = end;
    }
    for round in 0.. {
        let start = epochs.budget.used();
        if !epochs.may_go_on(1.3) || best.groups.is_empty() {
            break;
        }
        let Some((plan, lit_for)) = redesign(problem, &best, epochs, round, statistics)? else {
            let first = Checkpoint::first(problem, best, if round == 0 { &lit_for } else { &[] });
            return epochs.run(problem, first, round, statistics);
        };
        let length = (epochs.budget.used() - start) / share;
        epochs.end = if start + ROOM_FOR_A_ROUND * length < end { start + length } else { end };
        let found = epochs.run(problem, Checkpoint::first(problem, plan, &lit_for), round, statistics)?;
        best = if found.lightpaths.len() < best.lightpaths.len() { found } else { best };
        if std::mem::replace(&mut epochs.end, end) == end {
            break;
        }
    }
    Ok(best)
}

/// The plan with shorter backups, as far as the settings ask for that and the budget allows.
fn shorten(problem: &Problem<'_>, plan: Plan, epochs: &Epochs<'_>) -> Result<Plan> {
    let most_work = SHORTENING_WORK + (SHORTENING_SHARE * epochs.work as f64) as u64;
    let may_go_on = |work| {
        epochs.budget.allows(epochs.full_pass_seconds, work <= most_work) && !epochs.observer.interrupted()
    };
    if !(problem.wants_short_routes() && may_go_on(0)) {
        return Ok(plan);
    }
    let shorter = shorten_backups(problem, &plan, may_go_on, epochs);
    Ok(SolveError::unless_called_off(shorter)?
        .filter(|shorter| shorter.lightpaths.len() <= plan.lightpaths.len())
        .unwrap_or(plan))
}
