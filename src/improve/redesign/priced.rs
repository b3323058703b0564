//! A layout together with the cuts that judge it. Its changes are priced, and can be taken back.

use super::cut::Cut;
use super::cut_table::{CutSet, CutTable, LIGHTPATH};
use super::grains::WAVELENGTH;
use super::layout::WorkingLayout;
use crate::engine::{Groups, OpticalNetwork, Problem, Result};
use crate::improve::layout::StageLayout;
use crate::network::{Failure, Lightpath, LinkId, NodeId};
use crate::plan::{GroupId, LightpathId};
use crate::strategy::improvement::{Random, Stage};

/// Beside itself, in lightpaths: what a lightpath of the mean length costs on empty links, and what more on links of the
/// mean load, growing with its square. Short lightpaths that are spread evenly fail together less often.
const LENGTH: f64 = 0.05;
const LOAD: f64 = 0.5;
/// What the last wavelength of a link costs. The cost falls steeply for those before it.
const LAST_WAVELENGTH: f64 = 0.3;
/// What it costs that working routes reserve one whole lightpath.
const RESERVED: f64 = 0.7;
/// What more it costs where that takes a wavelength's worth of places from the commonest of the large groups.
const PLACES: f64 = 0.15;

#[derive(Clone)]
enum Step {
    Lit(LightpathId),
    PutOut(LightpathId),
    /// With its route and needs before.
    Routed(GroupId, Vec<LightpathId>, CutSet),
}

#[derive(Clone)]
pub struct PricedLayout<'a> {
    pub layout: WorkingLayout<'a>,
    pub table: CutTable,
    /// By lightpath: the cuts that it serves. By group: those across which it needs room.
    served: Vec<CutSet>,
    needed: Vec<CutSet>,
    /// By the wavelengths in use on a link: the cost of one more lightpath there.
    link_costs: Vec<i64>,
    hop_cost: f64,
    /// Since the last commit: what was done, and what it costs apart from shortages.
    steps: Vec<Step>,
    cost: i64,
    /// The lightpaths that are put out for good, and still keep their ids.
    retired: Vec<LightpathId>,
}

impl<'a> PricedLayout<'a> {
    pub fn new(layout: WorkingLayout<'a>, cuts: &[Cut]) -> Self {
        let (instance, network) = (layout.problem.instance, &layout.network);
        let loads = LinkId::all(instance.links.len()).map(|link| network.through(link).len() as f64);
        let mean = (loads.clone().map(|load| load * load).sum::<f64>() / loads.sum::<f64>()).max(1.0);
        let links = network.links_of(network.lit()).count() as f64 / network.lit().len().max(1) as f64;
        let link_cost = |used: u32| {
            let (used, all) = (f64::from(used), f64::from(instance.wavelengths));
            let cost =
                (LENGTH + LOAD * (used / mean).powi(2)) / links + LAST_WAVELENGTH * (used / all).powi(16);
            (LIGHTPATH as f64 * cost) as i64 + 1
        };
        let mut priced = Self {
            link_costs: (0..=instance.wavelengths).map(link_cost).collect(),
            hop_cost: RESERVED * LIGHTPATH as f64 / f64::from(layout.problem.capacity()),
            layout,
            table: CutTable::default(),
            served: Vec::new(),
            needed: Vec::new(),
            steps: Vec::new(),
            cost: 0,
            retired: Vec::new(),
        };
        priced.watch(cuts);
        priced
    }

    /// From now on these cuts judge the layout. Their slacks must be up to date.
    pub fn watch(&mut self, cuts: &[Cut]) {
        let WorkingLayout { problem, groups, network, .. } = &self.layout;
        self.table = CutTable::new(problem, groups, cuts);
        self.served.resize(network.lightpaths().len(), Vec::new());
        for &lightpath in network.lit() {
            self.served[lightpath.index()] =
                self.table.served_by(network.ends(lightpath), network.links(lightpath));
        }
        self.needed = groups.ids().map(|group| self.needs_of(group)).collect();
    }

    /// The same with the cuts of an equal layout.
    pub fn watch_like(&mut self, other: &Self) {
        self.table.clone_from(&other.table);
        self.served.clone_from(&other.served);
        self.needed.clone_from(&other.needed);
    }

    fn needs_of(&mut self, group: GroupId) -> CutSet {
        let own = self.layout.route(group).iter().map(|own| &self.served[own.index()]);
        self.table.needed_by(self.layout.groups, group, own)
    }

    /// What one more lightpath over the link costs.
    #[inline]
    pub fn link_cost(&self, link: LinkId) -> i64 {
        let taken = self.layout.problem.instance.links[link.index()].taken.len();
        self.link_costs[self.layout.network.through(link).len() + taken]
    }

    pub fn least_link_cost(&self) -> i64 {
        self.link_costs[0]
    }

    fn cost_of(&self, links: &[LinkId]) -> i64 {
        LIGHTPATH + links.iter().map(|&link| self.link_cost(link)).sum::<i64>()
    }

    /// Lights a lightpath from `start` on the lowest wavelength that is free, if there is one.
    pub fn light(&mut self, start: NodeId, links: Vec<LinkId>) -> Result<Option<LightpathId>> {
        let Some(wavelength) = self.layout.network.free_on_all(&links).next() else { return Ok(None) };
        self.cost += self.cost_of(&links);
        let WorkingLayout { problem, network, grains, .. } = &mut self.layout;
        let id = network.light(problem, start, Lightpath { wavelength, links }, Failure::None)?;
        self.served.resize(network.lightpaths().len(), Vec::new());
        self.served[id.index()] = self.table.served_by(network.ends(id), network.links(id));
        self.table.add(&self.served[id.index()], grains.change(0, problem.capacity()));
        self.steps.push(Step::Lit(id));
        Ok(Some(id))
    }

    /// No group may work on it.
    pub fn put_out(&mut self, id: LightpathId) {
        self.layout.network.put_out(id);
        self.cost -= self.cost_of(self.layout.network.links(id));
        self.table
            .add(&self.served[id.index()], self.layout.grains.change(self.layout.problem.capacity(), 0));
        self.steps.push(Step::PutOut(id));
    }

    /// Gives the group a route that has room for it. With an empty one, it needs room across all cuts between its terminals.
    pub fn set_route(&mut self, group: GroupId, route: Vec<LightpathId>) {
        let (volume, hops) = (self.layout.groups[group].volume, route.len() as i64);
        let before = self.layout.set_route(group, route);
        let (WorkingLayout { network, grains, .. }, now) = (&self.layout, self.layout.route(group));
        for (route, other, change) in [(&before[..], now, volume), (now, &before[..], -volume)] {
            for lightpath in route.iter().filter(|lightpath| !other.contains(lightpath)) {
                let room = network.unreserved()[lightpath.index()];
                let change = grains.change(room - change, room);
                self.cost -=
                    (PLACES * LIGHTPATH as f64) as i64 / i64::from(WAVELENGTH) * i64::from(change[1]);
                self.table.add(&self.served[lightpath.index()], change);
            }
        }
        self.cost += (hops - before.len() as i64) * (self.hop_cost * f64::from(volume)) as i64;
        let needs = self.needs_of(group);
        self.table.add(&self.needed[group.index()], self.layout.grains.needs(volume));
        self.table.add(&needs, self.layout.grains.needs(volume).map(|need| -need));
        self.steps.push(Step::Routed(
            group,
            before,
            std::mem::replace(&mut self.needed[group.index()], needs),
        ));
    }

    /// Since the last commit.
    pub fn added_cost(&self) -> i64 {
        self.cost + self.table.added_penalty()
    }

    pub fn commit(&mut self) {
        for step in self.steps.drain(..) {
            if let Step::PutOut(id) = step {
                self.retired.push(id);
            }
        }
        self.table.commit();
        self.cost = 0;
    }

    /// Lets new lightpaths take the ids of those that commits have put out. Equal layouts give them the same ids.
    pub fn release_ids(&mut self) {
        self.retired.drain(..).for_each(|id| self.layout.network.release(id));
        self.layout.network.forget_changes();
    }

    pub fn roll_back(&mut self) {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Lit(id) => {
                    self.layout.network.put_out(id);
                    self.layout.network.release(id);
                }
                Step::PutOut(id) => self.layout.network.relight(id),
                Step::Routed(group, route, needs) => {
                    self.layout.set_route(group, route);
                    self.needed[group.index()] = needs;
                }
            }
        }
        self.table.roll_back();
        self.cost = 0;
    }
}

impl StageLayout for PricedLayout<'_> {
    fn parts(&self) -> (&Problem<'_>, &OpticalNetwork, &Groups) {
        (self.layout.problem, &self.layout.network, self.layout.groups)
    }

    fn stage(&self) -> Stage {
        Stage::Annealing
    }

    fn groups_on(&self, lightpath: LightpathId) -> &[GroupId] {
        self.layout.groups_on(lightpath)
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.layout.route(group)
    }

    fn is_surplus(&self, _: LightpathId, _: NodeId) -> bool {
        true
    }

    fn needy_node(&self, random: &mut Random) -> Option<NodeId> {
        self.table.needy_node(random)
    }
}
