//! What follows a search that may light lightpaths and yet finds nothing, though the terminals are joined.
//!
//! Dominance is heuristic and labels are limited, so that proves nothing. A plain walk decides whether any route can
//! exist. If one can, safer rules are tried, and last the walk's own route, with a lightpath for each free link.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::dominance::DominanceChecker;
use super::graph::Graph;
use super::labeling::{Goal, Labeling};
use super::path::{Leg, Path};
use super::query::Query;
use crate::engine::error::{Result, SolveError};
use crate::engine::groups::ANY_LENGTH;
use crate::engine::problem::Problem;
use crate::network::{Failure, LinkId, Metres, NodeId};
use crate::settings::steeper_beta;
use crate::strategy::dominance::{Dominance, LabelView, PAPER_RULES, Scope, Search, Strike};
use crate::text::printable;

/// The limits on labels with the paper's rules, and with the cautious one, whose work grows with their square.
const PAPER_LABELS: usize = 20_000_000;
const CAUTIOUS_LABELS: usize = 4000;

/// The rules for retries, each with its limit on labels.
pub struct Retry([(DominanceChecker, usize); 2]);

/// Like rules 1 and 2, but only between labels of which the stronger has met no other nodes.
struct Cautious;

impl Dominance for Cautious {
    fn begin(&mut self, _search: &Search<'_>) -> Scope {
        Scope::new(true, true)
    }

    fn compare(&mut self, search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        let is_included =
            || strong.visited_nodes(search).all(|node| weak.visited_nodes(search).any(|met| met == node));
        let is_stronger = strong.cost() <= weak.cost() && strong.segment() <= weak.segment() && is_included();
        if is_stronger { Strike::Shared } else { Strike::Nothing }
    }
}

impl Retry {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let mut cautious = DominanceChecker::new(problem, &[""; 0])?;
        cautious.add("cautious", Box::new(Cautious));
        Ok(Self([(DominanceChecker::new(problem, &PAPER_RULES)?, PAPER_LABELS), (cautious, CAUTIOUS_LABELS)]))
    }

    /// A path where a search has just failed, or else the error that the wavelengths ran out.
    pub fn search(&mut self, labeling: &mut Labeling, graph: Graph<'_>, goal: Goal<'_>) -> Result<Path> {
        walk(graph, usize::MAX)?;
        for (rules, label_limit) in &mut self.0 {
            let outcome = rules.search(labeling, graph, Goal { label_limit: *label_limit, ..goal })?;
            if let Some(path) = labeling.path(outcome) {
                return Ok(path);
            }
        }
        last_resort(graph)
    }
}

/// The path of a walk, or else the error that the wavelengths ran out.
pub fn last_resort(graph: Graph<'_>) -> Result<Path> {
    let (query, path) = (graph.query, walk(graph, usize::MAX)?);
    if query.failure != Failure::None {
        return Ok(path);
    }
    // A walk over single links meets no node twice.
    let is_elementary = path.is_elementary(query.state.problem.instance, graph.network, query.terminals);
    walk(graph, 1).or_else(|error| if is_elementary { Ok(path) } else { Err(error) })
}

/// A path over lightpaths with room and at most `most_links` links, and over links with a free wavelength. It has the
/// fewest legs, or for a query with a limit the least length.
fn walk(graph: Graph<'_>, most_links: usize) -> Result<Path> {
    let (query, network, [source, target]) = (graph.query, graph.network, graph.query.terminals);
    let rest = (query.longest != ANY_LENGTH).then(|| query.state.problem.shortest_paths.to(target));
    let mut arrivals: Vec<Option<(NodeId, Leg)>> = vec![None; graph.topology.node_count()];
    let mut distances = vec![ANY_LENGTH; arrivals.len()];
    distances[source.index()] = Metres(0);
    let (mut reached, mut queue, mut queued) =
        (Vec::new(), BinaryHeap::from([Reverse((Metres(0), 0, source))]), 0);
    while let Some(Reverse((distance, _, node))) = queue.pop() {
        if distance > distances[node.index()] {
            continue;
        }
        reached.push(node);
        let arcs = graph.arcs(node).into_iter().flatten();
        let lit = arcs
            .filter(|arc| graph.is_open(arc.lightpath) && network.links(arc.lightpath).len() <= most_links);
        let links = graph.topology.neighbours(node).iter();
        let free = links.filter(|next| graph.link_cost(next.link).is_some() && !network.is_full(next.link));
        let legs = lit
            .map(|arc| (arc.node, network.length(&[arc.lightpath]), Leg::Lit(arc.lightpath)))
            .chain(free.map(|next| {
                (next.node, network.spans()[next.link.index()], Leg::New(node, vec![next.link]))
            }));
        for (next, length, leg) in legs {
            let onward = distance + if rest.is_some() { length } else { Metres(1) };
            if onward < distances[next.index()]
                && rest.is_none_or(|rest| onward + rest[next.index()] <= query.longest)
            {
                (distances[next.index()], arrivals[next.index()]) = (onward, Some((node, leg)));
                queued += 1;
                queue.push(Reverse((onward, queued, next)));
            }
        }
    }
    let backwards =
        std::iter::successors(arrivals[target.index()].as_ref(), |(from, _)| arrivals[from.index()].as_ref());
    let mut legs: Vec<Leg> = backwards.map(|(_, leg)| leg.clone()).collect();
    legs.reverse();
    if legs.is_empty() { Err(SolveError::OutOfWavelengths(explain(query, &reached))) } else { Ok(Path(legs)) }
}

fn explain(query: &Query<'_>, reached: &[NodeId]) -> String {
    const NAMED: usize = 8;
    let (problem, instance) = (query.state.problem, query.state.problem.instance);
    let inside: HashSet<NodeId> = reached.iter().copied().collect();
    let leaving = reached
        .iter()
        .flat_map(|&node| problem.topology.neighbours(node))
        .filter(|next| !inside.contains(&next.node));
    let mut full: Vec<LinkId> =
        leaving.map(|next| next.link).filter(|&link| query.state.network.is_full(link)).collect();
    full.sort_unstable();
    let mut names: Vec<String> =
        full.iter().take(NAMED).map(|link| printable(&instance.links[link.index()].name).into()).collect();
    names.extend((full.len() > NAMED).then(|| format!("and {} more", full.len() - NAMED)));
    let limit =
        if query.longest == ANY_LENGTH { String::new() } else { format!(" of at most {}", query.longest) };
    format!(
        "the wavelengths ran out: {} finds no route{limit} {}, though its terminals are still joined.\n\
         Full links in its way, with {} each: {}.\n\
         Raise --wavelengths, add fibres beside these links, or lower the traffic. Spreading the load with --set beta={} may also do.",
        query.subject(),
        query.failure.describe(instance),
        crate::text::count(instance.wavelengths as usize, "wavelength"),
        names.join(", "),
        steeper_beta(&problem.settings),
    )
}
