//! A shortcut for level 2: the scenarios that need no search are settled ahead of their turn, hundreds at a time.
//!
//! It is exact for a planner that takes the oldest route that fits, since the pool only grows. A scenario in which every
//! group finds a route in today's pool gets the same routes whenever it is planned, and changes nothing for the others.
//!
//! The passes of `lanes` do the work. This file decides when a row gets them. That changes the speed, and no route:
//! whatever is still open at its turn goes to a planner.

use std::ops::Range;

use rayon::prelude::*;

use super::lanes::{Batch, Lanes, NoSupply, Passes, Tables, Tiling};
use crate::engine::per_thread::PerThread;
use crate::engine::route_index::RouteIndex;
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::plan::Row;
use crate::strategy::ordering::Pending;

/// The scenarios that a planner takes in about the time of a row's passes, where rooms have one digit and more. Whenever
/// planners have taken so many of a row, it gets passes again, since the pool has grown meanwhile.
const PATIENCE: [u32; 2] = [32, 128];

/// After this many scenarios the caller gets a turn, so that progress is shown and an interruption is noticed.
const MOST_AT_ONCE: usize = 1 << 20;

pub struct BatchReuse<'a> {
    tables: Tables<'a>,
    open: OpenScenarios,
    /// By second event: how many more of the row's scenarios go to planners before it is due for passes.
    countdowns: Vec<u32>,
    patience: u32,
    passes: PerThread<Passes>,
    /// Those of the settled scenarios, as parts of rows.
    pub exceptions: Vec<(EventId, Row)>,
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
    pub fn new(tables: Tables<'a>, scenarios: &[Pending]) -> Self {
        let (events, tiles) = (tables.problem.events.count(), tables.tiles.len());
        let mut open = OpenScenarios(vec![Lanes::NONE; events * tiles]);
        open.set(&tables.tiling, scenarios, true);
        // A row starts with passes, unless it is so short that planners are quicker. These first passes settle far more
        // than later ones, which get what all before them have left.
        let patience = PATIENCE[usize::from(tables.scale.digits > 1)];
        let is_long = |row: &[Lanes]| row.iter().map(Lanes::count).sum::<u32>() >= patience / 4;
        let countdowns =
            open.0.chunks(tiles.max(1)).map(|row| if is_long(row) { 0 } else { patience }).collect();
        Self { tables, open, countdowns, patience, passes: PerThread::default(), exceptions: Vec::new() }
    }

    /// Enters the lightpaths that were lit since the last call.
    pub fn catch_up(&mut self, state: &PlanState<'_>) {
        self.tables.catch_up(state);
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
        index: &RouteIndex,
        scenarios: &mut [Pending],
        wanted: usize,
        rows_at_once: usize,
    ) -> (Range<usize>, u64) {
        let (mut left_over, mut decisions) = (0..0, 0);
        while left_over.len() < wanted && left_over.end < scenarios.len().min(MOST_AT_ONCE) {
            let (due, seen) =
                self.look_ahead(&scenarios[left_over.end..], wanted - left_over.len(), rows_at_once);
            self.pass_rows(index, &due);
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
    fn pass_rows(&mut self, index: &RouteIndex, due: &[EventId]) {
        let (tables, count) = (&self.tables, self.tables.tiles.len());
        // The tiles of a row share their routes, so one thread takes them all unless others would be left idle.
        let at_once = if due.len() < 4 * (rayon::current_num_threads() - 1) { 1 } else { count };
        let mut batches = Vec::new();
        for &second in due {
            self.countdowns[second.index()] = self.patience;
            for (part, open) in self.open.0[second.index() * count..][..count].chunks(at_once).enumerate() {
                let tiles = part * at_once..part * at_once + open.len();
                batches.push((Batch { tables, index, second, tiles }, open.to_vec()));
            }
        }
        let pass = |(batch, open): &mut (Batch<'_>, Vec<Lanes>)| {
            (batch.second, self.passes.with(|passes| passes.run(batch, open, &mut NoSupply)))
        };
        self.exceptions.par_extend(batches.par_iter_mut().with_max_len(1).map(pass));
        for (batch, open) in batches {
            self.open.0[batch.second.index() * count..][batch.tiles].copy_from_slice(&open);
        }
    }
}
