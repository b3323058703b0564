//! How a round's scenarios are shared among the workers.

use crate::settings::Settings;
use crate::strategy::ordering::Pending;

/// Batches of consecutive scenarios go to the workers in turn. The paper's batches hold one scenario.
pub struct Dealing {
    pub workers: usize,
    batch: usize,
    /// The paper's NS.
    most: usize,
}

impl Dealing {
    pub fn new(settings: &Settings) -> Self {
        let number = |key| settings.integer(key) as usize;
        Self { workers: number("threads"), batch: number("batch"), most: number("round_scenarios") }
    }

    /// Smaller at the end, so that no worker is left out.
    fn batch(&self, scenarios: &[Pending]) -> usize {
        self.batch.min(scenarios.len().div_ceil(self.workers))
    }

    /// The scenarios of one worker.
    pub fn hand<'s>(
        &self,
        scenarios: &'s [Pending],
        worker: usize,
    ) -> impl Iterator<Item = &'s Pending> + use<'s> {
        scenarios.chunks(self.batch(scenarios)).skip(worker).step_by(self.workers).flatten().take(self.most)
    }

    /// Drops the first `reached[w]` scenarios of each worker `w`, and keeps the others in order.
    pub fn without<'s>(&self, scenarios: &'s mut [Pending], reached: &[usize]) -> &'s mut [Pending] {
        let batch = self.batch(scenarios);
        let least = reached.iter().min().map_or(0, |least| least / batch);
        let most = reached.iter().max().map_or(0, |most| most.div_ceil(batch));
        let mut start = scenarios.len().min(most * self.workers * batch);
        for turn in (least..most).rev() {
            for (worker, reached) in reached.iter().enumerate().rev() {
                let first = (turn * self.workers + worker) * batch;
                let end = scenarios.len().min(first + batch);
                let left = end.min(first + reached.saturating_sub(turn * batch))..end;
                start -= left.len();
                scenarios.copy_within(left, start);
            }
        }
        &mut scenarios[start..]
    }
}

#[test]
fn scenarios_that_no_worker_reached_stay_in_order() {
    use crate::network::LinkId;
    for (batch, expected) in [(1, [3, 6, 8, 9]), (2, [1, 6, 7, 9])] {
        let mut scenarios: Vec<Pending> =
            (0..10).map(|number| Pending::new(LinkId(0), LinkId(1), number)).collect();
        let left = Dealing { workers: 3, batch, most: 100 }.without(&mut scenarios, &[1, 3, 2]);
        assert_eq!(left.iter().map(|pending| pending.unplanned()).collect::<Vec<_>>(), expected);
    }
}
