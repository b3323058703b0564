//! Routes in one flat list that only grows, and for each pair of terminals those that served it last.

use crate::plan::{LightpathId, RouteId};

/// Stands for the route of a group that has yet to get one.
pub const UNPLANNED: RouteId = RouteId(u32::MAX - 1);

/// The routes that each pair remembers.
const RECENT: usize = 24;

/// A route may name lightpaths that have been put out; it then fits nowhere.
#[derive(Clone)]
pub struct Routes {
    starts: Vec<u32>,
    lightpaths: Vec<LightpathId>,
    /// By pair, the latest first, filled up with `UNPLANNED`.
    recent: Vec<[RouteId; RECENT]>,
    /// In a mirror: how many of its routes are the original's.
    mirrored: usize,
}

impl Routes {
    pub fn new(pairs: usize) -> Self {
        Self {
            starts: vec![0],
            lightpaths: Vec::new(),
            recent: vec![[UNPLANNED; RECENT]; pairs],
            mirrored: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`] and [`UNPLANNED`].
    #[inline]
    pub fn get(&self, route: RouteId) -> &[LightpathId] {
        match self.starts.get(route.index()..route.index() + 2) {
            Some(&[start, end]) => &self.lightpaths[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn add(&mut self, lightpaths: &[LightpathId]) -> RouteId {
        self.lightpaths.extend_from_slice(lightpaths);
        self.starts.push(self.lightpaths.len() as u32);
        RouteId::new(self.count() - 1)
    }

    /// Becomes a copy of `original`, which has only grown since the last call. Routes added here meanwhile are lost.
    pub fn mirror(&mut self, original: &Self) {
        let kept = self.starts[self.mirrored] as usize;
        self.starts.truncate(self.mirrored + 1);
        self.starts.extend_from_slice(&original.starts[self.mirrored + 1..]);
        self.lightpaths.truncate(kept);
        self.lightpaths.extend_from_slice(&original.lightpaths[kept..]);
        self.recent.clone_from(&original.recent);
        self.mirrored = original.count();
    }

    /// Whether a mirror has added `route` itself.
    pub fn is_own(&self, route: RouteId) -> bool {
        (self.mirrored..self.count()).contains(&route.index())
    }

    /// Makes `route` the first that its pair tries.
    #[inline]
    pub fn remember(&mut self, pair: u32, route: RouteId) {
        let recent = &mut self.recent[pair as usize];
        if recent[0] != route {
            let place = recent.iter().position(|&known| known == route).unwrap_or(RECENT - 1);
            recent.copy_within(..place, 1);
            recent[0] = route;
        }
    }

    /// The routes that served the pair, the latest first.
    #[inline]
    pub fn recent(&self, pair: u32) -> impl Iterator<Item = RouteId> + '_ {
        self.recent[pair as usize].iter().copied().take_while(|&route| route != UNPLANNED)
    }
}
