//! Which events are planned as one. This is a departure from the paper, with the setting `twins`.
//!
//! A *chain* runs through nodes that have two usable links and no demand. Wherever it is cut, the same groups must move
//! and the same routes are open to them, unless a route enters the chain and turns back. So the links of a chain can
//! fail as one event, as far as the working and level-1 routes treat them alike.

use super::problem::Problem;
use crate::network::{EventId, Events, LinkId, NodeId};
use crate::plan::Move;

/// The events with the links of each chain as twins, unless that is switched off or the precedent tells them apart.
pub fn by_chain(problem: &Problem<'_>) -> Events {
    let (instance, topology) = (problem.instance, &problem.topology);
    if !problem.settings.switch("twins") {
        return problem.events.clone();
    }
    let mut is_inner: Vec<bool> =
        NodeId::all(instance.nodes.len()).map(|node| topology.neighbours(node).len() == 2).collect();
    for terminal in instance.demands.iter().flat_map(|demand| demand.terminals) {
        is_inner[terminal.index()] = false;
    }
    let mut chain = vec![None; instance.links.len()];
    for start in LinkId::all(chain.len()).filter(|&link| instance.is_usable(link)) {
        let mut stack = vec![start];
        while let Some(link) = stack.pop() {
            if chain[link.index()].is_none() {
                chain[link.index()] = Some(start);
                let inner_ends =
                    instance.links[link.index()].ends.into_iter().filter(|end| is_inner[end.index()]);
                stack.extend(inner_ends.flat_map(|end| topology.neighbours(end)).map(|next| next.link));
            }
        }
    }
    let earlier_twin = |link: LinkId| {
        let precedent = problem.precedent?;
        Some(precedent.plan.doubles.twin[precedent.events[link.index()]?.index()])
    };
    Events::merged_by(instance, |link| (chain[link.index()].unwrap_or(link), earlier_twin(link)))
}

/// As [`by_chain`], where working and level-1 routes exist already. Twins then also have the same `singles`, which are
/// by event, and hit the same of `routes`, which are given as their links.
pub fn by_chain_and_routes(
    problem: &Problem<'_>,
    singles: &[Vec<Move>],
    routes: impl Iterator<Item = impl Iterator<Item = LinkId>>,
) -> Events {
    let chains = by_chain(problem);
    let mut hit_routes = vec![Vec::new(); chains.count()];
    for (route, links) in routes.enumerate() {
        for event in links.map(EventId::of_link).filter(|&event| chains.has_twin(event)) {
            if hit_routes[event.index()].last() != Some(&route) {
                hit_routes[event.index()].push(route);
            }
        }
    }
    Events::merged_by(problem.instance, |link| {
        let event = EventId::of_link(link);
        (chains.representative(event), &singles[event.index()], &hit_routes[event.index()])
    })
}
