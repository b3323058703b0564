//! A seeded shuffle.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{Ordering, Pending};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::ordering("random", "Shuffled by the run's seed", |context| {
        Shuffle(ChaCha8Rng::seed_from_u64(context.settings.integer("seed") as u64))
    })
}

struct Shuffle(ChaCha8Rng);

impl Ordering for Shuffle {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        scenarios.shuffle(&mut self.0);
        Ok(())
    }
}
