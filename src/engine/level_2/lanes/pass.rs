//! A *pass*: route reuse for the scenarios of one second event and one tile of first events, with a lane for each.
//!
//! It takes the same steps as `OpenScenario::open` and `Router::route_all` do for one scenario. Where those ask whether a
//! group must move or a route fits, the answer here is the set of lanes in which that is so.

use super::rooms::Rooms;
use super::set::{Lanes, WIDTH};
use super::tables::Tables;
use crate::engine::groups::ANY_LENGTH;
use crate::engine::level_2::backups::{AffectedGroup, BackupId};
use crate::engine::prefetch::prefetch;
use crate::engine::problem::Bandwidth;
use crate::engine::route_index::{Entry, RouteIndex, View};
use crate::engine::vector::Bits;
use crate::network::{EventId, Failure};
use crate::plan::{LightpathId, Move, RouteId};

/// The lanes in which a group must move.
struct Moving {
    from_working: Lanes,
    from_backup: Lanes,
}

/// A backup that gives its room back in some lanes.
struct Broken {
    lanes: Lanes,
    backup: BackupId,
    units: i32,
}

/// Memory that is kept from one pass to the next.
#[derive(Default)]
pub struct Movers {
    /// By affected group.
    moving: Vec<Moving>,
    broken: Vec<Broken>,
}

/// One group at its turn.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub group: &'a AffectedGroup,
    pub view: &'a View,
    pub units: i32,
    /// Whether a first event may have taken down one of its own lightpaths.
    has_moved: bool,
}

/// Finds routes where no pooled one fits.
pub trait Supply {
    /// Lets the group take routes in some of the `waiting` lanes, and returns the others.
    fn serve<const ONE_DIGIT: bool>(
        &mut self,
        pass: &mut Pass<'_, ONE_DIGIT>,
        turn: Turn<'_>,
        waiting: Lanes,
    ) -> Lanes;
}

/// Reuse alone.
pub struct NoSupply;

impl Supply for NoSupply {
    #[inline(always)]
    fn serve<const ONE_DIGIT: bool>(
        &mut self,
        _: &mut Pass<'_, ONE_DIGIT>,
        _: Turn<'_>,
        waiting: Lanes,
    ) -> Lanes {
        waiting
    }
}

pub struct Pass<'a, const ONE_DIGIT: bool> {
    pub tables: &'a Tables<'a>,
    pub index: &'a RouteIndex,
    pub second: EventId,
    pub tile: usize,
    /// By lightpath: the room when the second event happens alone, and below 0 where it takes one down. `rooms` does not
    /// know of those.
    pub alone: &'a [Bandwidth],
    pub rooms: Rooms<'a, ONE_DIGIT>,
    /// By lane: the routes other than the usual ones that groups have taken.
    pub exceptions: &'a mut [Vec<Move>; WIDTH],
}

impl<const ONE_DIGIT: bool> Pass<'_, ONE_DIGIT> {
    /// Plans those of the `open` scenarios in which every group gets a route, and returns them.
    #[inline(always)]
    pub fn settle(
        &mut self,
        mut open: Lanes,
        Movers { moving, broken }: &mut Movers,
        supply: &mut impl Supply,
    ) -> Lanes {
        let Self { tables, index, second, .. } = *self;
        let affected = &tables.backups.second(second).affected;
        moving.clear();
        for group in affected {
            moving.push(self.list(group, open, broken));
        }
        for Broken { lanes, backup, units } in broken.drain(..) {
            for &lightpath in tables.backups.borrowed(backup) {
                if ONE_DIGIT || !self.is_hit(lightpath) {
                    self.rooms.add(&[lightpath], units, lanes);
                }
            }
        }
        if tables.usual_first {
            for (group, moving) in affected.iter().zip(moving.iter_mut()) {
                moving.from_working = self.take_usual(group, moving.from_working);
            }
        }
        for (group, moving) in affected.iter().zip(moving.iter()) {
            let mut waiting = (moving.from_working | moving.from_backup) & open;
            if waiting.is_empty() {
                continue;
            }
            let (view, has_moved) = (index.view(group.group), !moving.from_backup.is_empty());
            let turn = Turn { group, view, units: self.units(group), has_moved };
            waiting = self.reuse(turn, waiting);
            if !waiting.is_empty() {
                waiting = self.give_up_where_cut_off(turn, waiting);
                // A scenario in which this group has no route is left to a planner, and drops out.
                open = open & !supply.serve(self, turn, waiting);
            }
        }
        open
    }

    #[inline(always)]
    fn units(&self, group: &AffectedGroup) -> i32 {
        if ONE_DIGIT { 1 } else { self.tables.scale.units(group.volume) }
    }

    /// Whether the second event takes the lightpath down.
    #[inline(always)]
    pub fn is_hit(&self, lightpath: LightpathId) -> bool {
        self.alone[lightpath.index()] < 0
    }

    /// The lanes in which the first event takes down a lightpath of a working route.
    #[inline(always)]
    pub fn down(&self, own: LightpathId) -> Lanes {
        self.tables.tiles[self.tile].down[own.index()]
    }

    /// Says where the group must move, and adds its backups that the second event breaks, with their lanes.
    #[inline(always)]
    fn list(&self, group: &AffectedGroup, open: Lanes, broken: &mut Vec<Broken>) -> Moving {
        let (Tables { backups, tiling, .. }, view) = (self.tables, self.index.view(group.group));
        let mut moving = Moving { from_working: Lanes::NONE, from_backup: Lanes::NONE };
        // One that the second event cuts off by itself needs no route.
        if let Some(usual) = group.usual.filter(|&usual| backups.route(usual) != RouteId::CUT_OFF) {
            view.prefetch();
            self.rooms.prefetch(backups.borrowed(usual));
            moving.from_working = open;
            for &own in view.working() {
                moving.from_working = moving.from_working & !self.down(own);
            }
        }
        for &backup in backups.second(self.second).broken(group) {
            let lanes = tiling.lanes(self.tile, backups.taken_for(backup)) & open;
            if !lanes.is_empty() {
                view.prefetch();
                view.working()
                    .iter()
                    .for_each(|own| prefetch(&self.tables.tiles[self.tile].down[own.index()]));
                self.rooms.prefetch(backups.borrowed(backup));
                broken.push(Broken { lanes, backup, units: self.units(group) });
                moving.from_backup = moving.from_backup | (lanes & Lanes::all_if(!group.is_dropped));
            }
        }
        moving
    }

    /// Takes the usual route in those of the `lanes` where it fits, and returns the others.
    #[inline(always)]
    fn take_usual(&mut self, group: &AffectedGroup, lanes: Lanes) -> Lanes {
        let Some(usual) = group.usual else { return lanes };
        let (borrowed, units) = (self.tables.backups.borrowed(usual), self.units(group));
        let fitting = self.rooms.with_room(borrowed, units, lanes);
        self.rooms.add(borrowed, -units, fitting);
        lanes & !fitting
    }

    /// The paper's Algorithm 3 in each of the `waiting` lanes. Returns those in which no route fits.
    #[inline(always)]
    fn reuse(&mut self, turn: Turn<'_>, mut waiting: Lanes) -> Lanes {
        let Turn { group, view, .. } = turn;
        let lost = view.own_bits(
            #[inline(always)]
            |own| self.is_hit(own) | (waiting & !self.down(own)).is_empty(),
        );
        for entry in view.entries() {
            if (entry.own & lost != 0) | (entry.least_room(self.alone) < 0) {
                continue;
            }
            let fitting = self.fitting(turn, entry, waiting);
            // A route that may be too long is passed over. If a later one fits, the limit holds and it was too long.
            if fitting.is_empty()
                || (group.max_length != ANY_LENGTH && self.index.length(entry.route) > group.max_length)
            {
                continue;
            }
            self.take(turn, entry.route, view.borrowed(entry), fitting);
            waiting = waiting & !fitting;
            if waiting.is_empty() {
                break;
            }
        }
        waiting
    }

    /// Those of the `lanes` in which a route fits whose head and own bits the second event does not hit.
    #[inline(always)]
    fn fitting(&self, turn: Turn<'_>, entry: &Entry, mut lanes: Lanes) -> Lanes {
        let (Turn { view, units, .. }, rooms) = (turn, &self.rooms);
        if ONE_DIGIT {
            lanes = rooms.with_room(&entry.head, units, lanes);
        } else {
            rooms.prefetch(&entry.head);
            // A lightpath that the usual routes fill is likely to settle the matter, and spares the digits of the others.
            let key = |lightpath: &LightpathId| {
                u64::from(self.alone[lightpath.index()] as u32) << 32 | u64::from(lightpath.0)
            };
            let tightest = entry.head.iter().map(key).fold(u64::MAX, u64::min);
            if (tightest >> 32) < turn.group.volume as u64 {
                lanes = rooms.with_room(&[LightpathId(tightest as u32)], units, lanes);
            }
        }
        if lanes.is_empty() {
            return lanes;
        }
        // Its own lightpaths need no room. Only a first event that has moved it to a backup can have hit one.
        for place in Bits(if turn.has_moved { entry.own.into() } else { 0 }) {
            lanes = lanes & !self.down(view.working()[place]);
        }
        let unchecked = if ONE_DIGIT { view.tail(entry) } else { view.borrowed(entry) };
        self.with_room(unchecked, units, self.with_own(view.far_own(entry), lanes))
    }

    /// Those of the `lanes` in which all of `borrowed` are up and have room for `units`.
    #[inline(always)]
    pub fn with_room(&self, borrowed: &[LightpathId], units: i32, lanes: Lanes) -> Lanes {
        match borrowed.iter().any(|&lightpath| self.is_hit(lightpath)) {
            true => Lanes::NONE,
            false => self.rooms.with_room(borrowed, units, lanes),
        }
    }

    /// Those of the `lanes` in which all of `own` are up.
    #[inline(always)]
    pub fn with_own(&self, own: &[LightpathId], mut lanes: Lanes) -> Lanes {
        for &lightpath in own {
            lanes = lanes & !self.down(lightpath) & Lanes::all_if(!self.is_hit(lightpath));
        }
        lanes
    }

    /// Gives the group a route in `lanes`, where it fits.
    #[inline(always)]
    pub fn take(&mut self, turn: Turn<'_>, route: RouteId, borrowed: &[LightpathId], lanes: Lanes) {
        self.rooms.add(borrowed, -turn.units, lanes);
        if Some(route) != turn.group.usual.map(|usual| self.tables.backups.route(usual)) {
            let taken = Move { group: turn.group.group, route };
            lanes.for_each(
                #[inline(always)]
                |lane| self.exceptions[lane].push(taken),
            );
        }
    }

    /// Returns those of the `waiting` lanes in which the group's terminals are still joined.
    #[inline(always)]
    fn give_up_where_cut_off(&mut self, turn: Turn<'_>, waiting: Lanes) -> Lanes {
        let (firsts, mut cut_off) = (self.tables.tiling.events(self.tile), Lanes::NONE);
        let failure = |lane: usize| Failure::Double(firsts[lane], self.second);
        waiting.for_each(|lane| {
            cut_off.set(lane, self.tables.problem.is_cut_off(turn.group.terminals, failure(lane)))
        });
        self.take(turn, RouteId::CUT_OFF, &[], cut_off);
        waiting & !cut_off
    }
}
