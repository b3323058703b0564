//! The routes of one pair of terminals, arranged so that those which survive a failure are found by masks.

use std::ops::ControlFlow;

use crate::network::LinkId;
use crate::plan::{LightpathId, Route, RouteId};
use crate::solver::ledger::{Block, blocks, borrowed};
use crate::solver::prefetch::prefetch;

/// It lists the routes oldest first, and each of its menus has an entry for each of them.
pub struct Shelf {
    routes: Vec<RouteId>,
    /// By link: its row in `crossing`. Row 0 is all zeros, for links that no route crosses.
    rows: Vec<u16>,
    /// Rows of `words` words, with a bit for each route that crosses the link.
    crossing: Vec<u64>,
    words: usize,
    menus: Vec<Menu>,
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
    pub fn new(links: usize) -> Self {
        Self { routes: Vec::new(), rows: vec![0; links], crossing: vec![0], words: 1, menus: Vec::new() }
    }

    /// `links` represent those that the route crosses.
    pub fn push(&mut self, route: RouteId, lightpaths: &[LightpathId], links: &[LinkId]) {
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
        self.menus.iter_mut().for_each(|menu| menu.push(lightpaths));
    }

    /// Adds the menu for groups with the working lightpaths `own`, and returns its number. `routes` are the pool's.
    pub fn open_menu(&mut self, own: Vec<LightpathId>, routes: &[Route]) -> u32 {
        let mut menu = Menu { own, starts: vec![0], blocks: Vec::new(), keeps: Vec::new() };
        self.routes.iter().for_each(|route| menu.push(&routes[route.index()].lightpaths));
        self.menus.push(menu);
        self.menus.len() as u32 - 1
    }

    #[inline(always)]
    fn row(&self, link: LinkId) -> &[u64] {
        &self.crossing[usize::from(self.rows[link.index()]) * self.words..][..self.words]
    }

    /// Starts to fetch where the link's row is.
    #[inline(always)]
    pub fn expect_link(&self, link: LinkId) {
        prefetch(&self.rows[link.index()]);
        self.menus.iter().take(1).for_each(prefetch);
    }

    /// Starts to fetch that row, and the oldest entries of a menu.
    #[inline(always)]
    pub fn expect_routes(&self, menu: u32, link: LinkId) {
        let menu = &self.menus[menu as usize];
        prefetch(&self.row(link)[0]);
        self.routes.iter().take(1).for_each(prefetch);
        menu.starts.iter().take(1).for_each(prefetch);
        menu.keeps.iter().take(1).for_each(prefetch);
        menu.blocks.iter().step_by(4).take(6).for_each(prefetch);
    }

    #[inline(always)]
    pub fn each_survivor<'a, T>(
        &'a self,
        menu: u32,
        [first, last]: [LinkId; 2],
        mut visit: impl FnMut(Offer<'a>) -> ControlFlow<T>,
    ) -> Option<T> {
        let menu = &self.menus[menu as usize];
        for (word, (a, b)) in self.row(first).iter().zip(self.row(last)).enumerate() {
            let mut survivors = !(a | b);
            while survivors != 0 {
                let place = 64 * word + survivors.trailing_zeros() as usize;
                let offer = Offer {
                    route: self.routes.get(place)?,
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
