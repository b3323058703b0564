//! The outer loop: moves on the critical scenarios, then a sweep of all, until the budget is spent.

use super::budget::Budget;
use super::checkpoint::Checkpoint;
use super::crew::Crew;
use super::sweep::sweep;
use super::trial::Bench;
use crate::plan::Plan;
use crate::solver::problem::Problem;
use crate::solver::{Observer, Phase, SolveError, Statistics};

/// The work between two looks at the clock: a few milliseconds.
const SHIFT: u64 = 200_000;
/// The moves of an epoch do this many times the work of a sweep, but use at most this share of the budget that is left.
/// So the last epochs are short, and their sweeps light little.
const MOVES_TO_SWEEP: u64 = 8;
const SHARE_OF_REST: f64 = 0.35;

struct Epochs<'e> {
    budget: Budget,
    observer: &'e dyn Observer,
    crew: Crew,
    /// The lightpaths of the best plan.
    fewest: usize,
    /// What the last sweep took.
    sweep_seconds: f64,
    sweep_work: u64,
}

/// Improves a plan for as long as the settings say, or until it has `floor()` lightpaths, and returns the best valid one.
pub fn improve(
    problem: &Problem<'_>,
    mut current: Checkpoint,
    floor: impl FnOnce() -> u64,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Plan, SolveError> {
    let Some(budget) = Budget::new(&problem.settings) else { return Ok(current.plan) };
    let (floor, before) = (floor(), statistics.seconds.total());
    let exceptions: usize = current.plan.doubles.rows.iter().map(|row| row.all_moves().len()).sum();
    let mut epochs = Epochs {
        budget,
        observer,
        crew: Crew::new(problem)?,
        fewest: current.plan.lightpaths.len(),
        // For a saved plan, a guess from its size stands in until a sweep has been timed.
        sweep_seconds: statistics.seconds.level2.max(1e-6 * exceptions as f64),
        sweep_work: 40 * exceptions as u64,
    };
    // `None` while the current plan is the best.
    let mut best: Option<Plan> = None;
    while epochs.fewest as u64 > floor && !problem.groups.is_empty() && epochs.may_go_on(1.3) {
        let mut bench = current.resume(problem)?;
        epochs.make_moves(&mut bench);
        let swept = epochs.sweep(&mut bench, &current.plan);
        bench.lighting.report(statistics);
        let Some(next) = swept else { continue };
        statistics.sweeps += 1;
        let last = std::mem::replace(&mut current, next);
        let count = current.plan.lightpaths.len();
        if count < epochs.fewest {
            statistics.trace.push((before + epochs.budget.elapsed(), count));
        }
        best = if count <= epochs.fewest { None } else { best.or(Some(last.plan)) };
        epochs.fewest = epochs.fewest.min(count);
    }
    if statistics.sweeps == 0 && epochs.fewest as u64 > floor && !observer.interrupted() {
        let seconds = (3.0 * epochs.sweep_seconds).ceil().max(1.0);
        statistics.notes.push(format!(
            "the budget was too short to improve a plan of this size; give it {seconds} s or more"
        ));
    }
    statistics.seconds.improvement = epochs.budget.elapsed();
    statistics.trace.push((statistics.seconds.total(), epochs.fewest));
    epochs.crew.report(statistics);
    Ok(best.unwrap_or(current.plan))
}

impl Epochs<'_> {
    /// Whether the budget has anything left beyond the time of so many `sweeps`.
    fn may_go_on(&self, sweeps: f64) -> bool {
        let used = self.budget.used();
        self.observer.progress(Phase::Improvement, (1000.0 * used.min(1.0)) as u64, 1000, self.fewest);
        used + sweeps * self.budget.share_of(self.sweep_seconds) < 1.0 && !self.observer.interrupted()
    }

    fn make_moves(&mut self, bench: &mut Bench<'_>) {
        let until = self.budget.used() + SHARE_OF_REST * (1.0 - self.budget.used());
        let mut work = 0;
        while self.may_go_on(1.1) {
            let shift = self.crew.shift(bench, SHIFT, self.budget.moves_left());
            self.budget.moves_made += shift.moves;
            work += shift.work;
            if work >= MOVES_TO_SWEEP * self.sweep_work
                || (self.budget.used() > until && 2 * work >= self.sweep_work)
            {
                break;
            }
        }
    }

    /// The plan of the bench's state; `None` if the sweep was called off or ran out of wavelengths.
    fn sweep(&mut self, bench: &mut Bench<'_>, last: &Plan) -> Option<Checkpoint> {
        let (start, work) = (self.budget.elapsed(), bench.scene.work());
        let sweepers = sweep(bench, Some(last), |_| {
            self.may_go_on(0.0) || !(self.observer.interrupted() || self.budget.is_overdrawn())
        })?;
        self.sweep_work = sweepers.iter().map(|sweeper| sweeper.scene.work() - work).sum();
        let next = Checkpoint::of_sweep(&bench.state, &bench.scene.routes, sweepers);
        self.sweep_seconds = self.budget.elapsed() - start;
        Some(next)
    }
}
