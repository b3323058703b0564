//! The level-2 scenarios that are yet to be planned, in their order.

use rayon::prelude::*;

use super::batch_reuse::BatchReuse;
use crate::engine::route_index::RouteIndex;
use crate::engine::state::PlanState;
use crate::network::EventId;
use crate::plan::Row;
use crate::strategy::ordering::Pending;

pub struct ScenarioQueue<'a> {
    scenarios: Vec<Pending>,
    /// Those before this place are planned.
    start: usize,
    batch: Option<BatchReuse<'a>>,
    /// The routing decisions that batch reuse has made, those made in any way, and all.
    pub batched: u64,
    pub done: u64,
    pub total: u64,
}

/// The routing decisions that `scenarios` take.
pub fn decisions(scenarios: &[Pending]) -> u64 {
    scenarios.iter().map(|pending| u64::from(pending.unplanned())).sum()
}

impl<'a> ScenarioQueue<'a> {
    pub fn new(scenarios: Vec<Pending>, batch: Option<BatchReuse<'a>>) -> Self {
        let total = scenarios.par_chunks(1 << 16).map(decisions).sum();
        Self { scenarios, start: 0, batch, batched: 0, done: 0, total }
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.scenarios.len()
    }

    pub fn has_batch_reuse(&self) -> bool {
        self.batch.is_some()
    }

    /// Must be called before [`ScenarioQueue::front`] sees routes over newly lit lightpaths.
    pub fn catch_up(&mut self, state: &PlanState<'_>) {
        self.batch.iter_mut().for_each(|batch| batch.catch_up(state));
    }

    /// The next scenarios that need a planner: about `wanted`, or all that are left. On the way, batch reuse settles what
    /// it can, for up to `rows_at_once` second events side by side.
    pub fn front(
        &mut self,
        index: Option<&RouteIndex>,
        wanted: usize,
        rows_at_once: usize,
    ) -> &mut [Pending] {
        let left = &mut self.scenarios[self.start..];
        let (Some(batch), Some(index)) = (&mut self.batch, index) else { return left };
        let (open, decisions) = batch.settle_front(index, left, wanted, rows_at_once);
        self.start += open.start;
        self.batched += decisions;
        self.done += decisions;
        &mut left[open]
    }

    /// Drops the first `count` scenarios of the front, which planners have taken.
    pub fn advance(&mut self, count: usize) {
        let planned = &self.scenarios[self.start..][..count];
        self.done += decisions(planned);
        self.batch.iter_mut().for_each(|batch| batch.note_planned(planned));
        self.start += count;
    }

    /// The exceptions of the scenarios that needed no planner, as parts of rows.
    pub fn into_rows(self) -> Vec<(EventId, Row)> {
        self.batch.map(|batch| batch.exceptions).unwrap_or_default()
    }
}
