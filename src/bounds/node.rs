//! The node bound: the lightpath ends that terminals need, and those that the reach forces in between.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::traffic::Traffic;
use crate::network::{Instance, LinkId, NodeId};

/// No valid plan has fewer lightpaths than this. It is cheap enough to go with every plan.
pub fn node_bound(instance: &Instance) -> u64 {
    count_ends(&Traffic::new(instance))
}

pub(super) fn count_ends(traffic: &Traffic) -> u64 {
    let (mut whole_ends, mut bandwidth) = (0, reserved_in_transit(traffic));
    for (node, own) in NodeId::all(traffic.pairs_at.len()).zip(&traffic.pairs_at) {
        let links: Vec<LinkId> = traffic.topology.neighbours(node).iter().map(|next| next.link).collect();
        let needs = traffic.needs(&links, own);
        whole_ends += needs.iter().map(|need| need.lightpaths).max().unwrap_or(0);
        let spare = needs.iter().map(|need| need.bandwidth - traffic.volume(&need.protected)).max();
        bandwidth += u128::from(traffic.volume(own) + spare.unwrap_or(0));
    }
    whole_ends.div_ceil(2).max(bandwidth.div_ceil(2 * u128::from(traffic.capacity())) as u64)
}

/// The bandwidth that working routes reserve on lightpath ends away from their terminals.
fn reserved_in_transit(traffic: &Traffic) -> u128 {
    // One search serves all pairs of a node, so the nodes with the most pairs go first.
    let mut origins: Vec<NodeId> = NodeId::all(traffic.pairs_at.len()).collect();
    origins.sort_by_key(|node| Reverse(traffic.pairs_at[node.index()].len()));
    let mut searched = vec![false; origins.len()];
    let mut waiting = vec![0; origins.len()];
    let mut reserved = 0;
    for origin in origins {
        searched[origin.index()] = true;
        let mut targets = 0;
        for pair in traffic.pairs_at[origin.index()].iter().map(|&pair| &traffic.pairs[pair]) {
            if let Some(target) = pair.terminals.iter().find(|node| !searched[node.index()]) {
                waiting[target.index()] = pair.volume;
                targets += 1;
            }
        }
        if targets > 0 {
            visit_by_stops(traffic, origin, |node, stops| {
                let volume = std::mem::take(&mut waiting[node.index()]);
                reserved += 2 * u128::from(volume) * u128::from(stops);
                targets -= usize::from(volume > 0);
                targets > 0
            });
        }
    }
    reserved
}

/// Visits nodes, with the fewest changes of lightpath on the way from `origin`, for as long as `visit` says true.
fn visit_by_stops(traffic: &Traffic, origin: NodeId, mut visit: impl FnMut(NodeId, u64) -> bool) {
    // A label is the stops so far above the metres since the last one, so that labels order as numbers do.
    const METRE_BITS: u32 = 42;
    let reach = traffic.instance.reach.0;
    let mut labels = vec![u64::MAX; traffic.topology.node_count()];
    labels[origin.index()] = 0;
    let mut queue = BinaryHeap::from([Reverse((0, origin))]);
    while let Some(Reverse((label, node))) = queue.pop() {
        if label > labels[node.index()] {
            continue;
        }
        let (stops, metres) = (label >> METRE_BITS, label % (1 << METRE_BITS));
        if !visit(node, stops) {
            return;
        }
        for next in traffic.topology.neighbours(node) {
            let length = traffic.instance.links[next.link.index()].length.0;
            let extended = length + if metres + length <= reach { label } else { (stops + 1) << METRE_BITS };
            if extended < labels[next.node.index()] {
                labels[next.node.index()] = extended;
                queue.push(Reverse((extended, next.node)));
            }
        }
    }
}
