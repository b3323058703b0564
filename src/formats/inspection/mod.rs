//! What can be said of a network before solving it.

mod effort;
mod reach;
mod wording;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

pub use reach::BeyondReach;

use super::draft::MissingLengths;
use super::{FormatError, ImportOptions};
use crate::network::exposure::{Exposed, Exposures, link_with_ends};
use crate::network::{Cuts, Instance, LinkId, Mbps, Metres, NodeId, Topology};

/// The sizes and weak spots of a network. Cuts and components count only the links within the reach.
#[derive(Debug, Serialize)]
pub struct Inspection {
    name: String,
    nodes: usize,
    links: usize,
    demands: usize,
    terminal_pairs: usize,
    /// They count as 0 km long, and so as within the reach.
    links_without_length: usize,
    total_km: f64,
    total_gbps: f64,
    reach_km: f64,
    wavelengths: u32,
    capacity_gbps: f64,
    scenarios: u64,
    components: usize,
    beyond_reach: BeyondReach,
    one_link_cuts: usize,
    two_link_cuts: usize,
    /// Those that expose the most demands come first.
    cuts: Vec<Cut>,
    demands_protected: usize,
    demands_exposed_to_two: usize,
    demands_exposed_to_one: usize,
    demands_unserved: usize,
    /// For the variant `ch` on one thread.
    estimated_seconds: f64,
}

/// One link that cuts the network alone, or several of which any two do.
#[derive(Debug, Serialize)]
struct Cut {
    links: Vec<String>,
    demands: usize,
    /// The links with their ends.
    #[serde(skip)]
    described: Vec<String>,
    /// The demands in words.
    #[serde(skip)]
    exposed: String,
}

/// The volumes of the demands between each pair of terminals.
type Traffic = BTreeMap<[NodeId; 2], Vec<Mbps>>;

/// Reads a network file as [`load`](super::load) does, but bears missing lengths. Also gives the notes on the file.
pub fn inspect(path: &Path, options: &ImportOptions) -> Result<(Inspection, Vec<String>), FormatError> {
    let (loaded, unmeasured) = super::read_files(path, options, MissingLengths::CountAsZero)?;
    Ok((Inspection::new(&loaded.instance, unmeasured), loaded.notes))
}

impl Inspection {
    fn new(instance: &Instance, links_without_length: usize) -> Self {
        let topology = Topology::new(instance);
        let cuts = Cuts::new(instance, &topology);
        let mut traffic = Traffic::new();
        instance
            .demands
            .iter()
            .for_each(|demand| traffic.entry(demand.pair()).or_default().push(demand.volume));
        let (survival, exposed) = Exposures::new(instance).by_link();
        Self {
            name: instance.name.clone(),
            nodes: instance.nodes.len(),
            links: instance.links.len(),
            demands: instance.demands.len(),
            terminal_pairs: traffic.len(),
            links_without_length,
            total_km: instance.links.iter().map(|link| link.length).sum::<Metres>().km(),
            total_gbps: instance.demands.iter().map(|demand| demand.volume).sum::<Mbps>().gbps(),
            reach_km: instance.reach.km(),
            wavelengths: instance.wavelengths,
            capacity_gbps: instance.capacity.gbps(),
            scenarios: instance.scenario_count(),
            components: cuts.component_count(),
            beyond_reach: BeyondReach::of(instance),
            one_link_cuts: cuts.bridges().count(),
            two_link_cuts: cuts.rings().iter().map(|ring| ring.len() * (ring.len() - 1) / 2).sum(),
            cuts: list(instance, &cuts, &exposed),
            demands_protected: survival.protected,
            demands_exposed_to_two: survival.exposed_to_two,
            demands_exposed_to_one: survival.exposed_to_one,
            demands_unserved: survival.unserved,
            estimated_seconds: effort::seconds(instance, &topology, &traffic),
        }
    }

    /// What links beyond the reach cost, if there are any.
    pub fn warning(&self) -> Option<String> {
        self.beyond_reach.warning()
    }
}

/// All cuts, given the demands that are `exposed` by link.
fn list(instance: &Instance, cuts: &Cuts, exposed: &[Exposed]) -> Vec<Cut> {
    let cut = |links: Vec<LinkId>| Cut {
        links: links.iter().map(|link| instance.links[link.index()].name.clone()).collect(),
        demands: exposed[links[0].index()].count,
        described: links.iter().map(|&link| link_with_ends(instance, link)).collect(),
        exposed: exposed[links[0].index()].describe(instance),
    };
    let mut listed: Vec<Cut> =
        cuts.bridges().map(|bridge| vec![bridge]).chain(cuts.rings().iter().cloned()).map(cut).collect();
    listed.sort_by_key(|cut| Reverse(cut.demands));
    listed
}
