//! The paper's Algorithms 5 and 6: what a worker and the coordinator do in a round.

use super::finds::Finds;
use super::stopping::{Progress, Stopping};
use crate::plan::{GroupId, LightpathId, Move, RouteId, Row};
use crate::solver::doubles::Desk;
use crate::solver::ledger::{Load, borrowed};
use crate::solver::router::Router;
use crate::solver::sheet::Sheet;
use crate::solver::{Draft, SolveError};
use crate::strategy::ordering::Pending;
use crate::strategy::reuse::Shortlist;

/// A scenario that needs new lightpaths, as the worker left it.
pub struct Blocked {
    /// Its place among the worker's scenarios of the round.
    pub turn: usize,
    pub pending: Pending,
    pub load: Box<Load>,
    pub exceptions: Vec<Move>,
    /// With their usual routes.
    pub unplanned: Vec<Move>,
}

/// A thread's part in the rounds, which leave the pool as it is. Aligned so that no two workers share a cache line.
#[repr(align(128))]
pub struct Worker<'a, 'b> {
    pub router: Router<'a>,
    desk: Desk<'b>,
    pub finds: Finds,
    blocked: Vec<Blocked>,
}

impl<'a, 'b> Worker<'a, 'b> {
    /// `singles` has planned level 1.
    pub fn new(singles: &Router<'a>, sheets: &'b [Sheet]) -> Result<Self, SolveError> {
        let mut router = Router::new(singles.problem)?;
        router.ledger = singles.ledger.clone();
        Ok(Self { router, desk: Desk::new(sheets), finds: Finds::default(), blocked: Vec::new() })
    }

    /// Algorithm 5: plans `scenarios` on the lit lightpaths until it is time to stop, and returns how many it reached.
    pub fn plan<'s>(
        &mut self,
        draft: &Draft,
        scenarios: impl Iterator<Item = &'s Pending>,
        stopping: &Stopping,
    ) -> Result<usize, SolveError> {
        self.router.ledger.extend_to(draft.optical.lightpaths.len(), self.router.problem.capacity());
        let (mut progress, labels_before) = (Progress::default(), self.router.labels_made());
        let mut scenarios = scenarios.peekable();
        while let Some(&pending) = scenarios.next() {
            if let Some(&&next) = scenarios.peek() {
                self.desk.expect(&self.router, draft, next);
            }
            let mut agenda = self.desk.open(&mut self.router, draft, pending);
            let mut unplanned = Vec::new();
            while let Some(usual) = self.desk.next(&mut agenda, &mut self.router) {
                progress.lookups += 1;
                match self.router.reuse(draft, usual.group, self.desk.scenario())? {
                    Some(route) => self.desk.assign(usual, route),
                    None => match self.route_anew(draft, usual.group)? {
                        Some(route) => self.desk.assign(usual, route),
                        None => unplanned.push(usual),
                    },
                }
            }
            let is_blocked = !unplanned.is_empty();
            if is_blocked {
                let (load, exceptions) =
                    (self.router.ledger.load(), std::mem::take(&mut self.desk.exceptions));
                self.blocked.push(Blocked { turn: progress.scenarios, pending, load, exceptions, unplanned });
            }
            self.desk.close(&mut self.router);
            progress.scenarios += 1;
            progress.decisions += u64::from(pending.unplanned());
            (progress.labels, progress.routes) =
                (self.router.labels_made() - labels_before, self.finds.count());
            if stopping.after_scenario(&mut progress, is_blocked) {
                break;
            }
        }

        stopping.worker_is_idle();
        Ok(progress.scenarios)
    }

    /// Algorithm 6: goes on where a worker was blocked, and may light lightpaths.
    pub fn unblock(&mut self, draft: &mut Draft, blocked: Blocked) -> Result<(), SolveError> {
        self.router.ledger.take_load(&blocked.load);
        (self.desk.pending, self.desk.exceptions) = (blocked.pending, blocked.exceptions);
        for usual in blocked.unplanned {
            let (group, scenario) = (usual.group, self.desk.scenario());
            let route =
                match self.router.reuse(draft, group, scenario)?.or_else(|| self.reuse_find(draft, group)) {
                    Some(route) => route,
                    None => {
                        let lightpaths = self.router.light(draft, group, scenario, &[])?;
                        self.adopt(draft, group, lightpaths)
                    }
                };
            self.desk.assign(usual, route);
        }
        self.desk.exceptions.sort_unstable();
        self.desk.close(&mut self.router);
        Ok(())
    }

    /// For a group that the pool cannot serve: one of this round's finds, or else a search that lights nothing.
    #[inline(never)]
    fn route_anew(&mut self, draft: &Draft, group: GroupId) -> Result<Option<RouteId>, SolveError> {
        if self.router.problem.is_cut_off(group, self.desk.scenario()) {
            return Ok(Some(RouteId::CUT_OFF));
        }
        if let Some(route) = self.reuse_find(draft, group) {
            return Ok(Some(route));
        }
        let path = self.router.search(draft, group, self.desk.scenario(), &[], false)?;
        Ok(path.map(|path| self.adopt(draft, group, path.lit())))
    }

    /// The oldest of this round's finds that serves, with its bandwidth taken.
    fn reuse_find(&mut self, draft: &Draft, group: GroupId) -> Option<RouteId> {
        if self.router.shortlist == Shortlist::Nothing {
            return None;
        }
        let (traffic, room) = (self.router.problem.traffic[group.index()], self.router.ledger.room());
        let fits = |route| {
            borrowed(route, draft.own(group)).all(|lightpath| room[lightpath.index()] >= traffic.volume)
        };
        let (route, lightpaths) =
            self.finds.survivors(traffic.pair, self.desk.scenario()).find(|&(_, route)| fits(route))?;
        self.router.take(draft, group, lightpaths);
        Some(route)
    }

    /// Takes the bandwidth on a route from a search, and keeps it as a find.
    fn adopt(&mut self, draft: &Draft, group: GroupId, lightpaths: Vec<LightpathId>) -> RouteId {
        self.router.take(draft, group, &lightpaths);
        self.finds.add(draft, self.router.problem.traffic[group.index()].pair, lightpaths)
    }

    /// Gives up the blocked scenarios, once the finds are pooled.
    pub fn hand_over(&mut self) -> Vec<Blocked> {
        self.blocked.iter_mut().for_each(|blocked| self.finds.renumber(&mut blocked.exceptions));
        std::mem::take(&mut self.blocked)
    }

    pub fn into_rows(mut self) -> Vec<Row> {
        self.desk.rows.iter_mut().for_each(|row| self.finds.renumber(row.all_moves_mut()));
        self.desk.rows
    }
}
