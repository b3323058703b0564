//! One level-2 scenario at a time: setting it up, and writing down its routes.

use super::backups::Backups;
use super::ledger::borrowed;
use super::router::Router;
use super::{Draft, SolveError};
use crate::network::{LinkId, Scenario};
use crate::plan::{Move, RouteId, Row};
use crate::strategy::ordering::Pending;
use crate::strategy::reuse::Shortlist;

/// The usual route of a group that has no level-1 route for the second link, so that any route is an exception.
const NO_USUAL: RouteId = RouteId(u32::MAX - 1);

/// A thread's open scenario, and the exceptions of those that it has closed.
pub struct Desk<'a> {
    pub backups: &'a Backups,
    pub pending: Pending,
    /// The groups that need a route, in order, each with its *usual* route: that of level 1 for the second link.
    pub unplanned: Vec<Move>,
    /// The groups that have got a route other than their usual one.
    pub exceptions: Vec<Move>,
    /// By second link.
    pub rows: Vec<Row>,
}

impl<'a> Desk<'a> {
    pub fn new(backups: &'a Backups) -> Self {
        let rows = vec![Row::default(); backups.loads.len()];
        Self { backups, pending: Pending::default(), unplanned: Vec::new(), exceptions: Vec::new(), rows }
    }

    #[inline(always)]
    pub fn scenario(&self) -> Scenario {
        Scenario::Double(self.pending.first(), self.pending.last())
    }

    /// Loads the level-1 routes that stay in use (the paper's Delta less delta), and lists the groups that must move.
    #[inline(always)]
    pub fn open(&mut self, router: &mut Router<'_>, draft: &Draft, pending: Pending) {
        let (first, second) = (pending.first(), pending.last());
        self.pending = pending;
        self.unplanned.clear();
        self.exceptions.clear();
        router.ledger.take_load(&self.backups.loads[first.index()]);
        if self.backups.are_entangled(first, second) {
            self.untangle(router, draft, first, second);
        } else {
            self.unplanned.extend_from_slice(&draft.singles[second.index()]);
        }
        debug_assert_eq!(self.unplanned.len(), pending.unplanned() as usize);
        if router.shortlist == Shortlist::OwnThenFirst {
            self.keep_usual_routes(router, draft);
        }
    }

    /// Groups that have moved for the first link move again just if the second breaks their new route.
    fn untangle(&mut self, router: &mut Router<'_>, draft: &Draft, first: LinkId, second: LinkId) {
        let (moved, crossers) = (&draft.singles[first.index()], &draft.singles[second.index()]);
        let mut passed = 0;
        self.unplanned.extend(crossers.iter().filter(|crosser| {
            while moved.get(passed).is_some_and(|taken| taken.group < crosser.group) {
                passed += 1;
            }
            moved.get(passed).is_none_or(|taken| taken.group != crosser.group)
        }));
        for Move { group, route } in self.backups.broken(first, second) {
            let volume = router.problem.traffic[group.index()].volume;
            router.ledger.take_each(borrowed(draft.pool.lightpaths(route), draft.own(group)), -volume);
            let place = self.unplanned.partition_point(|other| other.group < group);
            self.unplanned
                .insert(place, Move { group, route: Move::find(crossers, group).unwrap_or(NO_USUAL) });
        }
    }

    /// Settles each group whose usual route avoids the first link and has room.
    #[inline(always)]
    fn keep_usual_routes(&mut self, router: &mut Router<'_>, draft: &Draft) {
        let first = self.pending.first();
        self.unplanned.retain(|usual| {
            let traffic = &router.problem.traffic[usual.group.index()];
            let blocks = draft.pool.if_surviving(usual.group, traffic.pair, usual.route, first);
            let fitting = blocks.filter(|blocks| router.ledger.fits(blocks, traffic.volume));
            fitting.map(|blocks| router.ledger.take(blocks, traffic.volume)).is_none()
        });
    }

    /// Notes the route of a group, given with its usual one.
    #[inline(always)]
    pub fn assign(&mut self, usual: Move, route: RouteId) {
        if route != usual.route {
            self.exceptions.push(Move { group: usual.group, route });
        }
    }

    /// Gives each unplanned group a route, lighting lightpaths where needed, and closes the scenario.
    #[inline(always)]
    pub fn plan_rest(&mut self, router: &mut Router<'_>, draft: &mut Draft) -> Result<(), SolveError> {
        for place in 0..self.unplanned.len() {
            let usual = self.unplanned[place];
            let route = router.protect(draft, usual.group, self.scenario())?;
            self.assign(usual, route);
        }
        self.close(router);
        Ok(())
    }

    /// Stores the exceptions, which must be in group order, and gives the scenario's bandwidth back.
    #[inline(always)]
    pub fn close(&mut self, router: &mut Router<'_>) {
        self.rows[self.pending.last().index()].push(self.pending.first(), &self.exceptions);
        router.ledger.reset();
    }
}
