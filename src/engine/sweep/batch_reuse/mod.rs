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
use crate::engine::planner::Guarantee;
use crate::engine::pool::Pool;
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::plan::{LightpathId, Row};
use crate::strategy::ordering::Pending;

/// The most memory for the rooms of the lightpaths that level 1 has lit. Beyond it, planners take every scenario.
const MOST_BYTES: usize = 1 << 30;

/// The scenarios that a planner takes in about the time of a row's passes, for each digit of the rooms.
const PATIENCE: usize = 48;

/// After this many scenarios the caller gets a turn, so that progress is shown and an interruption is noticed.
const MOST_AT_ONCE: usize = 1 << 20;

/// Whether a row is worth its passes. It is once so many of its scenarios have come up that the passes would have been as
/// quick. After them the count starts again, since the pool goes on growing.
#[derive(Clone, Copy, Default)]
struct RowHistory {
    /// Before its first passes, its scenarios that were seen near the front. After them, those that planners have taken.
    met: u32,
    has_had_passes: bool,
    is_due: bool,
}

pub struct BatchReuse<'a> {
    tables: Tables<'a>,
    open: OpenScenarios,
    /// By second event.
    histories: Vec<RowHistory>,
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
        let is_wanted = state.problem.takes_shortcuts() && state.problem.settings.switch("sieve");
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
        let hit_by =
            LightpathId::all(lightpaths).map(|lightpath| state.events_hitting(&[lightpath])).collect();
        Some(Self {
            tables: Tables {
                backups,
                tiling,
                rooms,
                hit_by,
                usual_first: guarantee == Guarantee::UsualThenOldest,
            },
            open,
            histories: vec![RowHistory::default(); events],
            patience: (PATIENCE * scale.digits) as u32,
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
        scenarios.iter().for_each(|pending| self.histories[pending.events()[1].index()].met += 1);
    }

    /// Settles what it can from the front of `scenarios`, until about `wanted` are left over for planners. Those are moved
    /// together, in their order. Returns where they are, and the routing decisions of the settled ones before them.
    pub fn settle_front(
        &mut self,
        pool: &Pool,
        scenarios: &mut [Pending],
        wanted: usize,
        rows_at_once: usize,
    ) -> (Range<usize>, u64) {
        let (mut left_over, mut decisions) = (0..0, 0);
        while left_over.len() < wanted && left_over.end < scenarios.len().min(MOST_AT_ONCE) {
            let (due, seen) =
                self.look_ahead(&scenarios[left_over.end..], wanted - left_over.len(), rows_at_once);
            self.pass_rows(pool, &due);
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

    /// Goes through `scenarios` until it has seen `wanted` that earlier passes have left open, or `rows_at_once` rows have
    /// become due for their first. Returns the rows that are due, and how many scenarios it has seen.
    fn look_ahead(
        &mut self,
        scenarios: &[Pending],
        mut wanted: usize,
        rows_at_once: usize,
    ) -> (Vec<EventId>, usize) {
        let (mut due, mut first_timers) = (Vec::new(), 0);
        for (seen, &pending) in scenarios.iter().enumerate() {
            let second = pending.events()[1];
            let history = &mut self.histories[second.index()];
            let awaits_first_passes = history.is_due && !history.has_had_passes;
            if awaits_first_passes || !self.open.has(&self.tables.tiling, pending) {
                continue;
            }
            if wanted == 0 || first_timers == rows_at_once {
                return (due, seen);
            }
            match history.has_had_passes {
                true => wanted -= 1,
                false => history.met += 1,
            }
            if history.met >= self.patience && !history.is_due {
                history.is_due = true;
                due.push(second);
                first_timers += usize::from(!history.has_had_passes);
            }
        }
        (due, scenarios.len())
    }

    /// Runs a pass for each tile of the `due` rows, on all threads.
    fn pass_rows(&mut self, pool: &Pool, due: &[EventId]) {
        let (tables, open, tiles) = (&self.tables, &self.open.0, self.tables.tiling.tile_count());
        // The tiles of a row share their routes, so one thread takes them all unless others would be left idle.
        let tiles_at_once = if due.len() < 4 * (self.passes.len() - 1) { 1 } else { tiles };
        let next_tile = AtomicUsize::new(0);
        let work = |passes: &mut Passes| {
            let mut settled = Vec::new();
            loop {
                let start = next_tile.fetch_add(tiles_at_once, Relaxed);
                let Some(&second) = due.get(start / tiles) else { return settled };
                pool.prefetch(
                    tables.backups.second(second).affected.iter().map(|group| group.group),
                    [second; 2],
                );
                for tile in (start % tiles..).take(tiles_at_once) {
                    let place = second.index() * tiles + tile;
                    if !open[place].is_empty() {
                        settled.push((place, passes.run(Batch { tables, pool, second, tile }, open[place])));
                    }
                }
            }
        };
        let settled: Vec<_> = self.passes.par_iter_mut().take(due.len() * tiles).map(work).collect();
        for (place, lanes) in settled.into_iter().flatten() {
            self.open.0[place] = self.open.0[place] & !lanes;
        }
        for second in due {
            self.histories[second.index()] = RowHistory { met: 0, has_had_passes: true, is_due: false };
        }
    }

    /// The exceptions of the settled scenarios, as sets of rows.
    pub fn into_rows(self) -> impl Iterator<Item = Vec<Row>> {
        self.passes.into_iter().map(|passes| passes.rows)
    }
}
