//! The constraints of one scenario, as the ILP states them. Every violation in a scenario is found here.

use std::collections::{BTreeMap, HashSet};

use super::Constraint::{
    self, Capacity, ConsistentRouting, FailedLink, PinnedRoute, ProtectionClass, RouteLength, Service,
    SimplePath,
};
use super::bridges::SurvivingNetwork;
use super::lengths::{self, Excess};
use super::lightpaths::is_same_chain;
use super::parts::Parts;
use super::{Violation, Violations};
use crate::network::{DemandId, EventId, Mbps, NodeId};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::text::{count, printable};

/// A scenario under examination. The levels before it hold.
pub struct ScenarioCheck<'a> {
    parts: &'a Parts<'a>,
    surviving: SurvivingNetwork<'a>,
    /// The Mbps that the scenario has taken so far out of `parts.free`.
    loads: BTreeMap<LightpathId, i64>,
    found: &'a mut Violations,
}

impl<'a> ScenarioCheck<'a> {
    pub fn new(parts: &'a Parts, surviving: SurvivingNetwork<'a>, found: &'a mut Violations) -> Self {
        Self { parts, surviving, loads: BTreeMap::new(), found }
    }

    /// The working scenario. Returns the Mbps on each lightpath.
    pub fn working(mut self) -> BTreeMap<LightpathId, i64> {
        let parts = self.parts;
        for (group, &route) in GroupId::all(parts.plan.groups.len()).zip(&parts.plan.working) {
            self.pins(group, route);
            self.service(group, route);
            self.simple_path(group, route);
            parts.lightpaths(route).iter().for_each(|&lightpath| self.carry(group, lightpath));
        }
        self.loads
    }

    /// A level-1 scenario. `hit` are the groups whose working route crosses `event`, ascending.
    pub fn single(mut self, event: EventId, hit: &[GroupId]) {
        let plan = self.parts.plan;
        let moves = &plan.singles[event.index()];
        for &group in hit {
            self.reroute(group, plan.working[group.index()], Move::find(moves, group), None);
        }
        for entry in moves.iter().filter(|entry| hit.binary_search(&entry.group).is_err()) {
            self.needless_move(entry.group);
        }
    }

    /// A level-2 scenario.
    pub fn double(mut self, first: EventId, second: EventId) {
        let (parts, plan) = (self.parts, self.parts.plan);
        let listed = plan.doubles.moves(first, second);
        let [after_first, after_second] = [first, second].map(|event| plan.singles[event.index()].as_slice());
        // All other groups stay on their working routes or are dropped, and either way keep just their reservations.
        let mut groups: Vec<GroupId> =
            [after_first, after_second, listed].concat().iter().map(|entry| entry.group).collect();
        groups.sort_unstable();
        groups.dedup();
        for group in groups {
            let (before, exception) = (parts.route_after(group, first), Move::find(listed, group));
            if parts.crossing(before, second).is_some() {
                self.reroute(group, before, exception, Move::find(after_second, group));
            } else if exception.is_some() {
                self.needless_move(group);
            } else {
                self.carry_unreserved(group, before);
            }
        }
    }

    fn report(
        &mut self,
        constraint: Constraint,
        group: GroupId,
        lightpath: Option<LightpathId>,
        fault: &str,
    ) {
        let demand = self.parts.plan.groups[group.index()].demands[0];
        self.found.push(Violation { lightpath, ..self.violation(constraint, group, demand, fault) });
    }

    fn violation(&self, constraint: Constraint, group: GroupId, demand: DemandId, fault: &str) -> Violation {
        Violation::in_scenario(
            constraint,
            &self.parts.plan.instance,
            self.surviving.failure,
            group,
            demand,
            fault,
        )
    }

    fn needless_move(&mut self, group: GroupId) {
        let fault = "is listed, though the last failure does not touch its route";
        self.report(ConsistentRouting, group, None, fault);
    }

    /// `group` has lost the route `before`. It is dropped, or takes the route that is `listed`, or else its `usual` one.
    fn reroute(&mut self, group: GroupId, before: RouteId, listed: Option<RouteId>, usual: Option<RouteId>) {
        let (survive, events) =
            (self.parts.traffic[group.index()].survive.into(), self.surviving.failure.events());
        if events.clone().count() > survive {
            if listed.is_some() {
                let fault =
                    format!("is listed, though it must survive {} and is dropped", count(survive, "event"));
                self.report(ProtectionClass, group, None, &fault);
            }
        } else if let Some(route) = listed.or(usual) {
            self.service(group, route);
            self.carry_unreserved(group, route);
        } else {
            let lost =
                events.filter_map(|event| self.parts.crossing(before, event)).map(|(lost, _)| lost).next();
            let place = lost.map(|lightpath| format!(" at lightpath {lightpath}")).unwrap_or_default();
            self.report(Service, group, lost, &format!("loses route {before}{place} and is given no other"));
        }
    }

    fn service(&mut self, group: GroupId, route: RouteId) {
        let (parts, failure) = (self.parts, self.surviving.failure);
        if route == RouteId::CUT_OFF {
            if !self.surviving.separates(parts.traffic[group.index()].terminals) {
                self.report(
                    Service,
                    group,
                    None,
                    "has no route, though usable links still join its terminals",
                );
            }
        } else if !parts.joins(route, group) {
            self.report(
                Service,
                group,
                None,
                &format!("takes route {route}, which does not join its terminals"),
            );
        } else if let Some(Excess { demand, limit, shortest }) =
            lengths::excess(parts, Move { group, route }, failure)
        {
            let length = parts.length(route);
            let fault = format!(
                "takes route {route} of {length}, though it allows {limit} and a path of {shortest} is left"
            );
            self.found.push(self.violation(RouteLength, group, demand, &fault));
        }
        for (lightpath, link) in failure.events().filter_map(|event| parts.crossing(route, event)) {
            let name = printable(&parts.plan.instance.links[link.index()].name);
            let fault = format!("takes route {route}, whose lightpath {lightpath} crosses link {name}");
            self.report(FailedLink, group, Some(lightpath), &fault);
        }
    }

    fn pins(&mut self, group: GroupId, route: RouteId) {
        let plan = self.parts.plan;
        for &demand in &plan.groups[group.index()].demands {
            let pin = plan.instance.demands[demand.index()].working.as_ref();
            if pin.is_some_and(|pin| !is_same_chain(pin, self.parts.lightpaths(route))) {
                self.found.push(self.violation(
                    PinnedRoute,
                    group,
                    demand,
                    "has left the route that it is pinned to",
                ));
            }
        }
    }

    /// A walk between two different nodes meets none twice exactly if no node has more than two of its links' ends
    /// and each terminal has one.
    fn simple_path(&mut self, group: GroupId, route: RouteId) {
        let (parts, instance) = (self.parts, &self.parts.plan.instance);
        if !parts.joins(route, group) {
            return;
        }
        let mut once: HashSet<NodeId> = parts.traffic[group.index()].terminals.into();
        let mut twice = HashSet::new();
        for &lightpath in parts.lightpaths(route) {
            let mut ends = parts.links(lightpath).iter().flat_map(|link| instance.links[link.index()].ends);
            if let Some(node) = ends.find(|&node| !once.insert(node) && !twice.insert(node)) {
                let name = printable(&instance.nodes[node.index()].name);
                let fault =
                    format!("takes route {route}, which meets node {name} again on lightpath {lightpath}");
                return self.report(SimplePath, group, Some(lightpath), &fault);
            }
        }
    }

    fn carry_unreserved(&mut self, group: GroupId, route: RouteId) {
        self.parts.unreserved(group, route).for_each(|lightpath| self.carry(group, lightpath));
    }

    fn carry(&mut self, group: GroupId, lightpath: LightpathId) {
        let (volume, free) = (self.parts.traffic[group.index()].mbps, self.parts.free[lightpath.index()]);
        let load = self.loads.entry(lightpath).or_default();
        *load += volume;
        let excess = *load - free;
        // Only the group that first overfills a lightpath is reported.
        if (1..=volume).contains(&excess) {
            let capacity = self.parts.plan.instance.capacity;
            let total = capacity + Mbps(excess as u64);
            let fault =
                format!("fills lightpath {lightpath} to {total} of {capacity}, reservations included");
            self.report(Capacity, group, Some(lightpath), &fault);
        }
    }
}
