//! First fit, which keeps the high wavelengths free on all links for as long as it can.

use super::{NewLightpath, Wavelength};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::wavelength("lowest", "The paper's: the lowest that is free", |_| Lowest)
}

struct Lowest;

impl Wavelength for Lowest {
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault> {
        Ok(lightpath.candidates[0])
    }
}
