//! Route reuse for scenarios that share their second link: what a desk does for one, with a lane for each.

use std::ops::ControlFlow::{Break, Continue};

use super::Tables;
use super::lanes::{Lanes, WIDTH};
use super::movers::{Cast, Mover};
use super::rooms::{Changes, Rooms};
use crate::network::LinkId;
use crate::plan::{Move, RouteId, Row};
use crate::solver::doubles::NO_USUAL;
use crate::solver::pool::{Offer, Pool};
use crate::strategy::reuse::Shortlist;

/// A thread's memory for passes, and the exceptions of the scenarios that it has settled.
#[repr(align(128))]
pub struct Pass {
    changes: Changes,
    /// By mover: the lanes in which it leaves its working route, and those in which it leaves a broken level-1 route.
    needs: Vec<[Lanes; 2]>,
    exceptions: Vec<(Move, Lanes)>,
    /// By lane.
    lists: Vec<Vec<Move>>,
    /// By second link.
    pub rows: Vec<Row>,
}

/// The scenarios of one second link and one tile of first links, while they are planned.
struct Tile<'a> {
    tables: &'a Tables,
    pool: &'a Pool,
    second: LinkId,
    tile: usize,
    rooms: Rooms<'a>,
    exceptions: &'a mut Vec<(Move, Lanes)>,
}

impl Pass {
    pub fn new(links: usize) -> Self {
        let (changes, needs, exceptions) = Default::default();
        Self { changes, needs, exceptions, lists: vec![Vec::new(); WIDTH], rows: vec![Row::default(); links] }
    }

    /// Starts to fetch the routes that a pass for `second` will try.
    pub fn expect(tables: &Tables, pool: &Pool, second: LinkId) {
        let movers = tables.movers.casts[second.index()].movers.iter();
        pool.expect_all(movers.map(|mover| (mover.usual.group, mover.pair)), second);
    }

    /// Plans those of the `open` scenarios in which every group can reuse a route, and returns them. It uses 256-bit
    /// operations where the processor has them.
    #[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
    pub fn run(&mut self, tables: &Tables, pool: &Pool, second: LinkId, tile: usize, open: Lanes) -> Lanes {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn wide(
                pass: &mut Pass,
                tables: &Tables,
                pool: &Pool,
                second: LinkId,
                tile: usize,
                open: Lanes,
            ) -> Lanes {
                pass.settle(tables, pool, second, tile, open)
            }
            // SAFETY: the processor has just been found to support AVX2.
            return unsafe { wide(self, tables, pool, second, tile, open) };
        }
        self.settle(tables, pool, second, tile, open)
    }

    #[inline(always)]
    fn settle(
        &mut self,
        tables: &Tables,
        pool: &Pool,
        second: LinkId,
        tile: usize,
        mut open: Lanes,
    ) -> Lanes {
        let (cast, rooms) =
            (&tables.movers.casts[second.index()], Rooms::new(&tables.singles, tile, &mut self.changes));
        self.exceptions.clear();
        self.needs.clear();
        let mut scenarios = Tile { tables, pool, second, tile, rooms, exceptions: &mut self.exceptions };
        for mover in &cast.movers {
            self.needs.push(scenarios.release(cast, mover, open));
        }
        if tables.shortlist == Shortlist::OwnThenFirst {
            for (mover, [unmoved, _]) in cast.movers.iter().zip(&mut self.needs) {
                *unmoved = scenarios.keep_usual(mover, *unmoved);
            }
        }
        for (mover, &[unmoved, broken]) in cast.movers.iter().zip(&self.needs) {
            let waiting = (unmoved | broken) & open;
            if !waiting.is_empty() {
                open = open & !scenarios.reuse(mover, waiting, broken);
            }
        }

        for &(taken, lanes) in &self.exceptions {
            (lanes & open).for_each(|lane| self.lists[lane].push(taken));
        }
        open.for_each(|lane| {
            self.rows[second.index()].push(tables.ranks.links[tile * WIDTH + lane], &self.lists[lane]);
            self.lists[lane].clear();
        });
        open
    }
}

impl Tile<'_> {
    /// Gives back what the group holds on level-1 routes that the second link breaks, and returns its needs.
    #[inline(always)]
    fn release(&mut self, cast: &Cast, mover: &Mover, open: Lanes) -> [Lanes; 2] {
        let (movers, mut broken) = (&self.tables.movers, Lanes::NONE);
        movers.borrowed(mover).iter().for_each(|&lightpath| self.rooms.expect(lightpath));
        for (firsts, borrowed) in movers.broken(cast, mover) {
            let lanes = Lanes::of(self.tile, firsts.iter().copied()) & open;
            if !lanes.is_empty() {
                borrowed.iter().for_each(|&lightpath| self.rooms.add(lightpath, mover.units, lanes));
                broken = broken | lanes;
            }
        }
        match mover.usual.route {
            NO_USUAL | RouteId::CUT_OFF => [Lanes::NONE, broken],
            _ => [open & !Lanes::of(self.tile, movers.working(mover).iter().copied()), broken],
        }
    }

    /// Takes the usual route in those of the `lanes` where it has room, and returns the others.
    #[inline(always)]
    fn keep_usual(&mut self, mover: &Mover, lanes: Lanes) -> Lanes {
        let borrowed = self.tables.movers.borrowed(mover);
        let fitting = borrowed
            .iter()
            .fold(lanes, |fitting, &lightpath| fitting & self.rooms.having(lightpath, mover.units));
        borrowed.iter().for_each(|&lightpath| self.rooms.add(lightpath, -mover.units, fitting));
        lanes & !fitting
    }

    /// The paper's Algorithm 3 in each of the `waiting` lanes. Returns those in which no route serves.
    #[inline(always)]
    fn reuse(&mut self, mover: &Mover, mut waiting: Lanes, broken: Lanes) -> Lanes {
        let (group, pool) = (mover.usual.group, self.pool);
        pool.each_survivor(
            group,
            mover.pair,
            [self.second; 2],
            #[inline(always)]
            |offer| {
                let fitting = self.fitting(mover, &offer, waiting, broken);
                if !fitting.is_empty() {
                    for [first, rest @ ..] in offer.blocks {
                        self.rooms.add(*first, -mover.units, fitting);
                        for &lightpath in rest.iter().take_while(|&lightpath| lightpath != first) {
                            self.rooms.add(lightpath, -mover.units, fitting);
                        }
                    }
                    if *offer.route != mover.usual.route {
                        self.exceptions.push((Move { group, route: *offer.route }, fitting));
                    }
                    waiting = waiting & !fitting;
                }
                if waiting.is_empty() { Break(()) } else { Continue(()) }
            },
        );
        waiting
    }

    /// Those of the `lanes` in which the route survives and has room.
    #[inline(always)]
    fn fitting(&self, mover: &Mover, offer: &Offer<'_>, mut lanes: Lanes, broken: Lanes) -> Lanes {
        for block in offer.blocks {
            for &lightpath in block {
                lanes = lanes & self.rooms.having(lightpath, mover.units);
            }
            if lanes.is_empty() {
                return lanes;
            }
        }
        // The group's own lightpaths need no room. Only a first link that has moved it can have taken one down.
        if *offer.keeps != 0 && !(lanes & broken).is_empty() {
            for (_, links) in
                self.tables.movers.own(mover).enumerate().filter(|(place, _)| offer.keeps >> place & 1 == 1)
            {
                lanes = lanes & !Lanes::of(self.tile, links.iter().copied());
            }
        }
        lanes
    }
}
