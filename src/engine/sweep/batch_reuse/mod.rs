//! A shortcut for level 2: the scenarios that need no search are settled ahead of their turn, hundreds at a time.
//!
//! It is exact for a planner that takes the oldest route that fits, since the pool only grows. A scenario in which every
//! group finds a route in today's pool gets the same routes whenever it is planned, and changes nothing for the others.
//!
//! The scenarios that share a second event form a *row*, and move mostly the same groups. `tiling` cuts a row into tiles
//! of 512 first events, and `pass` does route reuse for a whole tile. This file decides when a row gets its passes.
//! That changes the speed, and no route: whatever is still open at its turn goes to a planner.

mod lanes;
mod pass;
mod rooms;
mod tiling;

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use self::lanes::Lanes;
use self::pass::{Batch, Passes, Tables};
use self::rooms::{RoomsAfterFirst, Scale};
use self::tiling::Tiling;
use super::backups::Backups;
use crate::engine::masks::RouteMasks;
use crate::engine::planner::Guarantee;
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::plan::Row;
use crate::strategy::ordering::Pending;

/// The most memory for the rooms of the lightpaths that level 1 has lit. Beyond it, planners take every scenario.
const MOST_BYTES: usize = 1 << 30;

/// The scenarios that a planner takes in about the time of a row's passes, for each digit of the rooms. Whenever planners
/// have taken so many of a row, it gets passes again, since the pool has grown meanwhile.
const PATIENCE: usize = 48;

/// After this many scenarios the caller gets a turn, so that progress is shown and an interruption is noticed.
const MOST_AT_ONCE: usize = 1 << 20;

pub struct BatchReuse<'a> {
    tables: Tables<'a>,
    open: OpenScenarios,
    /// By second event: how many more of the row's scenarios go to planners before it is due for passes.
    countdowns: Vec<u32>,
    patience: u32,
    /// By thread.
    passes: Vec<Passes>,
}

/// The scenarios that are yet to be planned: by second event and then by tile, their lanes.
struct OpenScenarios(Vec<Lanes>);

impl OpenScenarios {
    #[inline(always)]
    fn place(tiling: &Tiling, pending: Pending) -> (usize, usize) {
        let [first, second] = pending.events();
        let (tile, lane) = tiling.tile_and_lane(first);
        (second.index() * tiling.tile_count() + tile, lane)
    }

    #[inline(always)]
    fn has(&self, tiling: &Tiling, pending: Pending) -> bool {
        let (place, lane) = Self::place(tiling, pending);
        self.0[place].has(lane)
    }

    fn set(&mut self, tiling: &Tiling, scenarios: &[Pending], is_open: bool) {
        for (place, lane) in scenarios.iter().map(|&pending| Self::place(tiling, pending)) {
            self.0[place].set(lane, is_open);
        }
    }
}

impl<'a> BatchReuse<'a> {
    /// `None` where it is switched off, would not be exact, or would take too much memory.
    pub fn new(
        state: &PlanState<'_>,
        backups: &'a Backups,
        scenarios: &[Pending],
        guarantee: Guarantee,
    ) -> Option<Self> {
        let is_wanted = state.masks.is_some() && state.problem.settings.switch("sieve");
        if !(is_wanted && matches!(guarantee, Guarantee::Oldest | Guarantee::UsualThenOldest)) {
            return None;
        }
        let (tiling, scale) = (Tiling::new(state), Scale::new(state));
        let (events, lightpaths) = (state.events.count(), state.network.lightpaths().len());
        if tiling.tile_count() * lightpaths * scale.digits * size_of::<Lanes>() > MOST_BYTES {
            return None;
        }
        let mut open = OpenScenarios(vec![Lanes::NONE; events * tiling.tile_count()]);
        let (rooms, ()) = rayon::join(
            || RoomsAfterFirst::new(state, backups, &tiling, scale),
            || open.set(&tiling, scenarios, true),
        );
        // A row starts with passes, unless it is so short that planners are quicker. These first passes settle far more
        // than later ones, which get what all before them have left.
        let patience = (PATIENCE * scale.digits) as u32;
        let is_long = |row: &[Lanes]| row.iter().map(Lanes::count).sum::<u32>() >= patience / 4;
        let countdowns = open
            .0
            .chunks(tiling.tile_count().max(1))
            .map(|row| if is_long(row) { 0 } else { patience })
            .collect();
        Some(Self {
            tables: Tables { backups, tiling, rooms, usual_first: guarantee == Guarantee::UsualThenOldest },
            open,
            countdowns,
            patience,
            passes: (0..rayon::current_num_threads()).map(|_| Passes::new(events)).collect(),
        })
    }

    /// Enters the lightpaths that were lit since the last call.
    pub fn catch_up(&mut self, state: &PlanState<'_>) {
        self.tables.rooms.catch_up(state, &self.tables.tiling);
    }

    /// Notes that planners have taken `scenarios`.
    pub fn note_planned(&mut self, scenarios: &[Pending]) {
        self.open.set(&self.tables.tiling, scenarios, false);
        for [_, second] in scenarios.iter().map(|pending| pending.events()) {
            self.countdowns[second.index()] = self.countdowns[second.index()].saturating_sub(1);
        }
    }

    /// Settles what it can from the front of `scenarios`, until about `wanted` are left over for planners. Those are moved
    /// together, in their order. Returns where they are, and the routing decisions of the settled ones before them.
    pub fn settle_front(
        &mut self,
        masks: &RouteMasks,
        scenarios: &mut [Pending],
        wanted: usize,
        rows_at_once: usize,
    ) -> (Range<usize>, u64) {
        let (mut left_over, mut decisions) = (0..0, 0);
        while left_over.len() < wanted && left_over.end < scenarios.len().min(MOST_AT_ONCE) {
            let (due, seen) =
                self.look_ahead(&scenarios[left_over.end..], wanted - left_over.len(), rows_at_once);
            self.pass_rows(masks, &due);
            let end = left_over.end + seen;
            let mut start = end;
            for place in (left_over.start..end).rev() {
                let pending = scenarios[place];
                if self.open.has(&self.tables.tiling, pending) {
                    start -= 1;
                    scenarios[start] = pending;
                } else {
                    decisions += u64::from(pending.unplanned());
                }
            }
            left_over = start..end;
        }
        (left_over, decisions)
    }

    /// Goes through the open ones of `scenarios` until it has met `rows_at_once` rows that are due, or `wanted` scenarios
    /// of other rows. Returns the due rows, and how far it has gone.
    fn look_ahead(
        &self,
        scenarios: &[Pending],
        mut wanted: usize,
        rows_at_once: usize,
    ) -> (Vec<EventId>, usize) {
        let mut due = Vec::new();
        for (seen, &pending) in scenarios.iter().enumerate() {
            let [_, second] = pending.events();
            if !self.open.has(&self.tables.tiling, pending) || due.contains(&second) {
                continue;
            }
            if wanted == 0 || due.len() == rows_at_once {
                return (due, seen);
            }
            match self.countdowns[second.index()] {
                0 => due.push(second),
                _ => wanted -= 1,
            }
        }
        (due, scenarios.len())
    }

    /// Runs a pass for each tile of the `due` rows, on all threads.
    fn pass_rows(&mut self, masks: &RouteMasks, due: &[EventId]) {
        let (tables, open, tiles) = (&self.tables, &self.open.0, self.tables.tiling.tile_count());
        // The tiles of a row share their routes, so one thread takes them all unless others would be left idle.
        let tiles_at_once = if due.len() < 4 * (self.passes.len() - 1) { 1 } else { tiles };
        let next_tile = AtomicUsize::new(0);
        let work = |passes: &mut Passes| {
            let mut settled = Vec::new();
            loop {
                let start = next_tile.fetch_add(tiles_at_once, Relaxed);
                let Some(&second) = due.get(start / tiles) else { return settled };
                masks
                    .prefetch(tables.backups.second(second).affected.iter().map(|group| group.group), second);
                for tile in (start % tiles..).take(tiles_at_once) {
                    let place = second.index() * tiles + tile;
                    if !open[place].is_empty() {
                        settled.push((place, passes.run(Batch { tables, masks, second, tile }, open[place])));
                    }
                }
            }
        };
        let settled: Vec<_> = self.passes.par_iter_mut().take(due.len() * tiles).map(work).collect();
        for (place, lanes) in settled.into_iter().flatten() {
            self.open.0[place] = self.open.0[place] & !lanes;
        }
        for second in due {
            self.countdowns[second.index()] = self.patience;
        }
    }

    /// The exceptions of the settled scenarios, as sets of rows.
    pub fn into_rows(self) -> impl Iterator<Item = Vec<Row>> {
        self.passes.into_iter().map(|passes| passes.rows)
    }
}
