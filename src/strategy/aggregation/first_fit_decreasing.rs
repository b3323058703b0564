//! First-fit decreasing.

use super::{Aggregation, first_fit_decreasing};
use crate::network::Mbps;
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::aggregation(
        "first-fit-decreasing",
        "The paper's: largest demand first, into the first group with room",
        |_| FirstFit,
    )
}

struct FirstFit;

impl Aggregation for FirstFit {
    fn pack(&mut self, volumes: &[Mbps], capacity: Mbps) -> Result<Vec<u32>, Fault> {
        Ok(first_fit_decreasing(volumes, capacity))
    }
}

#[test]
fn a_small_demand_goes_into_the_first_group_with_room() {
    assert_eq!(FirstFit.pack(&[35, 70, 50, 45, 5].map(Mbps), Mbps(100)).unwrap(), [2, 0, 1, 1, 0]);
}
