//! The outer loop: moves on the critical scenarios, then a sweep of all, until the budget is spent.

use super::budget::Budget;
use super::checkpoint::Checkpoint;
use super::moves::MoveSelector;
use super::replan::Replanner;
use super::short_backups::shorten_backups;
use crate::engine::{Observer, Phase, Planner, Problem, Result, SolveError, Statistics};
use crate::network::{Events, Failure};
use crate::plan::Plan;

/// The work between two looks at the clock, which is a few milliseconds, and what drawing a move counts as.
const STRETCH: u64 = 16_000;
const WORK_OF_DRAW: u64 = 125;
/// The moves of an epoch do this many times the work of a sweep, but use at most this share of the budget that is left.
/// So the last epochs are short, and their sweeps light little.
const MOVES_TO_SWEEP: u64 = 8;
const SHARE_OF_REST: f64 = 0.35;
/// The share of the time that is kept for shorter backups. Where moves are counted, they get that share of the moves'
/// work, and enough for a small network on top.
const SHORTENING_SHARE: f64 = 0.06;
const SHORTENING_WORK: u64 = 1_000_000;

struct Epochs<'e> {
    budget: Budget,
    observer: &'e dyn Observer,
    /// The lightpaths of the best plan.
    fewest: usize,
    /// What the last sweep took.
    sweep_seconds: f64,
    sweep_work: u64,
    /// The work of all moves and sweeps.
    work: u64,
    /// The share of the budget at which they end.
    end: f64,
}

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
    let (floor, before) = (floor(), statistics.seconds.total());
    // Until a sweep has been timed, the construction's stands in for it, or for a saved plan a guess from its size.
    let exceptions: usize = plan.doubles.rows.iter().map(|row| row.all_moves().len()).sum();
    let sweep_seconds = statistics.seconds.level2.max(1e-6 * exceptions as f64);
    let kept_seconds = if problem.wants_short_routes() { SHORTENING_SHARE * budget.seconds } else { 0.0 };
    let mut epochs = Epochs {
        end: 1.0 - budget.share_of(kept_seconds),
        work: 0,
        budget,
        observer,
        fewest: plan.lightpaths.len(),
        sweep_seconds,
        sweep_work: 3 * exceptions as u64,
    };
    let (mut selector, mut current) =
        (MoveSelector::new(problem)?, Checkpoint::first(problem, plan, &lit_for));
    // `None` while the current plan is the best.
    let mut best: Option<Plan> = None;
    while epochs.fewest as u64 > floor && !current.plan.groups.is_empty() && epochs.may_go_on(1.3) {
        let mut changing = current.resume(problem)?;
        epochs.make_moves(&mut selector, &mut changing)?;
        let swept = epochs.sweep(&current, &mut changing)?;
        changing.negotiator.report(statistics);
        epochs.work += changing.negotiator.work();
        let Some(next) = swept else { continue };
        statistics.sweeps += 1;
        let last = std::mem::replace(&mut current, next);
        let count = current.plan.lightpaths.len();
        if count < epochs.fewest {
            statistics.trace.push((before + epochs.budget.elapsed(), count));
        }
        // Only a gain is worth changing the backup routes of an earlier plan.
        let is_best = count < epochs.fewest || (count == epochs.fewest && problem.precedent.is_none());
        best = if is_best { None } else { best.or(Some(last.plan)) };
        epochs.fewest = epochs.fewest.min(count);
    }
    if statistics.sweeps == 0 && epochs.fewest as u64 > floor && !observer.interrupted() {
        let seconds = (3.0 * epochs.sweep_seconds).ceil().max(1.0);
        statistics.notes.push(format!(
            "the budget was too short to improve a plan of this size; give it {seconds} s or more"
        ));
    }
    let plan = epochs.shorten(problem, best.unwrap_or(current.plan), &current.events)?;
    statistics.seconds.improvement = epochs.budget.elapsed();
    statistics.trace.push((statistics.seconds.total(), epochs.fewest));
    selector.report(statistics);
    Ok(plan)
}

impl Epochs<'_> {
    /// Shows the progress, and says whether the budget has anything left beyond the time of so many `sweeps`.
    fn may_go_on(&self, sweeps: f64) -> bool {
        self.show_progress();
        self.budget.used() + sweeps * self.budget.share_of(self.sweep_seconds) < self.end
            && !self.observer.interrupted()
    }

    fn show_progress(&self) {
        self.observer.progress(
            Phase::Improvement,
            (1000.0 * self.budget.used().min(1.0)) as u64,
            1000,
            self.fewest,
        );
    }

    /// Makes one epoch's moves.
    fn make_moves(&mut self, selector: &mut MoveSelector, plan: &mut Replanner<'_>) -> Result<()> {
        let until = self.budget.used() + SHARE_OF_REST * (self.end - self.budget.used());
        let (work_before, moves_before) = (plan.negotiator.work(), self.budget.moves_made);
        let mut work = 0;
        while self.may_go_on(1.1) {
            let next_look = work + STRETCH;
            while work < next_look && self.budget.has_moves_left() {
                selector.make_move(plan)?;
                self.budget.moves_made += 1;
                work = plan.negotiator.work() - work_before
                    + WORK_OF_DRAW * (self.budget.moves_made - moves_before);
            }
            if work >= MOVES_TO_SWEEP * self.sweep_work
                || (self.budget.used() > until && 2 * work >= self.sweep_work)
            {
                break;
            }
        }
        Ok(())
    }

    /// The best plan with shorter backups, as far as the settings ask for that and the budget allows.
    fn shorten(&mut self, problem: &Problem<'_>, plan: Plan, events: &Events) -> Result<Plan> {
        let most_work = SHORTENING_WORK + (SHORTENING_SHARE * self.work as f64) as u64;
        let may_go_on =
            |work| self.budget.allows(self.sweep_seconds, work <= most_work) && !self.observer.interrupted();
        if !(problem.wants_short_routes() && may_go_on(0)) {
            return Ok(plan);
        }
        match shorten_backups(problem, (&plan, events), may_go_on, self) {
            Ok(shorter) if shorter.lightpaths.len() <= self.fewest => {
                self.fewest = shorter.lightpaths.len();
                Ok(shorter)
            }
            Ok(_) | Err(SolveError::Interrupted | SolveError::OutOfWavelengths(_)) => Ok(plan),
            Err(error) => Err(error),
        }
    }

    /// The next checkpoint; `None` if the sweep was called off or ran out of wavelengths.
    fn sweep(&mut self, last: &Checkpoint, plan: &mut Replanner<'_>) -> Result<Option<Checkpoint>> {
        let start = self.budget.elapsed();
        match last.sweep(plan, self) {
            Ok((next, work)) => {
                (self.sweep_seconds, self.sweep_work) = (self.budget.elapsed() - start, work);
                Ok(Some(next))
            }
            Err(SolveError::Interrupted | SolveError::OutOfWavelengths(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// A sweep shows as part of the improvement, and may run a little over the budget.
impl Observer for Epochs<'_> {
    fn progress(&self, _: Phase, _: u64, _: u64, _: usize) {
        self.show_progress();
    }

    fn interrupted(&self) -> bool {
        self.observer.interrupted() || self.budget.is_overdrawn()
    }
}
