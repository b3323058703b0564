//! A rough time to solve, from the number of routing decisions and of searches.

use super::Traffic;
use crate::network::{Instance, Mbps, Topology};

/// Rough costs for the variant `ch` on one thread, fitted on six networks of 100 to 2,000 nodes.
const SECONDS_PER_DECISION: f64 = 50e-9;
const SEARCH_SECONDS_PER_HOP: f64 = 50e-6;
/// How many pairs of terminals are measured for the mean length of a route.
const SAMPLED_PAIRS: usize = 200;

/// When a link of a group's route fails, the group needs a route for each further event. Few of those
/// decisions need a search, and groups with the same terminals share what is found.
pub(super) fn seconds(instance: &Instance, topology: &Topology, traffic: &Traffic) -> f64 {
    let step = traffic.len().div_ceil(SAMPLED_PAIRS).max(1);
    let (mut group_hops, mut pair_hops) = (0.0, 0.0);
    for (&[source, target], volumes) in traffic.iter().step_by(step) {
        let hops = topology.hops_from(source)[target.index()];
        if hops != u32::MAX {
            let groups = volumes.iter().copied().sum::<Mbps>().0.div_ceil(instance.capacity.0);
            group_hops += groups as f64 * f64::from(hops);
            pair_hops += f64::from(hops);
        }
    }
    let paired = instance.paired_event_count() as f64;
    step as f64 * (group_hops * paired * SECONDS_PER_DECISION + pair_hops * SEARCH_SECONDS_PER_HOP)
}
