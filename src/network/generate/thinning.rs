//! Drops the longest edges of a graph while no two failures can part it.

use std::collections::VecDeque;

/// Keeps `wanted` of `edges`, which are sorted shortest first and 3-edge-connected, or `None` if more must stay.
pub(super) fn thin(nodes: usize, edges: &[[usize; 2]], wanted: usize) -> Option<Vec<[usize; 2]>> {
    let mut graph = Graph::new(nodes, edges);
    let mut kept = vec![true; edges.len()];
    let mut count = edges.len();
    for edge in (0..edges.len()).rev() {
        if count > wanted && graph.drop_if_spare(edge) {
            kept[edge] = false;
            count -= 1;
        }
    }
    (count == wanted)
        .then(|| edges.iter().zip(kept).filter_map(|(&edge, kept)| kept.then_some(edge)).collect())
}

struct Graph<'a> {
    edges: &'a [[usize; 2]],
    incident: Vec<Vec<usize>>,
    /// The node that an edge's unit of flow runs towards.
    flow: Vec<Option<usize>>,
    /// The last search that met each node, and the edge that it came by.
    met: Vec<(usize, usize)>,
    searches: usize,
}

impl<'a> Graph<'a> {
    fn new(nodes: usize, edges: &'a [[usize; 2]]) -> Self {
        let mut incident = vec![Vec::new(); nodes];
        for (edge, ends) in edges.iter().enumerate() {
            ends.iter().for_each(|&end| incident[end].push(edge));
        }
        Self { edges, incident, flow: vec![None; edges.len()], met: vec![(0, 0); nodes], searches: 0 }
    }

    /// Drops the edge if its ends keep three edge-disjoint paths without it.
    fn drop_if_spare(&mut self, edge: usize) -> bool {
        let ends = self.edges[edge];
        if ends.iter().any(|&end| self.incident[end].len() <= 3) {
            return false;
        }
        let mut used = Vec::new();
        let spare = (0..3).all(|_| self.add_path_around(edge, &mut used));
        used.into_iter().for_each(|edge| self.flow[edge] = None);
        if spare {
            ends.iter().for_each(|&end| self.incident[end].retain(|&other| other != edge));
        }
        spare
    }

    /// Sends one more unit of flow between the ends of `avoided`, breadth first, so that the search stays local.
    fn add_path_around(&mut self, avoided: usize, used: &mut Vec<usize>) -> bool {
        let [source, target] = self.edges[avoided];
        self.searches += 1;
        self.met[source].0 = self.searches;
        let mut frontier = VecDeque::from([source]);
        while self.met[target].0 != self.searches {
            let Some(node) = frontier.pop_front() else { return false };
            for &edge in &self.incident[node] {
                let next = self.opposite(edge, node);
                if edge != avoided && self.flow[edge] != Some(next) && self.met[next].0 != self.searches {
                    self.met[next] = (self.searches, edge);
                    frontier.push_back(next);
                }
            }
        }
        let mut node = target;
        while node != source {
            let edge = self.met[node].1;
            self.flow[edge] = if self.flow[edge].is_some() { None } else { Some(node) };
            used.push(edge);
            node = self.opposite(edge, node);
        }
        true
    }

    fn opposite(&self, edge: usize, end: usize) -> usize {
        self.edges[edge][0] + self.edges[edge][1] - end
    }
}
