//! The shortest chain of lit lightpaths that borrows room on no more than a given number of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::network::{Metres, NodeId};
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

/// An A* search by length. A node is extended again only for a chain that borrows less than all shorter ones.
#[derive(Default)]
pub struct ShortestOnLit {
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<Reverse<(Metres, u32, u32)>>,
    /// By node: the least that a chain which was extended there has borrowed.
    least_borrowed: Vec<u32>,
}

impl ShortestOnLit {
    /// The chains that the last search made.
    pub fn visited(&self) -> usize {
        self.arrivals.len()
    }

    pub fn search(&mut self, graph: Graph<'_>, most_borrowed: u32) -> Option<Vec<LightpathId>> {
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
            for arc in graph.arcs(here.node).into_iter().flatten().filter(|arc| graph.is_open(arc.lightpath))
            {
                let length = here.length + graph.network.length(&[arc.lightpath]);
                let estimate = length + rest[arc.node.index()];
                if estimate > query.longest {
                    continue;
                }
                let borrowed = here.borrowed + u32::from(!query.own.contains(&arc.lightpath));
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
