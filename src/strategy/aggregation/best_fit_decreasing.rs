//! Best-fit decreasing.

use super::{Aggregation, pack_decreasing};
use crate::network::Mbps;
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::aggregation(
        "best-fit-decreasing",
        "Largest demand first, into the fullest group with room",
        |_| BestFit,
    )
}

struct BestFit;

impl Aggregation for BestFit {
    fn pack(&mut self, volumes: &[Mbps], capacity: Mbps) -> Result<Vec<u32>, Fault> {
        Ok(pack_decreasing(volumes, capacity, |rooms, volume| {
            (0..rooms.len()).filter(|&group| rooms[group] >= volume).min_by_key(|&group| rooms[group])
        }))
    }
}

#[test]
fn a_small_demand_goes_into_the_best_group_with_room() {
    assert_eq!(BestFit.pack(&[35, 70, 50, 45, 5].map(Mbps), Mbps(100)).unwrap(), [2, 0, 1, 1, 1]);
}
