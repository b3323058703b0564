//! Wavelength assignment: which free wavelength a new lightpath takes.

use super::Fault;
use crate::network::{LinkId, Scenario};

super::built_in! {
    lowest,
    most_used,
    random,
}

/// Chooses wavelengths.
pub trait Wavelength: Send {
    /// One of `lightpath.candidates`. It is called for each lightpath that is lit.
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault>;
}

/// A lightpath that has its links, and needs a wavelength.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NewLightpath<'a> {
    /// Its links, from one end to the other.
    pub links: &'a [LinkId],
    /// The scenario that needs it.
    pub scenario: Scenario,
    /// The wavelengths that are free on all its links, the lowest first. There is at least one.
    pub candidates: &'a [u32],
    /// By wavelength: the number of links on which it is in use.
    pub usage: &'a [u32],
    /// By link, a set of wavelengths.
    pub(crate) free: &'a [u64],
}

impl NewLightpath<'_> {
    /// Whether `wavelength` is free on any `link` of the network. A link beyond the reach has none.
    pub fn is_free(&self, link: LinkId, wavelength: u32) -> bool {
        let words = self.usage.len().div_ceil(64);
        self.free[link.index() * words..][..words][wavelength as usize / 64] >> (wavelength % 64) & 1 == 1
    }
}
