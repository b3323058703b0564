//! The cheapest chain of lit lightpaths between two nodes, at prices that the caller sets.

use std::collections::BinaryHeap;

use crate::improve::state::State;
use crate::network::NodeId;
use crate::plan::LightpathId;
use crate::solver::optical::LogicalArc;

/// The price of an ordinary lightpath, and what each that is still to come is estimated at.
pub const STEP: u32 = 16;
const ESTIMATE: u32 = 20;

#[derive(Clone, Copy, Default)]
struct Arrival {
    search: u32,
    cost: u32,
    from: NodeId,
    over: LightpathId,
}

/// An A* search. It is greedy rather than exact: any route will do, and speed decides how many moves can be tried.
#[derive(Clone, Default)]
pub struct Detour {
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<u64>,
    search: u32,
    /// The route that the last search found.
    pub found: Vec<LightpathId>,
    /// Arcs looked at, in all searches.
    pub work: u64,
}

impl Detour {
    /// `price` gives `None` for an arc that cannot be used. With `onward`, a route does not turn back inside a chain.
    #[inline]
    pub fn search(
        &mut self,
        state: &State<'_>,
        [source, target]: [NodeId; 2],
        onward: bool,
        price: impl Fn(&LogicalArc) -> Option<u32>,
    ) -> bool {
        let (arcs, distances) = (&state.optical.arcs, &state.distances[target.index()]);
        // Where all ways into the target are dear, saying so up front spares a search of the whole network.
        let Some(entry) = arcs[target.index()].iter().filter_map(&price).min() else { return false };

        self.arrivals.resize(arcs.len(), Arrival::default());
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
            self.work += arcs[node.index()].len() as u64;
            let is_inner = onward && node != source && state.problem.topology.neighbours(node).len() == 2;
            let came_by = is_inner.then(|| state.optical.link_at(here.over, node));
            for arc in &arcs[node.index()] {
                let Some(price) = price(arc) else { continue };
                let (cost, there) = (here.cost + price, &mut self.arrivals[arc.node.index()]);
                if (there.search == self.search && there.cost <= cost)
                    || came_by.is_some_and(|link| link == state.optical.link_at(arc.lightpath, node))
                {
                    continue;
                }
                *there = Arrival { search: self.search, cost, from: node, over: arc.lightpath };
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
