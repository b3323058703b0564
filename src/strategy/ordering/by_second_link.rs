//! An order that keeps the caches warm: scenarios with the same last link move the same groups.

use super::{Ordering, Pending};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::ordering(
        "by-second-link",
        "Scenarios that share their last link together, the busiest link first",
        |_| BySecondLink,
    )
}

struct BySecondLink;

impl Ordering for BySecondLink {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        let mut rows: Vec<&[Pending]> = scenarios.chunk_by(|a, b| a.last() == b.last()).collect();
        rows.sort_by_cached_key(|row| {
            std::cmp::Reverse(
                row.iter().map(|scenario| u64::from(scenario.unplanned())).sum::<u64>() / row.len() as u64,
            )
        });
        *scenarios = rows.concat();
        Ok(())
    }
}
