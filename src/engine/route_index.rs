//! A shortcut for route reuse: the pooled routes as each group sees them, laid out for a quick scan.
//!
//! A group's *view* lists the routes of its pair, the oldest first. It leaves out only those that can never fit, because
//! working routes have reserved too much of a lightpath that the group would borrow. Each entry holds enough to turn down
//! nearly all routes that do not fit, without a branch or a look elsewhere. The plain way asks each pooled route in turn.

use foldhash::HashMap;
use rayon::prelude::*;

use super::groups::Groups;
use super::optical::OpticalNetwork;
use super::pool::Pool;
use super::prefetch::prefetch;
use super::problem::Bandwidth;
use crate::network::Metres;
use crate::plan::{GroupId, LightpathId, RouteId};

/// From this many new routes on, all threads enter them.
const MANY: usize = 256;
/// The borrowed lightpaths that an entry holds itself, and the own ones that it has a bit for.
const HEAD: usize = 5;
const OWN_BITS: usize = u16::BITS as usize;

/// An index of the pool's oldest routes. It holds while the working routes stay as they are.
pub struct RouteIndex {
    /// In the order of their pairs. Those of pair `p` start at `first_view[p]`.
    views: Vec<View>,
    first_view: Vec<u32>,
    /// By group.
    view_of: Vec<u32>,
    /// By route.
    lengths: Vec<Metres>,
}

/// A pair's routes as they look to the groups that share one working route.
pub struct View {
    entries: Vec<Entry>,
    working: Vec<LightpathId>,
    /// The borrowed lightpaths of the routes that have more than [`HEAD`].
    long: Vec<LightpathId>,
    /// By route, if it has any: its own lightpaths that are too far along the working route to have a bit.
    far_own: HashMap<RouteId, Vec<LightpathId>>,
    /// The smallest of these groups.
    least_volume: Bandwidth,
}

/// One route in a view.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Entry {
    pub route: RouteId,
    /// Its first borrowed lightpaths. Where there are fewer, the last one is repeated.
    pub head: [LightpathId; HEAD],
    /// Bit `i` says that it uses lightpath `i` of the working route.
    pub own: u16,
    borrowed: u16,
    /// Where it starts in [`View::long`].
    start: u32,
}

impl RouteIndex {
    /// Without routes as yet. `working` is by group.
    pub fn new(groups: &Groups, working: &[RouteId], pool: &Pool, pairs: usize) -> Self {
        let key = |group: &GroupId| (groups[*group].pair, working[group.index()]);
        let mut by_view: Vec<GroupId> = groups.ids().collect();
        by_view.sort_unstable_by_key(key);
        let (mut views, mut first_view, mut view_of) = (Vec::new(), Vec::new(), vec![0; groups.count()]);
        for alike in by_view.chunk_by(|one, other| key(one) == key(other)) {
            let (pair, route) = key(&alike[0]);
            first_view.resize(pair as usize + 1, views.len() as u32);
            alike.iter().for_each(|group| view_of[group.index()] = views.len() as u32);
            views.push(View {
                entries: Vec::new(),
                working: pool.get(route).to_vec(),
                long: Vec::new(),
                far_own: HashMap::default(),
                least_volume: alike.iter().map(|&group| groups[group].volume).min().unwrap_or_default(),
            });
        }
        first_view.resize(pairs + 1, views.len() as u32);
        Self { views, first_view, view_of, lengths: Vec::new() }
    }

    /// Enters the routes that were pooled since the last call.
    pub fn catch_up(&mut self, pool: &Pool, network: &OpticalNetwork) {
        let new = (self.lengths.len()..pool.count()).map(RouteId::new);
        self.lengths.extend(new.clone().map(|route| network.length(pool.get(route))));
        let enter_in = |offset: usize, views: &mut [View]| {
            for route in new.clone() {
                let pair = pool.pair(route) as usize;
                let place =
                    |pair: usize| (self.first_view[pair] as usize).saturating_sub(offset).min(views.len());
                let of_pair = place(pair)..place(pair + 1);
                views[of_pair]
                    .iter_mut()
                    .for_each(|view| view.push(route, pool.get(route), network.unreserved()));
            }
        };
        if new.len() < MANY {
            return enter_in(0, &mut self.views);
        }
        let size = self.views.len().div_ceil(rayon::current_num_threads());
        self.views.par_chunks_mut(size).enumerate().for_each(|(part, views)| enter_in(part * size, views));
    }

    #[inline(always)]
    pub fn view(&self, group: GroupId) -> &View {
        &self.views[self.view_of[group.index()] as usize]
    }

    #[inline(always)]
    pub fn length(&self, route: RouteId) -> Metres {
        self.lengths[route.index()]
    }
}

impl View {
    fn push(&mut self, route: RouteId, lightpaths: &[LightpathId], unreserved: &[Bandwidth]) {
        let Self { entries, working, long, far_own, least_volume } = self;
        let is_borrowed = |lightpath: &&LightpathId| !working.contains(lightpath);
        if lightpaths
            .iter()
            .filter(|lightpath| unreserved[lightpath.index()] < *least_volume)
            .any(|it| is_borrowed(&it))
        {
            return;
        }
        let start = long.len();
        long.extend(lightpaths.iter().filter(is_borrowed));
        // A route that borrows nothing is the working route, which has failed wherever the group must move.
        let Some(&last) = long[start..].last() else { return };
        let head = std::array::from_fn(|place| long.get(start + place).copied().unwrap_or(last));
        let borrowed =
            u16::try_from(long.len() - start).expect("a route has fewer lightpaths than there can be nodes");
        if usize::from(borrowed) <= HEAD {
            long.truncate(start);
        }
        for &own in working.iter().skip(OWN_BITS).filter(|own| lightpaths.contains(own)) {
            far_own.entry(route).or_default().push(own);
        }
        let own = self::own_bits(working, |own| lightpaths.contains(&own));
        entries.push(Entry { route, head, own, borrowed, start: start as u32 });
    }

    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The lightpaths of the working route.
    #[inline(always)]
    pub fn working(&self) -> &[LightpathId] {
        &self.working
    }

    /// Starts to fetch the oldest routes, so that the waits for memory of many groups overlap.
    #[inline(always)]
    pub fn prefetch(&self) {
        self.working.iter().take(1).for_each(prefetch);
        self.entries.iter().step_by(2).take(4).for_each(prefetch);
        self.long.iter().step_by(16).take(3).for_each(prefetch);
    }

    /// The bits of [`Entry::own`] whose lightpaths pass `test`.
    #[inline(always)]
    pub fn own_bits(&self, test: impl Fn(LightpathId) -> bool) -> u16 {
        own_bits(&self.working, test)
    }

    /// The route's lightpaths on which the group needs room.
    #[inline(always)]
    pub fn borrowed<'a>(&'a self, entry: &'a Entry) -> &'a [LightpathId] {
        let count = usize::from(entry.borrowed);
        if count <= HEAD { &entry.head[..count] } else { &self.long[entry.start as usize..][..count] }
    }

    /// Those of them that are not in [`Entry::head`].
    #[inline(always)]
    pub fn tail(&self, entry: &Entry) -> &[LightpathId] {
        let count = usize::from(entry.borrowed);
        if count <= HEAD { &[] } else { &self.long[entry.start as usize..][HEAD..count] }
    }

    /// The route's own lightpaths for which [`Entry::own`] has no bit.
    #[inline(always)]
    pub fn far_own(&self, entry: &Entry) -> &[LightpathId] {
        if self.far_own.is_empty() { &[] } else { self.far_own.get(&entry.route).map_or(&[], Vec::as_slice) }
    }
}

#[inline(always)]
fn own_bits(working: &[LightpathId], test: impl Fn(LightpathId) -> bool) -> u16 {
    working
        .iter()
        .take(OWN_BITS)
        .enumerate()
        .fold(0, |bits, (place, &own)| bits | u16::from(test(own)) << place)
}

impl Entry {
    /// The least room in the head. `rooms` is by lightpath.
    #[inline(always)]
    pub fn least_room(&self, rooms: &[Bandwidth]) -> Bandwidth {
        self.head.iter().fold(Bandwidth::MAX, |least, lightpath| least.min(rooms[lightpath.index()]))
    }
}
