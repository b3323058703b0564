//! No aggregation.

use super::Aggregation;
use crate::network::Mbps;
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::aggregation("none", "Every demand is routed by itself", |_| Singly)
}

struct Singly;

impl Aggregation for Singly {
    fn pack(&mut self, volumes: &[Mbps], _capacity: Mbps) -> Result<Vec<u32>, Fault> {
        Ok((0..volumes.len() as u32).collect())
    }
}
