//! The *grains*: sizes in whose whole multiples cuts count bandwidth.
//!
//! The first is fine. The others are the volumes of large groups. A group is not split over lightpaths, so two lightpaths
//! with room for half of it are of no use to it, and only a count in its own volume shows that.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::engine::{Bandwidth, Groups, Problem};

/// What the capacity of a wavelength counts for.
pub const WAVELENGTH: i16 = 256;
/// Groups do not pack perfectly: this part of the capacity is lost on a partly filled lightpath, if volumes are of all sizes.
const WASTE: Bandwidth = 14;

/// A count for each grain.
pub type ByGrain = [i16; 3];

#[derive(Clone)]
pub struct Grains {
    /// Each size, and what it counts for.
    sizes: Vec<(Bandwidth, i16)>,
    capacity: Bandwidth,
    waste: Bandwidth,
}

impl Grains {
    pub fn new(problem: &Problem<'_>, groups: &Groups) -> Self {
        let (capacity, mut by_size) = (problem.capacity(), BTreeMap::<Bandwidth, i64>::new());
        for group in groups.traffic() {
            *by_size.entry(group.volume).or_default() += i64::from(group.volume);
        }
        let fine = groups.common_divisor().unwrap_or(capacity).max(capacity / i32::from(WAVELENGTH) + 1);
        let total: i64 = by_size.values().sum();
        let mut large: Vec<(Bandwidth, i64)> = by_size.into_iter().collect();
        large.retain(|&(size, volume)| size > fine.max(capacity / 4) && volume > total / 20);
        large.sort_by_key(|&(_, volume)| Reverse(volume));
        let sizes = [fine].into_iter().chain(large.into_iter().map(|(size, _)| size));
        let worth = |size| (f64::from(WAVELENGTH) * f64::from(size) / f64::from(capacity)).round() as i16;
        Self {
            sizes: sizes.take(ByGrain::default().len()).map(|size| (size, worth(size))).collect(),
            capacity,
            waste: if fine < capacity / 16 { capacity / WASTE } else { 0 },
        }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// What a group of this volume needs.
    #[inline]
    pub fn need(&self, grain: usize, volume: Bandwidth) -> i16 {
        self.sizes.get(grain).map_or(0, |&(size, worth)| (volume.max(0) / size) as i16 * worth)
    }

    /// What a lightpath with this much unreserved offers.
    #[inline]
    pub fn room(&self, grain: usize, unreserved: Bandwidth) -> i16 {
        self.need(grain, unreserved - if grain == 0 && unreserved < self.capacity { self.waste } else { 0 })
    }

    /// How a lightpath's offer changes with what is unreserved.
    #[inline]
    pub fn change(&self, from: Bandwidth, to: Bandwidth) -> ByGrain {
        std::array::from_fn(|grain| self.room(grain, to) - self.room(grain, from))
    }

    #[inline]
    pub fn needs(&self, volume: Bandwidth) -> ByGrain {
        std::array::from_fn(|grain| self.need(grain, volume))
    }
}
