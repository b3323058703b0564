//! The two-layer graph: the wavelengths free on each link, and the lightpaths that are lit.

use super::problem::Problem;
use crate::network::{Instance, LinkId, NodeId};
use crate::plan::{Lightpath, LightpathId};
use crate::strategy::{COST_UNIT, Cost};

/// A lightpath as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct LogicalArc {
    pub node: NodeId,
    pub lightpath: LightpathId,
    /// One unit for each link.
    pub cost: Cost,
}

/// A wavelength on a link is free exactly if the link is usable and no lightpath here holds it.
#[derive(Clone)]
pub struct Optical {
    /// Words in a set of wavelengths.
    pub words: usize,
    /// By link, `words` words each.
    pub free: Vec<u64>,
    /// By link: the cost of its physical arcs at its present occupancy.
    pub link_costs: Vec<Cost>,
    /// By the number of wavelengths in use.
    occupancy_costs: Vec<Cost>,
    pub lightpaths: Vec<Lightpath>,
    /// By lightpath: its nodes, in the order of its links.
    pub nodes: Vec<Vec<NodeId>>,
    /// By node.
    pub arcs: Vec<Vec<LogicalArc>>,
    /// By link: the lightpaths that cross it.
    pub through: Vec<Vec<LightpathId>>,
}

/// The set of all wavelengths.
pub fn full_spectrum(instance: &Instance) -> Vec<u64> {
    let wavelengths = instance.wavelengths;
    (0..wavelengths.div_ceil(64)).map(|word| u64::MAX >> (64 - (wavelengths - 64 * word).min(64))).collect()
}

/// The wavelengths that are free before anything is lit.
fn free_at_start(instance: &Instance) -> Vec<u64> {
    let spectrum = full_spectrum(instance);
    let of_link = |link| spectrum.iter().map(move |&word| if instance.is_usable(link) { word } else { 0 });
    LinkId::all(instance.links.len()).flat_map(of_link).collect()
}

impl Optical {
    pub fn new(problem: &Problem<'_>) -> Self {
        let instance = problem.instance;
        let (beta, theta) = (problem.settings.real("beta"), problem.settings.real("theta"));
        let cost = |used: u32| {
            let occupancy = f64::from(used) / f64::from(instance.wavelengths);
            COST_UNIT + (beta * occupancy.powf(theta) * f64::from(COST_UNIT)) as Cost
        };
        Self {
            words: instance.wavelengths.div_ceil(64) as usize,
            free: free_at_start(instance),
            link_costs: vec![cost(0); instance.links.len()],
            occupancy_costs: (0..=instance.wavelengths).map(cost).collect(),
            lightpaths: Vec::new(),
            nodes: Vec::new(),
            arcs: vec![Vec::new(); instance.nodes.len()],
            through: vec![Vec::new(); instance.links.len()],
        }
    }

    #[inline]
    pub fn free_on(&self, link: LinkId) -> &[u64] {
        &self.free[link.index() * self.words..][..self.words]
    }

    pub fn is_full(&self, link: LinkId) -> bool {
        self.free_on(link).iter().all(|&word| word == 0)
    }

    /// The lowest wavelength that is free on all of `links`.
    pub fn lowest_free(&self, links: &[LinkId]) -> Option<u32> {
        (0..self.words).find_map(|word| {
            let common = links.iter().fold(u64::MAX, |common, &link| common & self.free_on(link)[word]);
            (common != 0).then(|| 64 * word as u32 + common.trailing_zeros())
        })
    }

    /// Lights a lightpath whose wavelength is free on its links, which lead away from `start`.
    pub fn light(&mut self, instance: &Instance, start: NodeId, lightpath: Lightpath) -> LightpathId {
        let id = LightpathId::new(self.lightpaths.len());
        let mut nodes = vec![start];
        let mut end = start;
        for &link in &lightpath.links {
            self.free[link.index() * self.words + lightpath.wavelength as usize / 64] &=
                !(1 << (lightpath.wavelength % 64));
            self.through[link.index()].push(id);
            self.link_costs[link.index()] = self.occupancy_costs[self.through[link.index()].len()];
            end = instance.links[link.index()].opposite(end);
            nodes.push(end);
        }
        let cost = lightpath.links.len() as Cost * COST_UNIT;
        self.arcs[start.index()].push(LogicalArc { node: end, lightpath: id, cost });
        self.arcs[end.index()].push(LogicalArc { node: start, lightpath: id, cost });
        self.lightpaths.push(lightpath);
        self.nodes.push(nodes);
        id
    }

    /// The links under a chain of lightpaths.
    pub fn links_of<'a>(&'a self, chain: &'a [LightpathId]) -> impl Iterator<Item = LinkId> + 'a {
        chain.iter().flat_map(|lightpath| self.lightpaths[lightpath.index()].links.iter().copied())
    }
}
