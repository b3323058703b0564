//! The state as moves see it.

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
        let state = self.state;
        let links = state.problem.topology.neighbours(end);
        // By link: what its failure costs the node, in room that is lost and in traffic that must move.
        let mut losses = vec![0i64; links.len()];
        let mut lose = |link: LinkId, amount: i64| {
            links
                .iter()
                .zip(&mut losses)
                .filter(|(next, _)| next.link == link)
                .for_each(|(_, loss)| *loss += amount)
        };
        let mut room = 0;
        for arc in state.optical.arcs[end.index()].iter().filter(|arc| arc.lightpath != lightpath) {
            let unreserved = i64::from(state.unreserved[arc.lightpath.index()]);
            room += unreserved;
            lose(state.optical.link_at(arc.lightpath, end), unreserved);
        }
        for &group in &state.groups_at[end.index()] {
            self.working_link(group, end)
                .into_iter()
                .for_each(|link| lose(link, state.traffic[group.index()].volume.into()));
        }
        losses.sort_unstable();
        losses.iter().rev().take(links.len().saturating_sub(1).min(2)).sum::<i64>() <= room
    }

    fn group_count(&self) -> usize {
        self.state.groups.len()
    }

    fn terminals(&self, group: GroupId) -> [NodeId; 2] {
        self.state.traffic[group.index()].terminals
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.routes.get(self.state.working[group.index()])
    }
}
