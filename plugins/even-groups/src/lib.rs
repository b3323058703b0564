//! Even groups. First-fit decreasing fills its first groups to the brim and leaves a scrap in the last. This takes the
//! fewest groups into which "largest demand to the emptiest group" fits, so that their sizes are close, and all of them
//! leave some room for other traffic on their lightpaths.

#![forbid(unsafe_code)]

use std::cmp::Reverse;

use stg2_plugin::{Aggregation, Parameter, Setup, export};

struct Packer {
    spare: usize,
}

impl Aggregation for Packer {
    const NAME: &str = "even-groups";
    const HELP: &str = "Few groups, of nearly equal size";
    const PARAMETERS: &[Parameter] = &[Parameter::integer("spare", 0, [0, 100], "Groups beyond the fewest")];

    fn new(setup: &Setup) -> Self {
        Self { spare: setup.integer("spare") as usize }
    }

    fn pack(&mut self, volumes: &[u64], capacity: u64) -> Vec<usize> {
        let fewest = volumes.iter().sum::<u64>().div_ceil(capacity) as usize + self.spare;
        let packing = (fewest..volumes.len()).find_map(|count| spread(volumes, capacity, count));
        packing.unwrap_or_else(|| (0..volumes.len()).collect())
    }
}

/// The group of each volume among `count` groups, if they hold all.
fn spread(volumes: &[u64], capacity: u64, count: usize) -> Option<Vec<usize>> {
    let mut largest_first: Vec<usize> = (0..volumes.len()).collect();
    largest_first.sort_by_key(|&demand| Reverse(volumes[demand]));
    let (mut loads, mut groups) = (vec![0; count], vec![0; volumes.len()]);
    for demand in largest_first {
        groups[demand] = (0..count).min_by_key(|&group| loads[group])?;
        loads[groups[demand]] += volumes[demand];
    }
    loads.iter().all(|&load| load <= capacity).then_some(groups)
}

export!(aggregation: Packer);

#[test]
fn demands_are_spread_over_the_fewest_groups() {
    assert_eq!(Packer { spare: 0 }.pack(&[30, 30, 30, 30], 100), [0, 1, 0, 1]);
    assert_eq!(Packer { spare: 0 }.pack(&[60, 60, 60], 100), [0, 1, 2]);
}
