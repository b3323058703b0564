//! One failure scenario, planned on the lightpaths that are lit.
//!
//! A group takes a route that it had, or one that served its terminals lately, or else it negotiates: it takes the
//! cheapest route even where others are in the way, and those look again. Each quarrel makes its lightpath dearer.

use std::cmp::Reverse;

use super::detour::{Detour, STEP};
use super::knob;
use super::routes::{Routes, UNPLANNED};
use super::state::State;
use crate::network::{NodeId, Scenario};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::solver::problem::Bandwidth;
use crate::strategy::COST_UNIT;

/// The `taken` of a lightpath that has failed.
const DOWN: Bandwidth = Bandwidth::MAX;

#[derive(Clone, Copy, Default)]
struct Cell {
    /// By all routes of the scenario.
    taken: Bandwidth,
    /// The part of that which belongs to level-1 routes that must stay.
    fixed: Bandwidth,
    quarrels: u32,
}

/// The bandwidth taken on each lightpath. All cells are zero but those in `touched`.
#[derive(Clone, Default)]
struct Cells {
    cells: Vec<Cell>,
    touched: Vec<LightpathId>,
}

/// What a group brings to a route.
#[derive(Clone, Copy)]
struct Rider<'r> {
    volume: Bandwidth,
    own: &'r [LightpathId],
}

impl<'r> Rider<'r> {
    #[inline(always)]
    fn of(state: &State<'_>, routes: &'r Routes, group: GroupId) -> Self {
        Self { volume: state.traffic[group.index()].volume, own: routes.get(state.working[group.index()]) }
    }
}

impl Cells {
    #[inline(always)]
    fn room(&self, state: &State<'_>, lightpath: LightpathId) -> Bandwidth {
        state.unreserved[lightpath.index()] - self.cells[lightpath.index()].taken
    }

    #[inline(always)]
    fn is_down(&self, lightpath: LightpathId) -> bool {
        self.cells[lightpath.index()].taken == DOWN
    }

    #[inline(always)]
    fn admits(&self, state: &State<'_>, rider: Rider<'_>, lightpath: LightpathId) -> bool {
        self.room(state, lightpath) >= rider.volume
            || (!self.is_down(lightpath) && rider.own.contains(&lightpath))
    }

    #[inline(always)]
    fn fits(&self, state: &State<'_>, rider: Rider<'_>, route: &[LightpathId]) -> bool {
        route.iter().all(|&lightpath| self.admits(state, rider, lightpath))
    }

    /// Takes the rider's bandwidth, or with a `sign` of -1 gives it back.
    #[inline(always)]
    fn take(&mut self, rider: Rider<'_>, route: &[LightpathId], sign: Bandwidth) {
        for &lightpath in route.iter().filter(|lightpath| !rider.own.contains(lightpath)) {
            self.cells[lightpath.index()].taken += sign * rider.volume;
            self.touched.push(lightpath);
        }
    }
}

/// A thread's routes, and the scenario that it has open.
#[derive(Clone)]
pub struct Scene {
    pub routes: Routes,
    pub detour: Detour,
    scenario: Scenario,
    loosened: bool,
    /// The groups that need a route in the scenario, in order. Each has its bandwidth taken, or is `UNPLANNED`.
    pub moves: Vec<Move>,
    /// Places in `moves` that are `UNPLANNED`, the largest group last.
    waiting: Vec<usize>,
    cells: Cells,
    saved: Vec<Move>,
    /// Routes looked at, in all scenarios.
    work: u64,
}

impl Scene {
    pub fn new(routes: Routes) -> Self {
        let (detour, moves, waiting, cells, saved) = Default::default();
        Self {
            routes,
            detour,
            scenario: Scenario::Working,
            loosened: false,
            moves,
            waiting,
            cells,
            saved,
            work: 0,
        }
    }

    /// A measure of the time spent that is the same in every run.
    pub fn work(&self) -> u64 {
        4 * self.work + self.detour.work
    }

    /// Starts a scenario. Each group takes the route that `hint` gives for it if that fits, and else waits.
    ///
    /// With `loosened`, the groups that moved for the first link may move again, whether or not they must.
    #[inline]
    pub fn open(
        &mut self,
        state: &State<'_>,
        scenario: Scenario,
        loosened: bool,
        hint: impl Fn(GroupId) -> Option<RouteId>,
    ) {
        let Self { cells, moves, routes, .. } = self;
        cells.touched.drain(..).for_each(|lightpath| cells.cells[lightpath.index()] = Cell::default());
        cells.cells.resize(state.unreserved.len(), Cell::default());
        for link in state.twins.down(scenario) {
            let crossing = &state.optical.through[link.index()];
            crossing.iter().for_each(|lightpath| cells.cells[lightpath.index()].taken = DOWN);
            cells.touched.extend_from_slice(crossing);
        }
        (self.scenario, self.loosened) = (scenario, loosened);
        moves.clear();
        match scenario {
            Scenario::Working => {}
            Scenario::Single(link) => moves.extend_from_slice(state.singles(link)),
            Scenario::Double(first, second) => {
                let (mut crossers, fixed_from) = (state.singles(second), cells.touched.len());
                for &earlier in state.singles(first) {
                    while let Some(&crosser) =
                        crossers.first().filter(|crosser| crosser.group <= earlier.group)
                    {
                        moves.extend((crosser.group != earlier.group).then_some(crosser));
                        crossers = &crossers[1..];
                    }
                    let route = routes.get(earlier.route);
                    if loosened || route.iter().any(|&lightpath| cells.is_down(lightpath)) {
                        moves.push(earlier);
                    } else {
                        cells.take(Rider::of(state, routes, earlier.group), route, 1);
                    }
                }
                moves.extend_from_slice(crossers);
                for lightpath in &cells.touched[fixed_from..] {
                    cells.cells[lightpath.index()].fixed = cells.cells[lightpath.index()].taken;
                }
                self.work += state.singles(first).len() as u64;
            }
        }
        self.work += 8 + moves.len() as u64;
        self.waiting.clear();
        for place in 0..self.moves.len() {
            let Move { group, route: usual } =
                std::mem::replace(&mut self.moves[place], Move { group: GroupId(0), route: UNPLANNED });
            self.moves[place].group = group;
            if !self.try_route(state, place, hint(group).unwrap_or(usual)) {
                self.waiting.push(place);
            }
        }
        self.waiting
            .sort_by_key(|&place| (state.traffic[self.moves[place].group.index()].volume, Reverse(place)));
    }

    /// Gives an unplanned group `route` if that fits. A hint that a group is cut off is taken on trust.
    #[inline(always)]
    fn try_route(&mut self, state: &State<'_>, place: usize, route: RouteId) -> bool {
        let (rider, lightpaths) =
            (Rider::of(state, &self.routes, self.moves[place].group), self.routes.get(route));
        let fits = route != UNPLANNED && self.cells.fits(state, rider, lightpaths);
        if fits {
            self.cells.take(rider, lightpaths, 1);
            self.moves[place].route = route;
        }
        fits
    }

    /// Sets the route of the group at `place`, fitting or not, and returns the one that it had.
    #[inline]
    fn set_route(&mut self, state: &State<'_>, place: usize, route: RouteId) -> RouteId {
        let (rider, before) =
            (Rider::of(state, &self.routes, self.moves[place].group), self.moves[place].route);
        self.cells.take(rider, self.routes.get(before), -1);
        self.cells.take(rider, self.routes.get(route), 1);
        self.moves[place].route = route;
        before
    }

    /// Changes a planned group over to `route` if that fits.
    pub fn prefer(&mut self, state: &State<'_>, place: usize, route: RouteId) {
        if self.routes.get(route).iter().all(|&lightpath| !self.cells.is_down(lightpath)) {
            let before = self.set_route(state, place, UNPLANNED);
            if !self.try_route(state, place, route) {
                self.set_route(state, place, before);
            }
        }
    }

    /// Finds routes for the waiting groups. Returns the first for which there is none; it goes on waiting.
    pub fn settle(&mut self, state: &State<'_>) -> Result<(), GroupId> {
        while let Some(&place) = self.waiting.last() {
            let group = self.moves[place].group;
            if state.problem.cuts.parts(state.traffic[group.index()].terminals, self.scenario) {
                self.moves[place].route = RouteId::CUT_OFF;
            } else if !self.recall(state, place) && !self.negotiate(state, place) {
                return Err(group);
            }
            self.waiting.pop();
        }
        Ok(())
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

    pub fn stuck_at_node(&self, state: &State<'_>) -> bool {
        self.waiting.last().is_some_and(|&place| {
            let t = state.traffic[self.moves[place].group.index()];
            !t.terminals.iter().all(|&node| self.node_has_room(state, node, t.volume))
        })
    }
    pub fn scenario(&self) -> Scenario {
        self.scenario
    }

    fn is_level_1(&self) -> bool {
        self.loosened || matches!(self.scenario, Scenario::Single(_))
    }

    fn recall(&mut self, state: &State<'_>, place: usize) -> bool {
        let group = self.moves[place].group;
        let mut own = std::mem::take(&mut self.detour.found);
        own.clear();
        own.extend_from_slice(self.routes.get(state.working[group.index()]));
        let (traffic, level_1) = (state.traffic[group.index()], self.is_level_1());
        let rider = Rider { volume: traffic.volume, own: &own };
        let found = self.routes.recall(traffic.pair, knob("SHELF", 32.0) as usize, |route| {
            self.cells.fits(state, rider, route)
                && (!level_1
                    || (!route.iter().filter(|l| !own.contains(l)).flat_map(|&l| state.ends(l)).any(
                        |node| {
                            knob("TIGHT", 48.0) > 0.0
                                && !traffic.terminals.contains(&node)
                                && state.margins[node.index()] < 2 * i64::from(rider.volume)
                        },
                    ) && state.is_even(route)))
        });
        self.detour.found = own;
        self.work += 4;
        found.map(|route| self.set_route(state, place, route)).is_some()
    }

    /// Whether the lightpaths at `node` could at best carry its groups, as a whole and those of at least `volume`.
    pub fn node_has_room(&self, state: &State<'_>, node: NodeId, volume: Bandwidth) -> bool {
        let (mut room, mut places) = (0i64, 0i64);
        for arc in state.optical.arcs[node.index()].iter().filter(|arc| !self.cells.is_down(arc.lightpath)) {
            let most =
                state.unreserved[arc.lightpath.index()] - self.cells.cells[arc.lightpath.index()].fixed;
            room += i64::from(most);
            places += i64::from(most / volume);
        }
        for &group in
            state.groups_at[node.index()].iter().filter(|&&group| Move::find(&self.moves, group).is_some())
        {
            let rider = Rider::of(state, &self.routes, group);
            let keeps_own =
                rider.own.iter().any(|&own| !self.cells.is_down(own) && state.ends(own).contains(&node));
            if !keeps_own && !state.problem.cuts.parts(state.traffic[group.index()].terminals, self.scenario)
            {
                room -= i64::from(rider.volume);
                places -= i64::from(rider.volume >= volume);
            }
        }
        room >= 0 && places >= 0
    }

    /// The cheapest route for the group at `place`, with a surcharge where others would have to make way.
    fn contest(&mut self, state: &State<'_>, place: usize) -> Option<RouteId> {
        let (group, level_1) = (self.moves[place].group, self.is_level_1());
        let (rider, cells) = (Rider::of(state, &self.routes, group), &self.cells);
        let (tight, target) = (knob("TIGHT", 48.0) as u32, state.traffic[group.index()].terminals[1]);
        let (push, per_link) = (knob("PUSH", 48.0) as u32, knob("PERLINK", 1.0) as u32);
        let found = self.detour.search(state, state.traffic[group.index()].terminals, level_1, |arc| {
            let (cell, unreserved) =
                (cells.cells[arc.lightpath.index()], state.unreserved[arc.lightpath.index()]);
            let tight = if level_1
                && arc.node != target
                && state.margins[arc.node.index()] < 2 * i64::from(rider.volume)
            {
                tight
            } else {
                0
            };
            let price = STEP + cell.quarrels + per_link * arc.cost / COST_UNIT + tight;
            match unreserved - cell.taken >= rider.volume {
                true => Some(price),
                false if cell.taken == DOWN => None,
                false if rider.own.contains(&arc.lightpath) => Some(STEP / 4),
                false => (unreserved - cell.fixed >= rider.volume).then_some(price + push),
            }
        });
        (found && (!level_1 || state.is_even(&self.detour.found)))
            .then(|| self.routes.add(&self.detour.found))
    }

    /// The group to push off an overloaded lightpath: the smallest that ends the overload, else the largest.
    fn victim(&self, state: &State<'_>, lightpath: LightpathId, but: usize) -> Option<usize> {
        let overload = -self.cells.room(state, lightpath);
        let borrows = |&place: &usize| {
            let Move { group, route } = self.moves[place];
            place != but
                && self.routes.get(route).contains(&lightpath)
                && !Rider::of(state, &self.routes, group).own.contains(&lightpath)
        };
        (0..self.moves.len()).filter(borrows).min_by_key(|&place| {
            let volume = state.traffic[self.moves[place].group.index()].volume;
            if volume >= overload { (0, volume) } else { (1, -volume) }
        })
    }

    /// Fits the group at `newcomer` in by pushing others aside, who do the same. Changes no route if it fails.
    fn negotiate(&mut self, state: &State<'_>, newcomer: usize) -> bool {
        let traffic = state.traffic[self.moves[newcomer].group.index()];
        if !traffic.terminals.iter().all(|&node| self.node_has_room(state, node, traffic.volume)) {
            return false;
        }
        self.saved.clone_from(&self.moves);
        let mut pushed = vec![newcomer];
        for turn in 0..knob("TURNS", 24.0) as u32 {
            let Some(place) = pushed.pop() else { break };
            if turn > 0 && self.recall(state, place) {
                continue;
            }
            let Some(route) = self.contest(state, place) else {
                pushed.push(place);
                break;
            };
            self.set_route(state, place, route);
            for step in 0..self.routes.get(route).len() {
                let lightpath = self.routes.get(route)[step];
                while let Some(victim) = (self.cells.room(state, lightpath) < 0)
                    .then(|| self.victim(state, lightpath, place))
                    .flatten()
                {
                    self.set_route(state, victim, UNPLANNED);
                    self.cells.cells[lightpath.index()].quarrels += knob("HIST", 20.0) as u32 + turn % 5;
                    self.work += self.moves.len() as u64 / 2;
                    pushed.insert(0, victim);
                }
            }
            if pushed.len() > knob("QMAX", 6.0) as usize {
                break;
            }
        }
        for place in 0..self.moves.len() {
            let Move { group, route } = self.moves[place];
            match self.saved[place].route {
                before if before == route => {}
                _ if pushed.is_empty() => self.routes.remember(state.traffic[group.index()].pair, route),
                before => drop(self.set_route(state, place, before)),
            }
        }
        pushed.is_empty()
    }
}
