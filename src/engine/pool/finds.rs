//! The routes that one thread has found while the pool was shared, and so could not be changed.

use foldhash::HashMap;

use super::routes::Routes;
use crate::plan::{LightpathId, Move, RouteId};

/// The ids from here up, but for the topmost few, are *provisional*: they number one thread's finds.
const FIRST_PROVISIONAL: u32 = 1 << 31;

/// A provisional id keeps its meaning after the route has been pooled.
#[derive(Default)]
pub struct Finds {
    /// The pool's ids of the earliest finds.
    pooled: Vec<RouteId>,
    /// The finds after those, with the pair of each, and their provisional ids by pair.
    fresh: Routes,
    pairs: Vec<u32>,
    by_pair: HashMap<u32, Vec<RouteId>>,
}

impl Finds {
    /// The number of those that are not pooled yet.
    pub fn count(&self) -> usize {
        self.pairs.len()
    }

    fn first_fresh(&self) -> u32 {
        FIRST_PROVISIONAL + self.pooled.len() as u32
    }

    /// The id of a route: the one in `pooled` if it is there, else a provisional one.
    pub fn add(&mut self, pooled: &Routes, pair: u32, lightpaths: &[LightpathId]) -> RouteId {
        let first_fresh = self.first_fresh();
        let provisional = |fresh: RouteId| RouteId(first_fresh + fresh.0);
        let known = pooled.find(lightpaths).or_else(|| self.fresh.find(lightpaths).map(provisional));
        known.unwrap_or_else(|| {
            let route = provisional(self.fresh.push(lightpaths));
            self.pairs.push(pair);
            self.by_pair.entry(pair).or_default().push(route);
            route
        })
    }

    /// The pool's id of a route if it has one by now, else the id as given.
    #[inline(always)]
    pub fn resolve(&self, route: RouteId) -> RouteId {
        self.pooled.get(route.0.wrapping_sub(FIRST_PROVISIONAL) as usize).copied().unwrap_or(route)
    }

    pub fn resolve_all(&self, moves: &mut [Move]) {
        moves.iter_mut().for_each(|taken| taken.route = self.resolve(taken.route));
    }

    /// The lightpaths of a resolved route, be it `pooled` or fresh.
    #[inline(always)]
    pub fn get<'a>(&'a self, pooled: &'a Routes, route: RouteId) -> &'a [LightpathId] {
        match route.0 < FIRST_PROVISIONAL {
            true => pooled.get(route),
            false => self.fresh.get(RouteId(route.0 - self.first_fresh())),
        }
    }

    /// The fresh routes of a pair, the oldest first.
    pub fn of_pair(&self, pair: u32) -> &[RouteId] {
        self.by_pair.get(&pair).map_or(&[], Vec::as_slice)
    }

    /// Hands each fresh route and its pair to `add`, which gives its id in the pool.
    pub fn drain(&mut self, mut add: impl FnMut(u32, &[LightpathId]) -> RouteId) {
        for (place, pair) in self.pairs.drain(..).enumerate() {
            self.pooled.push(add(pair, self.fresh.get(RouteId::new(place))));
        }
        self.fresh.clear();
        self.by_pair.clear();
    }
}

#[test]
fn a_find_keeps_one_id_until_it_is_pooled_and_then_resolves_to_the_pools() {
    let (mut pooled, mut finds) = (Routes::default(), Finds::default());
    let [old, new, newer] = [[0, 1], [1, 0], [2, 3]].map(|route| route.map(LightpathId));
    pooled.push(&old);
    assert_eq!(finds.add(&pooled, 7, &old), RouteId(0));
    let provisional = finds.add(&pooled, 7, &new);
    assert_eq!((finds.add(&pooled, 7, &new), finds.of_pair(7)), (provisional, &[provisional][..]));
    finds.drain(|_, lightpaths| pooled.push(lightpaths));
    let later = finds.add(&pooled, 7, &newer);
    assert_eq!((finds.resolve(provisional), finds.resolve(later)), (RouteId(1), later));
    assert_eq!(finds.get(&pooled, later), newer);
}
