//! Decides whether failures leave a path of a given length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use super::fibres::Fibres;
use crate::network::{Failure, Metres, NodeId};

const UNREACHED: u64 = u64::MAX;

/// By node, once it is asked for: the metres to it from every node, with no failure.
pub struct Distances(Vec<OnceLock<Vec<u64>>>);

impl Distances {
    pub fn new(nodes: usize) -> Self {
        Self(vec![OnceLock::new(); nodes])
    }

    /// The length of the shortest usable path between two nodes, unless that is above `limit`.
    ///
    /// Failures shorten no path. So the search skips each node that would be too far from the target even without them.
    pub fn within(
        &self,
        fibres: &Fibres,
        [source, target]: [NodeId; 2],
        failure: Failure,
        limit: Metres,
    ) -> Option<Metres> {
        let to_target =
            self.0[target.index()].get_or_init(|| dijkstra(fibres, target, Failure::None, |_, _| true));
        let may_arrive =
            |node: NodeId, metres: u64| metres.saturating_add(to_target[node.index()]) <= limit.0;
        let metres = dijkstra(fibres, source, failure, may_arrive)[target.index()];
        (metres != UNREACHED).then_some(Metres(metres))
    }
}

/// By node: the metres from `source`, over nodes that are worth a visit at the distance at which they are met.
fn dijkstra(
    fibres: &Fibres,
    source: NodeId,
    failure: Failure,
    is_worth_a_visit: impl Fn(NodeId, u64) -> bool,
) -> Vec<u64> {
    let mut best = vec![UNREACHED; fibres.around.len()];
    best[source.index()] = 0;
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((metres, node))) = queue.pop() {
        if metres > best[node.index()] {
            continue;
        }
        for &(link, next) in &fibres.around[node.index()] {
            let further = metres + fibres.instance.links[link.index()].length.0;
            if further < best[next.index()]
                && is_worth_a_visit(next, further)
                && !fibres.is_down(link, failure)
            {
                best[next.index()] = further;
                queue.push(Reverse((further, next)));
            }
        }
    }
    best
}
