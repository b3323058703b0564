//! A list of routes that only grows, and in which a route can be looked up by its lightpaths.

use std::hash::BuildHasher;

use foldhash::HashMap;

use crate::lists::Lists;
use crate::plan::{LightpathId, RouteId};

/// The route of a group that has yet to get one.
pub const UNPLANNED: RouteId = RouteId(u32::MAX - 1);

#[derive(Default)]
pub struct Routes {
    lightpaths: Lists<LightpathId>,
    /// By the hash of its lightpaths. A route whose hash is taken has the next free number.
    by_hash: HashMap<u64, RouteId>,
}

impl Routes {
    pub fn count(&self) -> usize {
        self.lightpaths.count()
    }

    pub fn clear(&mut self) {
        self.lightpaths.clear();
        self.by_hash.clear();
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`] and [`UNPLANNED`].
    #[inline(always)]
    pub fn get(&self, route: RouteId) -> &[LightpathId] {
        self.lightpaths.get(route.index()).unwrap_or(&[])
    }

    /// The route over `lightpaths`, or else the free key for it.
    fn look_up(&self, lightpaths: &[LightpathId]) -> Result<RouteId, u64> {
        let mut key = self.by_hash.hasher().hash_one(lightpaths);
        while let Some(&route) = self.by_hash.get(&key) {
            if self.get(route) == lightpaths {
                return Ok(route);
            }
            key = key.wrapping_add(1);
        }
        Err(key)
    }

    pub fn find(&self, lightpaths: &[LightpathId]) -> Option<RouteId> {
        self.look_up(lightpaths).ok()
    }

    /// Adds a route under the next id, even if it is known. Look-ups go on finding the older one.
    pub fn push(&mut self, lightpaths: &[LightpathId]) -> RouteId {
        let route = RouteId::new(self.count());
        if let Err(key) = self.look_up(lightpaths) {
            self.by_hash.insert(key, route);
        }
        self.lightpaths.push(lightpaths.iter().copied());
        route
    }
}
