//! The instance's own order.

use super::{Ordering, Pending, sort_by_count};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::ordering("link-order", "By the first link, then the second, as the instance lists them", |_| {
        LinkOrder
    })
}

struct LinkOrder;

impl Ordering for LinkOrder {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        sort_by_count(scenarios, u16::MAX.into(), |scenario| scenario.first().0);
        Ok(())
    }
}
