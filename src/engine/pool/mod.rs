//! The routes made so far, which all threads read. For reuse they are also listed by pair of terminals.

pub mod finds;
pub mod masks;
pub mod routes;

use foldhash::HashMap;
use rayon::prelude::*;

use self::masks::{PairRoutes, Survivors};
use self::routes::Routes;
use super::groups::Groups;
use super::optical::OpticalNetwork;
use crate::network::{EventId, Events};
use crate::plan::{GroupId, LightpathId, RouteId};

/// From this many new routes on, all threads list them.
const MANY: usize = 64;

#[derive(Default)]
pub struct Pool {
    routes: Routes,
    /// By pair. Empty until [`Pool::open_for_reuse`].
    pairs: Vec<PairRoutes>,
    /// By group: its pair, and its view of that pair's routes.
    views: Vec<(u32, u32)>,
    /// The routes that are yet to be listed, with their pairs.
    unlisted: Vec<(u32, RouteId)>,
}

impl Pool {
    pub fn with_routes(routes: Routes) -> Self {
        Self { routes, ..Self::default() }
    }

    #[inline(always)]
    pub fn routes(&self) -> &Routes {
        &self.routes
    }

    /// The id of a route of `pair`, which is added if it is new. Reuse sees it after [`Pool::list_new`].
    pub fn add(&mut self, pair: u32, lightpaths: &[LightpathId]) -> RouteId {
        self.routes.find(lightpaths).unwrap_or_else(|| {
            let route = self.routes.push(lightpaths);
            self.unlisted.extend((!self.pairs.is_empty()).then_some((pair, route)));
            route
        })
    }

    /// Starts the lists by pair. The pool must hold just the `working` routes, which are by group and now stay.
    pub fn open_for_reuse(&mut self, groups: &Groups, working: &[RouteId], pairs: usize, events: usize) {
        self.pairs = (0..pairs).map(|_| PairRoutes::new(events)).collect();
        let mut views = HashMap::default();
        for (traffic, &route) in groups.traffic().iter().zip(working) {
            let view = views.entry((traffic.pair, route)).or_insert_with(|| {
                self.unlisted.extend(route.if_routed().map(|route| (traffic.pair, route)));
                self.pairs[traffic.pair as usize].add_view(self.routes.get(route))
            });
            self.views.push((traffic.pair, *view));
        }
    }

    /// Lists the routes that were added since the last call.
    pub fn list_new(&mut self, network: &OpticalNetwork, events: &Events) {
        let Self { routes, pairs, unlisted, .. } = self;
        let list_in = |first_pair: usize, pairs: &mut [PairRoutes]| {
            for &(pair, route) in unlisted.iter() {
                if let Some(pair) = pairs.get_mut((pair as usize).wrapping_sub(first_pair)) {
                    let links = network.links_of(routes.get(route));
                    pair.push(route, routes.get(route), links.flat_map(|link| events.hitting(link)).copied());
                }
            }
        };
        if unlisted.len() < MANY {
            list_in(0, pairs);
        } else {
            let size = pairs.len().div_ceil(16);
            pairs.par_chunks_mut(size).enumerate().for_each(|(part, pairs)| list_in(part * size, pairs));
        }
        unlisted.clear();
    }

    /// The routes of a pair, the oldest first.
    pub fn of_pair(&self, pair: u32) -> &[RouteId] {
        self.pairs[pair as usize].routes()
    }

    #[inline(always)]
    fn view_of(&self, group: GroupId) -> (&PairRoutes, u32) {
        let (pair, view) = self.views[group.index()];
        (&self.pairs[pair as usize], view)
    }

    /// The routes of the group's pair that neither event hits, the oldest first.
    #[inline(always)]
    pub fn survivors(&self, group: GroupId, events: [EventId; 2]) -> Survivors<'_> {
        let (pair, view) = self.view_of(group);
        pair.survivors(view, events)
    }

    /// Readies [`Pool::survivors`] for many groups, a level of pointers at a time, so that the fetches overlap.
    pub fn prefetch(&self, groups: impl Iterator<Item = GroupId> + Clone, events: [EventId; 2]) {
        let views = groups.map(|group| self.view_of(group));
        views.clone().for_each(|(pair, view)| pair.prefetch_index(view, events));
        views.for_each(|(pair, view)| pair.prefetch_routes(view, events));
    }
}
