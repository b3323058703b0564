//! The easiest scenario first.

use super::{Ordering, Pending, most_unplanned_in, sort_by_count};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::ordering("fewest-unplanned", "Fewest unplanned groups first", |_| FewestUnplanned)
}

struct FewestUnplanned;

impl Ordering for FewestUnplanned {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        sort_by_count(scenarios, most_unplanned_in(scenarios), Pending::unplanned);
        Ok(())
    }
}
