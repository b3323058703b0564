//! The state as moves see it.

use super::shortage::shortage;
use crate::engine::PlanState;
use crate::network::NodeId;
use crate::plan::{GroupId, LightpathId};
use crate::strategy::improvement::Layout;

impl Layout for PlanState<'_> {
    fn lightpaths(&self) -> &[LightpathId] {
        &self.network.lit()[self.problem.instance.installed.len()..]
    }

    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        self.network.ends(lightpath)
    }

    fn ending_at(&self, node: NodeId) -> Vec<LightpathId> {
        let lightpaths = self.network.arcs(node).iter().map(|arc| arc.lightpath);
        lightpaths.filter(|&lightpath| !self.problem.is_installed(lightpath)).collect()
    }

    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        self.problem.topology.neighbours(node).iter().map(|next| next.node).collect()
    }

    fn is_spare(&self, lightpath: LightpathId) -> bool {
        self.working_groups(lightpath).is_empty()
    }

    fn fill(&self, lightpath: LightpathId) -> f64 {
        1.0 - f64::from(self.network.unreserved()[lightpath.index()]) / f64::from(self.problem.capacity())
    }

    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool {
        shortage(self, end, Some(lightpath)).is_none()
    }

    fn group_count(&self) -> usize {
        self.groups().count()
    }

    fn share(&self, group: GroupId) -> f64 {
        f64::from(self.groups()[group].volume) / f64::from(self.problem.capacity())
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.own(group)
    }
}
