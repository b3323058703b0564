//! A shortcut for route reuse: the routes of one pair of terminals that survive a failure, found by bit masks.
//!
//! For each event, a row of bits says which of the pair's routes it hits. The routes that survive two events are then
//! those with a 0 in both rows, and no other route is looked at. The plain way asks each route in turn.

use crate::engine::prefetch::prefetch;
use crate::lists::Lists;
use crate::network::EventId;
use crate::plan::{LightpathId, RouteId};

/// The routes of one pair. The oldest has place 0.
pub struct PairRoutes {
    routes: Vec<RouteId>,
    /// By event: the number of its row. Row 0 is all zeros, for the events that hit no route.
    rows: Vec<u16>,
    /// Rows of `words` words, with a bit for each place.
    hits: Vec<u64>,
    words: usize,
    views: Vec<GroupView>,
}

/// The pair's routes as they look to the groups that share one working route.
struct GroupView {
    working: Vec<LightpathId>,
    /// Two lists for each place: the lightpaths that such a group would borrow, and those that are its own.
    parts: Lists<LightpathId>,
}

impl GroupView {
    fn push(&mut self, route: &[LightpathId]) {
        for is_own in [false, true] {
            self.parts
                .push(route.iter().copied().filter(|lightpath| self.working.contains(lightpath) == is_own));
        }
    }
}

/// A route that survives, as one group sees it.
#[derive(Clone, Copy)]
pub struct Survivor<'a> {
    pair: &'a PairRoutes,
    view: &'a GroupView,
    place: usize,
}

impl<'a> Survivor<'a> {
    #[inline(always)]
    pub fn route(self) -> RouteId {
        self.pair.routes[self.place]
    }

    /// Its lightpaths on which the group needs room.
    #[inline(always)]
    pub fn borrowed(self) -> &'a [LightpathId] {
        &self.view.parts[2 * self.place]
    }

    /// Its lightpaths on which the group has bandwidth reserved.
    #[inline(always)]
    pub fn own(self) -> &'a [LightpathId] {
        &self.view.parts[2 * self.place + 1]
    }
}

/// The survivors of a failure, the oldest first.
pub struct Survivors<'a> {
    pair: &'a PairRoutes,
    view: &'a GroupView,
    rows: [&'a [u64]; 2],
    /// The survivors that are left in word `next_word - 1`.
    left: u64,
    next_word: usize,
}

impl<'a> Iterator for Survivors<'a> {
    type Item = Survivor<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Survivor<'a>> {
        while self.left == 0 {
            self.left = !(self.rows[0].get(self.next_word)? | self.rows[1][self.next_word]);
            self.next_word += 1;
        }
        let place = 64 * (self.next_word - 1) + self.left.trailing_zeros() as usize;
        self.left &= self.left - 1;
        (place < self.pair.routes.len()).then_some(Survivor { pair: self.pair, view: self.view, place })
    }
}

impl PairRoutes {
    pub fn new(events: usize) -> Self {
        Self { routes: Vec::new(), rows: vec![0; events], hits: vec![0], words: 1, views: Vec::new() }
    }

    /// Adds the view for groups with these `working` lightpaths, and returns its number. All views come before any route.
    pub fn add_view(&mut self, working: &[LightpathId]) -> u32 {
        debug_assert!(self.routes.is_empty());
        self.views.push(GroupView { working: working.to_vec(), parts: Lists::default() });
        self.views.len() as u32 - 1
    }

    /// Adds a route with the events that hit it, which may repeat.
    pub fn push(
        &mut self,
        route: RouteId,
        lightpaths: &[LightpathId],
        hit_by: impl Iterator<Item = EventId>,
    ) {
        let place = self.routes.len();
        if place == 64 * self.words {
            self.hits = self.hits.chunks(self.words).flat_map(|row| row.iter().copied().chain([0])).collect();
            self.words += 1;
        }
        self.routes.push(route);
        hit_by.for_each(|event| {
            let row = &mut self.rows[event.index()];
            if *row == 0 {
                *row = (self.hits.len() / self.words) as u16;
                self.hits.resize(self.hits.len() + self.words, 0);
            }
            self.hits[usize::from(*row) * self.words + place / 64] |= 1 << (place % 64);
        });
        self.views.iter_mut().for_each(|view| view.push(lightpaths));
    }

    pub fn routes(&self) -> &[RouteId] {
        &self.routes
    }

    #[inline(always)]
    fn row(&self, event: EventId) -> &[u64] {
        &self.hits[usize::from(self.rows[event.index()]) * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn survivors(&self, view: u32, [first, last]: [EventId; 2]) -> Survivors<'_> {
        let (view, rows) = (&self.views[view as usize], [self.row(first), self.row(last)]);
        Survivors { pair: self, view, rows, left: 0, next_word: 0 }
    }

    /// Starts to fetch what [`PairRoutes::prefetch_routes`] reads.
    #[inline(always)]
    pub fn prefetch_index(&self, view: u32, events: [EventId; 2]) {
        events.iter().for_each(|event| prefetch(&self.rows[event.index()]));
        prefetch(&self.views[view as usize].parts);
    }

    /// Starts to fetch the events' rows, and the oldest routes of a view.
    #[inline(always)]
    pub fn prefetch_routes(&self, view: u32, events: [EventId; 2]) {
        let (starts, lightpaths) = self.views[view as usize].parts.as_slices();
        events.iter().for_each(|&event| prefetch(&self.row(event)[0]));
        self.routes.iter().take(1).for_each(prefetch);
        starts.iter().step_by(16).take(2).for_each(prefetch);
        lightpaths.iter().step_by(16).take(6).for_each(prefetch);
    }
}
