//! The two-layer graph as one search sees it: without what has failed or is full, and with gamma on shunned links.

use super::breadth_first::LitGraph;
use super::buckets::Buckets;
use super::query::Query;
use crate::engine::costs::ArcCosts;
use crate::engine::optical::{LogicalArc, OpticalNetwork};
use crate::engine::problem::Bandwidth;
use crate::network::{LinkId, Metres, NodeId, Topology};
use crate::plan::LightpathId;
use crate::strategy::dominance::{Label, Step};
use crate::strategy::{COST_UNIT, Cost};

/// The cost of an arc that cannot be used.
pub const CLOSED: Cost = Cost::MAX;

#[derive(Clone, Copy, Default)]
struct Mark {
    surcharge: Cost,
    /// The group's volume on its own lightpaths, where it counts as room.
    reserved: Bandwidth,
}

/// How the last query's graph differs from the network. It is kept from search to search, since few marks are set.
#[derive(Default)]
pub struct Marks {
    /// How many more transmitters each new lightpath pays for.
    pub extra_transmitters: u32,
    /// The surcharge by link, and the mark by lightpath. All are zero but for those in the next two lists.
    links: Vec<Cost>,
    lightpaths: Vec<Mark>,
    marked_links: Vec<LinkId>,
    marked_lightpaths: Vec<LightpathId>,
    /// By node: the arcs of the group's own lightpaths that the network hides.
    hidden: Buckets<LogicalArc>,
}

impl Marks {
    pub fn graph<'a>(&'a mut self, query: &'a Query<'a>) -> Graph<'a> {
        let (network, costs) = (&query.state.network, &query.state.problem.costs);
        self.links.resize(network.spans().len(), 0);
        self.marked_links.drain(..).for_each(|link| self.links[link.index()] = 0);
        self.marked_lightpaths
            .drain(..)
            .for_each(|lightpath| self.lightpaths[lightpath.index()] = Mark::default());
        self.lightpaths.resize(network.lightpaths().len(), Mark::default());

        self.mark_lightpaths(query.own, |mark| mark.reserved = query.volume);
        self.hidden.reset(query.state.problem.instance.nodes.len());
        for &own in query.own.iter().filter(|&&own| network.is_hidden(own)) {
            network.arcs_of(own).into_iter().for_each(|(end, arc)| self.hidden.fill(end.index()).push(arc));
        }
        for &link in query.shunned {
            let gamma = costs.shunned[link.index()];
            self.mark_link(link, gamma);
            self.mark_lightpaths(network.through(link), |mark| {
                mark.surcharge = (mark.surcharge + gamma).min(CLOSED / 4)
            });
        }
        query.state.events.down(query.failure).for_each(|link| self.mark_link(link, CLOSED));
        Graph {
            query,
            network,
            topology: &query.state.problem.topology,
            reach: query.state.problem.instance.reach,
            needed: if query.may_use_lit { query.volume } else { Bandwidth::MAX },
            costs,
            marks: self,
        }
    }

    fn mark_link(&mut self, link: LinkId, surcharge: Cost) {
        self.links[link.index()] = self.links[link.index()].saturating_add(surcharge);
        self.marked_links.push(link);
    }

    fn mark_lightpaths(&mut self, lightpaths: &[LightpathId], change: impl Fn(&mut Mark)) {
        lightpaths.iter().for_each(|lightpath| change(&mut self.lightpaths[lightpath.index()]));
        self.marked_lightpaths.extend_from_slice(lightpaths);
    }
}

/// The arcs of one query, with their costs.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub query: &'a Query<'a>,
    pub network: &'a OpticalNetwork,
    pub topology: &'a Topology,
    pub reach: Metres,
    /// The room that a lightpath must have.
    needed: Bandwidth,
    costs: &'a ArcCosts,
    marks: &'a Marks,
}

impl<'a> Graph<'a> {
    /// The logical arcs that leave `node`, open or not, in two parts.
    #[inline(always)]
    pub fn arcs(&self, node: NodeId) -> [&'a [LogicalArc]; 2] {
        [&self.marks.hidden[node.index()], self.network.arcs(node)]
    }

    /// Whether a lightpath has not failed, and has room.
    #[inline(always)]
    pub fn is_open(&self, lightpath: LightpathId) -> bool {
        self.query.room[lightpath.index()] + self.marks.lightpaths[lightpath.index()].reserved >= self.needed
    }

    pub fn has_open_lightpath(&self, node: NodeId) -> bool {
        self.arcs(node).into_iter().flatten().any(|arc| self.is_open(arc.lightpath))
    }

    /// [`CLOSED`] unless the lightpath is open.
    #[inline(always)]
    pub fn lightpath_cost(&self, arc: &LogicalArc) -> Cost {
        let cost = arc.cost + self.marks.lightpaths[arc.lightpath.index()].surcharge;
        std::hint::select_unpredictable(self.is_open(arc.lightpath), cost, CLOSED)
    }

    /// The cost of starting a new lightpath.
    #[inline(always)]
    pub fn transmitter_cost(&self, node: NodeId) -> Cost {
        self.costs.transmitters[node.index()] * (1 + self.marks.extra_transmitters)
    }

    /// The cost of ending one.
    #[inline(always)]
    pub fn receiver_cost(&self, node: NodeId) -> Cost {
        self.costs.receivers[node.index()]
    }

    /// Whether the arc-cost strategy has raised the cost of the arc by which a logical label was reached.
    #[inline(always)]
    pub fn is_dearer_than_in_paper(&self, label: &Label) -> bool {
        match label.step {
            Step::Lightpath(id) => {
                self.network.arcs_of(id)[0].1.cost > self.network.links(id).len() as Cost * COST_UNIT
            }
            _ => self.receiver_cost(label.node) > 0,
        }
    }

    /// The cost of a link for a new lightpath, unless it has failed.
    #[inline(always)]
    pub fn link_cost(&self, link: LinkId) -> Option<Cost> {
        let surcharge = self.marks.links[link.index()];
        (surcharge != CLOSED).then(|| self.network.link_costs()[link.index()].saturating_add(surcharge))
    }
}

impl LitGraph for Graph<'_> {
    fn node_count(&self) -> usize {
        self.topology.node_count()
    }

    fn own(&self) -> &[LightpathId] {
        self.query.own
    }

    fn is_up(&self, own: LightpathId) -> bool {
        Graph::is_open(self, own)
    }

    #[inline(always)]
    fn gather(&self, node: NodeId, arcs: &mut Vec<LogicalArc>) {
        arcs.extend_from_slice(self.network.arcs(node));
    }

    #[inline(always)]
    fn is_open(&self, lightpath: LightpathId) -> bool {
        Graph::is_open(self, lightpath)
    }

    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        self.network.ends(lightpath)
    }
}
