//! The instance, in the arrays that a plugin's context points to.

use crate::lists::Lists;
use crate::network::{Demand, EventId, Instance, Link, Metres, NodeId};
use crate::plugin::abi;
use crate::strategy::Context;

/// Nothing changes once it is made.
pub struct Tables {
    pub links: Vec<abi::Link>,
    pub demands: Vec<abi::Demand>,
    pub neighbour_starts: Vec<u32>,
    pub neighbours: Vec<abi::Neighbour>,
    pub risks: Vec<abi::Risk>,
    pub installed: Vec<abi::Installed>,
    pub services: Vec<abi::Service>,
    pub taken: Vec<u64>,
    /// What the records point to: the links of each risk, those of each installed lightpath, and each demand's pinned route.
    pub risk_links: Lists<u32>,
    _installed_links: Lists<u32>,
    _pinned: Lists<u32>,
}

// SAFETY: its pointers lead to its own lists, which are only read.
unsafe impl Send for Tables {}
// SAFETY: as above.
unsafe impl Sync for Tables {}

impl Tables {
    pub fn new(Context { instance, topology, .. }: Context<'_>) -> Self {
        let link = |link: &Link| abi::Link { ends: link.ends.map(|end| end.0), length: link.length.0 };
        let demand = |demand: &Demand| {
            let [source, target] = demand.terminals.map(|terminal| terminal.0);
            abi::Demand { source, target, volume: demand.volume.0 }
        };
        let (mut neighbour_starts, mut neighbours) = (vec![0], Vec::new());
        for node in NodeId::all(instance.nodes.len()) {
            let around = topology.neighbours(node).iter();
            neighbours.extend(around.map(|next| abi::Neighbour { node: next.node.0, link: next.link.0 }));
            neighbour_starts.push(neighbours.len() as u32);
        }
        let risks = EventId::all(instance.event_count()).skip(instance.links.len());
        let risk_links: Lists<u32> =
            risks.map(|risk| instance.links_down(risk).into_iter().map(|link| link.0)).collect();
        let installed_links: Lists<u32> =
            instance.installed.iter().map(|lightpath| lightpath.links.iter().map(|link| link.0)).collect();
        let pinned: Lists<u32> =
            instance.demands.iter().map(|demand| demand.working.iter().flatten().map(|one| one.0)).collect();
        let limit = |limit: Option<Metres>| limit.map_or(abi::NO_LIMIT, |metres| metres.0);
        Self {
            links: instance.links.iter().map(link).collect(),
            demands: instance.demands.iter().map(demand).collect(),
            neighbour_starts,
            neighbours,
            risks: records(&instance.risks, &risk_links, |risk, links, link_count| abi::Risk {
                links,
                link_count,
                alone: risk.alone.into(),
            }),
            installed: records(&instance.installed, &installed_links, |lightpath, links, link_count| {
                abi::Installed { links, link_count, wavelength: lightpath.wavelength }
            }),
            services: records(&instance.demands, &pinned, |demand, pinned, pinned_count| abi::Service {
                max_length: limit(demand.max_length),
                max_working_length: limit(demand.max_working_length),
                pinned,
                pinned_count,
                survive: demand.survive.into(),
            }),
            taken: taken_sets(instance),
            risk_links,
            _installed_links: installed_links,
            _pinned: pinned,
        }
    }
}

/// A record for each of `items`, made with the start and the length of its list.
fn records<T, Record>(
    items: &[T],
    lists: &Lists<u32>,
    make: impl Fn(&T, *const u32, u32) -> Record,
) -> Vec<Record> {
    let record = |(index, item): (usize, &T)| make(item, lists[index].as_ptr(), lists[index].len() as u32);
    items.iter().enumerate().map(record).collect()
}

fn taken_sets(instance: &Instance) -> Vec<u64> {
    let words = instance.wavelengths.div_ceil(u64::BITS) as usize;
    let mut sets = vec![0; instance.links.len() * words];
    for (set, link) in sets.chunks_mut(words).zip(&instance.links) {
        link.taken
            .iter()
            .for_each(|wavelength| set[(wavelength / u64::BITS) as usize] |= 1 << (wavelength % u64::BITS));
    }
    sets
}
