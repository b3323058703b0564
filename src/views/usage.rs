//! What a plan lights, link by link and node by node.

use super::itinerary::Leg;
use crate::network::Mbps;
use crate::plan::{GroupId, LightpathId, Plan};

/// A number of lightpaths. A working one carries traffic with no failure; a spare one only after failures.
#[derive(Clone, Copy, Default)]
pub struct LightpathCount {
    pub working: usize,
    pub spare: usize,
    /// Of either kind.
    pub installed: usize,
}

impl LightpathCount {
    pub fn total(self) -> usize {
        self.working + self.spare
    }

    fn add(&mut self, working: bool, installed: bool) {
        self.installed += usize::from(installed);
        *(if working { &mut self.working } else { &mut self.spare }) += 1;
    }
}

pub struct Usage {
    /// By lightpath: its traffic with no failure.
    pub traffic: Vec<Mbps>,
    pub lightpaths: LightpathCount,
    /// By link: its lit wavelengths.
    pub links: Vec<LightpathCount>,
}

impl Usage {
    pub fn new(plan: &Plan) -> Self {
        let mut traffic = vec![Mbps(0); plan.lightpaths.len()];
        for (group, &route) in GroupId::all(plan.groups.len()).zip(&plan.working) {
            let volume = plan.volume(group);
            for lightpath in plan.lightpaths_of(route) {
                traffic[lightpath.index()] += volume;
            }
        }
        let (mut lightpaths, mut links) =
            (LightpathCount::default(), vec![LightpathCount::default(); plan.instance.links.len()]);
        for (id, lightpath) in LightpathId::all(traffic.len()).zip(&plan.lightpaths) {
            let (working, installed) = (traffic[id.index()].0 > 0, plan.is_installed(id));
            lightpaths.add(working, installed);
            lightpath.links.iter().for_each(|link| links[link.index()].add(working, installed));
        }
        Self { traffic, lightpaths, links }
    }

    fn is_working(&self, lightpath: LightpathId) -> bool {
        self.traffic[lightpath.index()].0 > 0
    }

    pub fn role(&self, lightpath: LightpathId) -> &'static str {
        if self.is_working(lightpath) { "working" } else { "spare" }
    }

    /// By node: the lightpaths that end there, each of which needs a transponder.
    pub fn transponders(&self, plan: &Plan) -> Vec<LightpathCount> {
        let mut nodes = vec![LightpathCount::default(); plan.instance.nodes.len()];
        for lightpath in LightpathId::all(plan.lightpaths.len()) {
            let ends = Leg::new(plan, lightpath).ends();
            ends.iter().for_each(|end| {
                nodes[end.index()].add(self.is_working(lightpath), plan.is_installed(lightpath))
            });
        }
        nodes
    }
}
