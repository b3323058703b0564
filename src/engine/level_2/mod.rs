//! A *full pass* plans all level-2 scenarios: one after the other, in the rounds of the paper's Algorithm 4, or by rows.

mod backups;
mod batch_reuse;
mod by_rows;
mod dealing;
mod lanes;
mod queue;
pub mod schedule;
mod screening;
mod stopping;
pub mod worker;

use rayon::prelude::*;

use self::backups::Backups;
use self::batch_reuse::BatchReuse;
use self::by_rows::ByRows;
use self::dealing::Dealing;
use self::lanes::Tables;
use self::queue::ScenarioQueue;
use self::schedule::Schedule;
use self::stopping::Stopping;
use self::worker::{Blocked, Hints, Worker};
use super::error::Result;
use super::observer::{Observer, Phase, check_in};
use super::planner::{Guarantee, Planner};
use super::state::PlanState;
use super::statistics::{Statistics, timed};
use crate::network::EventId;
use crate::plan::{Doubles, Row};

/// On one thread: the scenarios between two looks at the observer.
const STRETCH: usize = 32;
/// For each worker: the fewest scenarios that are made ready for a round, and the rows that batch reuse takes at once.
const LEAST_HAND: usize = 64;
const ROWS_AT_ONCE: usize = 8;

/// One full pass of a state whose working and level-1 routes are planned.
pub struct FullPass<'s, 'a> {
    pub state: &'s mut PlanState<'a>,
    pub hints: Hints<'s>,
    pub observer: &'s dyn Observer,
    /// It gets the counts of the full pass and its workers, but not those of the planner that is given.
    pub statistics: &'s mut Statistics,
}

impl FullPass<'_, '_> {
    /// Gives the routes of all level-2 scenarios, and the work of all planners. `planner` lights what the scenarios need.
    pub fn run<P: Planner>(mut self, planner: &mut P, schedule: &mut Schedule) -> Result<(Doubles, u64)> {
        let (work_before, backups, guarantee) =
            (planner.work(), Backups::new(self.state), self.guarantee(planner));
        let scenarios = schedule.doubles(self.state, &backups, guarantee)?;
        let wants_passes = self.state.index.is_some() && self.state.problem.settings.switch("sieve");
        let tables = wants_passes.then(|| Tables::new(self.state, &backups, guarantee)).flatten();
        let batch = tables.map(|tables| BatchReuse::new(tables, &scenarios));
        let mut queue = ScenarioQueue::new(scenarios, batch);
        planner.scenario().pool_finds(self.state);
        let (mut rows, workers_work) = match self.count_workers(&queue) {
            1 => (self.in_turn(planner, &mut queue)?, 0),
            threads => {
                let workers = (0..threads).map(|_| planner.for_worker(self.state.problem));
                let mut workers = workers.collect::<Result<Vec<P>, _>>()?;
                let rows = self.in_rounds(planner, &mut workers, &mut queue)?;
                workers.iter().for_each(|worker| worker.report(self.statistics));
                (rows, workers.iter().map(P::work).sum())
            }
        };
        self.statistics.decisions += queue.total;
        self.statistics.sifted += queue.batched;
        rows.extend(queue.into_rows());
        Ok((self.gather(rows), planner.work() - work_before + workers_work))
    }

    /// The same by rows. Where their passes cannot stand in for the planner, it leaves a note and does as [`FullPass::run`].
    pub fn run_by_rows<P: Planner>(self, planner: &mut P, schedule: &mut Schedule) -> Result<Doubles> {
        let guarantee = self.guarantee(planner);
        let backups = guarantee.is_complete().then(|| Backups::new(self.state));
        let Some(tables) = backups.as_ref().and_then(|backups| Tables::new(self.state, backups, guarantee))
        else {
            let reason = match (&self.state.earlier, backups) {
                (Some(_), _) => "the routes of the earlier plan come first",
                (None, Some(_)) => "the network or its capacity is too large",
                (None, None) => "the reuse strategy declares no choice, or the group order is not fixed",
            };
            self.statistics.notes.push(format!("level2=rows was not applied: {reason}"));
            return Ok(self.run(planner, schedule)?.0);
        };
        planner.scenario().pool_finds(self.state);
        self.state.index_pool();
        let coordinator = Worker::new(self.state, planner, self.hints);
        let rows =
            ByRows::new(tables).run(self.state, coordinator, schedule, self.observer, self.statistics)?;
        Ok(self.gather(rows))
    }

    /// One for each thread, unless so little is to be done that they would get in each other's way.
    fn count_workers(&mut self, queue: &ScenarioQueue<'_>) -> usize {
        let (threads, each) =
            (self.state.problem.threads(), self.state.problem.settings.integer("worker_decisions"));
        let useful = queue.total.checked_div(each as u64).filter(|_| queue.has_batch_reuse());
        let workers = useful.map_or(threads, |useful| threads.min(useful as usize).max(1));
        if workers < threads {
            self.statistics.notes.push(format!(
                "the network is small, so level 2 ran as with threads={workers}; worker_decisions=0 would use all {threads}"
            ));
        }
        workers
    }

    /// Earlier routes come before whatever the planner would do.
    fn guarantee(&self, planner: &impl Planner) -> Guarantee {
        if self.state.earlier.is_some() { Guarantee::Nothing } else { planner.guarantee() }
    }

    fn gather(&self, rows: Vec<(EventId, Row)>) -> Doubles {
        let events = &self.state.events;
        Doubles::gather(
            EventId::all(events.count()).map(|event| events.representative(event)).collect(),
            rows,
        )
    }

    /// Lines 12 to 14 of Algorithm 1.
    fn in_turn<P: Planner>(
        &mut self,
        planner: &mut P,
        queue: &mut ScenarioQueue<'_>,
    ) -> Result<Vec<(EventId, Row)>> {
        let mut worker = Worker::new(self.state, planner, self.hints);
        while !queue.is_empty() {
            queue.catch_up(self.state);
            let front = queue.front(self.state.index.as_deref(), STRETCH, 1);
            let count = front.len().min(STRETCH);
            for &pending in &front[..count] {
                worker.plan(self.state, pending)?;
                worker.planner.scenario().pool_finds(self.state);
            }
            queue.advance(count);
            self.check_in(queue)?;
        }
        Ok(worker.into_rows())
    }

    /// Algorithm 4: workers plan what they can on the lit lightpaths, and the coordinator what they were blocked at.
    fn in_rounds<P: Planner>(
        &mut self,
        coordinator: &mut P,
        workers: &mut [P],
        queue: &mut ScenarioQueue<'_>,
    ) -> Result<Vec<(EventId, Row)>> {
        let settings = &self.state.problem.settings;
        let (dealing, mut stopping) = (Dealing::new(settings, workers.len()), Stopping::new(settings));
        let mut coordinator = Worker::new(self.state, coordinator, self.hints);
        let mut workers: Vec<_> =
            workers.iter_mut().map(|planner| Worker::new(self.state, planner, self.hints)).collect();
        let (mut blocked, mut reached_in_all): (Vec<Blocked>, usize) = (Vec::new(), 0);
        while !(queue.is_empty() && blocked.is_empty()) {
            let (state, serial) = (&mut *self.state, &mut self.statistics.seconds.level2_serial);

            // Line 8 for the last round. Meanwhile the other threads make the front of the queue ready for this one.
            queue.catch_up(state);
            let (index, waiting) = (state.index.clone(), &mut *queue);
            let wanted = (2 * reached_in_all).max(LEAST_HAND * dealing.workers);
            let (unblocked, front) = rayon::join(
                || timed(serial, || coordinator.plan_blocked(state, blocked)),
                move || waiting.front(index.as_deref(), wanted, ROWS_AT_ONCE * dealing.workers),
            );
            unblocked?;
            timed(serial, || coordinator.planner.scenario().pool_finds(state));

            // Lines 5 and 6.
            let turns = workers.par_iter_mut().enumerate().with_max_len(1);
            let reached =
                turns.map(|(index, worker)| worker.plan_on_lit(state, dealing.hand(front, index), &stopping));
            let reached: Vec<usize> = reached.collect::<Result<_, _>>()?;

            // Lines 7 and 9.
            blocked = timed(serial, || collect_blocked(state, &mut workers));
            dealing.set_aside(front, &reached);
            reached_in_all = reached.iter().sum();
            queue.advance(reached_in_all);
            stopping.next_round();
            self.statistics.rounds += u64::from(reached_in_all > 0);
            self.check_in(queue)?;
        }
        workers.push(coordinator);
        Ok(workers.into_par_iter().flat_map_iter(Worker::into_rows).collect())
    }

    fn check_in(&self, queue: &ScenarioQueue<'_>) -> Result<()> {
        check_in(self.observer, Phase::Level2, [queue.done, queue.total], self.state.network.lit().len())
    }
}

/// Pools the workers' new routes, and gives their blocked scenarios in the order in which they were dealt.
fn collect_blocked<P: Planner>(state: &mut PlanState<'_>, workers: &mut [Worker<'_, P>]) -> Vec<Blocked> {
    let mut blocked: Vec<Blocked> = workers.iter_mut().flat_map(|worker| worker.hand_over(state)).collect();
    blocked.sort_by_key(|scenario| scenario.turn);
    blocked
}
