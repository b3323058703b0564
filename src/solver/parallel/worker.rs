//! The paper's Algorithm 5.

use super::finds::Finds;
use super::stopping::{Progress, Stopping};
use crate::plan::{GroupId, Move, RouteId, Row};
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

/// Plans scenarios on the lightpaths that are lit. Aligned so that no two workers share a cache line.
#[repr(align(128))]
pub struct Worker<'a, 'b> {
    pub router: Router<'a>,
    desk: Desk<'b>,
    finds: Finds,
    blocked: Vec<Blocked>,
    pub decisions: u64,
}

impl<'a, 'b> Worker<'a, 'b> {
    pub fn new(coordinator: &Router<'a>, sheets: &'b [Sheet]) -> Result<Self, SolveError> {
        let mut router = Router::new(coordinator.problem)?;
        router.ledger = coordinator.ledger.clone();
        Ok(Self {
            router,
            desk: Desk::new(sheets),
            finds: Finds::default(),
            blocked: Vec::new(),
            decisions: 0,
        })
    }

    /// Plans `scenarios` in turn until it is time to stop, and returns how many it reached.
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
        self.decisions += progress.decisions;
        stopping.worker_is_idle();
        Ok(progress.scenarios)
    }

    /// For a group that the pool cannot serve: one of this round's finds, or else a search that lights nothing.
    #[inline(never)]
    fn route_anew(&mut self, draft: &Draft, group: GroupId) -> Result<Option<RouteId>, SolveError> {
        let (router, scenario) = (&mut self.router, self.desk.scenario());
        let traffic = router.problem.traffic[group.index()];
        if router.problem.is_cut_off(group, scenario) {
            return Ok(Some(RouteId::CUT_OFF));
        }
        if router.shortlist != Shortlist::Nothing {
            let room = router.ledger.room();
            let fits = |route| {
                borrowed(route, draft.own(group)).all(|lightpath| room[lightpath.index()] >= traffic.volume)
            };
            if let Some((route, lightpaths)) =
                self.finds.survivors(traffic.pair, scenario).find(|&(_, route)| fits(route))
            {
                router.take(draft, group, lightpaths);
                return Ok(Some(route));
            }
        }
        let Some(path) = router.search(draft, group, scenario, &[], false)? else { return Ok(None) };
        let lightpaths = path.lit();
        router.take(draft, group, &lightpaths);
        Ok(Some(self.finds.add(draft, traffic.pair, lightpaths)))
    }

    /// Ends a round: pools the worker's finds, and gives up its blocked scenarios.
    pub fn hand_over(&mut self, draft: &mut Draft) -> Vec<Blocked> {
        self.finds.pool_into(draft);
        self.blocked.iter_mut().for_each(|blocked| self.finds.renumber(&mut blocked.exceptions));
        std::mem::take(&mut self.blocked)
    }

    pub fn into_rows(mut self) -> Vec<Row> {
        self.desk.rows.iter_mut().for_each(|row| self.finds.renumber(row.all_moves_mut()));
        self.desk.rows
    }
}
