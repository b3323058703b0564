//! Long routes are the hardest to fit, so they choose first.

use std::collections::BTreeMap;

use super::{GroupOrder, Unrouted};
use crate::network::{NodeId, Scenario};
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::group_order(
        "longest-first",
        "By the fewest links between the terminals, the farthest first",
        |_| LongestFirst::default(),
    )
}

#[derive(Default)]
struct LongestFirst {
    /// By pair of terminals.
    hops: BTreeMap<[NodeId; 2], u32>,
}

impl GroupOrder for LongestFirst {
    fn is_fixed(&self) -> bool {
        true
    }

    fn rank(
        &mut self,
        context: Context<'_>,
        _: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        let mut unknown: Vec<[NodeId; 2]> =
            groups.iter().map(|group| group.terminals).filter(|pair| !self.hops.contains_key(pair)).collect();
        unknown.sort_unstable();
        for pairs in unknown.chunk_by(|one, other| one[0] == other[0]) {
            let hops = context.topology.hops_from(pairs[0][0]);
            self.hops.extend(pairs.iter().map(|&pair| (pair, hops[pair[1].index()])));
        }
        for (priority, group) in priorities.iter_mut().zip(groups) {
            *priority = f64::from(self.hops[&group.terminals]);
        }
        Ok(())
    }
}
