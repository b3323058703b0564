//! Stage 2: lightpaths, groups and routes are well formed. What that establishes is kept for the scenarios.

use super::distances::Distances;
use super::fibres::Fibres;
use super::groups::{self, Traffic};
use super::lightpaths::{self, ends_of_chain};
use super::{Constraint, Violation, Violations};
use crate::network::{EventId, Failure, LinkId, Metres, NodeId};
use crate::plan::{GroupId, LightpathId, Move, Plan, RouteId};

/// A plan whose parts are well formed, with what the checks of scenarios look up. Pairs have the lower node first.
pub struct Parts<'a> {
    pub plan: &'a Plan,
    pub fibres: Fibres<'a>,
    pub distances: Distances,
    /// By group.
    pub traffic: Vec<Traffic>,
    /// By lightpath: the Mbps that working routes leave free, once the working scenario is checked.
    pub free: Vec<i64>,
    /// By lightpath, in metres.
    lengths: Vec<u64>,
    routes: Vec<Chain>,
    /// The lightpaths of all routes, in one block for the cache's sake.
    hops: Vec<LightpathId>,
}

struct Chain {
    ends: [NodeId; 2],
    hops: std::ops::Range<usize>,
}

impl Parts<'_> {
    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`].
    #[inline]
    pub fn lightpaths(&self, route: RouteId) -> &[LightpathId] {
        self.routes.get(route.index()).map_or(&[], |chain| &self.hops[chain.hops.clone()])
    }

    /// The lightpaths on which `group` has its bandwidth reserved.
    #[inline]
    pub fn reserved(&self, group: GroupId) -> &[LightpathId] {
        self.lightpaths(self.plan.working[group.index()])
    }

    /// The lightpaths of `route` on which `group` needs bandwidth that it has not reserved.
    #[inline]
    pub fn unreserved(&self, group: GroupId, route: RouteId) -> impl Iterator<Item = LightpathId> {
        let reserved = self.reserved(group);
        self.lightpaths(route).iter().copied().filter(|lightpath| !reserved.contains(lightpath))
    }

    /// Whether `route` runs between the terminals of `group`.
    #[inline]
    pub fn joins(&self, route: RouteId, group: GroupId) -> bool {
        self.routes
            .get(route.index())
            .is_some_and(|chain| chain.ends == self.traffic[group.index()].terminals)
    }

    pub fn links(&self, lightpath: LightpathId) -> &[LinkId] {
        &self.plan.lightpaths[lightpath.index()].links
    }

    pub fn length(&self, route: RouteId) -> Metres {
        let lengths = self.lightpaths(route).iter().map(|lightpath| self.lengths[lightpath.index()]);
        Metres(lengths.fold(0, u64::saturating_add))
    }

    /// The first lightpath of `route` that `event` takes down, and the link at which it does.
    pub fn crossing(&self, route: RouteId, event: EventId) -> Option<(LightpathId, LinkId)> {
        self.lightpaths(route).iter().find_map(|&lightpath| {
            let mut links = self.links(lightpath).iter().copied();
            links
                .find(|&link| self.fibres.is_down(link, Failure::Single(event)))
                .map(|link| (lightpath, link))
        })
    }

    /// The level-1 route of a group that must survive one event, or else its working route.
    pub fn route_after(&self, group: GroupId, event: EventId) -> RouteId {
        Move::find(&self.plan.singles[event.index()], group).unwrap_or(self.plan.working[group.index()])
    }
}

pub fn check(plan: &Plan) -> Result<Parts<'_>, Violations> {
    let mut found = Violations::default();
    let ends = lightpaths::check(plan, &mut found);
    lightpaths::check_installed(plan, &mut found);
    let traffic = groups::check(plan, &mut found);
    let (mut routes, mut hops) = (Vec::with_capacity(plan.routes.len()), Vec::new());
    // A route over a lightpath without ends cannot be judged, and that lightpath is reported already.
    if let Some(ends) = ends {
        let mut last_route = vec![usize::MAX; ends.len()];
        for (id, route) in plan.routes.iter().enumerate() {
            let violation = |fault: &str| Violation::new(Constraint::Route, format!("route {id} {fault}"));
            for &lightpath in &route.lightpaths {
                if std::mem::replace(&mut last_route[lightpath.index()], id) == id {
                    found.push(violation(&format!("takes lightpath {lightpath} twice")).on(lightpath));
                }
            }
            match ends_of_chain(route.lightpaths.iter().map(|lightpath| ends[lightpath.index()])) {
                Some(ends) => {
                    routes.push(Chain { ends, hops: hops.len()..hops.len() + route.lightpaths.len() })
                }
                None => found.push(violation("has lightpaths that do not join end to end")),
            }
            hops.extend(&route.lightpaths);
        }
    }
    found.into_result()?;
    let instance = &plan.instance;
    let free = vec![instance.capacity.0 as i64; plan.lightpaths.len()];
    let length = |links: &[LinkId]| links.iter().map(|link| instance.links[link.index()].length.0).sum();
    let lengths = plan.lightpaths.iter().map(|lightpath| length(&lightpath.links)).collect();
    let (fibres, distances) = (Fibres::new(instance), Distances::new(instance.nodes.len()));
    Ok(Parts { plan, fibres, distances, traffic, free, lengths, routes, hops })
}
