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
use crate::network::exposure::{Coverage, Exposed, Exposures, NamedCut, Survey, describe_event};
use crate::network::{Cuts, EventId, Instance, LinkId, Mbps, Metres, NodeId, Topology};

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
    planned_for: Coverage,
    scenarios: u64,
    /// By the number of events, 0 to 2, that they must survive.
    demands_by_class: [usize; 3],
    demands_with_length_limit: usize,
    demands_pinned: usize,
    installed_lightpaths: usize,
    /// Summed over the links.
    taken_wavelengths: usize,
    links_with_taken_wavelengths: usize,
    components: usize,
    beyond_reach: BeyondReach,
    one_link_cuts: usize,
    two_link_cuts: usize,
    /// Those that expose the most demands come first.
    cuts: Vec<Cut>,
    /// The cuts that hold a risk and expose demands, the worst first.
    risk_cuts: Vec<NamedCut>,
    /// They are lost while the site at one of their terminals is down, which does not count as exposure.
    demands_ending_at_sites: usize,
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
        let survey = Exposures::new(instance).survey();
        let (survival, demands) = (survey.survival, instance.demands.iter());
        let risk_cuts = survey.cuts.iter().filter(|cut| cut.has_risk(instance));
        let taken = instance.links.iter().map(|link| link.taken.len());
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
            planned_for: Coverage::of(instance),
            scenarios: instance.scenario_count(),
            demands_by_class: survey.classes.map(|class| class.total()),
            demands_with_length_limit: demands
                .clone()
                .filter(|demand| demand.max_length.or(demand.max_working_length).is_some())
                .count(),
            demands_pinned: demands.filter(|demand| demand.working.is_some()).count(),
            installed_lightpaths: instance.installed.len(),
            taken_wavelengths: taken.clone().sum(),
            links_with_taken_wavelengths: taken.filter(|&taken| taken > 0).count(),
            components: cuts.component_count(),
            beyond_reach: BeyondReach::of(instance),
            one_link_cuts: cuts.bridges().count(),
            two_link_cuts: cuts.rings().iter().map(|ring| ring.len() * (ring.len() - 1) / 2).sum(),
            cuts: list(instance, &cuts, &survey),
            risk_cuts: risk_cuts.map(|cut| NamedCut::new(cut, instance)).collect(),
            demands_ending_at_sites: survey.ending_at_sites,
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

/// All cuts of one or two links, whether or not they expose a demand.
fn list(instance: &Instance, cuts: &Cuts, survey: &Survey) -> Vec<Cut> {
    let mut exposed = vec![Exposed::default(); instance.links.len()];
    for cut in survey.cuts.iter().filter(|cut| !cut.has_risk(instance)) {
        cut.members().for_each(|link| exposed[link.index()].add(&cut.demands));
    }
    let cut = |links: Vec<LinkId>| Cut {
        links: links.iter().map(|link| instance.links[link.index()].name.clone()).collect(),
        demands: exposed[links[0].index()].count,
        described: links.iter().map(|&link| describe_event(instance, EventId::of_link(link))).collect(),
        exposed: exposed[links[0].index()].describe(instance),
    };
    let mut listed: Vec<Cut> =
        cuts.bridges().map(|bridge| vec![bridge]).chain(cuts.rings().iter().cloned()).map(cut).collect();
    listed.sort_by_key(|cut| Reverse(cut.demands));
    listed
}
