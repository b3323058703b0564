//! The paper's Algorithms 4 and 6.

use std::time::Instant;

use rayon::prelude::*;

use super::dealing::Dealing;
use super::stopping::Stopping;
use super::worker::{Blocked, Worker};
use crate::plan::Row;
use crate::solver::construction::Construction;
use crate::solver::doubles::Desk;
use crate::solver::{Phase, SolveError};
use crate::strategy::ordering::Pending;

/// Algorithm 4. The coordinator works at `desk`; the rows of each worker are returned.
pub fn plan_in_rounds<'a>(
    run: &mut Construction<'a>,
    desk: &mut Desk<'_>,
    mut scenarios: Vec<Pending>,
    decisions: u64,
) -> Result<Vec<Vec<Row>>, SolveError> {
    let dealing = Dealing::new(&run.problem.settings);
    let mut workers =
        (0..dealing.workers).map(|_| Worker::new(&run.router, desk.sheets)).collect::<Result<Vec<_>, _>>()?;
    let mut stopping = Stopping::new(&run.problem.settings);
    let mut unplanned = &mut scenarios[..];
    while !unplanned.is_empty() {
        let plan = |(index, worker): (usize, &mut Worker<'_, '_>)| {
            worker.plan(&run.draft, dealing.hand(unplanned, index), &stopping)
        };
        let reached = workers
            .par_iter_mut()
            .enumerate()
            .with_max_len(1)
            .map(plan)
            .collect::<Result<Vec<usize>, _>>()?;

        let start = Instant::now();
        let mut blocked: Vec<Blocked> =
            workers.iter_mut().flat_map(|worker| worker.hand_over(&mut run.draft)).collect();
        blocked.sort_by_key(|scenario| scenario.turn);
        blocked.into_iter().try_for_each(|scenario| plan_blocked(run, desk, scenario))?;
        stopping.next_round();
        unplanned = dealing.without(unplanned, &reached);
        run.statistics.rounds += 1;
        run.statistics.seconds.level2_serial += start.elapsed().as_secs_f64();
        run.checkpoint(Phase::Level2, workers.iter().map(|worker| worker.decisions).sum(), decisions)?;
    }
    workers.iter().for_each(|worker| worker.router.report(&mut run.statistics));
    Ok(workers.into_par_iter().map(Worker::into_rows).collect())
}

/// Algorithm 6: goes on where a worker was blocked, and may light lightpaths.
fn plan_blocked(run: &mut Construction<'_>, desk: &mut Desk<'_>, blocked: Blocked) -> Result<(), SolveError> {
    run.router.ledger.take_load(&blocked.load);
    (desk.pending, desk.exceptions) = (blocked.pending, blocked.exceptions);
    for usual in blocked.unplanned {
        let route = run.router.protect(&mut run.draft, usual.group, desk.scenario())?;
        desk.assign(usual, route);
    }
    desk.exceptions.sort_unstable();
    desk.close(&mut run.router);
    Ok(())
}
