//! A chain of the fewest lit lightpaths, found breadth first from both terminals at once.

use super::graph::Graph;
use super::path::{Leg, Path};
use crate::network::NodeId;
use crate::plan::LightpathId;

/// How a node was reached.
#[derive(Clone, Copy, Default)]
struct Arrival {
    node: NodeId,
    over: LightpathId,
    /// The place of the node before it.
    from: u32,
}

#[derive(Default)]
pub struct BreadthFirst {
    /// By node: 0, or the mark of the side that has reached it.
    marks: Vec<u8>,
    /// From the source and from the target: the nodes in the order of their arrival, and how many there are. The
    /// lists have room for all nodes and one more, which lets an arc be tried without a branch.
    arrivals: [Vec<Arrival>; 2],
    counts: [usize; 2],
}

impl BreadthFirst {
    /// The nodes that the last search reached.
    pub fn visited(&self) -> usize {
        self.counts[0] + self.counts[1]
    }

    /// The path, or else the side that can go no further: 0 for the source's, 1 for the target's.
    pub fn search(&mut self, graph: Graph<'_>) -> Result<Path, usize> {
        self.marks.clear();
        self.marks.resize(graph.topology.node_count(), 0);
        for (side, node) in graph.query.terminals.into_iter().enumerate() {
            self.arrivals[side].resize(self.marks.len() + 1, Arrival::default());
            self.arrivals[side][0].node = node;
            self.marks[node.index()] = 1 << side;
        }
        self.counts = [1; 2];
        let mut extended = [0; 2];
        loop {
            let side = usize::from(self.counts[1] - extended[1] < self.counts[0] - extended[0]);
            let front = std::mem::replace(&mut extended[side], self.counts[side])..self.counts[side];
            if front.is_empty() {
                return Err(side);
            }
            if let Some(last) = front.into_iter().find_map(|place| self.extend(graph, side, place)) {
                let joint = self.arrivals[1 - side].iter().position(|arrival| arrival.node == last.node);
                let mut legs: Vec<Leg> = self.back(side, last.from).collect();
                legs.reverse();
                legs.push(Leg::Lit(last.over));
                legs.extend(self.back(1 - side, joint.unwrap_or_default() as u32));
                return Ok(if side == 0 {
                    Path(legs)
                } else {
                    Path(legs).reversed(graph.query.state.problem.instance)
                });
            }
        }
    }

    /// Goes along each open arc from the node at `place`, until one leads to the other side.
    #[inline(always)]
    fn extend(&mut self, graph: Graph<'_>, side: usize, place: usize) -> Option<Arrival> {
        let (arrivals, marks, mut count) =
            (&mut self.arrivals[side][..], &mut self.marks[..], self.counts[side]);
        for arcs in graph.arcs(arrivals[place].node) {
            for arc in arcs {
                let (mark, is_open) = (marks[arc.node.index()], graph.is_open(arc.lightpath));
                arrivals[count] = Arrival { node: arc.node, over: arc.lightpath, from: place as u32 };
                if mark & u8::from(is_open) << (1 - side) != 0 {
                    return Some(arrivals[count]);
                }
                marks[arc.node.index()] = mark | u8::from(is_open) << side;
                count += usize::from(is_open & (mark == 0));
            }
        }
        self.counts[side] = count;
        None
    }

    /// The lightpaths from the node at `place` back to its terminal.
    fn back(&self, side: usize, place: u32) -> impl Iterator<Item = Leg> {
        let arrival = move |place: u32| (place != 0).then(|| self.arrivals[side][place as usize]);
        std::iter::successors(arrival(place), move |later| arrival(later.from))
            .map(|arrival| Leg::Lit(arrival.over))
    }
}
