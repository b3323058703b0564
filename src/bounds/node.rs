//! The node bound: the lightpath ends that terminals need, and those that the reach forces in between.

use super::reach::Stops;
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
        whole_ends += needs.iter().map(|need| need.lightpaths()).max().unwrap_or(0);
        let spare = needs.iter().map(|need| need.bandwidth() - need.volume).max();
        bandwidth += u128::from(traffic.volume(own) + spare.unwrap_or(0));
    }
    whole_ends.div_ceil(2).max(bandwidth.div_ceil(2 * u128::from(traffic.capacity())) as u64)
}

/// The bandwidth that working routes reserve on lightpath ends away from their terminals.
fn reserved_in_transit(traffic: &Traffic) -> u128 {
    let mut stops = Stops::new(traffic);
    traffic
        .pairs
        .iter()
        .map(|pair| 2 * u128::from(pair.volume) * u128::from(stops.fewest(pair.terminals)))
        .sum()
}
