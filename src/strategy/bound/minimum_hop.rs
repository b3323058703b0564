//! The paper's Proposition 1: every link costs at least 1, on either layer.

use super::Bound;
use crate::network::{NodeId, Topology};
use crate::strategy::{COST_UNIT, Context, Cost, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::bound("minimum-hop", "The paper's: the fewest links to the target", |_| MinimumHop)
}

/// By node: what the fewest links to `target` cost at the least.
pub fn hop_costs(topology: &Topology, target: NodeId) -> impl Iterator<Item = Cost> {
    topology.hops_from(target).into_iter().map(|hops| hops.saturating_mul(COST_UNIT))
}

struct MinimumHop;

impl Bound for MinimumHop {
    fn estimate(&mut self, context: Context<'_>, target: NodeId, costs: &mut [Cost]) -> Result<(), Fault> {
        costs.iter_mut().zip(hop_costs(context.topology, target)).for_each(|(cost, least)| *cost = least);
        Ok(())
    }
}
