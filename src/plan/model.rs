//! A plan: lightpaths, groups of demands, and each group's route in every scenario.

use super::Doubles;
use crate::network::ids::id;
use crate::network::{
    Demand, DemandId, EventId, Failure, Instance, Lightpath, LightpathId, LinkId, Mbps, Metres, Scenario,
};
use crate::settings::Settings;

id!(
    /// A position in a plan's groups.
    GroupId
);
id!(
    /// A position in a plan's routes, or [`RouteId::CUT_OFF`].
    RouteId
);

impl RouteId {
    /// Stands for a route where the failed links leave no path between a group's terminals, or where the group need not
    /// survive so many events.
    pub const CUT_OFF: Self = Self(u32::MAX);

    /// The id, unless it is [`RouteId::CUT_OFF`].
    #[inline]
    pub fn if_routed(self) -> Option<Self> {
        (self != Self::CUT_OFF).then_some(self)
    }
}

/// Demands with the same terminals and protection class that take the same route in every scenario.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// At most one wavelength in all.
    pub demands: Vec<DemandId>,
}

/// A chain of lightpaths.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// From either terminal to the other.
    pub lightpaths: Vec<LightpathId>,
}

/// The route that a group takes in some failure scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    pub group: GroupId,
    pub route: RouteId,
}

impl Move {
    /// The route of `group` in a list that is sorted by group.
    #[inline]
    pub fn find(moves: &[Move], group: GroupId) -> Option<RouteId> {
        moves.binary_search_by_key(&group, |entry| entry.group).ok().map(|index| moves[index].route)
    }
}

/// A solution, with the instance and settings that it was made for. Nothing about it is certain until it is verified.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The instance as it was solved.
    pub instance: Instance,
    /// The settings that made it.
    pub settings: Settings,
    /// What the plan costs.
    pub lightpaths: Vec<Lightpath>,
    /// Each demand is in one group.
    pub groups: Vec<Group>,
    /// The routes that the scenarios refer to.
    pub routes: Vec<Route>,
    /// By group: the route with no failure.
    #[doc(hidden)]
    pub working: Vec<RouteId>,
    /// By event: the groups that must survive it and whose working route it hits, in group order, with their routes.
    #[doc(hidden)]
    pub singles: Vec<Vec<Move>>,
    #[doc(hidden)]
    pub doubles: Doubles,
}

impl Plan {
    /// The links under a route, lightpath by lightpath; none for [`RouteId::CUT_OFF`].
    pub fn links_of(&self, route: RouteId) -> impl Iterator<Item = LinkId> + '_ {
        let lightpaths = self.lightpaths_of(route).iter();
        lightpaths.flat_map(|lightpath| self.lightpaths[lightpath.index()].links.iter().copied())
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`].
    pub(crate) fn lightpaths_of(&self, route: RouteId) -> &[LightpathId] {
        self.routes.get(route.index()).map_or(&[], |route| &route.lightpaths)
    }

    pub(crate) fn length_of(&self, route: RouteId) -> Metres {
        self.instance.length_of(self.links_of(route))
    }

    pub(crate) fn is_installed(&self, lightpath: LightpathId) -> bool {
        lightpath.index() < self.instance.installed.len()
    }

    pub(crate) fn demands_of(&self, group: GroupId) -> impl Iterator<Item = &Demand> {
        self.groups[group.index()].demands.iter().map(|demand| &self.instance.demands[demand.index()])
    }

    /// It stands for the group, whose demands share their terminals and class.
    pub(crate) fn first_demand(&self, group: GroupId) -> &Demand {
        &self.instance.demands[self.groups[group.index()].demands[0].index()]
    }

    /// The traffic of all demands of a group.
    pub(crate) fn volume(&self, group: GroupId) -> Mbps {
        self.demands_of(group).map(|demand| demand.volume).sum()
    }

    /// The number of events that `group` must survive.
    pub(crate) fn survive(&self, group: GroupId) -> u8 {
        self.first_demand(group).survive
    }

    /// Whether the working route of `group` was given.
    pub(crate) fn is_pinned(&self, group: GroupId) -> bool {
        self.demands_of(group).any(|demand| demand.working.is_some())
    }

    /// By demand: its group. The plan must be valid.
    pub(crate) fn groups_by_demand(&self) -> Vec<GroupId> {
        let mut group_of = vec![GroupId(0); self.instance.demands.len()];
        for (id, group) in GroupId::all(self.groups.len()).zip(&self.groups) {
            group.demands.iter().for_each(|demand| group_of[demand.index()] = id);
        }
        group_of
    }

    /// Whether `event` takes down a link of `route`.
    pub(crate) fn is_hit(&self, route: RouteId, event: EventId) -> bool {
        self.links_of(route).any(|link| self.instance.takes_down(event, link))
    }

    /// The route of `group` in `scenario`; [`RouteId::CUT_OFF`] where it has none.
    pub fn route_of(&self, group: GroupId, scenario: Scenario) -> RouteId {
        self.route_in(group, scenario.into())
    }

    /// As [`Plan::route_of`], for a scenario that is given by its events.
    pub fn route_in(&self, group: GroupId, failure: Failure) -> RouteId {
        let (before, last) = match failure {
            Failure::None => return self.working[group.index()],
            Failure::Single(event) => (self.working[group.index()], event),
            Failure::Double(first, second) => (self.route_in(group, Failure::Single(first)), second),
        };
        if !self.is_hit(before, last) {
            return before;
        }
        let usual = || Move::find(&self.singles[last.index()], group);
        let route = match failure {
            Failure::Double(..) if self.survive(group) < 2 => None,
            Failure::Double(first, _) => Move::find(self.doubles.moves(first, last), group).or_else(usual),
            _ => usual(),
        };
        route.unwrap_or(RouteId::CUT_OFF)
    }
}
