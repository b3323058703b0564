//! How much traffic a link carries on average.

use super::{Demand, Instance, Topology};

/// The most demands whose paths are measured.
const SAMPLE: usize = 64;

/// The wavelengths of working traffic on a link, on average, if all demands took the fewest links. It is at least 1, and
/// is estimated from demands at even steps through the list.
pub fn mean_load(instance: &Instance, topology: &Topology) -> f64 {
    let volume = |demand: &Demand| demand.volume.0 as f64;
    let load = |demand: &Demand| match topology.hops_from(demand.terminals[0])[demand.terminals[1].index()] {
        u32::MAX => 0.0,
        hops => f64::from(hops) * volume(demand),
    };
    let sample = instance.demands.iter().step_by(instance.demands.len().div_ceil(SAMPLE).max(1));
    let sampled_share =
        sample.clone().map(volume).sum::<f64>() / instance.demands.iter().map(volume).sum::<f64>();
    let total = sample.map(load).sum::<f64>() / sampled_share;
    (total / instance.capacity.0 as f64 / instance.links.len() as f64).max(1.0)
}
