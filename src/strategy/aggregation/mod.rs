//! Aggregation: packing the demands of one pair of terminals into groups that are routed as one.

use super::Fault;
use crate::network::Mbps;

super::built_in! {
    first_fit_decreasing,
    best_fit_decreasing,
    none,
}

/// Packs demands into groups.
pub trait Aggregation: Send {
    /// The group of each volume, as any number below `volumes.len()`. No group may exceed `capacity`.
    ///
    /// It is called once for each set of demands that may share a group, in the instance's order. They have the same
    /// terminals, protection class, limits on length and pinned route.
    fn pack(&mut self, volumes: &[Mbps], capacity: Mbps) -> Result<Vec<u32>, Fault>;
}

/// The paper's packing: the largest volume first, into the first group with room.
pub fn first_fit_decreasing(volumes: &[Mbps], capacity: Mbps) -> Vec<u32> {
    pack_decreasing(volumes, capacity, |rooms, volume| rooms.iter().position(|&room| room >= volume))
}

/// Takes the volumes from the largest down. `choose` sees the room in each open group and the volume, and picks a group
/// in which it fits, or none for a new one.
fn pack_decreasing(
    volumes: &[Mbps],
    capacity: Mbps,
    choose: impl Fn(&[u64], u64) -> Option<usize>,
) -> Vec<u32> {
    let mut order: Vec<usize> = (0..volumes.len()).collect();
    order.sort_by_key(|&demand| std::cmp::Reverse(volumes[demand]));
    let mut rooms = Vec::new();
    let mut groups = vec![0; volumes.len()];
    for demand in order {
        // A full wavelength joins no group. Not asking keeps a huge demand, split into millions of them, quick.
        let chosen = if volumes[demand] < capacity { choose(&rooms, volumes[demand].0) } else { None };
        let group = chosen.unwrap_or_else(|| {
            rooms.push(capacity.0);
            rooms.len() - 1
        });
        rooms[group] -= volumes[demand].0;
        groups[demand] = group as u32;
    }
    groups
}
