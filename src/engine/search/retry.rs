//! What follows a search that may light lightpaths and yet finds nothing, though the terminals are joined.
//!
//! Dominance is heuristic and labels are limited, so that proves nothing. A plain walk decides whether any route can
//! exist. If one can, safer rules are tried, and last the walk's own route, with a lightpath for each free link.

use std::collections::{HashSet, VecDeque};

use super::dominance::DominanceChecker;
use super::graph::Graph;
use super::labeling::{Goal, Labeling};
use super::path::{Leg, Path};
use super::query::Query;
use crate::engine::error::{Result, SolveError};
use crate::engine::problem::Problem;
use crate::network::{Failure, LinkId, NodeId};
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
        let refuse = |reached: Vec<NodeId>| SolveError::OutOfWavelengths(explain(graph.query, &reached));
        walk(graph, usize::MAX).map_err(refuse)?;
        for (rules, label_limit) in &mut self.0 {
            let outcome = rules.search(labeling, graph, Goal { label_limit: *label_limit, ..goal })?;
            if let Some(path) = labeling.path(outcome) {
                return Ok(path);
            }
        }
        // A walk over single links meets no node twice.
        walk(graph, if graph.query.failure == Failure::None { 1 } else { usize::MAX }).map_err(refuse)
    }
}

/// Breadth first over lightpaths with room and at most `longest` links, and over links with a free wavelength. Gives
/// the path to the target, or else the nodes that were reached.
fn walk(graph: Graph<'_>, longest: usize) -> Result<Path, Vec<NodeId>> {
    let (network, [source, target]) = (graph.network, graph.query.terminals);
    let mut arrivals: Vec<Option<(NodeId, Leg)>> = vec![None; graph.topology.node_count()];
    let (mut reached, mut frontier) = (Vec::new(), VecDeque::from([source]));
    while let Some(node) = frontier.pop_front() {
        reached.push(node);
        let arcs = graph.arcs(node).into_iter().flatten();
        let lit =
            arcs.filter(|arc| graph.is_open(arc.lightpath) && network.links(arc.lightpath).len() <= longest);
        let links = graph.topology.neighbours(node).iter();
        let free = links.filter(|next| graph.link_cost(next.link).is_some() && !network.is_full(next.link));
        let legs = lit
            .map(|arc| (arc.node, Leg::Lit(arc.lightpath)))
            .chain(free.map(|next| (next.node, Leg::New(node, vec![next.link]))));
        for (next, leg) in legs {
            if next != source && arrivals[next.index()].is_none() {
                arrivals[next.index()] = Some((node, leg));
                frontier.push_back(next);
            }
        }
    }
    let backwards =
        std::iter::successors(arrivals[target.index()].as_ref(), |(from, _)| arrivals[from.index()].as_ref());
    let mut legs: Vec<Leg> = backwards.map(|(_, leg)| leg.clone()).collect();
    legs.reverse();
    if legs.is_empty() { Err(reached) } else { Ok(Path(legs)) }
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
    format!(
        "the wavelengths ran out: {} finds no route {}, though its terminals are still joined.\n\
         Full links in its way, with {} each: {}.\n\
         Raise --wavelengths, add fibres beside these links, or lower the traffic. Spreading the load with --set beta={} may also do.",
        query.group.map_or("a lightpath".into(), |group| query.state.groups().describe(instance, group)),
        query.failure.describe(instance),
        crate::text::count(instance.wavelengths as usize, "wavelength"),
        names.join(", "),
        (4.0 * problem.settings.real("beta")).clamp(128.0, 10_000.0),
    )
}
