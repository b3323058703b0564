//! The paper's Algorithm 1: working routes, then single failures, then double failures.

use std::time::Instant;

use super::backlog::Backlog;
use super::doubles::Desk;

use super::problem::Problem;
use super::router::Router;
use super::schedule::Schedule;
use super::sheet::{Sheet, sheets};
use super::sieve::Sieve;

use super::{Draft, Observer, Phase, SolveError, Statistics, parallel};
use crate::network::{LinkId, Scenario};
use crate::plan::{Doubles, GroupId, Move, Plan, RouteId, Row};
use crate::strategy::reuse::Shortlist;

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
    let Construction { router, mut draft, .. } = construction;
    *statistics = construction.statistics;
    router.report(statistics);
    Ok(Plan {
        instance: problem.instance.clone(),
        settings: problem.settings.clone(),
        routes: std::mem::take(&mut draft.pool_mut().routes),
        lightpaths: draft.optical.lightpaths,
        groups: problem.groups.clone(),
        working: draft.working,
        singles: draft.singles,
        doubles,
    })
}

impl<'a> Construction<'a> {
    pub fn new(problem: &'a Problem<'a>, observer: &'a dyn Observer) -> Result<Self, SolveError> {
        let router = Router::new(problem)?;
        let draft = Draft::new(problem, router.shortlist != Shortlist::Nothing);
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
        if self.problem.settings.integer("threads") == 1 {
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
        let smallest = traffic.iter().map(|traffic| traffic.volume).min().unwrap_or_default();
        for group in GroupId::all(traffic.len()) {
            let route = self.router.establish(&mut self.draft, group, Scenario::Working, &[])?;
            let Draft { optical, pool, working, singles, .. } = &mut self.draft;
            self.router.ledger.reserve(pool.lightpaths(route), traffic[group.index()].volume);
            for &lightpath in pool.lightpaths(route) {
                if self.router.ledger.room()[lightpath.index()] < smallest {
                    optical.hide(lightpath);
                }
            }
            working.push(route);
            for link in optical.links_of(pool.lightpaths(route)) {
                singles[link.index()].push(Move { group, route: RouteId::CUT_OFF });
            }
            self.checkpoint(Phase::Working, u64::from(group.0) + 1, traffic.len() as u64)?;
        }
        self.statistics.decisions += traffic.len() as u64;
        let working = self.draft.working.clone();
        self.draft.pool_mut().open_menus(self.problem, &working);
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
        self.schedule.arrange(&mut scenarios)?;
        let sieve = Sieve::new(&self.router, &self.draft, &sheets, &scenarios);
        let mut backlog = Backlog::new(scenarios, sieve);
        self.statistics.decisions += backlog.total;

        let mut rows = match problem.settings.integer("threads") {
            1 => vec![self.plan_in_turn(&sheets, &mut backlog)?],
            _ => parallel::plan_in_rounds(self, &sheets, &mut backlog)?,
        };
        self.statistics.sifted += backlog.sifted;
        rows.extend(backlog.into_rows());
        let twins = self.draft.twins.table().to_vec();
        Ok(rayon::join(|| Doubles::gather(twins, rows), || drop(sheets)).0)
    }

    fn plan_in_turn(&mut self, sheets: &[Sheet], backlog: &mut Backlog) -> Result<Vec<Row>, SolveError> {
        /// The scenarios between two looks at the sieve and the observer.
        const STRETCH: usize = 32;

        let mut desk = Desk::new(sheets);
        while !backlog.is_empty() {
            backlog.catch_up(&self.draft.optical);
            let front = backlog.front(&self.draft.pool, STRETCH, 1);
            let count = front.len().min(STRETCH);
            for (place, &pending) in front[..count].iter().enumerate() {
                if let Some(&next) = front.get(place + 1) {
                    desk.expect(&self.router, &self.draft, next);
                }
                desk.plan(&mut self.router, &mut self.draft, pending)?;
            }
            backlog.advance(count);
            self.checkpoint(Phase::Level2, backlog.done, backlog.total)?;
        }
        Ok(desk.rows)
    }
}
