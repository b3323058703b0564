//! The shortest chain of lit lightpaths that borrows room on no more than a given number of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Graph, Marks};
use super::path::Path;
use super::query::Query;
use crate::network::{Failure, Metres, NodeId};
use crate::plan::LightpathId;

/// A chain from the source.
#[derive(Clone, Copy, Default)]
struct Arrival {
    node: NodeId,
    length: Metres,
    borrowed: u32,
    over: LightpathId,
    /// The place of the chain without its last lightpath.
    from: u32,
}

/// The search for a shorter route, and the count of its work. It calls no strategy.
#[derive(Default)]
pub struct ShorterSearch {
    marks: Marks,
    shortest: ShortestOnLit,
    pub searches: u64,
    pub labels: u64,
}

impl ShorterSearch {
    /// The shortest route over lit lightpaths, if it is shorter than `route` and borrows on no more of them. A working route
    /// borrows all of its lightpaths.
    pub fn find(&mut self, query: Query<'_>, route: &[LightpathId]) -> Option<Vec<LightpathId>> {
        let (instance, network) = (query.state.problem.instance, &query.state.network);
        let query = Query { longest: Metres(network.length(route).0.checked_sub(1)?), ..query };
        let free = if query.failure == Failure::None { &[] } else { query.own };
        let borrowed = route.iter().filter(|lightpath| !free.contains(lightpath)).count();
        let shorter = self.shortest.search(self.marks.graph(&query), free, borrowed as u32);
        self.searches += 1;
        self.labels += self.shortest.arrivals.len() as u64;
        shorter.filter(|chain| {
            query.failure != Failure::None
                || Path::over(chain).is_elementary(instance, network, query.terminals)
        })
    }

    /// Takes over the counts of another.
    pub fn count_in(&mut self, other: &Self) {
        self.searches += other.searches;
        self.labels += other.labels;
    }
}

/// An A* search by length. A node is extended again only for a chain that borrows less than all shorter ones.
#[derive(Default)]
struct ShortestOnLit {
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<Reverse<(Metres, u32, u32)>>,
    /// By node: the least that a chain which was extended there has borrowed.
    least_borrowed: Vec<u32>,
}

impl ShortestOnLit {
    fn search(
        &mut self,
        graph: Graph<'_>,
        free: &[LightpathId],
        most_borrowed: u32,
    ) -> Option<Vec<LightpathId>> {
        let (query, [source, target]) = (graph.query, graph.query.terminals);
        let rest = query.state.problem.shortest_paths.to(target);
        self.least_borrowed.resize(rest.len(), u32::MAX);
        self.arrivals.drain(..).for_each(|arrival| self.least_borrowed[arrival.node.index()] = u32::MAX);
        self.arrivals.push(Arrival { node: source, ..Arrival::default() });
        self.queue.clear();
        self.queue.push(Reverse((rest[source.index()], 0, 0)));
        while let Some(Reverse((_, _, from))) = self.queue.pop() {
            let here = self.arrivals[from as usize];
            if here.node == target {
                return Some(self.chain(from));
            }
            if here.borrowed >= self.least_borrowed[here.node.index()] {
                continue;
            }
            self.least_borrowed[here.node.index()] = here.borrowed;
            let [hidden, shown] = graph.arcs(here.node);
            for arc in hidden.iter().chain(shown).filter(|arc| graph.is_open(arc.lightpath)) {
                let length = here.length + graph.network.length(&[arc.lightpath]);
                let estimate = length + rest[arc.node.index()];
                if estimate > query.longest {
                    continue;
                }
                let borrowed = here.borrowed + u32::from(!free.contains(&arc.lightpath));
                if borrowed <= most_borrowed && borrowed < self.least_borrowed[arc.node.index()] {
                    self.queue.push(Reverse((estimate, borrowed, self.arrivals.len() as u32)));
                    self.arrivals.push(Arrival {
                        node: arc.node,
                        length,
                        borrowed,
                        over: arc.lightpath,
                        from,
                    });
                }
            }
        }
        None
    }

    fn chain(&self, last: u32) -> Vec<LightpathId> {
        let arrival = |place: u32| (place != 0).then(|| self.arrivals[place as usize]);
        let backwards = std::iter::successors(arrival(last), |later| arrival(later.from));
        let mut chain: Vec<LightpathId> = backwards.map(|arrival| arrival.over).collect();
        chain.reverse();
        chain
    }
}
