//! A seeded draw.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{NewLightpath, Wavelength};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::wavelength("random", "Any that is free, drawn by the run's seed", |context| {
        Draw(ChaCha8Rng::seed_from_u64(context.settings.integer("seed") as u64))
    })
}

struct Draw(ChaCha8Rng);

impl Wavelength for Draw {
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault> {
        Ok(lightpath.candidates[self.0.random_range(0..lightpath.candidates.len())])
    }
}
