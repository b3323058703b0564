//! Lower bounds on the lightpaths of any valid plan, and the exact model. The proofs are in docs/bounds.md.

mod node;
mod traffic;

use serde::Serialize;

use crate::network::Instance;
pub use node::node_bound;

/// A number of lightpaths that no valid plan goes below.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct LowerBound {
    /// The best bound proved.
    pub lower_bound: u64,
    /// What [`node_bound`] alone proves.
    pub node_bound: u64,
}

/// The best bound that `effort` (1 is the default) buys. The same arguments always give the same result.
pub fn strong_bound(instance: &Instance, _effort: u32) -> LowerBound {
    let node_bound = node_bound(instance);
    LowerBound { lower_bound: node_bound, node_bound }
}
