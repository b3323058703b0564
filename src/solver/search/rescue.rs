//! What follows a search that may light lightpaths and yet finds nothing, though the terminals are joined.
//!
//! Dominance is heuristic and labels are limited, so that proves nothing. A plain walk decides whether any route can
//! exist. If one can, safer rules are tried, and last the walk's own route, with a lightpath for each free link.

use std::collections::{HashSet, VecDeque};

use super::{Leg, PAPER_RULES, Path, Query, Rules, Searcher};
use crate::network::{LinkId, NodeId, Scenario};
use crate::plan::GroupId;
use crate::solver::SolveError;
use crate::solver::problem::Problem;
use crate::strategy::Cost;
use crate::strategy::dominance::{Dominance, LabelView, Scope, Search, Strike};
use crate::text::printable;

/// The limits on labels with the paper's rules, and with the cautious one, whose work grows with their square.
const PAPER_LABELS: usize = 20_000_000;
const CAUTIOUS_LABELS: usize = 4000;

/// The rules for retries.
pub struct Rescue([(Rules, usize); 2]);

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

impl Rescue {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        let mut cautious = Rules::default();
        cautious.add("cautious", Box::new(Cautious));
        Ok(Self([(problem.rules(&PAPER_RULES)?, PAPER_LABELS), (cautious, CAUTIOUS_LABELS)]))
    }

    /// A path for `query`, which `searcher` has just failed at.
    pub fn find(
        &mut self,
        searcher: &mut Searcher,
        query: &Query<'_>,
        group: GroupId,
    ) -> Result<Path, SolveError> {
        let refuse = |reached: Vec<NodeId>| SolveError::OutOfWavelengths(explain(query, group, &reached));
        walk(searcher, query, usize::MAX).map_err(refuse)?;
        for (rules, label_limit) in &mut self.0 {
            let outcome = searcher.search(&Query { label_limit: *label_limit, ..*query }, rules)?;
            if let Some(path) = searcher.path(outcome) {
                return Ok(path);
            }
        }
        // A walk over single links meets no node twice.
        walk(searcher, query, if query.scenario == Scenario::Working { 1 } else { usize::MAX })
            .map_err(refuse)
    }
}

/// Breadth first over lightpaths with room and at most `longest` links, and over links with a free wavelength. Gives
/// the path to the target, or else the nodes that were reached.
fn walk(searcher: &Searcher, query: &Query<'_>, longest: usize) -> Result<Path, Vec<NodeId>> {
    let (optical, [source, target]) = (query.optical, query.terminals);
    let mut arrivals: Vec<Option<(NodeId, Leg)>> = vec![None; optical.arcs.len()];
    let (mut reached, mut frontier) = (Vec::new(), VecDeque::from([source]));
    while let Some(node) = frontier.pop_front() {
        reached.push(node);
        let lit = searcher.terrain.arcs(query, node).into_iter().flatten().filter(|arc| {
            searcher.terrain.arc_cost(arc, query) < Cost::MAX
                && optical.lightpaths[arc.lightpath.index()].links.len() <= longest
        });
        let links = query.problem.topology.neighbours(node).iter();
        let free =
            links.filter(|next| searcher.terrain.link(next.link).is_some() && !optical.is_full(next.link));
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

fn explain(query: &Query<'_>, group: GroupId, reached: &[NodeId]) -> String {
    const NAMED: usize = 8;
    let (problem, instance) = (query.problem, query.problem.instance);
    let inside: HashSet<NodeId> = reached.iter().copied().collect();
    let leaving = reached
        .iter()
        .flat_map(|&node| problem.topology.neighbours(node))
        .filter(|next| !inside.contains(&next.node));
    let mut full: Vec<LinkId> =
        leaving.map(|next| next.link).filter(|&link| query.optical.is_full(link)).collect();
    full.sort_unstable();
    let mut names: Vec<String> =
        full.iter().take(NAMED).map(|link| printable(&instance.links[link.index()].name).into()).collect();
    names.extend((full.len() > NAMED).then(|| format!("and {} more", full.len() - NAMED)));
    format!(
        "the wavelengths ran out: {} finds no route {}, though its terminals are still joined.\n\
         Full links in its way, with {} each: {}.\n\
         Raise --wavelengths, add fibres beside these links, or lower the traffic. Spreading the load with --set beta={} may also do.",
        problem.describe(group),
        query.scenario.describe(instance),
        crate::text::count(instance.wavelengths as usize, "wavelength"),
        names.join(", "),
        (4.0 * problem.settings.real("beta")).clamp(128.0, 10_000.0),
    )
}
