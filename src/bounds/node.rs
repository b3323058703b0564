//! The node bound: the lightpath ends that terminals need, and those that the reach forces in between.

use super::reach::Stops;
use super::traffic::{Pair, Traffic};
use crate::network::{Instance, LinkId, NodeId};

/// No valid plan has fewer lightpaths than this. It is cheap enough to go with every plan.
pub fn node_bound(instance: &Instance) -> u64 {
    count_ends(&Traffic::new(instance))
}

pub(super) fn count_ends(traffic: &Traffic) -> u64 {
    let (capacity, pinned) = (u128::from(traffic.capacity()), pinned_in_transit(traffic));
    // Three counts of all ends: whole ones, the bandwidth that they need, and that with no node below what it has.
    let (mut whole_ends, mut bandwidth, mut with_installed) = (0, unpinned_in_transit(traffic), 0);
    for (node, own) in NodeId::all(traffic.pairs_at.len()).zip(&traffic.pairs_at) {
        let links: Vec<LinkId> = traffic.topology.neighbours(node).iter().map(|next| next.link).collect();
        let needs = traffic.needs(|other| other == node, &links, own);
        whole_ends += needs.iter().map(|need| need.lightpaths()).max().unwrap_or(0);
        let spare = needs.iter().map(|need| need.bandwidth() - need.volume).max();
        let needed = u128::from(traffic.volume(own) + spare.unwrap_or(0) + pinned[node.index()]);
        let installed: u64 = needs.first().map_or(0, |need| need.installed.iter().sum());
        bandwidth += needed;
        with_installed += needed.max(u128::from(installed) * capacity);
    }
    whole_ends.div_ceil(2).max(bandwidth.max(with_installed).div_ceil(2 * capacity) as u64)
}

/// By node: the bandwidth that pinned routes between other nodes reserve on its lightpath ends.
fn pinned_in_transit(traffic: &Traffic) -> Vec<u64> {
    let mut reserved = vec![0; traffic.pairs_at.len()];
    for demand in &traffic.instance.demands {
        let ends = demand.working.iter().flatten().flat_map(|one| traffic.installed[one.index()].ends());
        ends.filter(|end| !demand.terminals.contains(end))
            .for_each(|end| reserved[end.index()] += demand.volume.0);
    }
    reserved
}

/// The bandwidth that all other working routes must reserve on lightpath ends away from their terminals.
fn unpinned_in_transit(traffic: &Traffic) -> u128 {
    let mut stops = Stops::new(traffic);
    let reserved =
        |pair: &Pair| 2 * u128::from(pair.volume - pair.pinned) * u128::from(stops.fewest(pair.terminals));
    traffic.pairs.iter().map(reserved).sum()
}
