//! The paper's Algorithm 1: working routes, then single failures, then double failures.

use std::time::Instant;

use super::doubles::Desk;
use super::sheet::sheets;

use super::optical::Optical;
use super::pool::Pool;
use super::problem::Problem;
use super::router::Router;
use super::schedule::Schedule;
use super::twins::Twins;
use super::{Observer, Phase, SolveError, Statistics, parallel};
use crate::network::{LinkId, Scenario};
use crate::plan::{Doubles, GroupId, LightpathId, Move, Plan, RouteId};

use crate::strategy::reuse::Shortlist;

/// The plan so far, which workers read and only the coordinator changes.
pub struct Draft {
    pub optical: Optical,
    pub pool: Pool,
    /// By group, as far as they are planned.
    pub working: Vec<RouteId>,
    /// As in [`Plan::singles`].
    pub singles: Vec<Vec<Move>>,
    /// None until level 1 is planned.
    pub twins: Twins,
}

impl Draft {
    /// The lightpaths on which `group` has its bandwidth reserved.
    #[inline]
    pub fn own(&self, group: GroupId) -> &[LightpathId] {
        self.working.get(group.index()).map_or(&[], |&route| self.pool.lightpaths(route))
    }

    pub fn links_of(&self, route: RouteId) -> impl Iterator<Item = LinkId> + '_ {
        self.optical.links_of(self.pool.lightpaths(route))
    }

    pub fn add_route(&mut self, pair: u32, lightpaths: Vec<LightpathId>) -> RouteId {
        let links = self.twins.classes_of(self.optical.links_of(&lightpaths));
        self.pool.add(pair, lightpaths, &links)
    }
}

/// One run of the heuristic.
pub struct Construction<'a> {
    pub problem: &'a Problem<'a>,
    observer: &'a dyn Observer,
    schedule: Schedule<'a>,
    pub router: Router<'a>,
    pub draft: Draft,
    pub statistics: Statistics,
}

/// Builds a plan by the paper's heuristic, on the current rayon pool.
pub fn construct(
    problem: &Problem<'_>,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<Plan, SolveError> {
    let mut construction = Construction::new(problem, observer)?;
    construction.statistics = std::mem::take(statistics);
    let doubles = construction.plan_all_levels()?;
    let Construction { router, draft, .. } = construction;
    *statistics = construction.statistics;
    router.report(statistics);
    Ok(Plan {
        instance: problem.instance.clone(),
        settings: problem.settings.clone(),
        lightpaths: draft.optical.lightpaths,
        groups: problem.groups.clone(),
        routes: draft.pool.routes,
        working: draft.working,
        singles: draft.singles,
        doubles,
    })
}

impl<'a> Construction<'a> {
    pub fn new(problem: &'a Problem<'a>, observer: &'a dyn Observer) -> Result<Self, SolveError> {
        let (router, links) = (Router::new(problem)?, problem.instance.links.len());
        let draft = Draft {
            optical: Optical::new(problem),
            pool: Pool::new(problem, router.shortlist != Shortlist::Nothing),
            working: Vec::new(),
            singles: vec![Vec::new(); links],
            twins: Twins::none(links),
        };
        let statistics = Statistics::default();
        Ok(Self { problem, observer, schedule: Schedule::new(problem)?, router, draft, statistics })
    }

    pub fn plan_all_levels(&mut self) -> Result<Doubles, SolveError> {
        let mut clock = Instant::now();
        let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed().as_secs_f64();
        self.plan_working()?;
        self.statistics.seconds.working += lap();
        self.plan_singles()?;
        self.statistics.seconds.level1 += lap();
        let doubles = self.plan_doubles()?;
        self.statistics.seconds.level2 += lap();
        if self.statistics.rounds == 0 {
            self.statistics.seconds.level2_serial = self.statistics.seconds.level2;
        }
        Ok(doubles)
    }

    /// Tells the observer, and stops if it asks to.
    pub fn checkpoint(&self, phase: Phase, done: u64, total: u64) -> Result<(), SolveError> {
        self.observer.progress(phase, done, total, self.draft.optical.lightpaths.len());
        if self.observer.interrupted() { Err(SolveError::Interrupted) } else { Ok(()) }
    }

    /// Lines 3 to 5: each group's working route, the largest group first.
    pub fn plan_working(&mut self) -> Result<(), SolveError> {
        let traffic = &self.problem.traffic;
        for group in GroupId::all(traffic.len()) {
            let route = self.router.establish(&mut self.draft, group, Scenario::Working, &[])?;
            let Draft { optical, pool, working, singles, .. } = &mut self.draft;
            self.router.ledger.reserve(pool.lightpaths(route), traffic[group.index()].volume);
            working.push(route);
            for link in optical.links_of(pool.lightpaths(route)) {
                singles[link.index()].push(Move { group, route: RouteId::CUT_OFF });
            }
            self.checkpoint(Phase::Working, u64::from(group.0) + 1, traffic.len() as u64)?;
        }
        self.statistics.decisions += traffic.len() as u64;
        self.draft.pool.open_menus(self.problem, &self.draft.working);
        Ok(())
    }

    /// Lines 6 to 10: for each link, a route for each group that crosses it.
    pub fn plan_singles(&mut self) -> Result<(), SolveError> {
        let scenarios = self.schedule.singles(&self.draft)?;
        let mut is_planned = vec![false; self.draft.singles.len()];
        for (done, pending) in (1..).zip(&scenarios) {
            let (link, scenario) = (pending.last().index(), pending.scenario());
            for place in 0..self.draft.singles[link].len() {
                let group = self.draft.singles[link][place].group;
                self.draft.singles[link][place].route =
                    match self.router.reuse(&self.draft, group, scenario)? {
                        Some(route) => route,
                        None => {
                            let working_links = self.draft.links_of(self.draft.working[group.index()]);
                            let unprotected: Vec<LinkId> =
                                working_links.filter(|link| !is_planned[link.index()]).collect();
                            self.router.protect_anew(&mut self.draft, group, scenario, &unprotected)?
                        }
                    };
            }
            is_planned[link] = true;
            self.router.ledger.reset();
            self.statistics.decisions += u64::from(pending.unplanned());
            self.checkpoint(Phase::Level1, done, scenarios.len() as u64)?;
        }
        Ok(())
    }

    /// Lines 11 to 14, or with several threads Algorithm 4 in their place.
    fn plan_doubles(&mut self) -> Result<Doubles, SolveError> {
        let (problem, start) = (self.problem, Instant::now());
        let routes = RouteId::all(self.draft.pool.routes.len()).map(|route| self.draft.links_of(route));
        self.draft.twins = problem.chains().refined(&self.draft.singles, routes);
        self.statistics.seconds.level2_serial += start.elapsed().as_secs_f64();
        let sheets = sheets(problem, &self.draft, &self.router.ledger, self.router.shortlist);
        let mut scenarios = self.schedule.list_doubles(&self.draft, &sheets, self.router.ledger.room());
        let start = Instant::now();
        self.schedule.arrange(&mut scenarios)?;
        let total: u64 = scenarios.iter().map(|pending| u64::from(pending.unplanned())).sum();
        self.statistics.decisions += total;
        self.statistics.seconds.level2_serial += start.elapsed().as_secs_f64();

        let mut desk = Desk::new(&sheets);
        let mut rows = Vec::new();
        if problem.settings.integer("threads") > 1 {
            rows = parallel::plan_in_rounds(self, &mut desk, scenarios, total)?;
        } else {
            let (mut done, mut reported) = (0, 0);
            for (place, &pending) in scenarios.iter().enumerate() {
                if let Some(&next) = scenarios.get(place + 1) {
                    desk.expect(&self.router, &self.draft, next);
                }
                desk.plan(&mut self.router, &mut self.draft, pending)?;
                done += u64::from(pending.unplanned());
                if done - reported >= 4096 || done == total {
                    reported = done;
                    self.checkpoint(Phase::Level2, done, total)?;
                }
            }
        }
        rows.push(desk.rows);
        Ok(Doubles::gather(self.draft.twins.table().to_vec(), rows))
    }
}
