//! What a plan lights, link by link and node by node.

use serde::Serialize;

use crate::network::Mbps;
use crate::plan::{GroupId, LightpathId, Plan};

/// A number of lightpaths. A working one carries traffic with no failure; a spare one only after failures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub working: usize,
    pub spare: usize,
    /// Of either kind.
    pub installed: usize,
}

impl Tally {
    pub fn total(self) -> usize {
        self.working + self.spare
    }

    pub fn add(&mut self, working: bool, installed: bool) {
        self.installed += usize::from(installed);
        *(if working { &mut self.working } else { &mut self.spare }) += 1;
    }
}

pub struct Usage {
    /// By lightpath: its traffic with no failure.
    pub traffic: Vec<Mbps>,
    pub lightpaths: Tally,
    /// By link: its lit wavelengths.
    pub links: Vec<Tally>,
}

impl Usage {
    pub fn new(plan: &Plan) -> Self {
        let mut traffic = vec![Mbps(0); plan.lightpaths.len()];
        for (group, route) in GroupId::all(plan.groups.len()).zip(&plan.working) {
            let volume = volume(plan, group);
            for lightpath in plan.routes.get(route.index()).iter().flat_map(|route| &route.lightpaths) {
                traffic[lightpath.index()] += volume;
            }
        }
        let (mut lightpaths, mut links) =
            (Tally::default(), vec![Tally::default(); plan.instance.links.len()]);
        for (id, lightpath) in LightpathId::all(traffic.len()).zip(&plan.lightpaths) {
            let (working, installed) = (traffic[id.index()].0 > 0, is_installed(plan, id));
            lightpaths.add(working, installed);
            lightpath.links.iter().for_each(|link| links[link.index()].add(working, installed));
        }
        Self { traffic, lightpaths, links }
    }

    pub fn is_working(&self, lightpath: LightpathId) -> bool {
        self.traffic[lightpath.index()].0 > 0
    }

    pub fn role(&self, lightpath: LightpathId) -> &'static str {
        if self.is_working(lightpath) { "working" } else { "spare" }
    }

    /// By node: the lightpaths that end there, each of which needs a transponder.
    pub fn transponders(&self, plan: &Plan) -> Vec<Tally> {
        let mut nodes = vec![Tally::default(); plan.instance.nodes.len()];
        for lightpath in LightpathId::all(plan.lightpaths.len()) {
            let ends = super::itinerary::Leg::new(plan, lightpath).ends();
            ends.iter().for_each(|end| {
                nodes[end.index()].add(self.is_working(lightpath), is_installed(plan, lightpath))
            });
        }
        nodes
    }
}

pub fn is_installed(plan: &Plan, lightpath: LightpathId) -> bool {
    lightpath.index() < plan.instance.installed.len()
}

/// The traffic of all demands of a group.
pub fn volume(plan: &Plan, group: GroupId) -> Mbps {
    plan.groups[group.index()].demands.iter().map(|demand| plan.instance.demands[demand.index()].volume).sum()
}
