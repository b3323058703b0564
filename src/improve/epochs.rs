//! The local search: moves on the critical scenarios, then a sweep of all, until the budget is spent.
//!
//! Where epochs are short, each thread makes one of its own from the same plan, and the best result goes on. Where they are
//! long, the threads share the sweep of one.

use rayon::prelude::*;

use super::budget::Budget;
use super::checkpoint::Checkpoint;
use super::layout::LayoutView;
use super::moves::MoveSelector;
use super::replan::Replanner;
use super::trial::attempt;
use crate::engine::{Negotiator, Observer, Phase, Planner, Problem, Result, SolveError, Statistics};
use crate::plan::Plan;
use crate::strategy::improvement::Stage;

/// The work between two looks at the clock, which is a few milliseconds, and what drawing a move counts as.
const STRETCH: u64 = 16_000;
const WORK_OF_DRAW: u64 = 125;
/// The moves of an epoch do the work of a sweep, and go on while they save a lightpath in this part of it.
const PARTS_WITHOUT_GAIN: u64 = 8;
/// They use at most this share of the budget that is left. So the last epochs are short, and their sweeps light little.
const SHARE_OF_REST: f64 = 0.35;
/// An epoch is short if it uses less than this share of the budget.
const SHORT_EPOCH: f64 = 0.04;

/// From the routes that the plan stores for level 2.
pub fn guess_sweep_work(plan: &Plan) -> u64 {
    8 * plan.doubles.rows.iter().map(|row| row.all_moves().len() as u64).sum::<u64>()
}

#[derive(Clone)]
pub struct Epochs<'e> {
    pub budget: Budget,
    pub observer: &'e dyn Observer,
    /// The run's time when improvement began.
    pub started: f64,
    /// The lightpaths of the best plan, and a lower bound on them.
    pub fewest: usize,
    pub floor: u64,
    /// What the last sweep took, or a guess.
    pub sweep_seconds: f64,
    pub sweep_work: u64,
    /// The work of all moves and sweeps.
    pub work: u64,
    /// The share of the budget at which they end.
    pub end: f64,
}

/// What one epoch comes to: the next checkpoint, unless its sweep was called off or ran out of wavelengths.
type Outcome = (Option<Checkpoint>, Negotiator);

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
        let (mut best, mut side_by_side): (Option<Plan>, _) = (None, 1);
        while selectors[0].has_moves() && self.may_go_on(1.3) {
            let before = self.budget.used();
            let next = self.best_epoch(problem, &current, &mut selectors[..side_by_side], statistics)?;
            let is_short = self.budget.used() - before < SHORT_EPOCH * side_by_side.min(2) as f64;
            side_by_side = if is_short { selectors.len() } else { 1 };
            let Some(next) = next else { continue };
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
            && !self.budget.allows(2.0 * self.sweep_seconds, true)
    }

    /// Makes an epoch with each selector, and gives the result with the fewest lightpaths.
    fn best_epoch(
        &mut self,
        problem: &Problem<'_>,
        current: &Checkpoint,
        selectors: &mut [MoveSelector],
        statistics: &mut Statistics,
    ) -> Result<Option<Checkpoint>> {
        let (count, start) = (selectors.len(), self.clone());
        let epoch = |selector| {
            let mut own = start.clone();
            own.epoch(current.resume(problem, problem.threads() / count)?, current, selector, count)
                .map(|it| (own, it))
        };
        let mut results = Vec::new();
        let mut moves = 0;
        for (own, (next, negotiator)) in selectors.par_iter_mut().map(epoch).collect::<Result<Vec<_>>>()? {
            negotiator.report(statistics);
            statistics.sweeps += u64::from(next.is_some());
            moves += own.budget.moves_made - start.budget.moves_made;
            *self = own;
            results.extend(next);
        }
        self.budget.moves_made = start.budget.moves_made + moves / count as u64;
        Ok(results.into_iter().min_by_key(|next| next.plan.lightpaths.len()))
    }

    /// Each move counts for all the epochs that run `side_by_side`.
    fn epoch(
        &mut self,
        mut plan: Replanner<'_>,
        last: &Checkpoint,
        selector: &mut MoveSelector,
        side_by_side: usize,
    ) -> Result<Outcome> {
        self.make_moves(selector, &mut plan, side_by_side as u64)?;
        let start = self.budget.elapsed();
        let swept = SolveError::unless_called_off(last.sweep(&mut plan, self))?;
        if let Some((_, work)) = &swept {
            (self.sweep_seconds, self.sweep_work) = (self.budget.elapsed() - start, *work);
        }
        self.work += plan.negotiator.work();
        Ok((swept.map(|(next, _)| next), plan.negotiator))
    }

    /// Shows the progress, and says whether the budget has anything left beyond the time of so many `sweeps`.
    pub fn may_go_on(&self, sweeps: f64) -> bool {
        self.budget.show(self.observer, self.fewest);
        self.budget.used() + sweeps * self.budget.share_of(self.sweep_seconds) < self.end
            && self.fewest as u64 > self.floor
            && !self.observer.interrupted()
    }

    fn make_moves(
        &mut self,
        selector: &mut MoveSelector,
        plan: &mut Replanner<'_>,
        counted: u64,
    ) -> Result<()> {
        let until = self.budget.used() + SHARE_OF_REST * (self.end - self.budget.used());
        let (work_before, mut draws, mut work, mut last_gain) = (plan.negotiator.work(), 0, 0, 0);
        while self.may_go_on(1.1) {
            let (next_look, lit) = (work + STRETCH, plan.state.network.lit().len());
            while work < next_look && self.budget.has_moves_left() {
                if let Some(proposal) = selector.draw(&LayoutView::new(&plan.state))?
                    && attempt(plan, &proposal, &mut selector.random)?
                {
                    selector.note_accepted(&proposal);
                }
                self.budget.moves_made += counted;
                draws += 1;
                work = plan.negotiator.work() - work_before + WORK_OF_DRAW * draws;
            }
            last_gain = if plan.state.network.lit().len() < lit { work } else { last_gain };
            let is_stalled =
                work >= self.sweep_work && PARTS_WITHOUT_GAIN * (work - last_gain) >= self.sweep_work;
            if is_stalled || (self.budget.used() > until && 4 * work >= self.sweep_work) {
                break;
            }
        }
        Ok(())
    }
}

/// A sweep shows as part of the improvement, and may run a little over the budget.
impl Observer for Epochs<'_> {
    fn progress(&self, _: Phase, _: u64, _: u64, _: usize) {
        self.budget.show(self.observer, self.fewest);
    }

    fn interrupted(&self) -> bool {
        self.observer.interrupted() || self.budget.is_overdrawn()
    }
}
