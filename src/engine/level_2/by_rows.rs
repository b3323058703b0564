//! Beyond the paper, `level2 = rows`: passes plan whole rows, and search where no pooled route fits.
//!
//! Only the scenarios that need a new lightpath are *blocked*, and planned one by one. The coordinator does that while the
//! next round's passes run. No task sees what another one finds in its round, so the plan is the same on any number of
//! threads.

use std::cell::LazyCell;
use std::collections::VecDeque;

use rayon::prelude::*;

use super::lanes::{Batch, LaneSearch, Lanes, LitArcs, Passes, RowSupply, Tables};
use super::queue::decisions;
use super::schedule::Schedule;
use super::worker::Worker;
use crate::engine::error::Result;
use crate::engine::observer::{Observer, Phase, check_in};
use crate::engine::per_thread::PerThread;
use crate::engine::planner::Planner;
use crate::engine::pool::Finds;
use crate::engine::route_index::RouteIndex;
use crate::engine::state::PlanState;
use crate::engine::statistics::{Statistics, timed};
use crate::network::EventId;
use crate::plan::Row;
use crate::strategy::ordering::Pending;

/// The blocked scenarios of a row that the coordinator takes after its first passes. It doubles with each further round.
const FIRST_QUOTA: usize = 8;

/// The stretches of the ordered rows that are worked through side by side.
const STRETCHES: usize = 16;

/// The rows of one round search for the same routes if the pool lacks them, so rounds grow with the rows `passed` so far.
fn rows_in_round(passed: usize) -> usize {
    (passed / 24).clamp(4, 64)
}

/// Takes from [`STRETCHES`] stretches of `rows` in turn. Rows that follow each other mostly move the same groups, and
/// the first ones need most of the new lightpaths, for which the passes would wait.
fn interleaved(rows: &[EventId]) -> Vec<EventId> {
    let stretch = rows.len().div_ceil(STRETCHES);
    (0..stretch).flat_map(|first| rows[first..].iter().step_by(stretch)).copied().collect()
}

/// A row with scenarios that are yet to be planned.
struct OpenRow {
    second: EventId,
    /// By tile.
    open: Vec<Lanes>,
    /// The routing decisions of those scenarios.
    decisions: u64,
    /// How many of its blocked scenarios the coordinator takes. The others get another pass, over what was lit for those.
    quota: usize,
}

/// What the passes over a row have done.
struct Passed {
    exceptions: Row,
    finds: Finds,
    blocked: Vec<Pending>,
    decisions: u64,
    searches: u64,
    labels: u64,
}

pub struct ByRows<'a> {
    tables: Tables<'a>,
    lit: LitArcs,
    memory: PerThread<(Passes, LaneSearch)>,
}

impl<'a> ByRows<'a> {
    pub fn new(tables: Tables<'a>) -> Self {
        Self { tables, lit: LitArcs::default(), memory: PerThread::default() }
    }

    /// Gives the exceptions of all rows, in parts.
    pub fn run<P: Planner>(
        mut self,
        state: &mut PlanState<'_>,
        mut coordinator: Worker<'_, P>,
        schedule: &mut Schedule,
        observer: &dyn Observer,
        statistics: &mut Statistics,
    ) -> Result<Vec<(EventId, Row)>> {
        let open_row = |second| OpenRow {
            second,
            open: self.tables.tiling.all_but(second),
            decisions: self.tables.backups.decisions(second),
            quota: FIRST_QUOTA,
        };
        let rows = interleaved(&schedule.rows(state, self.tables.backups)?);
        let mut queue: VecDeque<OpenRow> = rows.into_par_iter().with_min_len(256).map(open_row).collect();
        let total = queue.iter().map(|row| row.decisions).sum();
        let (mut blocked, mut held_back, mut parts, mut done) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while !(queue.is_empty() && blocked.is_empty()) {
            let serial = &mut statistics.seconds.level2_serial;
            timed(serial, || {
                self.tables.catch_up(state);
                self.lit.catch_up(&state.network, state.problem.instance.nodes.len());
            });
            let mut round: Vec<OpenRow> =
                queue.drain(..queue.len().min(rows_in_round(parts.len()))).collect();
            let index = state.index.clone().expect("rows are planned with an index");
            let (unblocked, passed) = rayon::join(
                || timed(serial, || blocked.iter().try_for_each(|&pending| coordinator.plan(state, pending))),
                || round.par_iter_mut().with_max_len(1).map(|row| self.pass(&index, row)).collect::<Vec<_>>(),
            );
            unblocked?;
            drop(index);
            done += decisions(&blocked);
            blocked.clear();
            held_back.drain(..).rev().for_each(|row| queue.push_front(row));

            timed(serial, || {
                for (row, mut passed) in round.iter().zip(passed) {
                    passed.finds.move_to(&mut state.pool);
                    blocked.extend(passed.blocked);
                    parts.push((row.second, passed.exceptions, passed.finds));
                    done += passed.decisions;
                    statistics.sifted += passed.decisions;
                    statistics.searches += passed.searches;
                    statistics.labels += passed.labels;
                }
                coordinator.planner.scenario().finds.move_to(&mut state.pool);
            });
            state.update_index();
            blocked = timed(serial, || {
                schedule.blocked(state, blocked).map(|ordered| self.choose(ordered, &mut round))
            })?;
            held_back.extend(round.into_iter().filter(|row| row.open.iter().any(|lanes| !lanes.is_empty())));
            statistics.rounds += 1;
            check_in(observer, Phase::Level2, [done, total], state.network.lit().len())?;
        }
        statistics.decisions += total;
        let resolve = |(second, mut row, finds): (EventId, Row, Finds)| {
            finds.resolve_all(row.all_moves_mut());
            (second, row)
        };
        let mut parts: Vec<(EventId, Row)> = parts.into_par_iter().map(resolve).collect();
        parts.extend(coordinator.into_rows());
        Ok(parts)
    }

    fn pass(&self, index: &RouteIndex, row: &mut OpenRow) -> Passed {
        let (tables, second) = (&self.tables, row.second);
        let batch = Batch { tables, index, second, tiles: 0..row.open.len() };
        let (exceptions, finds, searches, labels) = self.memory.with(|(passes, search)| {
            let mut supply = RowSupply::new(&self.lit, search);
            (passes.run(&batch, &mut row.open, &mut supply), supply.finds, supply.searches, supply.labels)
        });
        let (mut blocked, moving) = (Vec::new(), LazyCell::new(|| tables.backups.count_moving(second)));
        for (tile, lanes) in row.open.iter().enumerate() {
            let firsts = tables.tiling.events(tile);
            lanes.for_each(|lane| {
                blocked.push(Pending::new(firsts[lane], second, moving[firsts[lane].index()]))
            });
        }
        let left = decisions(&blocked);
        let decisions = std::mem::replace(&mut row.decisions, left) - left;
        Passed { exceptions, finds, blocked, decisions, searches, labels }
    }

    /// The first of the `blocked` scenarios of each row, up to its quota. They are no longer open there.
    fn choose(&self, mut blocked: Vec<Pending>, round: &mut [OpenRow]) -> Vec<Pending> {
        let mut taken = vec![0; round.len()];
        blocked.retain(|pending| {
            let [first, second] = pending.events();
            let place =
                round.iter().position(|row| row.second == second).expect("it was blocked in this round");
            let (tile, lane) = self.tables.tiling.tile_and_lane(first);
            taken[place] += 1;
            let is_chosen = taken[place] <= round[place].quota;
            round[place].open[tile].set(lane, !is_chosen);
            round[place].decisions -= if is_chosen { u64::from(pending.unplanned()) } else { 0 };
            is_chosen
        });
        round.iter_mut().for_each(|row| row.quota *= 2);
        blocked
    }
}
