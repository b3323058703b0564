//! One failure scenario, planned on the lightpaths that are lit.
//!
//! A group takes a route that it had, or one that served its terminals lately, or else it negotiates for one.

mod cells;
mod detour;
mod negotiation;

use std::cmp::Reverse;

use cells::{Cell, Cells, Rider};
use detour::Detour;

use super::routes::{Routes, UNPLANNED};
use super::state::State;
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::solver::problem::Bandwidth;

/// A thread's routes, and the scenario that it has open.
#[derive(Clone)]
pub struct Scene {
    pub routes: Routes,
    pub scenario: Scenario,
    /// The groups that need a route in the scenario, in order. Each has its bandwidth taken, or is `UNPLANNED`.
    pub moves: Vec<Move>,
    /// Whether the routes are to serve at level 1.
    is_level_1: bool,
    /// Places in `moves` that are `UNPLANNED`, the largest group last.
    waiting: Vec<usize>,
    cells: Cells,
    detour: Detour,
    saved: Vec<Move>,
    /// Routes looked at, in all scenarios.
    work: u64,
}

/// A hint for [`Scene::open`]: the routes of a sorted list.
pub fn listed_in(mut moves: &[Move]) -> impl FnMut(GroupId) -> Option<RouteId> {
    move |group| {
        while moves.first().is_some_and(|taken| taken.group < group) {
            moves = &moves[1..];
        }
        moves.first().filter(|taken| taken.group == group).map(|taken| taken.route)
    }
}

impl Scene {
    pub fn new(routes: Routes) -> Self {
        let (moves, is_level_1, waiting, cells, detour, saved, work) = Default::default();
        Self { routes, scenario: Scenario::Working, moves, is_level_1, waiting, cells, detour, saved, work }
    }

    /// A measure of the time spent that is the same in every run.
    pub fn work(&self) -> u64 {
        4 * self.work + self.detour.work
    }

    /// Starts a scenario. Each group in turn takes the route that `hint` gives, or else its level-1 route for the last
    /// link, if that fits. The others wait.
    ///
    /// With `loosened`, the groups that moved for the first link may move again, whether or not they must.
    #[inline]
    pub fn open(
        &mut self,
        state: &State<'_>,
        scenario: Scenario,
        loosened: bool,
        mut hint: impl FnMut(GroupId) -> Option<RouteId>,
    ) {
        self.cells.reset(state.unreserved.len());
        state.twins.down(scenario).for_each(|link| self.cells.fail(&state.optical.through[link.index()]));
        self.scenario = scenario;
        self.is_level_1 = loosened || matches!(scenario, Scenario::Single(_));
        self.moves.clear();
        match scenario {
            Scenario::Working => {}
            Scenario::Single(link) => self.moves.extend_from_slice(state.singles(link)),
            Scenario::Double(first, second) => self.list_double(state, first, second, loosened),
        }
        self.work += 8 + self.moves.len() as u64;
        self.waiting.clear();
        for place in 0..self.moves.len() {
            let usual = std::mem::replace(&mut self.moves[place].route, UNPLANNED);
            if !self.try_route(state, place, hint(self.moves[place].group).unwrap_or(usual)) {
                self.waiting.push(place);
            }
        }
        self.waiting
            .sort_by_key(|&place| (state.traffic[self.moves[place].group.index()].volume, Reverse(place)));
    }

    /// Lists the groups that must move, and loads the level-1 routes that stay.
    fn list_double(&mut self, state: &State<'_>, first: LinkId, second: LinkId, loosened: bool) {
        let Self { cells, moves, routes, .. } = self;
        let (mut crossers, fixed_from) = (state.singles(second), cells.touched.len());
        for &earlier in state.singles(first) {
            while let Some(&crosser) = crossers.first().filter(|crosser| crosser.group <= earlier.group) {
                if crosser.group != earlier.group {
                    moves.push(crosser);
                }
                crossers = &crossers[1..];
            }
            let route = routes.get(earlier.route);
            if loosened || cells.breaks(route) {
                moves.push(earlier);
            } else {
                cells.take(routes, Rider::of(state, earlier.group), route, 1);
            }
        }
        moves.extend_from_slice(crossers);
        for lightpath in &cells.touched[fixed_from..] {
            let cell = &mut cells.cells[lightpath.index()];
            cell.fixed = cell.taken;
        }
        self.work += state.singles(first).len() as u64;
    }

    /// Gives an unplanned group `route` if that fits. That a group is cut off is taken on trust.
    #[inline(always)]
    fn try_route(&mut self, state: &State<'_>, place: usize, route: RouteId) -> bool {
        let (rider, lightpaths) = (Rider::of(state, self.moves[place].group), self.routes.get(route));
        let fits = route != UNPLANNED && self.cells.fits(state, &self.routes, rider, lightpaths);
        if fits {
            self.cells.take(&self.routes, rider, lightpaths, 1);
            self.moves[place].route = route;
        }
        fits
    }

    /// Sets the route of the group at `place`, fitting or not.
    #[inline]
    fn set_route(&mut self, state: &State<'_>, place: usize, route: RouteId) {
        let rider = Rider::of(state, self.moves[place].group);
        self.cells.take(&self.routes, rider, self.routes.get(self.moves[place].route), -1);
        self.cells.take(&self.routes, rider, self.routes.get(route), 1);
        self.moves[place].route = route;
    }

    /// Changes a planned group over to `route`, if that has room beside the one that it has.
    #[inline]
    pub fn prefer(&mut self, state: &State<'_>, place: usize, route: RouteId) {
        if self.cells.fits(
            state,
            &self.routes,
            Rider::of(state, self.moves[place].group),
            self.routes.get(route),
        ) {
            self.set_route(state, place, route);
        }
    }

    /// Finds routes for the waiting groups. Returns the first for which there is none; it goes on waiting.
    pub fn settle(&mut self, state: &State<'_>) -> Result<(), GroupId> {
        while let Some(&place) = self.waiting.last() {
            let group = self.moves[place].group;
            if self.is_cut_off(state, group) {
                self.moves[place].route = RouteId::CUT_OFF;
            } else if !self.recall(state, place) && !self.negotiate(state, place) {
                return Err(group);
            }
            self.waiting.pop();
        }
        Ok(())
    }

    fn is_cut_off(&self, state: &State<'_>, group: GroupId) -> bool {
        state.problem.cuts.parts(state.traffic[group.index()].terminals, self.scenario)
    }

    /// Gives the group at `place` the latest route of its terminals that fits.
    fn recall(&mut self, state: &State<'_>, place: usize) -> bool {
        let (group, routes) = (self.moves[place].group, &self.routes);
        let (traffic, rider) = (&state.traffic[group.index()], Rider::of(state, group));
        let suits_level_1 = |route: &[LightpathId]| {
            let mut ends = route
                .iter()
                .filter(|&&lightpath| !rider.owns(routes, lightpath))
                .flat_map(|&lightpath| state.ends(lightpath));
            !ends.any(|node| state.is_too_tight(node, traffic)) && state.is_even(route)
        };
        let fits = |route: &[LightpathId]| {
            self.cells.fits(state, routes, rider, route) && (!self.is_level_1 || suits_level_1(route))
        };
        let found = routes.recent(traffic.pair).find(|&route| fits(routes.get(route)));
        self.work += 4;
        if let Some(route) = found {
            self.routes.remember(traffic.pair, route);
            self.set_route(state, place, route);
        }
        found.is_some()
    }

    /// Gives the group that [`Scene::settle`] stopped at a route that fits, over lightpaths that may be new.
    pub fn provide(&mut self, state: &State<'_>, lightpaths: &[LightpathId]) {
        self.cells.cells.resize(state.unreserved.len(), Cell::default());
        if let Some(place) = self.waiting.pop() {
            let route = self.routes.add(lightpaths);
            self.routes.remember(state.traffic[self.moves[place].group.index()].pair, route);
            self.set_route(state, place, route);
        }
    }

    /// By lightpath, the room that is left in the scenario.
    pub fn rooms(&self, state: &State<'_>) -> Vec<Bandwidth> {
        LightpathId::all(state.unreserved.len())
            .map(|lightpath| self.cells.room(state, lightpath).max(0))
            .collect()
    }

    /// The room that the scenario takes from the lightpaths at `node`, by failure or by routes.
    pub fn used_at(&self, state: &State<'_>, node: NodeId) -> i64 {
        let used = |lightpath: LightpathId| {
            self.cells.cells[lightpath.index()].taken.min(state.unreserved[lightpath.index()])
        };
        state.optical.arcs[node.index()].iter().map(|arc| i64::from(used(arc.lightpath))).sum()
    }
}
