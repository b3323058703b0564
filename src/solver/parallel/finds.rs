//! The routes that a worker finds during a round, before the coordinator pools them.

use foldhash::HashMap;

use crate::network::Scenario;
use crate::plan::{LightpathId, Move, RouteId};
use crate::solver::Draft;
use crate::solver::pool::{Find, Pool};

/// The ids from here up, but for the topmost few, number a worker's own finds.
const FIRST_PROVISIONAL: u32 = 1 << 31;

/// The finds of all rounds are numbered in turn: first those in `pooled`, then those in `fresh`.
#[derive(Default)]
pub struct Finds {
    pooled: Vec<RouteId>,
    fresh: Vec<Find>,
    by_pair: HashMap<u32, Vec<usize>>,
}

impl Finds {
    /// How many were found in this round.
    pub fn count(&self) -> usize {
        self.fresh.len()
    }

    fn id(&self, place: usize) -> RouteId {
        RouteId(FIRST_PROVISIONAL + (self.pooled.len() + place) as u32)
    }

    /// The id of a route: the pool's if it has it, else a provisional one.
    pub fn add(&mut self, draft: &Draft, pair: u32, lightpaths: Vec<LightpathId>) -> RouteId {
        if let Some(route) = draft.pool.find(&lightpaths) {
            return route;
        }
        let places = self.by_pair.entry(pair).or_default();
        let known = places.iter().copied().find(|&place| self.fresh[place].lightpaths == lightpaths);
        let place = known.unwrap_or_else(|| {
            let links = draft.classes_under(&lightpaths);
            places.push(self.fresh.len());
            self.fresh.push(Find { pair, lightpaths, links });
            self.fresh.len() - 1
        });
        self.id(place)
    }

    /// This round's finds for `pair` that avoid the failed links, oldest first.
    pub fn survivors(
        &self,
        pair: u32,
        scenario: Scenario,
    ) -> impl Iterator<Item = (RouteId, &[LightpathId])> {
        let places = self.by_pair.get(&pair).into_iter().flatten();
        let surviving = places
            .filter(move |&&place| scenario.failed().all(|link| !self.fresh[place].links.contains(&link)));
        surviving.map(|&place| (self.id(place), &self.fresh[place].lightpaths[..]))
    }

    /// Pools this round's finds of each of `all`, in turn.
    pub fn pool_all(mut all: Vec<&mut Self>, pool: &mut Pool) {
        let counts: Vec<usize> = all.iter().map(|finds| finds.count()).collect();
        let mut routes = pool.add_all(all.iter_mut().flat_map(|finds| finds.fresh.drain(..))).into_iter();
        for (finds, count) in all.into_iter().zip(counts) {
            finds.by_pair.clear();
            finds.pooled.extend(routes.by_ref().take(count));
        }
    }

    /// Replaces the provisional ids of pooled finds.
    pub fn renumber(&self, moves: &mut [Move]) {
        for taken in moves {
            if let Some(&route) = self.pooled.get(taken.route.0.wrapping_sub(FIRST_PROVISIONAL) as usize) {
                taken.route = route;
            }
        }
    }
}
