//! The state as moves see it.

use super::ends::shortage;
use super::routes::Routes;
use super::state::State;
use crate::network::{LinkId, NodeId};
use crate::plan::{GroupId, LightpathId};
use crate::strategy::improvement::Layout;

pub struct View<'v> {
    pub state: &'v State<'v>,
    pub routes: &'v Routes,
}

impl View<'_> {
    /// The link by which the working route of a group leaves `terminal`.
    pub fn working_link(&self, group: GroupId, terminal: NodeId) -> Option<LinkId> {
        let last =
            self.working_route(group).iter().find(|&&lightpath| self.ends(lightpath).contains(&terminal))?;
        Some(self.state.optical.link_at(*last, terminal))
    }
}

impl Layout for View<'_> {
    fn lightpaths(&self) -> &[LightpathId] {
        &self.state.lit
    }

    fn ends(&self, lightpath: LightpathId) -> [NodeId; 2] {
        self.state.ends(lightpath)
    }

    fn ending_at(&self, node: NodeId) -> Vec<LightpathId> {
        self.state.optical.arcs[node.index()].iter().map(|arc| arc.lightpath).collect()
    }

    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        self.state.problem.topology.neighbours(node).iter().map(|next| next.node).collect()
    }

    fn riders(&self, lightpath: LightpathId) -> &[GroupId] {
        &self.state.records[lightpath.index()].riders
    }

    fn fill(&self, lightpath: LightpathId) -> f64 {
        1.0 - f64::from(self.state.unreserved[lightpath.index()]) / f64::from(self.state.problem.capacity())
    }

    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool {
        shortage(self.state, end, Some(lightpath)).is_none()
    }

    fn group_count(&self) -> usize {
        self.state.groups.len()
    }

    fn share(&self, group: GroupId) -> f64 {
        f64::from(self.state.traffic[group.index()].volume) / f64::from(self.state.problem.capacity())
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.routes.get(self.state.working[group.index()])
    }
}
