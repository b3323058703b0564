//! One level-2 scenario at a time: which groups must move, and writing down their routes.

use super::ledger::{Ledger, borrowed};
use super::prefetch::prefetch;
use super::router::Router;
use super::sheet::{Entry, Sheet, Twist};
use super::{Draft, SolveError};
use crate::network::Scenario;
use crate::plan::{GroupId, Move, RouteId, Row};
use crate::strategy::ordering::Pending;
use crate::strategy::reuse::Shortlist;

/// The usual route of a group that has no level-1 route for the second link, so that any route is an exception.
pub const NO_USUAL: RouteId = RouteId(u32::MAX - 1);

/// A thread's open scenario, and the exceptions of those that it has closed.
pub struct Desk<'a> {
    sheets: &'a [Sheet],
    pub pending: Pending,
    /// The groups that have got a route other than their usual one.
    pub exceptions: Vec<Move>,
    /// By second link.
    pub rows: Vec<Row>,
    /// Where groups try their usual routes first: those that are left, the last first.
    waiting: Vec<Move>,
}

/// The groups that have yet to get a route in the open scenario.
pub struct Agenda<'a> {
    sheet: &'a Sheet,
    entries: &'a [Entry],
    twists: &'a [(GroupId, Twist)],
    /// Whether the reuse strategy takes a usual route that the sheet can settle.
    settles: bool,
}

impl Agenda<'_> {
    /// The next group that needs the pool or a search, with its usual route. Those before it are settled on theirs.
    #[inline(always)]
    fn next(&mut self, ledger: &mut Ledger) -> Option<Move> {
        loop {
            let twisted = self.twists.first().map_or(GroupId(u32::MAX), |twist| twist.0);
            while let Some(entry) = self.entries.first().filter(|entry| entry.usual.group < twisted) {
                self.entries = &self.entries[1..];
                if !(self.settles && self.sheet.settle(entry, ledger)) {
                    return Some(entry.usual);
                }
            }
            let &(group, twist) = self.twists.split_off_first()?;
            let entry = self.entries.first().filter(|entry| entry.usual.group == group);
            self.entries = &self.entries[usize::from(entry.is_some())..];
            if twist != Twist::Moved {
                return Some(entry.map_or(Move { group, route: NO_USUAL }, |entry| entry.usual));
            }
        }
    }
}

impl<'a> Desk<'a> {
    pub fn new(sheets: &'a [Sheet]) -> Self {
        let rows = vec![Row::default(); sheets.len()];
        Self { sheets, pending: Pending::default(), exceptions: Vec::new(), rows, waiting: Vec::new() }
    }

    #[inline(always)]
    pub fn scenario(&self) -> Scenario {
        Scenario::Double(self.pending.first(), self.pending.last())
    }

    /// Starts to fetch what the scenario that comes `next` will read.
    #[inline(always)]
    pub fn expect(&self, router: &Router<'_>, draft: &Draft, next: Pending) {
        self.sheets[next.first().index()].load.iter().step_by(2).take(12).for_each(prefetch);
        for &(group, twist) in self.sheets[next.last().index()].twists(next.first()) {
            if twist != Twist::Moved {
                draft.pool.expect(router.problem.traffic[group.index()].pair, next.first());
            }
        }
    }

    /// Loads the level-1 routes that stay in use: the paper's Delta less delta.
    #[inline(always)]
    pub fn open(&mut self, router: &mut Router<'_>, draft: &Draft, pending: Pending) -> Agenda<'a> {
        let sheet = &self.sheets[pending.last().index()];
        let twists = sheet.twists(pending.first());
        self.pending = pending;
        self.exceptions.clear();
        router.ledger.take_load(&self.sheets[pending.first().index()].load);
        for &(group, twist) in twists {
            if let Twist::Broken(route) = twist {
                let volume = router.problem.traffic[group.index()].volume;
                router.ledger.take_each(borrowed(draft.pool.lightpaths(route), draft.own(group)), -volume);
            }
        }
        let settles = matches!(router.shortlist, Shortlist::First | Shortlist::OwnThenFirst);
        let mut agenda = Agenda { sheet, entries: &sheet.entries, twists, settles };
        if router.shortlist == Shortlist::OwnThenFirst {
            self.waiting.extend(std::iter::from_fn(|| agenda.next(&mut router.ledger)));
            self.waiting.reverse();
        }
        agenda
    }

    /// The next group, in order, that needs the pool or a search, with its usual route.
    #[inline(always)]
    pub fn next(&mut self, agenda: &mut Agenda<'_>, router: &mut Router<'_>) -> Option<Move> {
        match self.waiting.pop() {
            None => agenda.next(&mut router.ledger),
            waiting => waiting,
        }
    }

    /// Notes the route of a group, given with its usual one.
    #[inline(always)]
    pub fn assign(&mut self, usual: Move, route: RouteId) {
        if route != usual.route {
            self.exceptions.push(Move { group: usual.group, route });
        }
    }

    /// Plans a whole scenario, lighting lightpaths where needed.
    pub fn plan(
        &mut self,
        router: &mut Router<'_>,
        draft: &mut Draft,
        pending: Pending,
    ) -> Result<(), SolveError> {
        let mut agenda = self.open(router, draft, pending);
        while let Some(usual) = self.next(&mut agenda, router) {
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
