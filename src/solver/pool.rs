//! The routes made so far, by pair of terminals, arranged so that those which survive a failure are found by masks.

use std::ops::ControlFlow;

use foldhash::{HashMap, HashMapExt};

use super::ledger::{Block, blocks, borrowed};
use super::prefetch::prefetch;
use super::problem::Problem;
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Route, RouteId};

/// Every route once. A shelf lists a pair's routes, oldest first, and each of its menus has an entry for each of them.
pub struct Pool {
    pub routes: Vec<Route>,
    known: HashMap<Vec<LightpathId>, RouteId>,
    /// By pair. None are kept where routes are not reused.
    shelves: Vec<Shelf>,
    menus: Vec<Menu>,
    /// By group.
    menu_of: Vec<u32>,
}

#[derive(Clone)]
struct Shelf {
    routes: Vec<RouteId>,
    /// By link: its row in `crossing`. Row 0 is all zeros, for links that no route crosses.
    rows: Vec<u16>,
    /// Rows of `words` words, with a bit for each route that crosses the link.
    crossing: Vec<u64>,
    words: usize,
    menus: Vec<u32>,
}

/// What each route of a shelf borrows, for the groups that share one working route.
struct Menu {
    own: Vec<LightpathId>,
    starts: Vec<u32>,
    blocks: Vec<Block>,
    keeps: Vec<u64>,
}

/// A pooled route as one group sees it. References, so that what is not needed is not fetched.
pub struct Offer<'a> {
    pub route: &'a RouteId,
    /// The lightpaths that the group would borrow.
    pub blocks: &'a [Block],
    /// A bit for each of the group's first 64 working lightpaths: whether the route uses it.
    pub keeps: &'a u64,
}

impl Menu {
    fn push(&mut self, route: &[LightpathId]) {
        self.blocks.extend(blocks(borrowed(route, &self.own)));
        self.starts.push(self.blocks.len() as u32);
        self.keeps.push(
            (0..u64::BITS).zip(&self.own).map(|(place, own)| u64::from(route.contains(own)) << place).sum(),
        );
    }

    #[inline(always)]
    fn entry(&self, place: usize) -> &[Block] {
        let range = &self.starts[place..place + 2];
        &self.blocks[range[0] as usize..range[1] as usize]
    }
}

impl Shelf {
    fn push(&mut self, route: RouteId, links: &[LinkId]) {
        let place = self.routes.len();
        if place == 64 * self.words {
            let widened = self.crossing.chunks(self.words).flat_map(|row| row.iter().copied().chain([0]));
            self.crossing = widened.collect();
            self.words += 1;
        }
        self.routes.push(route);
        for link in links {
            if self.rows[link.index()] == 0 {
                self.rows[link.index()] = (self.crossing.len() / self.words) as u16;
                self.crossing.resize(self.crossing.len() + self.words, 0);
            }
            self.crossing[usize::from(self.rows[link.index()]) * self.words + place / 64] |=
                1 << (place % 64);
        }
    }

    #[inline(always)]
    fn row(&self, link: LinkId) -> &[u64] {
        &self.crossing[usize::from(self.rows[link.index()]) * self.words..][..self.words]
    }
}

impl Pool {
    pub fn new(problem: &Problem<'_>, is_reused: bool) -> Self {
        let rows = vec![0; problem.instance.links.len()];
        let shelf = Shelf { routes: Vec::new(), rows, crossing: vec![0], words: 1, menus: Vec::new() };
        let shelves = vec![shelf; if is_reused { problem.pairs } else { 0 }];
        let (routes, known, menus, menu_of) = Default::default();
        Self { routes, known, shelves, menus, menu_of }
    }

    /// The lightpaths of a route; none for [`RouteId::CUT_OFF`].
    #[inline]
    pub fn lightpaths(&self, route: RouteId) -> &[LightpathId] {
        self.routes.get(route.index()).map_or(&[], |route| &route.lightpaths)
    }

    pub fn find(&self, lightpaths: &[LightpathId]) -> Option<RouteId> {
        self.known.get(lightpaths).copied()
    }

    /// The id of a route of `pair`, which is added if it is new. `links` represent those that it crosses.
    pub fn add(&mut self, pair: u32, lightpaths: Vec<LightpathId>, links: &[LinkId]) -> RouteId {
        if let Some(route) = self.find(&lightpaths) {
            return route;
        }
        let route = RouteId::new(self.routes.len());
        if let Some(shelf) = self.shelves.get_mut(pair as usize) {
            shelf.push(route, links);
            shelf.menus.iter().for_each(|&menu| self.menus[menu as usize].push(&lightpaths));
        }
        self.known.insert(lightpaths.clone(), route);
        self.routes.push(Route { lightpaths });
        route
    }

    /// Makes the menus, once each group has its working route.
    pub fn open_menus(&mut self, problem: &Problem<'_>, working: &[RouteId]) {
        let mut menu_of_route = HashMap::new();
        for (traffic, &own) in problem.traffic.iter().zip(working) {
            let own_lightpaths = self.lightpaths(own).to_vec();
            let Some(shelf) = self.shelves.get_mut(traffic.pair as usize) else { return };
            let menu = *menu_of_route.entry(own).or_insert_with(|| {
                let mut menu =
                    Menu { own: own_lightpaths, starts: vec![0], blocks: Vec::new(), keeps: Vec::new() };
                shelf.routes.iter().for_each(|route| menu.push(&self.routes[route.index()].lightpaths));
                shelf.menus.push(self.menus.len() as u32);
                self.menus.push(menu);
                self.menus.len() as u32 - 1
            });
            self.menu_of.push(menu);
        }
    }

    /// Readies [`Pool::each_survivor`] for the pair and link.
    #[inline(always)]
    pub fn expect(&self, pair: u32, link: LinkId) {
        if let Some(shelf) = self.shelves.get(pair as usize) {
            prefetch(&shelf.rows[link.index()]);
        }
    }

    /// As [`Pool::expect`] for many groups and their pairs, a level of pointers at a time, so that the fetches overlap.
    pub fn expect_all(&self, groups: impl Iterator<Item = (GroupId, u32)> + Clone, link: LinkId) {
        let parts = groups.map(|(group, pair)| {
            (&self.shelves[pair as usize], &self.menus[self.menu_of[group.index()] as usize])
        });
        for (shelf, menu) in parts.clone() {
            prefetch(&shelf.rows[link.index()]);
            shelf.routes.iter().take(1).for_each(prefetch);
            menu.starts.iter().take(1).for_each(prefetch);
            menu.keeps.iter().take(1).for_each(prefetch);
            menu.blocks.iter().step_by(4).take(6).for_each(prefetch);
        }
        parts.for_each(|(shelf, _)| prefetch(&shelf.row(link)[0]));
    }

    /// Shows `visit` each route of the group's `pair` that avoids both links, oldest first.
    #[inline(always)]
    pub fn each_survivor<'a, T>(
        &'a self,
        group: GroupId,
        pair: u32,
        [first, last]: [LinkId; 2],
        mut visit: impl FnMut(Offer<'a>) -> ControlFlow<T>,
    ) -> Option<T> {
        let shelf = &self.shelves[pair as usize];
        let menu = &self.menus[self.menu_of[group.index()] as usize];
        for (word, (a, b)) in shelf.row(first).iter().zip(shelf.row(last)).enumerate() {
            let mut survivors = !(a | b);
            while survivors != 0 {
                let place = 64 * word + survivors.trailing_zeros() as usize;
                let offer = Offer {
                    route: shelf.routes.get(place)?,
                    blocks: menu.entry(place),
                    keeps: &menu.keeps[place],
                };
                if let ControlFlow::Break(found) = visit(offer) {
                    return Some(found);
                }
                survivors &= survivors - 1;
            }
        }
        None
    }
}
