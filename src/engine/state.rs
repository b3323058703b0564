//! The plan so far: lightpaths, groups, working routes and level-1 routes. Workers read it, and one thread changes it.

use std::sync::Arc;

use super::earlier::EarlierRoutes;
use super::groups::Groups;
use super::optical::OpticalNetwork;
use super::pool::{Finds, Pool, UNPLANNED};
use super::problem::Problem;
use super::residual::{Claim, signature};
use super::route_index::RouteIndex;
use crate::network::{EventId, Events, Failure, LinkId};
use crate::plan::{GroupId, LightpathId, Move, RouteId};

pub struct PlanState<'a> {
    pub problem: &'a Problem<'a>,
    pub events: Events,
    pub network: OpticalNetwork,
    /// By planned event: the protected groups whose working route it hits, in order, with their level-1 routes.
    pub singles: Vec<Vec<Move>>,
    pub pool: Pool,
    /// Passes go on reading it while the coordinator lights lightpaths.
    pub index: Option<Arc<RouteIndex>>,
    /// The routes that groups keep wherever they still fit.
    pub earlier: Option<EarlierRoutes<'a>>,
    groups: Groups,
    /// By group: its working route, on which the network has its volume reserved, and that route's signature.
    working: Vec<RouteId>,
    signatures: Vec<u64>,
    /// By lightpath: the groups whose working route uses it. It ends at the last lightpath that has had one.
    working_groups: Vec<Vec<GroupId>>,
}

impl<'a> PlanState<'a> {
    /// Nothing is lit, and no group has a route.
    pub fn new(problem: &'a Problem<'a>, groups: Groups, events: Events) -> Self {
        Self {
            problem,
            network: OpticalNetwork::new(problem),
            singles: vec![Vec::new(); events.count()],
            events,
            pool: Pool::default(),
            index: None,
            earlier: None,
            working: vec![RouteId::CUT_OFF; groups.count()],
            signatures: vec![0; groups.count()],
            groups,
            working_groups: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// Indexes the pool. From then on the working routes must stay as they are.
    pub fn index_pool(&mut self) {
        let pairs = self.problem.pair_count();
        self.index
            .get_or_insert_with(|| Arc::new(RouteIndex::new(&self.groups, &self.working, &self.pool, pairs)));
        self.update_index();
    }

    pub fn pool_finds(&mut self, finds: &mut Finds) {
        finds.move_to(&mut self.pool);
        self.update_index();
    }

    /// Enters the routes that were pooled since the last call, if there is an index.
    pub fn update_index(&mut self) {
        if let Some(index) = &mut self.index {
            let index = Arc::get_mut(index).expect("nothing is pooled while the index is shared");
            index.catch_up(&self.pool, &self.network);
        }
    }

    /// The lightpaths of a pooled route.
    #[inline(always)]
    pub fn route(&self, route: RouteId) -> &[LightpathId] {
        self.pool.get(route)
    }

    /// The planned events that hit a chain of lightpaths, in order.
    pub fn events_hitting(&self, lightpaths: &[LightpathId]) -> Vec<EventId> {
        self.events.hitting_any(self.network.links_of(lightpaths))
    }

    /// Whether a chain of lightpaths may be a working or level-1 route: see [`Events::treat_alike`].
    pub fn treats_twins_alike(&self, lightpaths: &[LightpathId]) -> bool {
        self.events.treat_alike(self.network.links_of(lightpaths))
    }

    /// By group: its working route.
    pub fn working(&self) -> &[RouteId] {
        &self.working
    }

    /// The lightpaths of the group's working route: its *own*, on which its bandwidth is reserved in every scenario.
    #[inline(always)]
    pub fn own(&self, group: GroupId) -> &[LightpathId] {
        self.route(self.working[group.index()])
    }

    #[inline(always)]
    pub fn claim(&self, group: GroupId) -> Claim<'_> {
        Claim::new(self.groups[group].volume, self.own(group), self.signatures[group.index()])
    }

    /// The groups whose working route uses the lightpath.
    pub fn working_groups(&self, lightpath: LightpathId) -> &[GroupId] {
        self.working_groups.get(lightpath.index()).map_or(&[], Vec::as_slice)
    }

    /// Moves the group's reservation to `route`, and returns the route that had it. `singles` is left as it is.
    pub fn set_working(&mut self, group: GroupId, route: RouteId) -> RouteId {
        let before = std::mem::replace(&mut self.working[group.index()], route);
        let (volume, routes) = (self.groups[group].volume, &self.pool);
        self.working_groups.resize(self.network.lightpaths().len(), Vec::new());
        for &lightpath in routes.get(before) {
            self.network.reserve(lightpath, -volume);
            self.working_groups[lightpath.index()].retain(|&other| other != group);
        }
        for &lightpath in routes.get(route) {
            self.network.reserve(lightpath, volume);
            self.working_groups[lightpath.index()].push(group);
        }
        self.signatures[group.index()] = signature(routes.get(route));
        before
    }

    /// Whether it is for the solver to find the group a working route: it is neither pinned nor cut off.
    pub fn needs_working_route(&self, group: GroupId) -> bool {
        !self.groups[group].is_pinned && !self.problem.is_cut_off(self.groups[group].terminals, Failure::None)
    }

    /// Pools a route and makes it the group's working route.
    pub fn add_working(&mut self, group: GroupId, lightpaths: &[LightpathId]) {
        let route = self.pool.add(self.groups[group].pair, lightpaths);
        self.set_working(group, route);
    }

    /// Lists each protected group, without a route, under the events that hit its working route: the paper's sets Φ.
    pub fn list_singles(&mut self) {
        for group in self.groups.ids().filter(|&group| self.groups[group].survive > 0) {
            for event in self.events_hitting(self.own(group)) {
                self.singles[event.index()].push(Move { group, route: UNPLANNED });
            }
        }
    }

    /// The links of the group's working route that an event hits which is not planned yet. `is_planned` is by event.
    pub fn unprotected_links(&self, group: GroupId, is_planned: &[bool]) -> Vec<LinkId> {
        let is_unprotected =
            |&link: &LinkId| self.events.hitting(link).iter().any(|event| !is_planned[event.index()]);
        self.network.links_of(self.own(group)).filter(is_unprotected).collect()
    }
}
