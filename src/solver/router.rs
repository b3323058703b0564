//! Reuse, then search: how one group gets its route in one scenario. Each thread has a router of its own.

use std::ops::ControlFlow::{Break, Continue};

use super::audit::Auditor;
use super::ledger::{Ledger, borrowed};
use super::pool::Offer;
use super::problem::{Bandwidth, Problem, make};
use super::search::{Path, Query, Quick, Rescue, Rules, Searcher};
use super::{Draft, SolveError, Statistics};
use crate::network::{LinkId, Mbps, Scenario};
use crate::plan::{GroupId, LightpathId, RouteId};
use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::{Family, Fault};

pub struct Router<'a> {
    pub problem: &'a Problem<'a>,
    pub ledger: Ledger,
    pub shortlist: Shortlist,
    reuse: Box<dyn Reuse>,
    candidates: Vec<Candidate>,
    offered: Vec<RouteId>,
    searcher: Searcher,
    quick: Option<Quick>,
    rules: Rules,
    rescue: Rescue,
    label_limit: usize,
    retries: u64,
    pub(super) auditor: Option<Auditor>,
}

impl<'a> Router<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self, SolveError> {
        let reuse = make!(problem, Reuse)?;
        Ok(Self {
            problem,
            ledger: Ledger::default(),
            shortlist: reuse.shortlist(),
            reuse,
            candidates: Vec::new(),
            offered: Vec::new(),
            searcher: Searcher::new(problem),
            quick: problem.is_quick().then(|| Quick::new(problem)),
            rules: problem.rules(problem.settings.names(Family::Dominance.key()))?,
            rescue: Rescue::new(problem)?,
            label_limit: problem.settings.integer("label_limit") as usize,
            retries: 0,
            auditor: None,
        })
    }

    /// A route for `group` in a failure scenario, with its bandwidth taken: reused if possible, else searched for.
    #[inline(always)]
    pub fn protect(
        &mut self,
        draft: &mut Draft,
        group: GroupId,
        scenario: Scenario,
    ) -> Result<RouteId, SolveError> {
        match self.reuse(draft, group, scenario)? {
            Some(route) => Ok(route),
            None => self.protect_anew(draft, group, scenario, &[]),
        }
    }

    /// A route for `group` from a search that may light lightpaths, with its bandwidth taken.
    #[inline(never)]
    pub fn protect_anew(
        &mut self,
        draft: &mut Draft,
        group: GroupId,
        scenario: Scenario,
        unprotected: &[LinkId],
    ) -> Result<RouteId, SolveError> {
        let route = self.establish(draft, group, scenario, unprotected)?;
        self.take(draft, group, draft.pool.lightpaths(route));
        Ok(route)
    }

    /// The paper's Algorithm 3: an existing route that avoids the failed links and has room, with its bandwidth taken.
    #[inline(always)]
    pub fn reuse(
        &mut self,
        draft: &Draft,
        group: GroupId,
        scenario: Scenario,
    ) -> Result<Option<RouteId>, SolveError> {
        let failed = match scenario {
            Scenario::Working => return Ok(None),
            Scenario::Single(link) => [link, link],
            Scenario::Double(first, second) => [first, second],
        };
        let traffic = &self.problem.traffic[group.index()];
        match self.shortlist {
            Shortlist::Nothing => Ok(None),
            Shortlist::UpTo(most) => self.reuse_by_choice(draft, group, scenario, failed, most),
            Shortlist::First | Shortlist::OwnThenFirst => Ok(draft.pool.each_survivor(
                group,
                traffic.pair,
                failed,
                #[inline(always)]
                |Offer { route, blocks, .. }| {
                    if self.ledger.try_take(blocks, traffic.volume) { Break(*route) } else { Continue(()) }
                },
            )),
        }
    }

    #[inline(never)]
    fn reuse_by_choice(
        &mut self,
        draft: &Draft,
        group: GroupId,
        scenario: Scenario,
        failed: [LinkId; 2],
        most: usize,
    ) -> Result<Option<RouteId>, SolveError> {
        let traffic = self.problem.traffic[group.index()];
        self.candidates.clear();
        self.offered.clear();
        draft.pool.each_survivor(group, traffic.pair, failed, |Offer { route: &route, blocks, .. }| {
            if self.offered.len() >= most {
                return Break(());
            }
            if self.ledger.fits(blocks, traffic.volume) {
                self.offered.push(route);
                self.candidates.push(candidate(draft, group, route, self.ledger.room(), traffic.volume));
            }
            Continue(())
        });
        if self.offered.is_empty() {
            return Ok(None);
        }
        let refuse = |fault| self.problem.blame(Family::Reuse, fault);
        let request = Request { terminals: traffic.terminals, volume: Mbps(traffic.volume as u64), scenario };
        let Some(choice) = self.reuse.choose(&request, &self.candidates).map_err(refuse)? else {
            return Ok(None);
        };
        let Some(&route) = self.offered.get(choice) else {
            let offered = self.offered.len();
            return Err(refuse(Fault(format!(
                "it chose a route that does not fit: number {choice}, of {offered} offered"
            ))));
        };
        self.take(draft, group, draft.pool.lightpaths(route));
        Ok(Some(route))
    }

    /// Takes what `group` needs on `route` beyond its reservation, for this scenario.
    pub fn take(&mut self, draft: &Draft, group: GroupId, route: &[LightpathId]) {
        self.ledger.take_each(borrowed(route, draft.own(group)), self.problem.traffic[group.index()].volume);
    }

    /// Searches for a route, lights its new lightpaths and pools it. A group that is cut off gets none.
    pub fn establish(
        &mut self,
        draft: &mut Draft,
        group: GroupId,
        scenario: Scenario,
        unprotected: &[LinkId],
    ) -> Result<RouteId, SolveError> {
        if self.problem.is_cut_off(group, scenario) {
            return Ok(RouteId::CUT_OFF);
        }
        let lightpaths = self.light(draft, group, scenario, unprotected)?;
        Ok(draft.add_route(self.problem.traffic[group.index()].pair, lightpaths))
    }

    /// Searches for the route of a group that is not cut off, and lights its new lightpaths.
    pub fn light(
        &mut self,
        draft: &mut Draft,
        group: GroupId,
        scenario: Scenario,
        unprotected: &[LinkId],
    ) -> Result<Vec<LightpathId>, SolveError> {
        let path = self
            .search(draft, group, scenario, unprotected, true)?
            .expect("a search that may light is rescued");
        let lightpaths = path.light(self.problem.instance, &mut draft.optical);
        self.ledger.extend_to(draft.optical.lightpaths.len(), self.problem.capacity());
        Ok(lightpaths)
    }

    /// The quick search if it is chosen, else labeling. If it may light lightpaths, it finds a path or fails with the reason.
    pub fn search(
        &mut self,
        draft: &Draft,
        group: GroupId,
        scenario: Scenario,
        unprotected: &[LinkId],
        may_light: bool,
    ) -> Result<Option<Path>, SolveError> {
        let traffic = self.problem.traffic[group.index()];
        let query = Query {
            problem: self.problem,
            optical: &draft.optical,
            twins: &draft.twins,
            room: self.ledger.room(),
            terminals: traffic.terminals,
            volume: traffic.volume,
            scenario,
            own: draft.own(group),
            unprotected,
            most_new: if may_light { usize::MAX } else { 0 },
            estimates: self.problem.estimates(traffic.terminals[1]),
            label_limit: self.label_limit,
            to_optimality: false,
        };
        if let Some(quick) = &mut self.quick {
            let path = quick.search(&query);
            if path.is_some() || !may_light {
                return Ok(path);
            }
        }
        let outcome = self.searcher.search(&query, &mut self.rules)?;
        if let Some(auditor) = &mut self.auditor {
            auditor.check(&query, &self.searcher, outcome)?;
        }
        match self.searcher.path(outcome) {
            None if may_light => {
                self.retries += 1;
                self.rules.count_retry();
                self.rescue.find(&mut self.searcher, &query, group).map(Some)
            }
            path => Ok(path),
        }
    }

    pub fn labels_made(&self) -> u64 {
        self.searcher.labels_made + self.quick.as_ref().map_or(0, |quick| quick.labels_made)
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.searches += self.searcher.searches + self.quick.as_ref().map_or(0, |quick| quick.searches);
        statistics.labels += self.labels_made();
        statistics.physical_labels +=
            self.searcher.physical_labels + self.quick.as_ref().map_or(0, |quick| quick.physical_labels);
        statistics.retries += self.retries;
        self.rules.report(statistics);
    }
}

fn candidate(
    draft: &Draft,
    group: GroupId,
    route: RouteId,
    room: &[Bandwidth],
    volume: Bandwidth,
) -> Candidate {
    let lightpaths = draft.pool.lightpaths(route);
    let left = || {
        borrowed(lightpaths, draft.own(group))
            .map(|lightpath| Mbps((room[lightpath.index()] - volume) as u64))
    };
    Candidate {
        lightpaths: lightpaths.len() as u32,
        links: lightpaths
            .iter()
            .map(|lightpath| draft.optical.lightpaths[lightpath.index()].links.len() as u32)
            .sum(),
        borrowed: left().count() as u32,
        least_room: left().min().unwrap_or_default(),
        total_room: left().sum(),
    }
}
