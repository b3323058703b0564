//! The paper's Proposition 1: every link costs at least 1, on either layer.

use super::Bound;
use crate::network::NodeId;
use crate::strategy::{COST_UNIT, Context, Cost, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::bound("minimum-hop", "The paper's: the fewest links to the target", |_| MinimumHop)
}

struct MinimumHop;

impl Bound for MinimumHop {
    fn estimate(&mut self, context: Context<'_>, target: NodeId, costs: &mut [Cost]) -> Result<(), Fault> {
        for (cost, hops) in costs.iter_mut().zip(context.topology.hops_from(target)) {
            *cost = hops.saturating_mul(COST_UNIT);
        }
        Ok(())
    }
}
