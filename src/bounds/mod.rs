//! Lower bounds on the lightpaths of any valid plan, and the exact model. The proofs are in docs/bounds.md.

mod bundles;
mod cuts;
mod model;
mod need;
mod node;
mod reach;
mod traffic;
mod walks;

use serde::Serialize;

use crate::network::Instance;
pub use model::Model;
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
pub fn strong_bound(instance: &Instance, effort: u32) -> LowerBound {
    strong_bound_until(instance, effort, &|| false)
}

/// As [`strong_bound`], but once `is_stop_asked`, it gives the best bound so far.
pub fn strong_bound_until(instance: &Instance, effort: u32, is_stop_asked: &dyn Fn() -> bool) -> LowerBound {
    let traffic = traffic::Traffic::new(instance);
    let node_bound = node::count_ends(&traffic);
    let cut_bound = cuts::cut_bound(&traffic, effort, is_stop_asked).unwrap_or(0);
    LowerBound { lower_bound: node_bound.max(cut_bound), node_bound }
}

impl std::fmt::Display for LowerBound {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let lightpaths = crate::text::count(self.lower_bound as usize, "lightpath");
        write!(
            out,
            "Every valid plan has at least {lightpaths} (the node bound alone gives {}).",
            self.node_bound
        )
    }
}
