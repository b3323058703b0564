//! A shortcut for route reuse: the pooled routes that survive a failure, found by bit masks.
//!
//! For each pair of terminals and each event, a row of bits says which of the pair's routes the event hits. The routes
//! that survive two events are those with a 0 in both rows, and no other is looked at. The plain way asks each in turn.

use foldhash::HashMap;
use rayon::prelude::*;

use super::groups::Groups;
use super::optical::OpticalNetwork;
use super::pool::Pool;
use super::prefetch::prefetch;
use crate::lists::Lists;
use crate::network::{EventId, Events, Metres};
use crate::plan::{GroupId, LightpathId, RouteId};

/// From this many new routes on, all threads enter them.
const MANY: usize = 64;

/// An index of the pool's oldest routes. It holds while the events and the working routes stay as they are.
pub struct RouteMasks {
    pairs: Vec<PairRoutes>,
    /// By group: its pair, and its view of that pair's routes.
    views: Vec<(usize, usize)>,
    /// By lightpath.
    hit_by: Lists<EventId>,
    /// The number of routes that it has.
    entered: usize,
}

/// The routes of one pair. The oldest has place 0.
#[derive(Clone)]
struct PairRoutes {
    routes: Vec<RouteId>,
    lengths: Vec<Metres>,
    /// By event: the number of its row. Row 0 is all zeros, for the events that hit no route.
    rows: Vec<u16>,
    /// Rows of `words` words, with a bit for each place.
    hits: Vec<u64>,
    words: usize,
    views: Vec<GroupView>,
}

/// The pair's routes as they look to the groups that share one working route.
#[derive(Clone, Default)]
struct GroupView {
    working: Vec<LightpathId>,
    /// By place: the route's lightpaths that such a group would borrow, and those that are its own.
    borrowed: Lists<LightpathId>,
    own: Lists<LightpathId>,
}

impl RouteMasks {
    /// Without routes as yet. `working` is by group.
    pub fn new(groups: &Groups, working: &[RouteId], pool: &Pool, pairs: usize, events: usize) -> Self {
        let empty = PairRoutes {
            routes: Vec::new(),
            lengths: Vec::new(),
            rows: vec![0; events],
            hits: vec![0],
            words: 1,
            views: Vec::new(),
        };
        let (mut pairs, mut known, mut views) = (vec![empty; pairs], HashMap::default(), Vec::new());
        for (traffic, &route) in groups.traffic().iter().zip(working) {
            let pair = traffic.pair as usize;
            views.push(*known.entry((pair, route)).or_insert_with(|| {
                pairs[pair]
                    .views
                    .push(GroupView { working: pool.get(route).to_vec(), ..GroupView::default() });
                (pair, pairs[pair].views.len() - 1)
            }));
        }
        Self { pairs, views, hit_by: Lists::default(), entered: 0 }
    }

    /// Enters the routes that were pooled since the last call.
    pub fn catch_up(&mut self, pool: &Pool, network: &OpticalNetwork, events: &Events) {
        for lightpath in &network.lightpaths()[self.hit_by.count()..] {
            self.hit_by.push(events.hitting_any(lightpath.links.iter().copied()));
        }
        let new = std::mem::replace(&mut self.entered, pool.count())..pool.count();
        let enter_in = |first_pair: usize, pairs: &mut [PairRoutes]| {
            for route in new.clone().map(RouteId::new) {
                if let Some(pair) = pairs.get_mut((pool.pair(route) as usize).wrapping_sub(first_pair)) {
                    pair.lengths.push(network.length(pool.get(route)));
                    pair.push(route, pool.get(route), &self.hit_by);
                }
            }
        };
        if new.len() < MANY {
            return enter_in(0, &mut self.pairs);
        }
        let size = self.pairs.len().div_ceil(16);
        self.pairs.par_chunks_mut(size).enumerate().for_each(|(part, pairs)| enter_in(part * size, pairs));
    }

    /// The events that hit a lightpath.
    #[inline(always)]
    pub fn hit_by(&self, lightpath: LightpathId) -> &[EventId] {
        &self.hit_by[lightpath.index()]
    }

    /// Starts to fetch the oldest routes of many groups, so that the waits for memory overlap.
    pub fn prefetch(&self, groups: impl Iterator<Item = GroupId>, event: EventId) {
        for (pair, view) in groups.map(|group| self.views[group.index()]) {
            let pair = &self.pairs[pair];
            prefetch(&pair.row(event)[0]);
            pair.routes.iter().take(1).for_each(prefetch);
            pair.views[view].borrowed.items().iter().step_by(16).take(6).for_each(prefetch);
        }
    }

    /// The routes of the group's pair that neither event hits, the oldest first.
    #[inline(always)]
    pub fn survivors(&self, group: GroupId, [first, last]: [EventId; 2]) -> Survivors<'_> {
        let (pair, view) = self.views[group.index()];
        let pair = &self.pairs[pair];
        let rows = [pair.row(first), pair.row(last)];
        Survivors { pair, view: &pair.views[view], rows, left: 0, next_word: 0 }
    }
}

impl PairRoutes {
    fn push(&mut self, route: RouteId, lightpaths: &[LightpathId], hit_by: &Lists<EventId>) {
        let place = self.routes.len();
        if place == 64 * self.words {
            self.hits = self.hits.chunks(self.words).flat_map(|row| row.iter().copied().chain([0])).collect();
            self.words += 1;
        }
        self.routes.push(route);
        for event in lightpaths.iter().flat_map(|lightpath| &hit_by[lightpath.index()]) {
            let row = &mut self.rows[event.index()];
            if *row == 0 {
                *row = (self.hits.len() / self.words) as u16;
                self.hits.resize(self.hits.len() + self.words, 0);
            }
            self.hits[usize::from(*row) * self.words + place / 64] |= 1 << (place % 64);
        }
        for view in &mut self.views {
            view.own.push(view.working.iter().copied().filter(|own| lightpaths.contains(own)));
            view.borrowed
                .push(lightpaths.iter().copied().filter(|lightpath| !view.own[place].contains(lightpath)));
        }
    }

    #[inline(always)]
    fn row(&self, event: EventId) -> &[u64] {
        &self.hits[usize::from(self.rows[event.index()]) * self.words..][..self.words]
    }
}

/// Goes through the places of the routes that survive a failure, and shows those routes as one group sees them.
pub struct Survivors<'a> {
    pair: &'a PairRoutes,
    view: &'a GroupView,
    rows: [&'a [u64]; 2],
    /// The survivors that are left in word `next_word - 1`.
    left: u64,
    next_word: usize,
}

impl<'a> Survivors<'a> {
    /// The place of the next route, with its lightpaths on which the group needs room.
    #[inline(always)]
    pub fn next_route(&mut self) -> Option<(usize, &'a [LightpathId])> {
        while self.left == 0 {
            self.left = !(self.rows[0].get(self.next_word)? | self.rows[1][self.next_word]);
            self.next_word += 1;
        }
        let place = 64 * (self.next_word - 1) + self.left.trailing_zeros() as usize;
        self.left &= self.left - 1;
        Some((place, self.view.borrowed.get(place)?))
    }

    #[inline(always)]
    pub fn route(&self, place: usize) -> RouteId {
        self.pair.routes[place]
    }

    #[inline(always)]
    pub fn length(&self, place: usize) -> Metres {
        self.pair.lengths[place]
    }

    /// The route's lightpaths on which the group has bandwidth reserved.
    #[inline(always)]
    pub fn own(&self, place: usize) -> &'a [LightpathId] {
        &self.view.own[place]
    }
}
