//! The level-1 routes of one link, laid out for the level-2 scenarios in which it fails second.
//!
//! Nine times in ten, a group's level-1 route is also the oldest that fits after an earlier failure. A sheet holds, side
//! by side in memory, what it takes to prove that without a look at the pool.

use std::ops::ControlFlow::{Break, Continue};

use rayon::prelude::*;

use super::Draft;
use super::ledger::{Block, Ledger, Load, blocks, borrowed};
use super::pool::Offer;
use super::problem::{Bandwidth, Problem};
use crate::network::LinkId;
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::strategy::reuse::Shortlist;

/// A group whose working route crosses the sheet's link.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Its *usual* route: the one that it takes when the link fails alone.
    pub usual: Move,
    pub volume: Bandwidth,
    /// Where its blocks start, where those of the route follow its witnesses, and where they end.
    bounds: [u32; 3],
}

/// How a first failure singles out a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Twist {
    /// It has moved for the first link, to this route, which crosses the sheet's link. So it moves again.
    Broken(RouteId),
    /// It has moved for the first link already, and stays there unless it is also `Broken`.
    Moved,
    /// Its usual route crosses the first link.
    Exposed,
}

impl Twist {
    fn precedence(self) -> u64 {
        match self {
            Self::Broken(_) => 0,
            Self::Moved => 1,
            Self::Exposed => 2,
        }
    }
}

/// All links here are representatives of their twins.
#[derive(Default)]
pub struct Sheet {
    /// What the link's failure adds to the lightpaths: the paper's Delta.
    pub load: Box<Load>,
    /// In group order.
    pub entries: Vec<Entry>,
    blocks: Vec<Block>,
    /// Sorted by first link and then group. A group has just the first of its twists.
    twists: Vec<(GroupId, Twist)>,
    /// The first links that have twists, and where those start.
    firsts: Vec<LinkId>,
    starts: Vec<u32>,
    /// The same links as bits, with the number of bits in earlier words.
    ranks: Vec<(u64, u32)>,
}

/// A sheet for each link; an empty one for a link that represents none. `ledger` holds the working routes.
pub fn sheets(problem: &Problem<'_>, draft: &Draft, ledger: &Ledger, shortlist: Shortlist) -> Vec<Sheet> {
    let classes = |route| draft.twins.classes_of(draft.links_of(RouteId::new(route)));
    let route_links: Vec<Vec<LinkId>> = (0..draft.pool.routes.len()).into_par_iter().map(classes).collect();
    let links_of = |route: RouteId| route_links.get(route.index()).into_iter().flatten().copied();
    // By route: who takes it at level 1, for which link. By link: the routes of those that cross it.
    let mut takers = vec![Vec::new(); route_links.len()];
    for first in draft.twins.representatives() {
        for &Move { group, route } in
            draft.singles[first.index()].iter().filter(|to| to.route != RouteId::CUT_OFF)
        {
            takers[route.index()].push((first, group, Twist::Broken(route)));
        }
    }
    let mut crossing = vec![Vec::new(); draft.singles.len()];
    for (links, takers) in route_links.iter().zip(&takers) {
        links.iter().for_each(|second| crossing[second.index()].push(&takers[..]));
    }
    let sheet = |ledger: &mut Ledger, (link, broken): (usize, &Vec<&[_]>)| {
        let (link, mut sheet) = (LinkId::new(link), Sheet::default());
        if draft.twins.representative(link) == link {
            let mut twists = broken.concat();
            for &Move { group, route } in &draft.singles[link.index()] {
                twists
                    .extend(links_of(draft.working[group.index()]).map(|first| (first, group, Twist::Moved)));
                twists.extend(links_of(route).map(|first| (first, group, Twist::Exposed)));
            }
            sheet.index_twists(twists, draft.singles.len());
            sheet.replay(problem, draft, ledger, link, shortlist == Shortlist::First);
        }
        sheet
    };
    crossing.par_iter().enumerate().map_init(|| ledger.clone(), sheet).collect()
}

impl Sheet {
    fn index_twists(&mut self, mut twists: Vec<(LinkId, GroupId, Twist)>, links: usize) {
        // No group has two `Broken` twists for one link.
        twists.sort_unstable_by_key(|&(first, group, twist)| {
            u64::from(first.0) << 34 | u64::from(group.0) << 2 | twist.precedence()
        });
        twists.dedup_by_key(|&mut (first, group, _)| (first, group));
        self.twists = twists.iter().map(|&(_, group, twist)| (group, twist)).collect();
        self.ranks = vec![(0, 0); links.div_ceil(64)];
        self.starts.push(0);
        for run in twists.chunk_by(|a, b| a.0 == b.0) {
            let (first, (bits, before)) = (run[0].0, &mut self.ranks[run[0].0.index() / 64]);
            if *bits == 0 {
                *before = self.firsts.len() as u32;
            }
            *bits |= 1 << (first.index() % 64);
            self.starts.push(self.starts[self.firsts.len()] + run.len() as u32);
            self.firsts.push(first);
        }
    }

    /// Goes through the link's level-1 scenario again. A *witness* is a lightpath that lacked room for an older route.
    fn replay(
        &mut self,
        problem: &Problem<'_>,
        draft: &Draft,
        ledger: &mut Ledger,
        link: LinkId,
        with_witnesses: bool,
    ) {
        let mut witnesses: Vec<LightpathId> = Vec::new();
        for &usual in &draft.singles[link.index()] {
            let traffic = problem.traffic[usual.group.index()];
            if with_witnesses {
                draft.pool.each_survivor(
                    usual.group,
                    traffic.pair,
                    [link; 2],
                    |Offer { route: &route, blocks, .. }| {
                        if route == usual.route {
                            return Break(());
                        }
                        let lacking = blocks
                            .as_flattened()
                            .iter()
                            .filter(|lightpath| ledger.room()[lightpath.index()] < traffic.volume);
                        if !lacking.clone().any(|lightpath| witnesses.contains(lightpath)) {
                            witnesses.extend(lacking.take(1));
                        }
                        Continue(())
                    },
                );
            }
            let start = self.blocks.len();
            self.blocks.extend(blocks(witnesses.drain(..)));
            let middle = self.blocks.len();
            self.blocks.extend(blocks(borrowed(draft.pool.lightpaths(usual.route), draft.own(usual.group))));
            ledger.take(&self.blocks[middle..], traffic.volume);
            self.entries.push(Entry {
                usual,
                volume: traffic.volume,
                bounds: [start, middle, self.blocks.len()].map(|at| at as u32),
            });
        }
        self.load = ledger.load();
        ledger.reset();
    }

    /// Takes the bandwidth of the entry's usual route, if that has room and every older route still lacks it.
    #[inline(always)]
    pub fn settle(&self, entry: &Entry, ledger: &mut Ledger) -> bool {
        let [start, middle, end] = entry.bounds;
        ledger.lacks_everywhere(&self.blocks[start as usize..middle as usize], entry.volume)
            && ledger.try_take(&self.blocks[middle as usize..end as usize], entry.volume)
    }

    /// The load, by the index of each lightpath. One may be repeated.
    pub fn amounts(&self) -> impl Iterator<Item = (usize, Bandwidth)> {
        self.load
            .iter()
            .flat_map(|(block, volumes)| block.iter().map(|lightpath| lightpath.index()).zip(*volumes))
    }

    fn twists_at(&self, rank: usize) -> &[(GroupId, Twist)] {
        &self.twists[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }

    /// The groups that `first` singles out, in order.
    #[inline(always)]
    pub fn twists(&self, first: LinkId) -> &[(GroupId, Twist)] {
        let ((bits, before), bit) = (self.ranks[first.index() / 64], 1 << (first.index() % 64));
        if bits & bit == 0 {
            &[]
        } else {
            self.twists_at((before + (bits & (bit - 1)).count_ones()) as usize)
        }
    }

    /// Each first link that singles out a group, with its twists.
    pub fn all_twists(&self) -> impl Iterator<Item = (LinkId, &[(GroupId, Twist)])> {
        self.firsts.iter().enumerate().map(|(rank, &first)| (first, self.twists_at(rank)))
    }

    /// The usual route of `group`, if it has an entry.
    pub fn usual(&self, group: GroupId) -> Option<RouteId> {
        self.entries
            .binary_search_by_key(&group, |entry| entry.usual.group)
            .ok()
            .map(|place| self.entries[place].usual.route)
    }
}
