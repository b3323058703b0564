//! The routes made so far: each once, and on the shelf of its pair of terminals.

mod shelf;

use std::collections::hash_map::Entry;
use std::ops::ControlFlow;

use foldhash::{HashMap, HashMapExt};
use rayon::prelude::*;

pub use self::shelf::Offer;
use self::shelf::Shelf;
use super::problem::Problem;
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Route, RouteId};

pub struct Pool {
    pub routes: Vec<Route>,
    known: HashMap<Vec<LightpathId>, RouteId>,
    /// By pair. None are kept where routes are not reused.
    shelves: Vec<Shelf>,
    /// By group: its menu on the shelf of its pair.
    menu_of: Vec<u32>,
}

/// A route that is to be pooled.
pub struct Find {
    pub pair: u32,
    pub lightpaths: Vec<LightpathId>,
    /// The representatives of its links.
    pub links: Vec<LinkId>,
}

impl Pool {
    pub fn new(problem: &Problem<'_>, is_reused: bool) -> Self {
        let pairs = if is_reused { problem.pairs } else { 0 };
        let shelves = (0..pairs).map(|_| Shelf::new(problem.instance.links.len())).collect();
        let (routes, known, menu_of) = Default::default();
        Self { routes, known, shelves, menu_of }
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`].
    #[inline]
    pub fn lightpaths(&self, route: RouteId) -> &[LightpathId] {
        self.routes.get(route.index()).map_or(&[], |route| &route.lightpaths)
    }

    pub fn find(&self, lightpaths: &[LightpathId]) -> Option<RouteId> {
        self.known.get(lightpaths).copied()
    }

    /// The id of a route, and whether it is new.
    fn number(&mut self, lightpaths: Vec<LightpathId>) -> (RouteId, bool) {
        match self.known.entry(lightpaths) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(new) => {
                self.routes.push(Route { lightpaths: new.key().clone() });
                (*new.insert(RouteId::new(self.routes.len() - 1)), true)
            }
        }
    }

    /// The id of a route, which is added if it is new.
    pub fn add(&mut self, find: Find) -> RouteId {
        let (route, is_new) = self.number(find.lightpaths);
        if let Some(shelf) = self.shelves.get_mut(find.pair as usize).filter(|_| is_new) {
            shelf.push(route, &self.routes[route.index()].lightpaths, &find.links);
        }
        route
    }

    /// As [`Pool::add`] for each in turn, with the shelves filled on all threads.
    pub fn add_all(&mut self, finds: impl Iterator<Item = Find>) -> Vec<RouteId> {
        const PARTS: usize = 16;
        let size = self.shelves.len() / PARTS + 1;
        let mut parts: [Vec<(usize, RouteId, Vec<LinkId>)>; PARTS] = Default::default();
        let number = |Find { pair, lightpaths, links }| {
            let ((route, is_new), pair) = (self.number(lightpaths), pair as usize);
            if is_new && pair < self.shelves.len() {
                parts[pair / size].push((pair % size, route, links));
            }
            route
        };
        let routes = finds.map(number).collect();
        self.shelves.par_chunks_mut(size).zip(parts).for_each(|(shelves, part)| {
            for (shelf, route, links) in part {
                shelves[shelf].push(route, &self.routes[route.index()].lightpaths, &links);
            }
        });
        routes
    }

    /// Makes the menus, once each group has its working route.
    pub fn open_menus(&mut self, problem: &Problem<'_>, working: &[RouteId]) {
        let mut menus = HashMap::new();
        for (traffic, &own) in problem.traffic.iter().zip(working) {
            let lightpaths = self.lightpaths(own).to_vec();
            let Some(shelf) = self.shelves.get_mut(traffic.pair as usize) else { return };
            let menu =
                menus.entry((traffic.pair, own)).or_insert_with(|| shelf.open_menu(lightpaths, &self.routes));
            self.menu_of.push(*menu);
        }
    }

    /// Readies [`Pool::each_survivor`] for the pair and link.
    #[inline(always)]
    pub fn expect(&self, pair: u32, link: LinkId) {
        if let Some(shelf) = self.shelves.get(pair as usize) {
            shelf.expect_link(link);
        }
    }

    /// As [`Pool::expect`] for many groups and their pairs, a level of pointers at a time, so that the fetches overlap.
    pub fn expect_all(&self, groups: impl Iterator<Item = (GroupId, u32)> + Clone, link: LinkId) {
        groups.clone().for_each(|(_, pair)| self.expect(pair, link));
        groups.for_each(|(group, pair)| {
            self.shelves[pair as usize].expect_routes(self.menu_of[group.index()], link)
        });
    }

    /// Shows `visit` each route of the group's `pair` that avoids both links, oldest first.
    #[inline(always)]
    pub fn each_survivor<'a, T>(
        &'a self,
        group: GroupId,
        pair: u32,
        failed: [LinkId; 2],
        visit: impl FnMut(Offer<'a>) -> ControlFlow<T>,
    ) -> Option<T> {
        self.shelves[pair as usize].each_survivor(self.menu_of[group.index()], failed, visit)
    }
}
