//! The instance, as a strategy sees it.

use std::slice;

use crate::{Demand, Link, Neighbour, Request, abi};

/// The fibre network and its traffic.
#[repr(transparent)]
pub struct Network(pub(crate) abi::Context);

impl Network {
    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.0.node_count as usize
    }

    /// All links, also those beyond the reach.
    #[inline]
    pub fn links(&self) -> &[Link] {
        // SAFETY: a context's arrays have the lengths that it gives, and last as long as it does.
        unsafe { slice::from_raw_parts(self.0.links, self.0.link_count as usize) }
    }

    /// The demands, before aggregation.
    pub fn demands(&self) -> &[Demand] {
        // SAFETY: as in `links`.
        unsafe { slice::from_raw_parts(self.0.demands, self.0.demand_count as usize) }
    }

    /// The links at `node` that are within the reach.
    #[inline]
    pub fn neighbours(&self, node: u32) -> &[Neighbour] {
        // SAFETY: there is a start for each node and one for the end, and they rise within `neighbours`.
        unsafe {
            let starts = slice::from_raw_parts(self.0.neighbour_starts, self.node_count() + 1);
            let (start, end) = (starts[node as usize] as usize, starts[node as usize + 1] as usize);
            slice::from_raw_parts(self.0.neighbours.add(start), end - start)
        }
    }

    /// The number of wavelengths on a link.
    #[inline]
    pub fn wavelengths(&self) -> u32 {
        self.0.wavelengths
    }

    /// The number of words in a set of wavelengths.
    #[inline]
    pub fn words(&self) -> usize {
        self.0.words as usize
    }

    /// What one wavelength carries.
    #[inline]
    pub fn capacity(&self) -> u64 {
        self.0.capacity
    }

    /// The longest that a lightpath may be.
    #[inline]
    pub fn reach(&self) -> u64 {
        self.0.reach
    }
}

impl Request {
    /// The links that are down, in the order in which they failed.
    #[inline]
    pub fn failed_links(&self) -> &[u32] {
        &self.failed[..self.level as usize]
    }
}
