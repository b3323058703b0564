//! The lengths of shortest paths over usable links, with or without failures.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::{Instance, LinkId, Metres, NodeId, Topology};

/// Answers on any thread. It keeps the distances of the intact network for each target that it is asked about.
pub struct ShortestPaths<'a> {
    instance: &'a Instance,
    topology: Topology,
    by_target: Vec<OnceLock<Vec<Metres>>>,
}

impl<'a> ShortestPaths<'a> {
    /// The distance of a node from which no path leads to the target. Any route's length can be added to it.
    pub const APART: Metres = Metres(u64::MAX / 2);

    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            topology: Topology::new(instance),
            by_target: vec![OnceLock::new(); instance.nodes.len()],
        }
    }

    /// By node: its distance from `target` with no failure.
    pub fn to(&self, target: NodeId) -> &[Metres] {
        self.by_target[target.index()].get_or_init(|| {
            let mut distances = vec![Self::APART; self.topology.node_count()];
            let mut queue = BinaryHeap::from([Reverse((Metres(0), target))]);
            distances[target.index()] = Metres(0);
            while let Some(Reverse((distance, node))) = queue.pop() {
                if distance > distances[node.index()] {
                    continue;
                }
                for next in self.topology.neighbours(node) {
                    let onward = distance + self.instance.links[next.link.index()].length;
                    if onward < distances[next.node.index()] {
                        distances[next.node.index()] = onward;
                        queue.push(Reverse((onward, next.node)));
                    }
                }
            }
            distances
        })
    }

    /// The distance between two nodes without the links that are `down`, if a path is left.
    ///
    /// It is an A* search, which the intact distances lead straight to the target unless a failure is in the way.
    pub fn between(&self, [source, target]: [NodeId; 2], down: &[LinkId]) -> Option<Metres> {
        let rest = self.to(target);
        if rest[source.index()] == Self::APART || down.is_empty() {
            return Some(rest[source.index()]).filter(|&distance| distance != Self::APART);
        }
        let mut reached: HashMap<NodeId, Metres> = HashMap::from_iter([(source, Metres(0))]);
        let mut queue = BinaryHeap::from([(Reverse(rest[source.index()]), Metres(0), source)]);
        while let Some((_, distance, node)) = queue.pop() {
            if node == target {
                return Some(distance);
            }
            if distance > reached[&node] {
                continue;
            }
            for next in self.topology.neighbours(node).iter().filter(|next| !down.contains(&next.link)) {
                let onward = distance + self.instance.links[next.link.index()].length;
                let known = reached.entry(next.node).or_insert(Self::APART);
                if onward < *known {
                    *known = onward;
                    queue.push((Reverse(onward + rest[next.node.index()]), onward, next.node));
                }
            }
        }
        None
    }
}

#[test]
fn a_failure_lengthens_the_way_round_a_ring_and_a_second_one_ends_it() {
    use super::{Link, Node};
    let link = |a, b, km: u64| Link::new("", [NodeId(a), NodeId(b)], Metres(1000 * km));
    let links = vec![link(0, 1, 10), link(1, 2, 20), link(2, 0, 50), link(0, 3, 601)];
    let instance = Instance::new("", vec![Node::new(""); 4], links, Vec::new());
    let paths = ShortestPaths::new(&instance);
    let km = |to, down: &[u32]| {
        let down: Vec<LinkId> = down.iter().copied().map(LinkId).collect();
        paths.between([NodeId(0), NodeId(to)], &down).map(Metres::km)
    };
    assert_eq!([km(2, &[]), km(2, &[1]), km(1, &[0])], [30.0, 50.0, 70.0].map(Some));
    assert_eq!([km(2, &[1, 2]), km(3, &[])], [None; 2]);
}
