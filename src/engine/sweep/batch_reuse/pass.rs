//! A *pass*: route reuse for the scenarios of one second event and one tile of first events, with a lane for each.
//!
//! It takes the same steps as `OpenScenario::open` and `Router::route_all` do for one scenario. Where those ask whether a
//! group must move or a route fits, the answer here is the set of lanes in which that is so.

use super::lanes::{Lanes, WIDTH};
use super::rooms::{Changes, Rooms, RoomsAfterFirst};
use super::tiling::Tiling;
use crate::engine::groups::ANY_LENGTH;
use crate::engine::masks::RouteMasks;
use crate::engine::sweep::backups::{AffectedGroup, Backups};
use crate::network::EventId;
use crate::plan::{LightpathId, Move, RouteId, Row};

/// What all passes read.
pub struct Tables<'a> {
    pub backups: &'a Backups,
    pub tiling: Tiling,
    pub rooms: RoomsAfterFirst,
    /// Whether all groups first try their usual routes.
    pub usual_first: bool,
}

/// The scenarios of one pass.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub tables: &'a Tables<'a>,
    pub masks: &'a RouteMasks,
    pub second: EventId,
    pub tile: usize,
}

/// The lanes in which a group must move.
#[derive(Clone, Copy)]
struct Moving {
    from_working: Lanes,
    from_backup: Lanes,
}

/// One thread's memory for passes, and the exceptions of the scenarios that it has settled.
// So that no two threads write to the same cache line.
#[repr(align(128))]
pub struct Passes {
    changes: Changes,
    /// By affected group.
    moving: Vec<Moving>,
    /// The routes other than the usual ones that groups have taken, with the lanes, and then sorted into lanes.
    exceptions: Vec<(Move, Lanes)>,
    by_lane: Vec<Vec<Move>>,
    /// By second event.
    pub rows: Vec<Row>,
}

impl Passes {
    pub fn new(events: usize) -> Self {
        let (changes, moving, exceptions) = Default::default();
        Self {
            changes,
            moving,
            exceptions,
            by_lane: vec![Vec::new(); WIDTH],
            rows: vec![Row::default(); events],
        }
    }

    /// Plans those of the `open` scenarios in which every group can reuse a route, and returns them. It uses 256-bit
    /// operations where the processor has them.
    #[cfg_attr(target_arch = "x86_64", allow(unsafe_code))]
    pub fn run(&mut self, batch: Batch<'_>, open: Lanes) -> Lanes {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn wide(passes: &mut Passes, batch: Batch<'_>, open: Lanes) -> Lanes {
                passes.settle(batch, open)
            }
            // SAFETY: the processor has just been found to support AVX2.
            return unsafe { wide(self, batch, open) };
        }
        self.settle(batch, open)
    }

    #[inline(always)]
    fn settle(&mut self, batch: Batch<'_>, mut open: Lanes) -> Lanes {
        let Batch { tables, second, tile, .. } = batch;
        let affected = &tables.backups.second(second).affected;
        self.exceptions.clear();
        self.moving.clear();
        let rooms = Rooms::new(&tables.rooms, tile, &mut self.changes);
        let mut pass = Pass { batch, rooms, exceptions: &mut self.exceptions };
        for group in affected {
            self.moving.push(pass.open(group, open));
        }
        if tables.usual_first {
            for (group, moving) in affected.iter().zip(&mut self.moving) {
                moving.from_working = pass.take_usual(group, moving.from_working);
            }
        }
        for (group, moving) in affected.iter().zip(&self.moving) {
            let waiting = (moving.from_working | moving.from_backup) & open;
            if !waiting.is_empty() {
                // A scenario in which this group needs a search is left to a planner, and drops out.
                open = open & !pass.reuse(group, waiting, moving.from_backup);
            }
        }

        for &(taken, lanes) in &self.exceptions {
            (lanes & open).for_each(|lane| self.by_lane[lane].push(taken));
        }
        let (firsts, row) = (tables.tiling.events(tile), &mut self.rows[second.index()]);
        open.for_each(|lane| {
            row.push(firsts[lane], &self.by_lane[lane]);
            self.by_lane[lane].clear();
        });
        open
    }
}

struct Pass<'a> {
    batch: Batch<'a>,
    rooms: Rooms<'a>,
    exceptions: &'a mut Vec<(Move, Lanes)>,
}

impl Pass<'_> {
    #[inline(always)]
    fn lanes(&self, firsts: &[EventId]) -> Lanes {
        self.batch.tables.tiling.lanes(self.batch.tile, firsts)
    }

    #[inline(always)]
    fn units(&self, group: &AffectedGroup) -> i32 {
        self.batch.tables.rooms.scale.units(group.volume)
    }

    /// Gives back what the group holds on the backups that the second event breaks, and says where it must move.
    #[inline(always)]
    fn open(&mut self, group: &AffectedGroup, open: Lanes) -> Moving {
        let backups = self.batch.tables.backups;
        let mut moving = Moving { from_working: Lanes::NONE, from_backup: Lanes::NONE };
        // One that the second event cuts off by itself needs no route.
        if let Some(usual) = group.usual.filter(|&usual| backups.route(usual) != RouteId::CUT_OFF) {
            backups.borrowed(usual).iter().for_each(|&lightpath| self.rooms.prefetch(lightpath));
            moving.from_working = open & !self.lanes(backups.working_hit_by(group.group));
        }
        for &broken in backups.second(self.batch.second).broken(group) {
            let lanes = self.lanes(backups.taken_for(broken)) & open;
            if !lanes.is_empty() {
                self.rooms.add(backups.borrowed(broken), self.units(group), lanes);
                moving.from_backup = moving.from_backup | (lanes & Lanes::all_if(!group.is_dropped));
            }
        }
        moving
    }

    /// Takes the usual route in those of the `lanes` where it fits, and returns the others.
    #[inline(always)]
    fn take_usual(&mut self, group: &AffectedGroup, lanes: Lanes) -> Lanes {
        let Some(usual) = group.usual else { return lanes };
        let (borrowed, units) = (self.batch.tables.backups.borrowed(usual), self.units(group));
        let fitting = self.with_room(borrowed, units, lanes);
        self.rooms.add(borrowed, -units, fitting);
        lanes & !fitting
    }

    /// The paper's Algorithm 3 in each of the `waiting` lanes. Returns those in which no route fits.
    #[inline(always)]
    fn reuse(&mut self, group: &AffectedGroup, mut waiting: Lanes, from_backup: Lanes) -> Lanes {
        let Batch { tables, masks, second, .. } = self.batch;
        let (usual, units) = (group.usual.map(|usual| tables.backups.route(usual)), self.units(group));
        let mut survivors = masks.survivors(group.group, [second; 2]);
        while let Some((place, borrowed)) = survivors.next_route() {
            let mut fitting = self.with_room(borrowed, units, waiting);
            // Its own lightpaths need no room. Only a first event that has moved it to a backup can have hit one.
            if !(fitting & from_backup).is_empty() {
                for &own in survivors.own(place) {
                    fitting = fitting & !self.lanes(masks.hit_by(own));
                }
            }
            // A route that may be too long is passed over. If a later one fits, the limit holds and it was too long.
            if fitting.is_empty()
                || (group.max_length != ANY_LENGTH && survivors.length(place) > group.max_length)
            {
                continue;
            }
            self.rooms.add(borrowed, -units, fitting);
            if Some(survivors.route(place)) != usual {
                self.exceptions.push((Move { group: group.group, route: survivors.route(place) }, fitting));
            }
            waiting = waiting & !fitting;
            if waiting.is_empty() {
                break;
            }
        }
        waiting
    }

    /// Those of the `lanes` in which all of `lightpaths` are up and have room for `units`.
    #[inline(always)]
    fn with_room(&self, lightpaths: &[LightpathId], units: i32, mut lanes: Lanes) -> Lanes {
        // Four at a time, with the last one repeated as needed, which spares branches.
        let mut start = 0;
        while start < lightpaths.len() {
            for place in start..start + 4 {
                lanes = lanes & self.rooms.having(lightpaths[place.min(lightpaths.len() - 1)], units);
            }
            start += 4;
            if lanes.is_empty() {
                break;
            }
        }
        lanes
    }
}
