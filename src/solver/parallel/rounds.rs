//! The paper's Algorithm 4.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use super::dealing::Dealing;
use super::finds::Finds;
use super::stopping::Stopping;
use super::worker::{Blocked, Worker};
use crate::plan::Row;
use crate::solver::backlog::Backlog;
use crate::solver::construction::Construction;
use crate::solver::sheet::Sheet;
use crate::solver::{Phase, SolveError};

/// For each worker: the second links that the sieve takes side by side, and the fewest scenarios that it leaves ready.
const SIFTED_AT_ONCE: usize = 8;
const LEAST_HAND: usize = 64;

/// Plans the backlog, and returns the rows of each worker and of the coordinator.
pub fn plan_in_rounds(
    run: &mut Construction<'_>,
    sheets: &[Sheet],
    backlog: &mut Backlog,
) -> Result<Vec<Vec<Row>>, SolveError> {
    let (dealing, mut stopping) = (Dealing::new(&run.problem.settings), Stopping::new(&run.problem.settings));
    let mut workers =
        (0..dealing.workers).map(|_| Worker::new(&run.router, sheets)).collect::<Result<Vec<_>, _>>()?;
    let mut coordinator = Worker::new(&run.router, sheets)?;
    let (mut blocked, mut planned): (Vec<Blocked>, usize) = (Vec::new(), 0);
    while !(backlog.is_empty() && blocked.is_empty()) {
        // The coordinator ends the last round, while the other threads sift the scenarios of the next one.
        backlog.catch_up(&run.draft.optical);
        let (pool, front) = (Arc::clone(&run.draft.pool), &mut *backlog);
        let wanted = (2 * planned).max(LEAST_HAND * dealing.workers);
        let (seconds, unplanned) = rayon::join(
            || {
                timed(|| {
                    blocked.drain(..).try_for_each(|scenario| coordinator.unblock(&mut run.draft, scenario))
                })
            },
            move || front.front(&pool, wanted, SIFTED_AT_ONCE * dealing.workers),
        );
        run.statistics.seconds.level2_serial += seconds?;
        let start = Instant::now();
        Finds::pool_all(vec![&mut coordinator.finds], run.draft.pool_mut());
        run.statistics.seconds.level2_serial += start.elapsed().as_secs_f64();

        let plan = |(index, worker): (usize, &mut Worker<'_, '_>)| {
            worker.plan(&run.draft, dealing.hand(unplanned, index), &stopping)
        };
        let reached: Vec<usize> =
            workers.par_iter_mut().enumerate().with_max_len(1).map(plan).collect::<Result<_, _>>()?;

        let start = Instant::now();
        Finds::pool_all(workers.iter_mut().map(|worker| &mut worker.finds).collect(), run.draft.pool_mut());
        blocked.extend(workers.iter_mut().flat_map(Worker::hand_over));
        blocked.sort_by_key(|scenario| scenario.turn);
        stopping.next_round();
        dealing.set_aside(unplanned, &reached);
        planned = reached.iter().sum();
        backlog.advance(planned);
        run.statistics.rounds += u64::from(planned > 0);
        run.statistics.seconds.level2_serial += start.elapsed().as_secs_f64();
        run.checkpoint(Phase::Level2, backlog.done, backlog.total)?;
    }
    workers.push(coordinator);
    workers.iter().for_each(|worker| worker.router.report(&mut run.statistics));
    Ok(workers.into_par_iter().map(Worker::into_rows).collect())
}

/// The seconds that `work` takes.
fn timed(work: impl FnOnce() -> Result<(), SolveError>) -> Result<f64, SolveError> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64())
}
