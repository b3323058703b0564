//! A plan: lightpaths, groups of demands, and each group's route in every scenario.

use super::Doubles;
use crate::network::ids::id;
use crate::network::{DemandId, Instance, LinkId, NodeId, Scenario};
use crate::settings::Settings;

id!(
    /// A position in a plan's lightpaths.
    LightpathId
);
id!(
    /// A position in a plan's groups.
    GroupId
);
id!(
    /// A position in a plan's routes, or [`RouteId::CUT_OFF`].
    RouteId
);

impl RouteId {
    /// Stands for a route where the failed links leave no path between a group's terminals.
    pub const CUT_OFF: Self = Self(u32::MAX);

    /// The id, unless it is [`RouteId::CUT_OFF`].
    #[inline]
    pub fn if_routed(self) -> Option<Self> {
        (self != Self::CUT_OFF).then_some(self)
    }
}

/// One wavelength, lit from one node to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lightpath {
    /// Counted from 0.
    pub wavelength: u32,
    /// From one end to the other.
    pub links: Vec<LinkId>,
}

impl Lightpath {
    /// The end from which its links lead away, in a valid plan.
    pub(crate) fn start(&self, instance: &Instance) -> NodeId {
        let step = |at: NodeId, link: &LinkId| {
            Some(&instance.links[link.index()])
                .filter(|link| link.ends.contains(&at))
                .map(|link| link.opposite(at))
        };
        let [a, b] = instance.links[self.links[0].index()].ends;
        if self.links.iter().try_fold(a, step).is_some() { a } else { b }
    }
}

/// Demands with the same terminals that take the same route in every scenario.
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
    /// By link: the groups whose working route crosses it, in group order, with their routes when it fails.
    #[doc(hidden)]
    pub singles: Vec<Vec<Move>>,
    #[doc(hidden)]
    pub doubles: Doubles,
}

impl Plan {
    /// The links under a route, lightpath by lightpath; none for [`RouteId::CUT_OFF`].
    pub fn links_of(&self, route: RouteId) -> impl Iterator<Item = LinkId> + '_ {
        let lightpaths = self.routes.get(route.index()).into_iter().flat_map(|route| &route.lightpaths);
        lightpaths.flat_map(|lightpath| self.lightpaths[lightpath.index()].links.iter().copied())
    }

    /// The route of `group` in `scenario`; [`RouteId::CUT_OFF`] where it has none.
    pub fn route_of(&self, group: GroupId, scenario: Scenario) -> RouteId {
        let single = |link: LinkId| Move::find(&self.singles[link.index()], group);
        match scenario {
            Scenario::Working => self.working[group.index()],
            Scenario::Single(link) => single(link).unwrap_or(self.working[group.index()]),
            Scenario::Double(first, second) => {
                let before = self.route_of(group, Scenario::Single(first));
                if self.links_of(before).all(|link| link != second) {
                    return before;
                }
                let listed = Move::find(self.doubles.moves(first, second), group);
                listed.or_else(|| single(second)).unwrap_or(RouteId::CUT_OFF)
            }
        }
    }
}
