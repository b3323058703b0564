//! An integer program with the optimum of the paper's, but flows in place of a variable for each route.

mod case;
mod lightpaths;
mod lp_file;
mod routes;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::Range;

use super::walks::{self, Revisits, Walk};
use crate::network::{
    Cuts, DemandId, EventId, Events, Failure, Instance, LinkId, NodeId, ShortestPaths, Topology,
};
use lp_file::LpFile;

/// The most variables that a model may have. Solvers give up long before.
const VARIABLE_LIMIT: u128 = 1_000_000;
/// Where the listing of walks stops. Instances that get there are far beyond the limit on variables.
const WALK_LINK_LIMIT: usize = 2_000_000;

/// The exact model of an instance.
pub struct Model<'a> {
    instance: &'a Instance,
    cuts: Cuts,
    events: Events,
    shortest_paths: ShortestPaths<'a>,
    /// The demands with a route, the links with a use, and the events that take any of those down. The others change nothing.
    demands: Vec<DemandId>,
    links: Vec<LinkId>,
    harmful: Vec<EventId>,
    /// The most events that any of the demands must survive. Scenarios of more add no load.
    depth: u8,
    /// Those of the installed lightpaths, and then all along which a new one can be lit.
    walks: Vec<Walk>,
    /// The new lightpaths on offer along each walk. They are numbered walk by walk, after the installed ones.
    copies: usize,
    /// Whether the demands are too many to share one wavelength. If not, any route over lit lightpaths will do.
    capacity_binds: bool,
    /// By link: the wavelengths that are taken or installed there.
    occupied: Vec<BTreeSet<u32>>,
    /// Whether so few wavelengths are free everywhere that they must be assigned.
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
        let joined =
            |demand: &DemandId| !cuts.parts(instance.demands[demand.index()].terminals, std::iter::empty());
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
        let (events, occupied) = (Events::of(instance), occupied_wavelengths(instance));
        let free_everywhere =
            wavelengths.saturating_sub(BTreeSet::from_iter(occupied.iter().flatten()).len());
        let mut model = Self {
            instance,
            cuts,
            shortest_paths: ShortestPaths::new(instance),
            harmful: events.hitting_any(links.iter().copied()),
            events,
            depth: demands.iter().map(|demand| instance.demands[demand.index()].survive).max().unwrap_or(0),
            copies: if bins == 1 { 1 } else { wavelengths.min(2 * bins) },
            capacity_binds: bins > 1,
            occupied,
            assigns_wavelengths: free_everywhere < bins * links.len(),
            demands,
            links,
            walks: Walk::installed(instance).into_iter().chain(listed.unwrap_or_else(|some| some)).collect(),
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
            write!(out, "\\ lightpath {lightpath} walk {} links", self.walk_of(lightpath))?;
            self.walk(lightpath).links.iter().try_for_each(|link| write!(out, " {link}"))?;
            writeln!(out)?;
        }
        let mut file = LpFile::begin(out, lightpaths::TOTAL)?;
        self.light(&mut file)?;
        self.scenarios().try_for_each(|failure| self.route_all(&mut file, failure))?;
        file.end()
    }

    /// One for each demand, scenario and lightpath that survives it: nearly all of the model. A scenario that none
    /// survives is work too.
    fn routing_variables(&self) -> u128 {
        let paired = |events: &[EventId]| events.iter().filter(|&&one| self.events.is_paired(one)).count();
        let all_paired = paired(&self.harmful);
        let scenarios_without = |events: &[EventId]| {
            let (singles, paired) =
                ((self.harmful.len() - events.len()) as u128, (all_paired - paired(events)) as u128);
            [1, singles, paired * paired.saturating_sub(1)]
                .into_iter()
                .take(1 + usize::from(self.depth))
                .sum::<u128>()
        };
        let survived = |walk: usize| {
            let hitting = self.events.hitting_any(self.walks[walk].links.iter().copied());
            scenarios_without(&hitting) * self.along(walk).len() as u128
        };
        (0..self.walks.len()).map(survived).sum::<u128>().max(scenarios_without(&[]))
            * self.demands.len() as u128
    }

    fn lightpaths(&self) -> Range<usize> {
        0..self.along(self.walks.len()).start
    }

    /// The lightpaths along the walk with this position.
    fn along(&self, walk: usize) -> Range<usize> {
        let installed = self.instance.installed.len();
        let first = |walk: usize| walk.min(installed) + walk.saturating_sub(installed) * self.copies;
        first(walk)..first(walk + 1)
    }

    /// The position of a lightpath's walk.
    fn walk_of(&self, lightpath: usize) -> usize {
        let installed = self.instance.installed.len();
        lightpath.checked_sub(installed).map_or(lightpath, |new| installed + new / self.copies)
    }

    fn walk(&self, lightpath: usize) -> &Walk {
        &self.walks[self.walk_of(lightpath)]
    }

    fn survives(&self, lightpath: usize, failure: Failure) -> bool {
        !self.events.down(failure).any(|link| self.walk(lightpath).links.contains(&link))
    }

    fn scenarios(&self) -> impl Iterator<Item = Failure> {
        let is_paired = |event| self.depth == 2 && self.events.is_paired(event);
        let failures = self.harmful.iter().flat_map(move |&first| {
            let others = self.harmful.iter().take_while(move |_| is_paired(first));
            let others = others.filter(move |&&second| second != first && is_paired(second));
            [Failure::Single(first)]
                .into_iter()
                .chain(others.map(move |&second| Failure::Double(first, second)))
        });
        [Failure::None].into_iter().chain(failures.take_while(|_| self.depth > 0))
    }
}

fn occupied_wavelengths(instance: &Instance) -> Vec<BTreeSet<u32>> {
    let mut occupied: Vec<BTreeSet<u32>> =
        instance.links.iter().map(|link| link.taken.iter().copied().collect()).collect();
    for lightpath in &instance.installed {
        for link in &lightpath.links {
            occupied[link.index()].insert(lightpath.wavelength);
        }
    }
    occupied
}

/// A number of wavelengths that holds all the demands at once, found by best fit decreasing.
fn bins_that_suffice(instance: &Instance, demands: &[DemandId]) -> usize {
    let mut volumes: Vec<u64> =
        demands.iter().map(|demand| instance.demands[demand.index()].volume.0).collect();
    volumes.sort_unstable();
    let mut rooms = BTreeSet::new();
    for volume in volumes.into_iter().rev() {
        let fitting = rooms.range((volume, 0)..).next().copied();
        let (room, bin) = fitting.unwrap_or((instance.capacity.0, rooms.len()));
        rooms.remove(&(room, bin));
        rooms.insert((room - volume, bin));
    }
    rooms.len()
}
