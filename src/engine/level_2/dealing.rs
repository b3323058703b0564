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
    pub fn new(settings: &Settings, workers: usize) -> Self {
        let number = |key| settings.integer(key) as usize;
        Self { workers, batch: number("batch"), most: number("round_scenarios") }
    }

    /// Smaller at the end, so that no worker is left out.
    fn batch(&self, scenarios: &[Pending]) -> usize {
        scenarios.len().div_ceil(self.workers).clamp(1, self.batch)
    }

    /// The scenarios of one worker.
    pub fn hand<'s>(
        &self,
        scenarios: &'s [Pending],
        worker: usize,
    ) -> impl Iterator<Item = &'s Pending> + use<'s> {
        scenarios.chunks(self.batch(scenarios)).skip(worker).step_by(self.workers).flatten().take(self.most)
    }

    /// Moves the first `reached[w]` scenarios of each worker `w` to the front, and keeps the others in order.
    pub fn set_aside(&self, scenarios: &mut [Pending], reached: &[usize]) {
        let batch = self.batch(scenarios);
        let most = reached.iter().max().map_or(0, |most| most.div_ceil(batch));
        let mut start = scenarios.len().min(most * self.workers * batch);
        for place in (0..start).rev() {
            let (turn, worker) = (place / batch / self.workers, place / batch % self.workers);
            if turn * batch + place % batch >= reached[worker] {
                start -= 1;
                scenarios.swap(place, start);
            }
        }
    }
}

#[test]
fn scenarios_that_no_worker_reached_stay_in_order() {
    use crate::network::EventId;
    for (batch, expected) in [(1, [3, 6, 8, 9]), (2, [1, 6, 7, 9])] {
        let mut scenarios: Vec<Pending> =
            (0..10).map(|number| Pending::new(EventId(0), EventId(1), number)).collect();
        Dealing { workers: 3, batch, most: 100 }.set_aside(&mut scenarios, &[1, 3, 2]);
        assert_eq!(scenarios[6..].iter().map(|pending| pending.unplanned()).collect::<Vec<_>>(), expected);
    }
}
