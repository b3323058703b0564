//! The outer loop: moves on the critical scenarios, then a sweep of all, until the budget is spent.

use super::budget::Budget;
use super::crew::Crew;
use super::export::Checkpoint;
use super::knob;
use super::lighting::Lighting;
use super::sweep::sweep;
use crate::plan::Plan;
use crate::solver::problem::Problem;
use crate::solver::{Observer, Phase, SolveError, Statistics};

const SHIFT: u64 = 200_000;

/// Improves a plan for as long as the settings say, and returns the best valid one that it has seen.
pub fn improve(
    problem: &Problem<'_>,
    mut current: Checkpoint,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Plan, SolveError> {
    let Some(mut budget) = Budget::new(&problem.settings) else { return Ok(current.plan) };
    let (workers, before) = (problem.settings.integer("threads") as usize, statistics.seconds.total());
    let mut crew = Crew::new(problem)?;
    // `None` while the current plan is the best.
    let mut best: Option<Plan> = None;
    let mut fewest = current.plan.lightpaths.len();
    let mut sweep_seconds = statistics.seconds.level2;
    let mut sweep_work =
        40 * current.plan.doubles.rows.iter().map(|row| row.all_moves().len() as u64).sum::<u64>();
    while fewest > 0 && budget.used() + 1.2 * budget.share_of(sweep_seconds) < 1.0 && !observer.interrupted()
    {
        let report = |budget: &Budget| {
            observer.progress(Phase::Improvement, (1000.0 * budget.used().min(1.0)) as u64, 1000, fewest)
        };
        let t0 = budget.elapsed();
        let mut bench = current.resume(problem, Lighting::new(problem)?, knob("MEMORY", 4.0) as u32)?;
        let t1 = budget.elapsed();
        let left = 1.0 - budget.used();
        let ratio = knob("RATIO", 3.0) * if left < knob("TAIL", 0.15) { 0.3 } else { 1.0 };
        let end = bench.work() + ((ratio * sweep_work as f64) as u64).max(SHIFT);
        let mut idle = 0;
        while bench.work() + idle < end
            && budget.used() + 1.1 * budget.share_of(sweep_seconds) < 1.0
            && !observer.interrupted()
        {
            let w0 = bench.work();
            let made = crew.shift(&mut bench, SHIFT, budget.moves_left());
            if knob("WORK", 0.0) > 0.0 {
                budget.moves_made += bench.work() - w0;
            }
            budget.moves_made += made;
            idle += 1500 * made;
            report(&budget);
        }
        let (start, work, relaxed, cases) =
            (budget.elapsed(), bench.scene.work(), bench.state.lit.len(), bench.state.cases.len());
        let swept = sweep(&mut bench, Some(&current.plan), workers, |_, _, _| {
            report(&budget);
            !observer.interrupted() && !budget.is_overdrawn()
        });
        statistics.searches += bench.lighting.searcher.searches;
        statistics.labels += bench.lighting.searcher.labels_made;
        let Some(sweepers) = swept else { continue };
        sweep_work = sweepers.iter().map(|sweeper| sweeper.scene.work() - work).sum();
        if knob("WORK", 0.0) > 0.0 {
            budget.moves_made += sweep_work;
        }
        let last = std::mem::replace(
            &mut current,
            Checkpoint::of_sweep(&bench.state, &bench.scene.routes, sweepers),
        );
        sweep_seconds = budget.elapsed() - start;
        let count = current.plan.lightpaths.len();
        if knob("LOG", 0.0) > 0.0 {
            eprintln!(
                "epoch {} resume {:.2} moves {:.2} sweep {:.2} relaxed {relaxed} -> {count} cases {cases} -> {} routes {} groups {}",
                bench.state.epoch,
                t1 - t0,
                start - t1,
                sweep_seconds,
                bench.state.cases.len(),
                current.plan.routes.len(),
                current.plan.groups.len()
            );
        }
        if count < fewest {
            statistics.trace.push((before + budget.elapsed(), count));
        }
        best = if count <= fewest { None } else { best.or(Some(last.plan)) };
        fewest = fewest.min(count);
    }
    statistics.seconds.improvement = budget.elapsed();
    statistics.trace.push((statistics.seconds.total(), fewest));
    crew.report(statistics);
    Ok(best.unwrap_or(current.plan))
}
