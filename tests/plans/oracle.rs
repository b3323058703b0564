//! The scenario constraints of the ILP, word for word: every group, in every scenario, with no shortcut.
//!
//! It takes lightpaths, groups and routes to be well formed.

use std::collections::BTreeSet;

use stg2_lab::EventId;
use stg2_lab::internals::Move;
use stg2_lab::{LinkId, NodeId, Plan, RouteId, Scenario};

/// The scenarios in which a constraint fails, on the lowest level that has any.
pub fn broken_scenarios(plan: &Plan) -> BTreeSet<Scenario> {
    let links = || LinkId::all(plan.instance.links.len());
    let pairs = links()
        .flat_map(|first| links().filter(move |&e| e != first).map(move |e| Scenario::Double(first, e)));
    let levels: [Vec<Scenario>; 3] =
        [vec![Scenario::Working], links().map(Scenario::Single).collect(), pairs.collect()];
    let broken =
        |level: Vec<Scenario>| level.into_iter().filter(|&scenario| !holds(plan, scenario)).collect();
    levels.into_iter().map(broken).find(|broken: &BTreeSet<_>| !broken.is_empty()).unwrap_or_default()
}

/// The route of a group, or `None` where the plan gives none or moves it without need.
pub fn route(plan: &Plan, group: usize, scenario: Scenario) -> Option<RouteId> {
    let listed =
        |moves: &[Move]| moves.iter().find(|entry| entry.group.index() == group).map(|entry| entry.route);
    let (before, failed, own, fallback) = match scenario {
        Scenario::Working => return Some(plan.working[group]),
        Scenario::Single(link) => (plan.working[group], link, listed(&plan.singles[link.index()]), None),
        Scenario::Double(first, second) => (
            route(plan, group, Scenario::Single(first))?,
            second,
            listed(plan.doubles.moves(EventId(first.0), EventId(second.0))),
            listed(&plan.singles[second.index()]),
        ),
        _ => panic!("the oracle does not know {scenario:?}"),
    };
    if plan.links_of(before).any(|link| link == failed) {
        own.or(fallback)
    } else {
        own.is_none().then_some(before)
    }
}

fn holds(plan: &Plan, scenario: Scenario) -> bool {
    let mut loads = vec![0; plan.lightpaths.len()];
    for (id, group) in plan.groups.iter().enumerate() {
        let [source, target] = plan.instance.demands[group.demands[0].index()].terminals;
        let Some(route) = route(plan, id, scenario) else { return false };
        let serves = if route == RouteId::CUT_OFF {
            !joined(plan, source, target, scenario)
        } else {
            let walk = [(source, target), (target, source)].into_iter().find_map(|(from, to)| {
                nodes_met(plan, route, from).filter(|nodes| nodes.last() == Some(&to))
            });
            let is_simple = |nodes: Vec<NodeId>| BTreeSet::from_iter(&nodes).len() == nodes.len();
            walk.is_some_and(|nodes| scenario != Scenario::Working || is_simple(nodes))
                && plan.links_of(route).all(|link| scenario.failed().all(|failed| failed != link))
        };
        if !serves {
            return false;
        }
        let both = [route, plan.working[id]].into_iter().filter_map(|route| plan.routes.get(route.index()));
        for lightpath in BTreeSet::from_iter(both.flat_map(|route| &route.lightpaths)) {
            let volumes = group.demands.iter().map(|demand| plan.instance.demands[demand.index()].volume.0);
            loads[lightpath.index()] += volumes.sum::<u64>();
        }
    }
    loads.iter().all(|&load| load <= plan.instance.capacity.0)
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

fn joined(plan: &Plan, source: NodeId, target: NodeId, scenario: Scenario) -> bool {
    let (mut reached, mut pending) = (BTreeSet::from([source]), vec![source]);
    while let Some(node) = pending.pop() {
        for (id, link) in LinkId::all(plan.instance.links.len()).zip(&plan.instance.links) {
            let is_up = link.length <= plan.instance.reach && scenario.failed().all(|failed| failed != id);
            if is_up && link.ends.contains(&node) && reached.insert(link.opposite(node)) {
                pending.push(link.opposite(node));
            }
        }
    }
    reached.contains(&target)
}
