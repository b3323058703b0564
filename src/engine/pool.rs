//! The routes made so far: the pool that all threads read, and each thread's finds until they can be pooled.

use std::hash::BuildHasher;

use foldhash::HashMap;

use crate::lists::Lists;
use crate::plan::{LightpathId, Move, Route, RouteId};

/// The route of a group that has yet to get one.
pub const UNPLANNED: RouteId = RouteId(u32::MAX - 1);

/// The ids from here up, but for the topmost few, are *provisional*: they number one thread's finds.
const FIRST_PROVISIONAL: u32 = 1 << 31;

/// A list of routes that only grows, with each route once.
#[derive(Default)]
pub struct Pool {
    lightpaths: Lists<LightpathId>,
    /// By the hash of its lightpaths. A route whose hash is taken has the next free number.
    by_hash: HashMap<u64, RouteId>,
    /// By route, and the other way round.
    pairs: Vec<u32>,
    by_pair: HashMap<u32, Vec<RouteId>>,
}

impl Pool {
    /// The routes of a plan under their ids. They are listed under no pair.
    pub fn of_plan(routes: &[Route]) -> Self {
        let mut pool = Self::default();
        for route in routes {
            if let Err(key) = pool.look_up(&route.lightpaths) {
                pool.by_hash.insert(key, RouteId::new(pool.count()));
            }
            pool.lightpaths.push(route.lightpaths.iter().copied());
            pool.pairs.push(u32::MAX);
        }
        pool
    }

    pub fn count(&self) -> usize {
        self.lightpaths.count()
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`] and [`UNPLANNED`].
    #[inline(always)]
    pub fn get(&self, route: RouteId) -> &[LightpathId] {
        self.lightpaths.get(route.index()).unwrap_or(&[])
    }

    pub fn pair(&self, route: RouteId) -> u32 {
        self.pairs[route.index()]
    }

    /// The routes of a pair of terminals, the oldest first.
    #[inline]
    pub fn of_pair(&self, pair: u32) -> &[RouteId] {
        self.by_pair.get(&pair).map_or(&[], Vec::as_slice)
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

    /// The id of a route of `pair`, which is added if it is new.
    pub fn add(&mut self, pair: u32, lightpaths: &[LightpathId]) -> RouteId {
        self.look_up(lightpaths).unwrap_or_else(|key| {
            let route = RouteId::new(self.lightpaths.push(lightpaths.iter().copied()));
            self.by_hash.insert(key, route);
            self.pairs.push(pair);
            self.by_pair.entry(pair).or_default().push(route);
            route
        })
    }
}

/// The routes that one thread has found while the pool was shared, and so could not be changed. A provisional id keeps
/// its meaning after the route has been pooled.
#[derive(Default)]
pub struct Finds {
    /// The pool's ids of the earliest finds.
    pooled: Vec<RouteId>,
    /// The finds after those.
    fresh: Pool,
}

impl Finds {
    /// The number of those that are not pooled yet.
    pub fn count(&self) -> usize {
        self.fresh.count()
    }

    fn first_fresh(&self) -> u32 {
        FIRST_PROVISIONAL + self.pooled.len() as u32
    }

    /// The id of a route: the one in `pool` if it is there, else a provisional one.
    pub fn add(&mut self, pool: &Pool, pair: u32, lightpaths: &[LightpathId]) -> RouteId {
        pool.look_up(lightpaths).unwrap_or_else(|_| self.add_fresh(pair, lightpaths))
    }

    /// A provisional id, whether or not the route is pooled.
    pub fn add_fresh(&mut self, pair: u32, lightpaths: &[LightpathId]) -> RouteId {
        RouteId(self.first_fresh() + self.fresh.add(pair, lightpaths).0)
    }

    /// The pool's id of a route if it has one by now, else the id as given.
    #[inline(always)]
    pub fn resolve(&self, route: RouteId) -> RouteId {
        self.pooled.get(route.0.wrapping_sub(FIRST_PROVISIONAL) as usize).copied().unwrap_or(route)
    }

    pub fn resolve_all(&self, moves: &mut [Move]) {
        moves.iter_mut().for_each(|taken| taken.route = self.resolve(taken.route));
    }

    /// The lightpaths of a resolved route, be it in `pool` or fresh.
    #[inline(always)]
    pub fn get<'a>(&'a self, pool: &'a Pool, route: RouteId) -> &'a [LightpathId] {
        match route.0 < FIRST_PROVISIONAL {
            true => pool.get(route),
            false => self.get_fresh(route),
        }
    }

    #[inline(always)]
    pub fn get_fresh(&self, route: RouteId) -> &[LightpathId] {
        self.fresh.get(RouteId(route.0 - self.first_fresh()))
    }

    /// The fresh routes of a pair, the oldest first.
    pub fn of_pair(&self, pair: u32) -> impl Iterator<Item = RouteId> + '_ {
        self.fresh.of_pair(pair).iter().map(|fresh| RouteId(self.first_fresh() + fresh.0))
    }

    pub fn move_to(&mut self, pool: &mut Pool) {
        let fresh = std::mem::take(&mut self.fresh);
        self.pooled
            .extend(RouteId::all(fresh.count()).map(|route| pool.add(fresh.pair(route), fresh.get(route))));
    }
}

#[test]
fn a_find_keeps_one_id_until_it_is_pooled_and_then_resolves_to_the_pools() {
    let (mut pool, mut finds) = (Pool::default(), Finds::default());
    let [old, new, newer] = [[0, 1], [1, 0], [2, 3]].map(|route| route.map(LightpathId));
    pool.add(7, &old);
    assert_eq!(finds.add(&pool, 7, &old), RouteId(0));
    let provisional = finds.add(&pool, 7, &new);
    assert_eq!(
        (finds.add(&pool, 7, &new), Vec::from_iter(finds.of_pair(7))),
        (provisional, vec![provisional])
    );
    finds.move_to(&mut pool);
    let later = finds.add(&pool, 7, &newer);
    assert_eq!((finds.resolve(provisional), finds.resolve(later)), (RouteId(1), later));
    assert_eq!((finds.get(&pool, later), pool.of_pair(7)), (&newer[..], &[RouteId(0), RouteId(1)][..]));
}
