//! What one thread does with level-2 scenarios: the paper's Algorithms 5 and 6.

use super::stopping::{Progress, Stopping};
use crate::engine::error::Result;
use crate::engine::planner::Planner;
use crate::engine::scenario::{OpenScenario, listed_in};
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::plan::{Move, Row};
use crate::strategy::ordering::Pending;

/// Is shown each scenario once it is open, and may name routes for its groups to prefer.
pub type Hints<'a> = &'a (dyn Fn(&mut OpenScenario) + Sync);

/// A scenario that needs new lightpaths, as a worker left it.
pub struct Blocked {
    /// Its place among the worker's scenarios of the round.
    pub turn: usize,
    pending: Pending,
    moves: Vec<Move>,
}

/// A planner, and the routes of the scenarios that it has finished. The coordinator is one too.
pub struct Worker<'a, P> {
    pub planner: &'a mut P,
    hints: Hints<'a>,
    /// By second event: the routes that differ from the usual ones, which are all that a plan stores.
    rows: Vec<Row>,
    exceptions: Vec<Move>,
    blocked: Vec<Blocked>,
}

impl<'a, P: Planner> Worker<'a, P> {
    pub fn new(state: &PlanState<'_>, planner: &'a mut P, hints: Hints<'a>) -> Self {
        let rows = vec![Row::default(); state.events.count()];
        Self { planner, hints, rows, exceptions: Vec::new(), blocked: Vec::new() }
    }

    /// Lines 12 to 14 of Algorithm 1, for one scenario. Its new routes stay among the finds, since others may be reading
    /// the pool.
    pub fn plan(&mut self, state: &mut PlanState<'_>, pending: Pending) -> Result<()> {
        self.open(state, pending);
        self.planner.route_all(state)?;
        self.close(state, pending);
        Ok(())
    }

    /// Algorithm 5: plans `scenarios` on the lit lightpaths until it is time to stop, and returns how many it reached.
    pub fn plan_on_lit<'s>(
        &mut self,
        state: &PlanState<'_>,
        scenarios: impl Iterator<Item = &'s Pending>,
        stopping: &Stopping,
    ) -> Result<usize> {
        let (mut progress, work_before) = (Progress::default(), self.planner.work());
        for &pending in scenarios {
            self.open(state, pending);
            self.planner.route_on_lit(state)?;
            let scenario = self.planner.scenario();
            let is_blocked = scenario.unplanned().next().is_some();
            progress.routes = scenario.finds.count();
            if is_blocked {
                self.blocked.push(Blocked {
                    turn: progress.scenarios,
                    pending,
                    moves: scenario.moves().to_vec(),
                });
            } else {
                self.close(state, pending);
            }
            progress.scenarios += 1;
            progress.work = self.planner.work() - work_before;
            if stopping.after_scenario(&mut progress, is_blocked) {
                break;
            }
        }
        stopping.worker_is_idle();
        Ok(progress.scenarios)
    }

    /// Algorithm 6: goes on where workers were blocked, and may light lightpaths.
    pub fn plan_blocked(&mut self, state: &mut PlanState<'_>, scenarios: Vec<Blocked>) -> Result<()> {
        for Blocked { pending, moves, .. } in scenarios {
            let scenario = self.planner.scenario();
            scenario.open(state, pending.failure());
            scenario.prefer(listed_in(&moves));
            scenario.take_preferred(state);
            self.planner.route_all(state)?;
            self.close(state, pending);
        }
        Ok(())
    }

    fn open(&mut self, state: &PlanState<'_>, pending: Pending) {
        let scenario = self.planner.scenario();
        scenario.open(state, pending.failure());
        debug_assert_eq!(scenario.moves().len(), pending.unplanned() as usize);
        (self.hints)(scenario);
    }

    fn close(&mut self, state: &PlanState<'_>, pending: Pending) {
        let [first, second] = pending.events();
        self.exceptions.clear();
        self.exceptions.extend(self.planner.scenario().exceptions(&state.singles[second.index()]));
        self.rows[second.index()].push(first, &self.exceptions);
    }

    /// Pools its finds, and gives up the blocked scenarios.
    pub fn hand_over(&mut self, state: &mut PlanState<'_>) -> Vec<Blocked> {
        self.planner.scenario().pool_finds(state);
        let finds = &self.planner.scenario().finds;
        self.blocked.iter_mut().for_each(|blocked| finds.resolve_all(&mut blocked.moves));
        std::mem::take(&mut self.blocked)
    }

    /// Its finds must be pooled.
    pub fn into_rows(mut self) -> Vec<(EventId, Row)> {
        let finds = &self.planner.scenario().finds;
        self.rows.iter_mut().for_each(|row| finds.resolve_all(row.all_moves_mut()));
        EventId::all(self.rows.len()).zip(self.rows).collect()
    }
}
