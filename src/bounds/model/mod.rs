//! An integer program with the optimum of the paper's, but flows in place of a variable for each route.

mod constraints;
mod lp_file;

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::walks::{self, Revisits, Walk};
use crate::network::{Cuts, DemandId, Instance, LinkId, NodeId, Scenario, Topology};
use lp_file::LpFile;

/// The most variables that a model may have. Solvers give up long before.
const VARIABLE_LIMIT: u128 = 1_000_000;
/// Where the listing of walks stops. Instances that get there are far beyond the limit on variables.
const WALK_LINK_LIMIT: usize = 2_000_000;

/// The exact model of an instance.
pub struct Model<'a> {
    instance: &'a Instance,
    cuts: Cuts,
    /// The demands with a route, and the links with a use. The others change nothing.
    demands: Vec<DemandId>,
    links: Vec<LinkId>,
    walks: Vec<Walk>,
    /// The lightpaths on offer along each walk. Lightpath `l` follows walk `l / copies`.
    copies: usize,
    /// Whether the demands are too many to share one wavelength. If not, any route over lit lightpaths will do.
    capacity_binds: bool,
    /// Whether there are so few wavelengths that they must be assigned.
    assigns_wavelengths: bool,
    /// The lightpaths on offer between each two nodes.
    joining: BTreeMap<[NodeId; 2], Vec<usize>>,
}

/// The model is refused for its size.
#[derive(Debug, thiserror::Error)]
#[error(
    "the exact model would have {qualifier} {variables} variables ({qualifier} {lightpaths} possible lightpaths, \
     {demands} demands, {scenarios} scenarios), and the limit is {VARIABLE_LIMIT}; it is meant for about 10 links \
     and 5 demands, so use `stg2-lab bound` for this instance"
)]
pub struct ModelTooLarge {
    qualifier: &'static str,
    variables: u128,
    lightpaths: usize,
    demands: usize,
    scenarios: u64,
}

impl<'a> Model<'a> {
    /// Sizes the model up, which is quick however large the instance.
    pub fn new(instance: &'a Instance) -> Result<Self, ModelTooLarge> {
        let topology = Topology::new(instance);
        let cuts = Cuts::new(instance, &topology);
        let joined = |demand: &DemandId| {
            !cuts.parts(instance.demands[demand.index()].terminals, Scenario::Working.failed())
        };
        let demands: Vec<_> = DemandId::all(instance.demands.len()).filter(joined).collect();
        let links: Vec<_> =
            LinkId::all(instance.links.len()).filter(|&link| instance.is_usable(link)).collect();
        let (bins, wavelengths) = (bins_that_suffice(instance, &demands), instance.wavelengths as usize);
        let revisits = if bins > 1 { Revisits::Allowed } else { Revisits::Barred };
        let listed = match demands.len() {
            0 => Ok(Vec::new()),
            _ => walks::list(instance, &topology, revisits, WALK_LINK_LIMIT),
        };
        let complete = listed.is_ok();
        let mut model = Self {
            instance,
            cuts,
            copies: if bins == 1 { 1 } else { wavelengths.min(2 * bins) },
            capacity_binds: bins > 1,
            assigns_wavelengths: wavelengths < bins * links.len(),
            demands,
            links,
            walks: listed.unwrap_or_else(|some| some),
            joining: BTreeMap::new(),
        };
        let variables = model.routing_variables();
        if !complete || variables > VARIABLE_LIMIT {
            return Err(ModelTooLarge {
                qualifier: if complete { "about" } else { "more than" },
                variables,
                lightpaths: model.lightpaths().len(),
                demands: model.demands.len(),
                scenarios: instance.scenario_count(),
            });
        }
        for lightpath in model.lightpaths() {
            model.joining.entry(model.walk(lightpath).ends()).or_default().push(lightpath);
        }
        Ok(model)
    }

    /// Writes the model in CPLEX's LP format. Its optimum is the fewest lightpaths of any valid plan.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\ stg2-model 1\n\\ Links, nodes and demands are positions in the instance, from 0.")?;
        for lightpath in self.lightpaths() {
            write!(out, "\\ lightpath {lightpath} walk {} links", lightpath / self.copies)?;
            self.walk(lightpath).links.iter().try_for_each(|link| write!(out, " {link}"))?;
            writeln!(out)?;
        }
        let mut file = LpFile::begin(out, constraints::TOTAL)?;
        self.constrain(&mut file)?;
        file.end()
    }

    /// One for each demand, scenario and lightpath that survives it: nearly all of the model.
    fn routing_variables(&self) -> u128 {
        let survived = |walk: &Walk| 1 + ((self.links.len() - walk.links.len()) as u128).pow(2);
        self.walks.iter().map(survived).sum::<u128>() * self.copies as u128 * self.demands.len() as u128
    }

    fn lightpaths(&self) -> std::ops::Range<usize> {
        0..self.walks.len() * self.copies
    }

    fn walk(&self, lightpath: usize) -> &Walk {
        &self.walks[lightpath / self.copies]
    }

    fn survives(&self, lightpath: usize, scenario: Scenario) -> bool {
        !scenario.failed().any(|link| self.walk(lightpath).links.contains(&link))
    }

    fn scenarios(&self) -> impl Iterator<Item = Scenario> {
        let failures = self.links.iter().flat_map(|&first| {
            let others = self.links.iter().filter(move |&&second| second != first);
            [Scenario::Single(first)]
                .into_iter()
                .chain(others.map(move |&second| Scenario::Double(first, second)))
        });
        [Scenario::Working].into_iter().chain(failures.take_while(|_| !self.demands.is_empty()))
    }
}

/// A number of wavelengths that holds all the demands at once, found by best fit decreasing.
fn bins_that_suffice(instance: &Instance, demands: &[DemandId]) -> usize {
    let mut volumes: Vec<u64> =
        demands.iter().map(|demand| instance.demands[demand.index()].volume.0).collect();
    volumes.sort_unstable();
    let mut rooms = std::collections::BTreeSet::new();
    for volume in volumes.into_iter().rev() {
        let fitting = rooms.range((volume, 0)..).next().copied();
        let (room, bin) = fitting.unwrap_or((instance.capacity.0, rooms.len()));
        rooms.remove(&(room, bin));
        rooms.insert((room - volume, bin));
    }
    rooms.len()
}
