//! The paper's order.

use super::{GroupOrder, Unrouted};
use crate::network::Scenario;
use crate::strategy::{Context, Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::group_order("largest-first", "The paper's: by falling volume", |_| LargestFirst)
}

struct LargestFirst;

impl GroupOrder for LargestFirst {
    fn is_fixed(&self) -> bool {
        true
    }

    fn rank(
        &mut self,
        _: Context<'_>,
        _: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        priorities.iter_mut().zip(groups).for_each(|(priority, group)| *priority = group.volume.0 as f64);
        Ok(())
    }
}
