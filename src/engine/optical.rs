//! The lightpaths that are lit, the wavelengths that they leave free, and the bandwidth that working routes reserve.
//!
//! Together these are the paper's two-layer graph: links with a free wavelength are its physical arcs, and lightpaths
//! its logical ones.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::costs::fixed_point;
use super::error::Result;
use super::problem::{Bandwidth, Problem};
use super::vector::Bits;
use crate::network::{Failure, LinkId, Metres, NodeId};
use crate::plan::{Lightpath, LightpathId};
use crate::strategy::Cost;

/// Added to the length of a link without a free wavelength, which puts it beyond any reach.
const FULL: u64 = 1 << 62;

/// The unreserved bandwidth of a lightpath that has been put out. Nothing fits on it.
const DARK: Bandwidth = -1;

/// A lightpath as seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct LogicalArc {
    /// The other end.
    pub node: NodeId,
    pub lightpath: LightpathId,
    pub cost: Cost,
}

/// A wavelength on a link is free exactly if the link is usable, it is not taken there, and no lit lightpath holds it. A
/// lightpath that is put out keeps its id, so that this can be undone, until it is released.
#[derive(Clone)]
pub struct OpticalNetwork {
    capacity: Bandwidth,
    /// The set of all wavelengths. Wavelength `w` is bit `w % 64` of word `w / 64`.
    spectrum: Vec<u64>,
    /// By wavelength: the number of links on which it is lit or taken.
    usage: Vec<u32>,
    /// The cost of a link's physical arcs by the number of its lit lightpaths, and by link where its costs start.
    costs_by_load: Vec<Cost>,
    cost_starts: Vec<usize>,

    // By link. `free` has a set of wavelengths for each.
    free: Vec<u64>,
    link_costs: Vec<Cost>,
    spans: Vec<Metres>,
    through: Vec<Vec<LightpathId>>,

    // By lightpath.
    lightpaths: Vec<Lightpath>,
    nodes: Vec<Vec<NodeId>>,
    ends: Vec<[NodeId; 2]>,
    is_hidden: Vec<bool>,
    lengths: Vec<Metres>,
    logical_costs: Vec<Cost>,
    lit_for: Vec<Failure>,
    unreserved: Vec<Bandwidth>,

    /// By node.
    arcs: Vec<Vec<LogicalArc>>,
    lit: Vec<LightpathId>,
    released: BinaryHeap<Reverse<LightpathId>>,
    changes: Vec<LightpathId>,
}

/// Sets the entry of a lightpath, which may be the first beyond the end of the list.
fn enter<T>(list: &mut Vec<T>, id: LightpathId, entry: T) {
    match list.get_mut(id.index()) {
        Some(old) => *old = entry,
        None => list.push(entry),
    }
}

impl OpticalNetwork {
    /// With nothing lit.
    pub fn new(problem: &Problem<'_>) -> Self {
        let instance = problem.instance;
        let word = |word: u32| u64::MAX >> (64 - (instance.wavelengths - 64 * word).min(64));
        let spectrum: Vec<u64> = (0..instance.wavelengths.div_ceil(64)).map(word).collect();
        let free_at_start =
            |link| spectrum.iter().map(move |&word| if instance.is_usable(link) { word } else { 0 });
        let mut network = Self {
            capacity: problem.capacity(),
            usage: vec![0; instance.wavelengths as usize],
            costs_by_load: Vec::new(),
            cost_starts: Vec::new(),
            free: LinkId::all(instance.links.len()).flat_map(free_at_start).collect(),
            spectrum,
            link_costs: Vec::new(),
            spans: instance.links.iter().map(|link| link.length).collect(),
            through: vec![Vec::new(); instance.links.len()],
            lightpaths: Vec::new(),
            nodes: Vec::new(),
            ends: Vec::new(),
            is_hidden: Vec::new(),
            lengths: Vec::new(),
            logical_costs: Vec::new(),
            lit_for: Vec::new(),
            unreserved: Vec::new(),
            arcs: vec![Vec::new(); instance.nodes.len()],
            lit: Vec::new(),
            released: BinaryHeap::new(),
            changes: Vec::new(),
        };
        for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
            for &wavelength in &link.taken {
                network.free[id.index() * network.spectrum.len() + wavelength as usize / 64] &=
                    !(1 << (wavelength % 64));
                network.usage[wavelength as usize] += 1;
            }
            network.spans[id.index()].0 |= if network.is_full(id) { FULL } else { 0 };
        }
        network.reprice(problem, |_| 0.0);
        network
    }

    /// Gives each link the cost in the table of arcs, and a surcharge by the number of its lit lightpaths.
    pub fn reprice(&mut self, problem: &Problem<'_>, surcharge: impl Fn(u32) -> f64) {
        let links = || LinkId::all(problem.instance.links.len());
        let surcharges: Vec<f64> = (0..problem.instance.wavelengths).map(surcharge).collect();
        let key =
            |link: LinkId| (problem.costs.table_of(link), problem.instance.links[link.index()].taken.len());
        let mut starts = HashMap::new();
        self.costs_by_load.clear();
        self.cost_starts.clear();
        for link in links() {
            self.cost_starts.push(*starts.entry(key(link)).or_insert_with(|| {
                let (costs, taken) = (problem.costs.physical(link), key(link).1);
                let with = |lit: usize| costs[(lit + taken).min(costs.len() - 1)] + surcharges[lit];
                self.costs_by_load.extend((0..costs.len()).map(with).map(fixed_point));
                self.costs_by_load.len() - costs.len()
            }));
        }
        self.link_costs = links().map(|link| self.cost_at_load(link)).collect();
    }

    /// A full link has no arc, so its cost does not matter.
    fn cost_at_load(&self, link: LinkId) -> Cost {
        let wavelengths = self.usage.len();
        self.costs_by_load[self.cost_starts[link.index()] + self.through(link).len().min(wavelengths - 1)]
    }

    /// Lights a lightpath whose wavelength is free on its links, which lead away from `start`.
    pub fn light(
        &mut self,
        problem: &Problem<'_>,
        start: NodeId,
        lightpath: Lightpath,
        lit_for: Failure,
    ) -> Result<LightpathId> {
        let nodes = lightpath.nodes_from(start, problem.instance);
        let (ends, links) = ([start, nodes[nodes.len() - 1]], &lightpath.links);
        let cost = problem.logical_cost(ends, links)?;
        let id = self.released.pop().map_or(LightpathId::new(self.lightpaths.len()), |Reverse(id)| id);
        enter(&mut self.logical_costs, id, cost);
        enter(&mut self.lengths, id, problem.instance.length_of(links.iter().copied()));
        enter(&mut self.lightpaths, id, lightpath);
        enter(&mut self.ends, id, ends);
        enter(&mut self.is_hidden, id, true);
        enter(&mut self.nodes, id, nodes);
        enter(&mut self.lit_for, id, lit_for);
        enter(&mut self.unreserved, id, DARK);
        self.relight(id);
        Ok(id)
    }

    /// Lights lightpaths that are given, and so were lit for no failure.
    pub fn light_all<'l>(
        &mut self,
        problem: &Problem<'_>,
        lightpaths: impl IntoIterator<Item = &'l Lightpath>,
    ) -> Result<()> {
        lightpaths.into_iter().try_for_each(|lightpath| {
            self.light(problem, lightpath.start(problem.instance), lightpath.clone(), Failure::None).map(drop)
        })
    }

    /// Lets new lightpaths take the id of one that is put out. They take the lowest such id.
    pub fn release(&mut self, id: LightpathId) {
        self.released.push(Reverse(id));
    }

    /// Empties [`OpticalNetwork::changes`]. No copy can catch up after that.
    pub fn forget_changes(&mut self) {
        self.changes.clear();
    }

    /// Puts out a lightpath on which nothing is reserved.
    pub fn put_out(&mut self, id: LightpathId) {
        self.flip_wavelength(id, |through| through.retain(|&other| other != id));
        self.usage[self.lightpaths[id.index()].wavelength as usize] -= self.links(id).len() as u32;
        self.hide(id);
        self.set_unreserved(id, DARK);
        if let Some(place) = self.lit.iter().rposition(|&other| other == id) {
            self.lit.swap_remove(place);
        }
    }

    /// Undoes [`OpticalNetwork::put_out`], once the wavelength is free again.
    pub fn relight(&mut self, id: LightpathId) {
        self.flip_wavelength(id, |through| through.push(id));
        self.usage[self.lightpaths[id.index()].wavelength as usize] += self.links(id).len() as u32;
        self.show(id);
        self.set_unreserved(id, self.capacity);
        self.lit.push(id);
    }

    /// Takes away the arcs of a lightpath. Searches then see it only for the groups that have it as their own.
    pub fn hide(&mut self, id: LightpathId) {
        for end in self.ends(id) {
            self.arcs[end.index()].retain(|arc| arc.lightpath != id);
        }
        self.is_hidden[id.index()] = true;
    }

    /// Undoes [`OpticalNetwork::hide`], if need be.
    pub fn show(&mut self, id: LightpathId) {
        if std::mem::replace(&mut self.is_hidden[id.index()], false) {
            self.arcs_of(id).into_iter().for_each(|(end, arc)| self.arcs[end.index()].push(arc));
        }
    }

    #[inline]
    pub fn is_hidden(&self, id: LightpathId) -> bool {
        self.is_hidden[id.index()]
    }

    /// Reserves `volume` on a lightpath in every scenario. A negative one is given back.
    pub fn reserve(&mut self, id: LightpathId, volume: Bandwidth) {
        self.set_unreserved(id, self.unreserved[id.index()] - volume);
    }

    fn set_unreserved(&mut self, id: LightpathId, bandwidth: Bandwidth) {
        self.unreserved[id.index()] = bandwidth;
        self.changes.push(id);
    }

    /// Takes or frees the lightpath's wavelength on each of its links, and lets `change` enter that in `through`.
    fn flip_wavelength(&mut self, id: LightpathId, change: impl Fn(&mut Vec<LightpathId>)) {
        let Lightpath { wavelength, links } = &self.lightpaths[id.index()];
        for &link in links {
            let index = link.index();
            self.free[index * self.spectrum.len() + *wavelength as usize / 64] ^= 1 << (wavelength % 64);
            change(&mut self.through[index]);
            self.spans[index] =
                Metres(self.spans[index].0 & !FULL | if self.is_full(link) { FULL } else { 0 });
            self.link_costs[index] = self.cost_at_load(link);
        }
    }

    pub fn spectrum(&self) -> &[u64] {
        &self.spectrum
    }

    /// The free wavelengths of all links, set after set.
    pub fn free(&self) -> &[u64] {
        &self.free
    }

    pub fn free_on(&self, link: LinkId) -> &[u64] {
        &self.free[link.index() * self.spectrum.len()..][..self.spectrum.len()]
    }

    pub fn is_full(&self, link: LinkId) -> bool {
        self.free_on(link).iter().all(|&word| word == 0)
    }

    /// The wavelengths that are free on all of `links`, the lowest first.
    pub fn free_on_all<'a>(&'a self, links: &'a [LinkId]) -> impl Iterator<Item = u32> + 'a {
        (0..self.spectrum.len()).flat_map(move |word| {
            let common = links.iter().fold(u64::MAX, |common, &link| common & self.free_on(link)[word]);
            Bits(common).map(move |bit| (64 * word + bit) as u32)
        })
    }

    /// By wavelength: the number of links on which it is lit or taken.
    pub fn usage(&self) -> &[u32] {
        &self.usage
    }

    /// By link: the cost of its physical arcs at its present occupancy.
    pub fn link_costs(&self) -> &[Cost] {
        &self.link_costs
    }

    /// By link: its length, or more than any reach while it has no free wavelength.
    pub fn spans(&self) -> &[Metres] {
        &self.spans
    }

    /// The lit lightpaths that cross `link`.
    #[inline]
    pub fn through(&self, link: LinkId) -> &[LightpathId] {
        &self.through[link.index()]
    }

    /// The lit lightpaths: the installed ones, and then the others in no order.
    pub fn lit(&self) -> &[LightpathId] {
        &self.lit
    }

    /// All lightpaths by id, also those that have been put out.
    pub fn lightpaths(&self) -> &[Lightpath] {
        &self.lightpaths
    }

    /// By lightpath: its nodes, in the order of its links.
    pub fn nodes(&self) -> &[Vec<NodeId>] {
        &self.nodes
    }

    /// The failure that was being planned when the lightpath was lit.
    pub fn lit_for(&self, id: LightpathId) -> Failure {
        self.lit_for[id.index()]
    }

    /// By lightpath: the capacity that working routes leave; below 0 if it has been put out.
    #[inline]
    pub fn unreserved(&self) -> &[Bandwidth] {
        &self.unreserved
    }

    /// A lightpath for each change to [`OpticalNetwork::unreserved`] so far, by which a copy can catch up.
    #[inline]
    pub fn changes(&self) -> &[LightpathId] {
        &self.changes
    }

    /// The arcs of the lightpaths that end at `node`, and are neither hidden nor put out.
    #[inline(always)]
    pub fn arcs(&self, node: NodeId) -> &[LogicalArc] {
        &self.arcs[node.index()]
    }

    #[inline]
    pub fn ends(&self, id: LightpathId) -> [NodeId; 2] {
        self.ends[id.index()]
    }

    /// Each end of a lightpath, with the arc from there.
    #[inline]
    pub fn arcs_of(&self, lightpath: LightpathId) -> [(NodeId, LogicalArc); 2] {
        let ([start, end], cost) = (self.ends(lightpath), self.logical_costs[lightpath.index()]);
        [
            (start, LogicalArc { node: end, lightpath, cost }),
            (end, LogicalArc { node: start, lightpath, cost }),
        ]
    }

    #[inline]
    pub fn links(&self, id: LightpathId) -> &[LinkId] {
        &self.lightpaths[id.index()].links
    }

    /// The link by which a lightpath leaves `end`.
    #[inline]
    pub fn link_at(&self, id: LightpathId, end: NodeId) -> LinkId {
        let links = self.links(id);
        if self.nodes[id.index()][0] == end { links[0] } else { links[links.len() - 1] }
    }

    /// The length of a chain of lightpaths.
    #[inline]
    pub fn length(&self, chain: &[LightpathId]) -> Metres {
        chain.iter().map(|lightpath| self.lengths[lightpath.index()]).sum()
    }

    /// The links under a chain of lightpaths.
    pub fn links_of<'a>(&'a self, chain: &'a [LightpathId]) -> impl Iterator<Item = LinkId> + 'a {
        chain.iter().flat_map(|&lightpath| self.links(lightpath).iter().copied())
    }
}
