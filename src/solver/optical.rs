//! The two-layer graph: the wavelengths free on each link, and the lightpaths that are lit.

use super::problem::Problem;
use crate::network::{Instance, LinkId, Metres, NodeId};
use crate::plan::{Lightpath, LightpathId};
use crate::strategy::{COST_UNIT, Cost};

/// A length beyond any reach.
const FULL: u64 = 1 << 62;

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
    /// By link: its length, with [`FULL`] added while it has no free wavelength.
    pub spans: Vec<Metres>,
    /// By the number of wavelengths in use.
    occupancy_costs: Vec<Cost>,
    pub lightpaths: Vec<Lightpath>,
    /// By lightpath: its nodes, in the order of its links.
    pub nodes: Vec<Vec<NodeId>>,
    /// By node: the arcs of the lightpaths that are neither hidden nor put out.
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

/// The paper's cost of a physical arc, by the number of wavelengths in use on its link.
pub fn occupancy_cost(problem: &Problem<'_>) -> impl Fn(u32) -> f64 + use<> {
    let (beta, theta) = (problem.settings.real("beta"), problem.settings.real("theta"));
    let wavelengths = f64::from(problem.instance.wavelengths);
    move |used| 1.0 + beta * (f64::from(used) / wavelengths).powf(theta)
}

impl Optical {
    pub fn new(problem: &Problem<'_>) -> Self {
        let instance = problem.instance;
        let mut optical = Self {
            words: instance.wavelengths.div_ceil(64) as usize,
            free: free_at_start(instance),
            link_costs: Vec::new(),
            spans: instance.links.iter().map(|link| link.length).collect(),
            occupancy_costs: vec![0; instance.wavelengths as usize + 1],
            lightpaths: Vec::new(),
            nodes: Vec::new(),
            arcs: vec![Vec::new(); instance.nodes.len()],
            through: vec![Vec::new(); instance.links.len()],
        };
        optical.reprice(occupancy_cost(problem));
        optical
    }

    /// Sets the cost of a link by the number of its wavelengths in use.
    pub fn reprice(&mut self, cost: impl Fn(u32) -> f64) {
        (0..)
            .zip(&mut self.occupancy_costs)
            .for_each(|(used, slot)| *slot = (cost(used).min(20_000.0) * f64::from(COST_UNIT)) as Cost);
        self.link_costs =
            self.through.iter().map(|lightpaths| self.occupancy_costs[lightpaths.len()]).collect();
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

    /// A lightpath over links that a search has found, on the lowest wavelength that it can have.
    pub fn on_lowest_free(&self, links: Vec<LinkId>) -> Lightpath {
        let wavelength =
            self.lowest_free(&links).expect("a search keeps a wavelength free along each new lightpath");
        Lightpath { wavelength, links }
    }

    /// Lights a lightpath whose wavelength is free on its links, which lead away from `start`.
    pub fn light(&mut self, instance: &Instance, start: NodeId, lightpath: Lightpath) -> LightpathId {
        let mut nodes = vec![start];
        lightpath
            .links
            .iter()
            .for_each(|link| nodes.push(instance.links[link.index()].opposite(nodes[nodes.len() - 1])));
        self.lightpaths.push(lightpath);
        self.nodes.push(nodes);
        let id = LightpathId::new(self.lightpaths.len() - 1);
        self.relight(id);
        id
    }

    /// Lights a lightpath that has been put out.
    pub fn relight(&mut self, id: LightpathId) {
        self.switch(id, |crossing| crossing.push(id));
        for (end, arc) in self.arcs_of(id) {
            self.arcs[end.index()].push(arc);
        }
    }

    /// Frees the wavelength of a lightpath and takes away its arcs. It keeps its id, links and nodes.
    pub fn put_out(&mut self, id: LightpathId) {
        self.switch(id, |crossing| crossing.retain(|&other| other != id));
        self.hide(id);
    }

    /// Takes away the arcs of a lightpath. Searches then see it only for the groups that have it as their own.
    pub fn hide(&mut self, id: LightpathId) {
        for (end, _) in self.arcs_of(id) {
            self.arcs[end.index()].retain(|arc| arc.lightpath != id);
        }
    }

    /// Each end of a lightpath, with the arc from there.
    pub fn arcs_of(&self, lightpath: LightpathId) -> [(NodeId, LogicalArc); 2] {
        let nodes = &self.nodes[lightpath.index()];
        let (start, end, cost) = (nodes[0], nodes[nodes.len() - 1], (nodes.len() - 1) as Cost * COST_UNIT);
        [
            (start, LogicalArc { node: end, lightpath, cost }),
            (end, LogicalArc { node: start, lightpath, cost }),
        ]
    }

    /// Flips the lightpath's wavelength on each of its links, and lets `change` enter that in `through`.
    fn switch(&mut self, id: LightpathId, change: impl Fn(&mut Vec<LightpathId>)) {
        let Lightpath { wavelength, links } = &self.lightpaths[id.index()];
        for link in links.iter().map(|link| link.index()) {
            self.free[link * self.words + *wavelength as usize / 64] ^= 1 << (wavelength % 64);
            change(&mut self.through[link]);
            self.spans[link] =
                Metres(self.spans[link].0 & !FULL | if self.is_full(LinkId::new(link)) { FULL } else { 0 });
            self.link_costs[link] = self.occupancy_costs[self.through[link].len()];
        }
    }

    /// The link by which a lightpath leaves `end`.
    #[inline]
    pub fn link_at(&self, id: LightpathId, end: NodeId) -> LinkId {
        let links = &self.lightpaths[id.index()].links;
        if self.nodes[id.index()][0] == end { links[0] } else { links[links.len() - 1] }
    }

    /// The links under a chain of lightpaths.
    pub fn links_of<'a>(&'a self, chain: &'a [LightpathId]) -> impl Iterator<Item = LinkId> + 'a {
        chain.iter().flat_map(|lightpath| self.lightpaths[lightpath.index()].links.iter().copied())
    }
}
