//! The cheapest chain of lit lightpaths between two nodes, at prices that the caller sets.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::engine::groups::ANY_LENGTH;
use crate::engine::optical::LogicalArc;
use crate::engine::state::PlanState;
use crate::network::{Metres, NodeId};
use crate::plan::LightpathId;

/// The price of an ordinary lightpath, and what each that is still to come is estimated at.
pub const STEP: u32 = 16;
const ESTIMATE: u32 = 20;

/// The distance of a node that is this many lightpaths away, or more.
const FAR: u8 = 40;

#[derive(Clone, Copy, Default)]
struct Arrival {
    /// The number of the search that set it.
    search: u32,
    cost: u32,
    from: NodeId,
    over: LightpathId,
    /// Counted only where it is limited.
    length: Metres,
}

/// An A* search. It is greedy rather than exact: any route will do, and speed decides how many moves can be tried.
#[derive(Default)]
pub struct Detour {
    /// By target: the fewest lightpaths from each node, when they were last measured.
    pub distances: Arc<Vec<Vec<u8>>>,
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<u64>,
    search: u32,
    /// The route that the last search found.
    pub found: Vec<LightpathId>,
    /// Arcs looked at, in all searches.
    pub work: u64,
}

impl Detour {
    /// Brings `distances` up to date, for the targets of all groups.
    pub fn measure_distances(&mut self, state: &PlanState<'_>) {
        let nodes = state.problem.instance.nodes.len();
        let to = |target: NodeId| {
            if state
                .groups()
                .ending_at(target)
                .iter()
                .all(|&group| state.groups()[group].terminals[1] != target)
            {
                return Vec::new();
            }
            let (mut distances, mut reached, mut next) = (vec![FAR; nodes], vec![target], 0);
            distances[target.index()] = 0;
            while let Some(&node) = reached.get(next) {
                next += 1;
                for arc in state.network.arcs(node) {
                    if distances[node.index()] + 1 < distances[arc.node.index()] {
                        distances[arc.node.index()] = distances[node.index()] + 1;
                        reached.push(arc.node);
                    }
                }
            }
            distances
        };
        self.distances = Arc::new((0..nodes).into_par_iter().map(NodeId::new).map(to).collect());
    }

    /// `price` gives `None` for an arc that cannot be used. With `onward`, a route does not turn back inside a chain.
    #[inline]
    pub fn search(
        &mut self,
        state: &PlanState<'_>,
        [source, target]: [NodeId; 2],
        longest: Metres,
        onward: bool,
        price: impl Fn(&LogicalArc) -> Option<u32>,
    ) -> bool {
        let (network, distances) = (&state.network, &self.distances[target.index()]);
        // Where all ways into the target are dear, saying so up front spares a search of the whole network.
        let Some(entry) = network.arcs(target).iter().filter_map(&price).min() else { return false };

        let least_rest = (longest != ANY_LENGTH).then(|| state.problem.shortest_paths.to(target));
        self.arrivals.resize(distances.len(), Arrival::default());
        self.search += 1;
        self.queue.clear();
        self.queue.push(u64::from(source.0));
        self.arrivals[source.index()] = Arrival { search: self.search, ..Arrival::default() };
        while let Some(key) = self.queue.pop() {
            let node = NodeId(key as u32);
            let here = self.arrivals[node.index()];
            if node == target {
                self.found.clear();
                let backwards =
                    std::iter::successors(Some(target), |at| Some(self.arrivals[at.index()].from));
                self.found.extend(
                    backwards.take_while(|&at| at != source).map(|at| self.arrivals[at.index()].over),
                );
                return true;
            }
            if here.cost == 0 && node != source {
                continue;
            }
            // A cost of 0 marks the node as settled, and keeps it from being reached again.
            self.arrivals[node.index()].cost = 0;
            self.work += network.arcs(node).len() as u64;
            let is_inner = onward && node != source && state.problem.topology.neighbours(node).len() == 2;
            let came_by = is_inner.then(|| network.link_at(here.over, node));
            for arc in network.arcs(node) {
                let Some(price) = price(arc) else { continue };
                let (cost, there) = (here.cost + price, &mut self.arrivals[arc.node.index()]);
                if (there.search == self.search && there.cost <= cost)
                    || came_by.is_some_and(|link| link == network.link_at(arc.lightpath, node))
                {
                    continue;
                }
                let mut length = here.length;
                if let Some(least_rest) = least_rest {
                    length += network.length(&[arc.lightpath]);
                    if length + least_rest[arc.node.index()] > longest {
                        continue;
                    }
                }
                *there = Arrival { search: self.search, cost, from: node, over: arc.lightpath, length };
                let rest = if arc.node == target {
                    0
                } else {
                    entry + ESTIMATE * u32::from(distances[arc.node.index()].saturating_sub(1))
                };
                self.queue.push(u64::from(!(cost + rest)) << 32 | u64::from(arc.node.0));
            }
        }
        false
    }
}
