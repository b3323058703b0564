//! The local search: moves on the critical scenarios, then a full pass, until the budget is spent.

use rayon::prelude::*;

use super::budget::Budget;
use super::checkpoint::Checkpoint;
use super::mover::{Mover, Saving};
use super::moves::MoveSelector;
use crate::engine::{Observer, Phase, Planner, Problem, Result, SolveError, Statistics};
use crate::plan::Plan;
use crate::strategy::improvement::Stage;

/// The work between two looks at the clock, which is a few milliseconds.
const STRETCH: u64 = 16_000;
/// Threads wait for each other after each stretch, so they take longer ones where a full pass has the work of more than so
/// many.
const MOST_STRETCHES: u64 = 64;
/// The moves of an epoch do the work of a full pass, and go on while they save a lightpath in this part of it.
const PARTS_WITHOUT_GAIN: u64 = 8;
/// They use at most this share of the budget that is left. So the last epochs are short, and light little.
const SHARE_OF_REST: f64 = 0.35;
/// Nothing tells how long the first epoch's level-1 routes will take to make way. They hurry once the time is down to so many
/// of the construction's full passes, since an epoch that does not end gains nothing.
const FULL_PASSES_IN_RESERVE: f64 = 2.5;

/// From the routes that the plan stores for level 2.
pub fn guess_full_pass_work(plan: &Plan) -> u64 {
    8 * plan.doubles.rows.iter().map(|row| row.all_moves().len() as u64).sum::<u64>()
}

pub struct Epochs<'e> {
    pub budget: Budget,
    pub observer: &'e dyn Observer,
    /// The run's time when improvement began.
    pub started: f64,
    /// The lightpaths of the best plan, and a lower bound on them.
    pub fewest: usize,
    pub floor: u64,
    /// What the last full pass took, or a guess.
    pub full_pass_seconds: f64,
    pub full_pass_work: u64,
    /// What the construction's took, or a guess, until an epoch has ended.
    pub first_pass_seconds: Option<f64>,
    /// The work of all moves and full passes.
    pub work: u64,
    /// The share of the budget at which they end.
    pub end: f64,
}

impl Epochs<'_> {
    /// The best plan that it finds from `current` on.
    pub fn run(
        &mut self,
        problem: &Problem<'_>,
        mut current: Checkpoint,
        round: usize,
        statistics: &mut Statistics,
    ) -> Result<Plan> {
        let mut selectors = MoveSelector::for_threads(problem, Stage::LocalSearch, round)?;
        // `None` while the current plan is the best.
        let mut best: Option<Plan> = None;
        while selectors[0].has_moves() && self.may_go_on(1.3) {
            let Some(next) = self.epoch(problem, &current, &mut selectors, statistics)? else { continue };
            let last = std::mem::replace(&mut current, next);
            self.note(&current.plan, statistics);
            let [count, fewest] =
                [&current.plan, best.as_ref().unwrap_or(&last.plan)].map(|plan| plan.lightpaths.len());
            // Only a gain is worth changing the backup routes of an earlier plan.
            let is_best = count < fewest || (count == fewest && problem.precedent.is_none());
            best = if is_best { None } else { best.or(Some(last.plan)) };
        }
        selectors.iter().for_each(|selector| selector.report(statistics));
        Ok(best.unwrap_or(current.plan))
    }

    /// Takes note of a valid plan, which may be the best so far.
    pub fn note(&mut self, plan: &Plan, statistics: &mut Statistics) {
        if plan.lightpaths.len() < self.fewest {
            self.fewest = plan.lightpaths.len();
            statistics.trace.push((self.started + self.budget.elapsed(), self.fewest));
        }
    }

    /// Whether it is for lack of time that no epoch can follow.
    pub fn is_out_of_time(&self) -> bool {
        self.fewest as u64 > self.floor
            && !self.observer.interrupted()
            && !self.budget.allows(2.0 * self.full_pass_seconds, true)
    }

    /// Gives the next checkpoint, unless the full pass is called off or runs out of wavelengths.
    fn epoch(
        &mut self,
        problem: &Problem<'_>,
        last: &Checkpoint,
        selectors: &mut [MoveSelector],
        statistics: &mut Statistics,
    ) -> Result<Option<Checkpoint>> {
        let movers = selectors.par_iter_mut().map(|selector| Ok(Mover::new(last.resume(problem)?, selector)));
        let mut movers = movers.collect::<Result<Vec<_>>>()?;
        self.make_moves(&mut movers)?;
        movers.sort_by_key(Mover::lit);
        movers.drain(1..).for_each(|other| other.plan.negotiator.report(statistics));
        let (plan, start) = (&mut movers[0].plan, self.budget.elapsed());
        let reserve = self.first_pass_seconds.map(|seconds| FULL_PASSES_IN_RESERVE * seconds);
        let has_time = || reserve.is_none_or(|seconds| self.budget.allows(seconds, true));
        let ended = SolveError::unless_called_off(last.end_epoch(plan, &has_time, self))?;
        if let Some((_, work)) = &ended {
            (self.full_pass_seconds, self.full_pass_work) = (self.budget.elapsed() - start, *work);
            self.first_pass_seconds = None;
            statistics.sweeps += 1;
        }
        self.work += plan.negotiator.work();
        plan.negotiator.report(statistics);
        Ok(ended.map(|(next, _)| next))
    }

    /// Shows the progress, and says whether the budget has anything left beyond the time of so many `full_passes`.
    pub fn may_go_on(&self, full_passes: f64) -> bool {
        self.budget.show(self.observer, self.fewest);
        self.budget.used() + full_passes * self.budget.share_of(self.full_pass_seconds) < self.end
            && self.fewest as u64 > self.floor
            && !self.observer.interrupted()
    }

    fn make_moves(&mut self, movers: &mut [Mover<'_, '_>]) -> Result<()> {
        let until = self.budget.used() + SHARE_OF_REST * (self.end - self.budget.used());
        let (threads, moves_before) = (movers.len() as u64, self.budget.moves_made);
        let stretch = if threads == 1 { STRETCH } else { STRETCH.max(self.full_pass_work / MOST_STRETCHES) };
        let fewest = |movers: &[Mover<'_, '_>]| movers.iter().map(Mover::lit).min();
        let (mut savings, mut work, mut last_gain) = (Vec::<Vec<Saving>>::new(), 0, 0);
        while self.may_go_on(1.1) {
            let (next_look, lit) = (work / threads + stretch, fewest(movers));
            let draws = self.budget.moves_left().div_ceil(threads);
            let found = movers.par_iter_mut().enumerate().map(|(thread, mover)| {
                let others = savings.iter().enumerate().filter(|&(other, _)| other != thread);
                others.flat_map(|(_, savings)| savings).try_for_each(|saving| mover.adopt(saving))?;
                mover.draw_until(next_look, draws)
            });
            savings = found.collect::<Result<_>>()?;
            self.budget.moves_made = moves_before + movers.iter().map(|it| it.draws).sum::<u64>();
            work = movers.iter().map(Mover::work).sum();
            last_gain = if fewest(movers) < lit { work } else { last_gain };
            let is_stalled =
                work >= self.full_pass_work && PARTS_WITHOUT_GAIN * (work - last_gain) >= self.full_pass_work;
            if is_stalled || (self.budget.used() > until && 4 * work >= self.full_pass_work) {
                break;
            }
        }
        Ok(())
    }
}

/// A full pass shows as part of the improvement, and may run a little over the budget.
impl Observer for Epochs<'_> {
    fn progress(&self, _: Phase, _: u64, _: u64, _: usize) {
        self.budget.show(self.observer, self.fewest);
    }

    fn interrupted(&self) -> bool {
        self.observer.interrupted() || self.budget.is_overdrawn()
    }
}
