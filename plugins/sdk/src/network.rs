//! The instance, as a strategy sees it.

use std::slice;

use crate::{Demand, Link, Neighbour, Request, abi};

/// The fibre network and its traffic.
#[repr(transparent)]
pub struct Network(pub(crate) abi::Context);

/// Links that fail as one, such as the fibres in a duct or all links of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Risk<'a> {
    /// All that it takes down, ascending.
    pub links: &'a [u32],
    /// Whether it is never one of two events.
    pub alone: bool,
}

/// A lightpath that exists before the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Installed<'a> {
    /// From one end to the other.
    pub links: &'a [u32],
    /// Counted from 0.
    pub wavelength: u32,
}

/// What a demand asks of its routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Service<'a> {
    /// The number of events that it must survive: 0, 1 or 2.
    pub survive: u32,
    /// The longest that any of its routes may be.
    pub max_length: Option<u64>,
    /// The same for its working route alone.
    pub max_working_length: Option<u64>,
    /// Its working route, as positions in [`Network::installed`]; empty unless that is given.
    pub pinned: &'a [u32],
}

impl Network {
    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.0.node_count as usize
    }

    /// All links, also those beyond the reach.
    #[inline]
    pub fn links(&self) -> &[Link] {
        // SAFETY: a context's arrays have the lengths that it gives, and last as long as it does.
        unsafe { slice::from_raw_parts(self.0.links, self.0.link_count as usize) }
    }

    /// The demands, before aggregation.
    pub fn demands(&self) -> &[Demand] {
        // SAFETY: as in `links`.
        unsafe { slice::from_raw_parts(self.0.demands, self.0.demand_count as usize) }
    }

    /// The links at `node` that are within the reach.
    #[inline]
    pub fn neighbours(&self, node: u32) -> &[Neighbour] {
        // SAFETY: there is a start for each node and one for the end, and they rise within `neighbours`.
        unsafe {
            let starts = slice::from_raw_parts(self.0.neighbour_starts, self.node_count() + 1);
            let (start, end) = (starts[node as usize] as usize, starts[node as usize + 1] as usize);
            slice::from_raw_parts(self.0.neighbours.add(start), end - start)
        }
    }

    /// The number of wavelengths on a link.
    #[inline]
    pub fn wavelengths(&self) -> u32 {
        self.0.wavelengths
    }

    /// The number of words in a set of wavelengths.
    #[inline]
    pub fn words(&self) -> usize {
        self.0.words as usize
    }

    /// What one wavelength carries.
    #[inline]
    pub fn capacity(&self) -> u64 {
        self.0.capacity
    }

    /// The longest that a lightpath may be.
    #[inline]
    pub fn reach(&self) -> u64 {
        self.0.reach
    }

    /// The number of its links and risks.
    pub fn event_count(&self) -> usize {
        self.links().len() + self.risks().len()
    }

    /// The risk that fails in `event`, unless that is the failure of one link.
    #[inline]
    pub fn risk(&self, event: u32) -> Option<Risk<'_>> {
        let position = event.checked_sub(self.0.link_count)?;
        let risk = &self.risks()[position as usize];
        // SAFETY: as in `links`.
        let links = unsafe { slice::from_raw_parts(risk.links, risk.link_count as usize) };
        Some(Risk { links, alone: risk.alone != 0 })
    }

    /// The links that `event` takes down, ascending.
    #[inline]
    pub fn links_down(&self, event: u32) -> impl Iterator<Item = u32> + Clone {
        let (link, links) = self.risk(event).map_or((Some(event), &[][..]), |risk| (None, risk.links));
        link.into_iter().chain(links.iter().copied())
    }

    /// Whether `link` is down after `events`, such as those of [`Request::events`].
    #[inline]
    pub fn is_down(&self, events: &[u32], link: u32) -> bool {
        events.iter().any(|&event| self.links_down(event).any(|down| down == link))
    }

    /// Whether no lightpath may use `wavelength` on `link`.
    pub fn is_taken(&self, link: u32, wavelength: u32) -> bool {
        let words = self.words();
        // SAFETY: `taken` holds `words` words for each link.
        let sets =
            self.whole().map(|all| unsafe { slice::from_raw_parts(all.taken, self.links().len() * words) });
        sets.is_some_and(|sets| {
            sets[link as usize * words..][..words][wavelength as usize / 64] >> (wavelength % 64) & 1 == 1
        })
    }

    /// The lightpaths that exist before the run.
    pub fn installed(&self) -> impl ExactSizeIterator<Item = Installed<'_>> {
        // SAFETY: as in `links`.
        let all = self
            .whole()
            .map(|all| unsafe { slice::from_raw_parts(all.installed, all.installed_count as usize) });
        all.unwrap_or_default().iter().map(|lightpath| Installed {
            // SAFETY: as in `links`.
            links: unsafe { slice::from_raw_parts(lightpath.links, lightpath.link_count as usize) },
            wavelength: lightpath.wavelength,
        })
    }

    /// What the demand with this position in [`Network::demands`] asks of its routes.
    pub fn service(&self, demand: usize) -> Service<'_> {
        let Some(all) = self.whole() else {
            return Service { survive: 2, max_length: None, max_working_length: None, pinned: &[] };
        };
        // SAFETY: there is a service for each demand.
        let service = &unsafe { slice::from_raw_parts(all.services, self.demands().len()) }[demand];
        let limit = |metres: u64| (metres != abi::NO_LIMIT).then_some(metres);
        Service {
            survive: service.survive,
            max_length: limit(service.max_length),
            max_working_length: limit(service.max_working_length),
            // SAFETY: as in `links`.
            pinned: unsafe { slice::from_raw_parts(service.pinned, service.pinned_count as usize) },
        }
    }

    #[inline]
    fn risks(&self) -> &[abi::Risk] {
        // SAFETY: as in `links`.
        self.whole().map_or(&[], |all| unsafe { slice::from_raw_parts(all.risks, all.risk_count as usize) })
    }

    /// The context, unless it ends before `risk_count`, as that of the first release does.
    #[inline]
    fn whole(&self) -> Option<&abi::Context> {
        (self.0.size as usize >= size_of::<abi::Context>()).then_some(&self.0)
    }
}

impl Request {
    /// The events, in the order in which they happened. [`Network::is_down`] tells which links they take down.
    #[inline]
    pub fn events(&self) -> &[u32] {
        &self.failed[..self.level as usize]
    }

    /// The same, for a strategy that does not declare `KNOWS_EVENTS`: each is then a link that is down.
    #[inline]
    pub fn failed_links(&self) -> &[u32] {
        self.events()
    }
}
