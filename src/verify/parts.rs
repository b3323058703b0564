//! Stage 2: lightpaths, groups and routes are well formed. What that establishes is kept for the scenarios.

use std::collections::HashMap;

use super::Constraint::{self, Grouping, OpticalReach, WavelengthAssignment};
use super::{Violation, Violations};
use crate::network::{DemandId, LinkId, Mbps, Metres, NodeId};
use crate::plan::{GroupId, LightpathId, Plan, RouteId};
use crate::text::printable;

/// A plan whose parts are well formed, with what the checks of scenarios look up. Pairs have the lower node first.
pub struct Parts<'a> {
    pub plan: &'a Plan,
    /// By group.
    pub traffic: Vec<Traffic>,
    /// By lightpath: the Mbps that working routes leave free, once the working scenario is checked.
    pub free: Vec<i64>,
    routes: Vec<Chain>,
    /// The lightpaths of all routes, in one block for the cache's sake.
    hops: Vec<LightpathId>,
}

#[derive(Clone, Copy)]
pub struct Traffic {
    pub terminals: [NodeId; 2],
    pub mbps: i64,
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

    /// A lightpath of `route` that runs over `link`.
    pub fn crossing(&self, route: RouteId, link: LinkId) -> Option<LightpathId> {
        self.lightpaths(route).iter().copied().find(|&lightpath| self.links(lightpath).contains(&link))
    }
}

pub fn check(plan: &Plan) -> Result<Parts<'_>, Violations> {
    let mut found = Violations::default();
    let ends = check_lightpaths(plan, &mut found);
    let traffic = check_groups(plan, &mut found);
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
    let free = vec![plan.instance.capacity.0 as i64; plan.lightpaths.len()];
    Ok(Parts { plan, traffic, free, routes, hops })
}

/// The ends of pieces that join end to end, each either way round.
///
/// Both ends of the first piece can start a walk only if all pieces are parallel. The walks then both return to
/// their start or both join the same nodes, so it does not matter which is taken.
fn ends_of_chain(pieces: impl Iterator<Item = [NodeId; 2]> + Clone) -> Option<[NodeId; 2]> {
    let step = |at: NodeId, [a, b]: [NodeId; 2]| if at == a { Some(b) } else { (at == b).then_some(a) };
    pieces.clone().next()?.into_iter().find_map(|start| {
        let end = pieces.clone().try_fold(start, step)?;
        Some([start.min(end), start.max(end)])
    })
}

/// Returns the ends of all lightpaths, if each has two.
fn check_lightpaths(plan: &Plan, found: &mut Violations) -> Option<Vec<[NodeId; 2]>> {
    let instance = &plan.instance;
    let mut holders: HashMap<(LinkId, u32), LightpathId> = HashMap::new();
    let mut all_ends = Vec::new();
    for (id, lightpath) in LightpathId::all(plan.lightpaths.len()).zip(&plan.lightpaths) {
        let mut report = |constraint, fault: &str| {
            found.push(Violation::new(constraint, format!("lightpath {id} {fault}")).on(id))
        };
        let (wavelength, links) =
            (lightpath.wavelength, lightpath.links.iter().map(|link| &instance.links[link.index()]));
        if wavelength >= instance.wavelengths {
            let highest = instance.wavelengths - 1;
            report(
                Constraint::Lightpath,
                &format!("is on wavelength {wavelength}, and the highest is {highest}"),
            );
        }
        match ends_of_chain(links.clone().map(|link| link.ends)) {
            None => report(Constraint::Lightpath, "has links that do not join end to end"),
            Some([start, end]) if start == end => report(Constraint::Lightpath, "ends where it starts"),
            Some(ends) => all_ends.push(ends),
        }
        let length = Metres(links.clone().fold(0, |sum, link| link.length.0.saturating_add(sum)));
        if length > instance.reach {
            report(OpticalReach, &format!("is {length} long, and the reach is {}", instance.reach));
        }
        for (&link, name) in lightpath.links.iter().zip(links.map(|link| printable(&link.name))) {
            match holders.insert((link, wavelength), id) {
                None => {}
                Some(holder) if holder == id => {
                    report(Constraint::Lightpath, &format!("crosses link {name} twice"))
                }
                Some(holder) => report(
                    WavelengthAssignment,
                    &format!("and lightpath {holder} both take wavelength {wavelength} on link {name}"),
                ),
            }
        }
    }
    (all_ends.len() == plan.lightpaths.len()).then_some(all_ends)
}

fn check_groups(plan: &Plan, found: &mut Violations) -> Vec<Traffic> {
    let demands = &plan.instance.demands;
    let mut report = |demand: DemandId, fault: String| {
        let name = printable(&demands[demand.index()].name);
        found.push(Violation::new(Grouping, format!("demand {name} {fault}")).about(demand));
    };
    let mut group_of = vec![None; demands.len()];
    let mut traffic = Vec::new();
    for (id, group) in plan.groups.iter().enumerate() {
        let terminals = demands[group.demands[0].index()].pair();
        for &demand in &group.demands {
            if let Some(earlier) = group_of[demand.index()].replace(id) {
                report(demand, format!("is in group {earlier} and again in group {id}"));
            }
            if demands[demand.index()].pair() != terminals {
                report(demand, format!("has other terminals than the first demand of its group {id}"));
            }
        }
        let volume: Mbps = group.demands.iter().map(|demand| demands[demand.index()].volume).sum();
        if volume > plan.instance.capacity {
            let capacity = plan.instance.capacity;
            report(
                group.demands[0],
                format!("is in group {id} of {volume}, and a wavelength carries {capacity}"),
            );
        }
        traffic.push(Traffic { terminals, mbps: volume.0 as i64 });
    }
    for demand in DemandId::all(demands.len()).filter(|demand| group_of[demand.index()].is_none()) {
        report(demand, "is in no group".into());
    }
    traffic
}
