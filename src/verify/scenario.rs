//! The constraints of one scenario, as the ILP states them. Every violation in a scenario is found here.

use std::collections::{BTreeMap, HashSet};

use super::Constraint::{self, Capacity, ConsistentRouting, FailedLink, Service, SimplePath};
use super::bridges::{Bridges, Fibres};
use super::parts::Parts;
use super::{Violation, Violations};
use crate::network::{LinkId, Mbps, NodeId, Scenario};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::text::printable;

/// Stage 3: the working scenario. Takes the working routes' bandwidth out of `parts.free`.
pub fn check_working(parts: &mut Parts) -> Result<(), Violations> {
    let mut found = Violations::default();
    let bridges = Fibres::new(&parts.plan.instance).without(None);
    let mut check = Check::new(parts, Scenario::Working, &bridges, &mut found);
    for (group, &route) in GroupId::all(parts.plan.groups.len()).zip(&parts.plan.working) {
        check.service(group, route);
        check.simple_path(group, route);
        parts.lightpaths(route).iter().for_each(|&lightpath| check.carry(group, lightpath));
    }
    for (lightpath, load) in check.loads {
        parts.free[lightpath.index()] -= load;
    }
    found.into_result()
}

/// Stage 4: the level-1 scenarios.
pub fn check_level_1(parts: &Parts) -> Result<(), Violations> {
    let plan = parts.plan;
    let mut crossing = vec![Vec::new(); plan.instance.links.len()];
    for group in GroupId::all(plan.groups.len()) {
        let links = parts.reserved(group).iter().flat_map(|&lightpath| parts.links(lightpath));
        links.for_each(|link| crossing[link.index()].push(group));
    }
    let mut found = Violations::default();
    let bridges = Fibres::new(&plan.instance).without(None);
    for ((link, crossing), moves) in LinkId::all(crossing.len()).zip(&crossing).zip(&plan.singles) {
        let mut check = Check::new(parts, Scenario::Single(link), &bridges, &mut found);
        for &group in crossing {
            check.reroute(group, plan.working[group.index()], Move::find(moves, group));
        }
        for entry in moves.iter().filter(|entry| crossing.binary_search(&entry.group).is_err()) {
            check.needless_move(entry.group);
        }
    }
    found.into_result()
}

/// One level-2 scenario of a plan whose level 1 holds. `bridges` are those of the network without `second`.
pub fn check_double(parts: &Parts, [first, second]: [LinkId; 2], bridges: &Bridges, found: &mut Violations) {
    let plan = parts.plan;
    let listed = plan.doubles.moves(crate::EventId(first.0), crate::EventId(second.0));
    let [after_first, after_second] = [first, second].map(|link| plan.singles[link.index()].as_slice());
    // All other groups stay on working routes that avoid both links.
    let mut groups: Vec<GroupId> =
        [after_first, after_second, listed].concat().iter().map(|entry| entry.group).collect();
    groups.sort_unstable();
    groups.dedup();
    let mut check = Check::new(parts, Scenario::Double(first, second), bridges, found);
    for group in groups {
        let before = Move::find(after_first, group).unwrap_or(plan.working[group.index()]);
        let exception = Move::find(listed, group);
        if parts.crossing(before, second).is_some() {
            check.reroute(group, before, exception.or(Move::find(after_second, group)));
        } else if exception.is_some() {
            check.needless_move(group);
        } else {
            check.carry_unreserved(group, before);
        }
    }
}

/// A scenario under examination.
struct Check<'a> {
    parts: &'a Parts<'a>,
    scenario: Scenario,
    /// Of the network without the scenario's second link.
    bridges: &'a Bridges,
    /// The Mbps that the scenario has taken so far out of `parts.free`.
    loads: BTreeMap<LightpathId, i64>,
    found: &'a mut Violations,
}

impl<'a> Check<'a> {
    fn new(parts: &'a Parts, scenario: Scenario, bridges: &'a Bridges, found: &'a mut Violations) -> Self {
        Self { parts, scenario, bridges, loads: BTreeMap::new(), found }
    }

    fn report(&mut self, constraint: Constraint, group: GroupId, lightpath: Option<LightpathId>, deed: &str) {
        let violation = Violation::by_group(constraint, self.parts.plan, self.scenario, group, deed);
        self.found.push(Violation { lightpath, ..violation });
    }

    fn needless_move(&mut self, group: GroupId) {
        self.report(
            ConsistentRouting,
            group,
            None,
            "is listed, though the last failure does not touch its route",
        );
    }

    /// `group` has lost the route `before`, and the plan gives it `after`.
    fn reroute(&mut self, group: GroupId, before: RouteId, after: Option<RouteId>) {
        let Some(route) = after else {
            let lost = self.scenario.failed().find_map(|link| self.parts.crossing(before, link));
            let place = lost.map(|lightpath| format!(" at lightpath {lightpath}")).unwrap_or_default();
            return self.report(
                Service,
                group,
                lost,
                &format!("loses route {before}{place} and is given no other"),
            );
        };
        self.service(group, route);
        self.carry_unreserved(group, route);
    }

    fn service(&mut self, group: GroupId, route: RouteId) {
        if route == RouteId::CUT_OFF {
            let terminals = self.parts.traffic[group.index()].terminals;
            if !self.bridges.parts(terminals, self.scenario.failed().next()) {
                self.report(
                    Service,
                    group,
                    None,
                    "has no route, though usable links still join its terminals",
                );
            }
        } else if !self.parts.joins(route, group) {
            self.report(
                Service,
                group,
                None,
                &format!("takes route {route}, which does not join its terminals"),
            );
        }
        for link in self.scenario.failed() {
            if let Some(lightpath) = self.parts.crossing(route, link) {
                let name = printable(&self.parts.plan.instance.links[link.index()].name);
                let deed = format!("takes route {route}, whose lightpath {lightpath} crosses link {name}");
                self.report(FailedLink, group, Some(lightpath), &deed);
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
                let deed =
                    format!("takes route {route}, which meets node {name} again on lightpath {lightpath}");
                return self.report(SimplePath, group, Some(lightpath), &deed);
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
            let deed = format!("fills lightpath {lightpath} to {total} of {capacity}, reservations included");
            self.report(Capacity, group, Some(lightpath), &deed);
        }
    }
}
