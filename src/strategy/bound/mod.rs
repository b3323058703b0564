//! The bound: an estimate of what the rest of a path costs, which steers the search towards its target.

pub use minimum_hop::hop_costs;

use super::{Context, Cost, Fault};
use crate::network::NodeId;

super::built_in! {
    minimum_hop,
    none,
}

/// Estimates the cost from each node to a target.
pub trait Bound: Send {
    /// Fills `costs`, which holds a 0 for each node. It is called once for each target, and holds for both layers.
    ///
    /// An estimate above the true cost leaves plans valid, but the search may then miss the cheapest route.
    fn estimate(&mut self, context: Context<'_>, target: NodeId, costs: &mut [Cost]) -> Result<(), Fault>;
}
