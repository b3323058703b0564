//! The hardest scenario first.

use super::{Ordering, Pending, most_unplanned_in, sort_by_count};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::ordering("most-unplanned", "The paper's: most unplanned groups first", |_| MostUnplanned)
}

struct MostUnplanned;

impl Ordering for MostUnplanned {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        let most = most_unplanned_in(scenarios);
        sort_by_count(scenarios, most, |scenario| most - scenario.unplanned());
        Ok(())
    }
}
