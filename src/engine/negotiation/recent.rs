//! For each pair of terminals, the routes that served it last.
//!
//! Negotiation looks here and not through the whole pool, in which most routes are soon out of date: their lightpaths
//! have been put out, or have filled up with working traffic.

use crate::engine::pool::{Finds, UNPLANNED};
use crate::plan::RouteId;

/// The routes that each pair remembers.
const REMEMBERED: usize = 24;

/// By pair, the latest first, filled up with `UNPLANNED`. The ids may be provisional ones of this thread.
pub struct RecentRoutes(Vec<[RouteId; REMEMBERED]>);

impl RecentRoutes {
    pub fn new(pairs: usize) -> Self {
        Self(vec![[UNPLANNED; REMEMBERED]; pairs])
    }

    /// Becomes a copy of another thread's routes. That thread's `finds` must be pooled.
    pub fn copy_from(&mut self, other: &Self, finds: &Finds) {
        self.0.clear();
        self.0.extend(other.0.iter().map(|routes| routes.map(|route| finds.resolve(route))));
    }

    /// Makes `route` the first that its pair tries.
    #[inline]
    pub fn remember(&mut self, pair: u32, route: RouteId) {
        let routes = &mut self.0[pair as usize];
        let place = routes.iter().position(|&known| known == route).unwrap_or(REMEMBERED - 1);
        routes.copy_within(..place, 1);
        routes[0] = route;
    }

    /// The latest route of the pair that `serves`. It becomes the first.
    #[inline]
    pub fn recall(&mut self, pair: u32, finds: &Finds, serves: impl Fn(RouteId) -> bool) -> Option<RouteId> {
        let routes = &mut self.0[pair as usize];
        let place = routes.iter_mut().take_while(|route| **route != UNPLANNED).position(|route| {
            *route = finds.resolve(*route);
            serves(*route)
        })?;
        routes[..=place].rotate_right(1);
        Some(routes[0])
    }
}
