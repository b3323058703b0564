//! The scenario constraints of the ILP, word for word: every group, in every scenario, with no shortcut.
//!
//! It takes lightpaths, groups and routes to be well formed.

use std::collections::BTreeSet;

use stg2_lab::internals::Move;
use stg2_lab::{Demand, EventId, Failure, Instance, LinkId, Metres, NodeId, Plan, RouteId, Scenario};

/// All scenarios, level by level.
pub fn failures(plan: &Plan) -> Vec<Failure> {
    let events = || EventId::all(plan.instance.event_count());
    let paired = || events().filter(|&event| !plan.instance.is_alone(event));
    let after =
        |first| paired().filter(move |&next| next != first).map(move |next| Failure::Double(first, next));
    [Failure::None].into_iter().chain(events().map(Failure::Single)).chain(paired().flat_map(after)).collect()
}

/// The scenarios in which a constraint fails, on the lowest level that has any.
pub fn broken_scenarios(plan: &Plan) -> BTreeSet<Scenario> {
    let broken = |level: &[Failure]| {
        let failures = level.iter().filter(|&&failure| !holds(plan, failure));
        failures.map(|failure| failure.scenario(&plan.instance)).collect()
    };
    let all = failures(plan);
    let levels = all.chunk_by(|one, next| one.events().count() == next.events().count());
    levels.map(broken).find(|broken: &BTreeSet<_>| !broken.is_empty()).unwrap_or_default()
}

pub fn route(plan: &Plan, group: usize, scenario: Scenario) -> Option<RouteId> {
    route_in(plan, group, scenario.into())
}

/// The route of a group, or `None` where the plan gives none, or one that it must not give.
pub fn route_in(plan: &Plan, group: usize, failure: Failure) -> Option<RouteId> {
    step(plan, group, failure).map(|(route, _)| route)
}

/// The route, and whether this scenario sets it. One that stays, or is dropped, is not set.
pub fn step(plan: &Plan, group: usize, failure: Failure) -> Option<(RouteId, bool)> {
    let listed =
        |moves: &[Move]| moves.iter().find(|entry| entry.group.index() == group).map(|entry| entry.route);
    let (before, failed, own, fallback) = match failure {
        Failure::None => return Some((plan.working[group], true)),
        Failure::Single(event) => (plan.working[group], event, listed(&plan.singles[event.index()]), None),
        Failure::Double(first, second) => (
            route_in(plan, group, Failure::Single(first))?,
            second,
            listed(plan.doubles.moves(first, second)),
            listed(&plan.singles[second.index()]),
        ),
    };
    let survive = plan.instance.demands[plan.groups[group].demands[0].index()].survive;
    if !plan.links_of(before).any(|link| plan.instance.takes_down(failed, link)) {
        own.is_none().then_some((before, false))
    } else if failure.events().count() > survive.into() {
        own.is_none().then_some((RouteId::CUT_OFF, false))
    } else {
        own.or(fallback).map(|route| (route, true))
    }
}

fn holds(plan: &Plan, failure: Failure) -> bool {
    let mut loads = vec![0; plan.lightpaths.len()];
    for (id, group) in plan.groups.iter().enumerate() {
        let demands = || group.demands.iter().map(|demand| &plan.instance.demands[demand.index()]);
        let Some((route, is_set)) = step(plan, id, failure) else { return false };
        if is_set && !demands().all(|demand| serves(plan, route, demand, failure)) {
            return false;
        }
        let both = [route, plan.working[id]].into_iter().filter_map(|route| plan.routes.get(route.index()));
        for lightpath in BTreeSet::from_iter(both.flat_map(|route| &route.lightpaths)) {
            loads[lightpath.index()] += demands().map(|demand| demand.volume.0).sum::<u64>();
        }
    }
    loads.iter().all(|&load| load <= plan.instance.capacity.0)
}

fn serves(plan: &Plan, route: RouteId, demand: &Demand, failure: Failure) -> bool {
    let ([source, target], is_working) = (demand.terminals, failure == Failure::None);
    let pin = demand.working.as_ref().filter(|_| is_working);
    let shortest = || distance(&plan.instance, demand.terminals, failure);
    if route == RouteId::CUT_OFF {
        return pin.is_none() && shortest().is_none();
    }
    let walk = [(source, target), (target, source)]
        .into_iter()
        .find_map(|(from, to)| nodes_met(plan, route, from).filter(|nodes| nodes.last() == Some(&to)));
    let is_simple = |nodes: Vec<NodeId>| BTreeSet::from_iter(&nodes).len() == nodes.len();
    let lightpaths = &plan.routes[route.index()].lightpaths;
    let length: u64 = plan.links_of(route).map(|link| plan.instance.links[link.index()].length.0).sum();
    let limits = [demand.max_length, demand.max_working_length.filter(|_| is_working)];
    walk.is_some_and(|nodes| !is_working || is_simple(nodes))
        && pin.is_none_or(|pin| pin == lightpaths || pin.iter().rev().eq(lightpaths))
        && !plan.links_of(route).any(|link| is_down(&plan.instance, link, failure))
        && limits.iter().flatten().all(|limit| length <= limit.0 || shortest().unwrap() > *limit)
}

fn is_down(instance: &Instance, link: LinkId, failure: Failure) -> bool {
    failure.events().any(|event| instance.takes_down(event, link))
}

fn nodes_met(plan: &Plan, route: RouteId, start: NodeId) -> Option<Vec<NodeId>> {
    let extended = |nodes: &[NodeId], links: Vec<&LinkId>| {
        links.into_iter().try_fold(nodes.to_vec(), |mut nodes, link| {
            let (link, at) = (&plan.instance.links[link.index()], *nodes.last()?);
            nodes.push(link.opposite(at));
            link.ends.contains(&at).then_some(nodes)
        })
    };
    plan.routes[route.index()].lightpaths.iter().try_fold(vec![start], |nodes, lightpath| {
        let links = plan.lightpaths[lightpath.index()].links.iter();
        extended(&nodes, links.clone().collect()).or_else(|| extended(&nodes, links.rev().collect()))
    })
}

/// The length of the shortest usable path, by Bellman and Ford.
pub fn distance(instance: &Instance, [source, target]: [NodeId; 2], failure: Failure) -> Option<Metres> {
    let links = LinkId::all(instance.links.len()).zip(&instance.links);
    let usable: Vec<_> = links
        .filter(|&(id, link)| link.length <= instance.reach && !is_down(instance, id, failure))
        .collect();
    let mut metres = vec![u64::MAX; instance.nodes.len()];
    metres[source.index()] = 0;
    for _ in 0..metres.len() {
        for (_, link) in &usable {
            let [a, b] = link.ends.map(NodeId::index);
            let over = metres[a].min(metres[b]).saturating_add(link.length.0);
            (metres[a], metres[b]) = (metres[a].min(over), metres[b].min(over));
        }
    }
    Some(metres[target.index()]).filter(|&metres| metres < u64::MAX).map(Metres)
}
