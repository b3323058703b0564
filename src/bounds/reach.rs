//! How far light gets: distances, and the fewest stops that the reach forces between two nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::traffic::Traffic;
use crate::network::NodeId;

/// The nodes whose distances guide the search. More make it narrower, and each step dearer.
const LANDMARKS: usize = 8;
/// The first search is weighted A*: it counts the distance left this many times.
const GREEDY_WEIGHT: u64 = 2;

/// The metres from `origin` to each node, where they are at most `limit`; else `u64::MAX`.
pub(super) fn distances(traffic: &Traffic, origin: NodeId, limit: u64) -> Vec<u64> {
    let mut distances = vec![u64::MAX; traffic.topology.node_count()];
    distances[origin.index()] = 0;
    let mut queue = BinaryHeap::from([Reverse((0, origin))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance > distances[node.index()] {
            continue;
        }
        for next in traffic.topology.neighbours(node) {
            let distance = distance + traffic.instance.links[next.link.index()].length.0;
            if distance <= limit && distance < distances[next.node.index()] {
                distances[next.node.index()] = distance;
                queue.push(Reverse((distance, next.node)));
            }
        }
    }
    distances
}

/// Counts the changes of lightpath between two nodes by A* search.
///
/// A way is measured by its progress: a whole reach for each lightpath that has ended, plus the metres of the last.
pub(super) struct Stops<'a> {
    traffic: &'a Traffic<'a>,
    /// For each node, its distances from the landmarks; 0 from those in another part of the network.
    from_landmarks: Vec<[u64; LANDMARKS]>,
    progress: Vec<u64>,
    settled: Vec<bool>,
    touched: Vec<NodeId>,
}

impl<'a> Stops<'a> {
    /// Each landmark is the node farthest from those before it.
    pub fn new(traffic: &'a Traffic<'a>) -> Self {
        let nodes = traffic.topology.node_count();
        let mut from_landmarks = vec![[0; LANDMARKS]; nodes];
        let mut landmark = traffic.pairs.first().map(|pair| pair.terminals[0]);
        for index in 0..LANDMARKS {
            let Some(origin) = landmark else { break };
            for (of_node, distance) in from_landmarks.iter_mut().zip(distances(traffic, origin, u64::MAX)) {
                of_node[index] = if distance == u64::MAX { 0 } else { distance };
            }
            landmark =
                NodeId::all(nodes).max_by_key(|node| from_landmarks[node.index()][..=index].iter().min());
        }
        Self {
            traffic,
            from_landmarks,
            progress: vec![u64::MAX; nodes],
            settled: vec![false; nodes],
            touched: Vec::new(),
        }
    }

    /// The fewest stops between two joined nodes. A weighted search finds some way; an exact one then looks only for a
    /// way with fewer stops, which the landmarks mostly rule out at once.
    pub fn fewest(&mut self, terminals: [NodeId; 2]) -> u64 {
        match self.search(terminals, GREEDY_WEIGHT, u64::MAX) {
            None | Some(0) => 0,
            Some(stops) => self.search(terminals, 1, stops * self.traffic.instance.reach.0).unwrap_or(stops),
        }
    }

    /// The stops of a way with progress at most `limit`. With a `weight` of 1, they are the fewest.
    fn search(&mut self, [source, target]: [NodeId; 2], weight: u64, limit: u64) -> Option<u64> {
        for node in self.touched.drain(..) {
            (self.progress[node.index()], self.settled[node.index()]) = (u64::MAX, false);
        }
        let (reach, goal) = (self.traffic.instance.reach.0, self.from_landmarks[target.index()]);
        self.progress[source.index()] = 0;
        self.touched.push(source);
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((_, node))) = queue.pop() {
            if std::mem::replace(&mut self.settled[node.index()], true) {
                continue;
            }
            let progress = self.progress[node.index()];
            let stops = progress.saturating_sub(1) / reach.max(1);
            if node == target {
                return Some(stops);
            }
            let farthest = (stops + 1) * reach;
            for next in
                self.traffic.topology.neighbours(node).iter().filter(|next| !self.settled[next.node.index()])
            {
                let length = self.traffic.instance.links[next.link.index()].length.0;
                let onward = length + if progress + length <= farthest { progress } else { farthest };
                let from_landmarks = self.from_landmarks[next.node.index()].iter().zip(goal);
                let left = from_landmarks.map(|(here, there)| here.abs_diff(there)).fold(0, u64::max);
                if onward < self.progress[next.node.index()] && onward + left <= limit {
                    self.progress[next.node.index()] = onward;
                    self.touched.push(next.node);
                    queue.push(Reverse((onward + weight * left, next.node)));
                }
            }
        }
        None
    }
}
