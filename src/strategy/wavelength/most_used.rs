//! Packs lightpaths onto the wavelengths that are busiest already.

use std::cmp::Reverse;

use super::{NewLightpath, Wavelength};
use crate::strategy::{Fault, Strategy};

pub fn strategy() -> Strategy {
    Strategy::wavelength("most-used", "The one in use on the most links, and of those the lowest", |_| {
        MostUsed
    })
}

struct MostUsed;

impl Wavelength for MostUsed {
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault> {
        let candidates = lightpath.candidates.iter().copied();
        let busiest = candidates.min_by_key(|&wavelength| Reverse(lightpath.usage[wavelength as usize]));
        Ok(busiest.unwrap_or_default())
    }
}
