//! The layout as moves see it, in either stage.

use super::shortage::shortage;
use crate::engine::{Groups, OpticalNetwork, PlanState, Problem};
use crate::network::{Mbps, Metres, Neighbour, NodeId};
use crate::plan::{GroupId, LightpathId};
use crate::strategy::improvement::{Layout, Proposal, Random, Stage};

/// What each stage keeps in its own way. The methods are those of [`Layout`].
pub trait StageLayout {
    fn parts(&self) -> (&Problem<'_>, &OpticalNetwork, &Groups);
    fn stage(&self) -> Stage;
    fn groups_on(&self, lightpath: LightpathId) -> &[GroupId];
    fn working_route(&self, group: GroupId) -> &[LightpathId];
    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool;
    fn needy_node(&self, random: &mut Random) -> Option<NodeId>;
}

impl StageLayout for PlanState<'_> {
    fn parts(&self) -> (&Problem<'_>, &OpticalNetwork, &Groups) {
        (self.problem, &self.network, self.groups())
    }

    fn stage(&self) -> Stage {
        Stage::LocalSearch
    }

    fn groups_on(&self, lightpath: LightpathId) -> &[GroupId] {
        self.working_groups(lightpath)
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.own(group)
    }

    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool {
        self.working_groups(lightpath).is_empty() && shortage(self, end, Some(lightpath)).is_none()
    }

    fn needy_node(&self, _: &mut Random) -> Option<NodeId> {
        None
    }
}

pub struct LayoutView<'v> {
    problem: &'v Problem<'v>,
    network: &'v OpticalNetwork,
    groups: &'v Groups,
    source: &'v dyn StageLayout,
}

impl<'v> LayoutView<'v> {
    pub fn new(source: &'v dyn StageLayout) -> Self {
        let (problem, network, groups) = source.parts();
        Self { problem, network, groups, source }
    }

    /// Whether the proposal changes something, leaves alone what is installed, pinned or cut off, and keeps within the reach.
    pub fn allows(&self, Proposal { close, open, reroute }: &Proposal) -> bool {
        let may_move =
            |&group: &GroupId| !self.groups[group].is_pinned && !self.working_route(group).is_empty();
        close.len() + open.len() + reroute.len() > 0
            && !close.iter().any(|&lightpath| self.problem.is_installed(lightpath))
            && reroute.iter().all(may_move)
            && open.iter().all(|&ends| self.distance(ends).is_some())
    }
}

impl Layout for LayoutView<'_> {
    fn stage(&self) -> Stage {
        self.source.stage()
    }

    fn lightpaths(&self) -> &[LightpathId] {
        &self.network.lit()[self.problem.instance.installed.len()..]
    }

    fn is_lit(&self, lightpath: LightpathId) -> bool {
        let nodes = self.network.nodes().get(lightpath.index());
        nodes.is_some_and(|nodes| self.network.arcs(nodes[0]).iter().any(|arc| arc.lightpath == lightpath))
    }

    fn nodes(&self, lightpath: LightpathId) -> &[NodeId] {
        &self.network.nodes()[lightpath.index()]
    }

    fn unreserved(&self, lightpath: LightpathId) -> Mbps {
        Mbps(self.network.unreserved()[lightpath.index()] as u64)
    }

    fn groups_on(&self, lightpath: LightpathId) -> &[GroupId] {
        self.source.groups_on(lightpath)
    }

    fn is_surplus(&self, lightpath: LightpathId, end: NodeId) -> bool {
        self.source.is_surplus(lightpath, end)
    }

    fn degree(&self, node: NodeId) -> usize {
        self.network.arcs(node).len()
    }

    fn lightpath_at(&self, node: NodeId, place: usize) -> LightpathId {
        self.network.arcs(node)[place].lightpath
    }

    fn neighbours(&self, node: NodeId) -> &[Neighbour] {
        self.problem.topology.neighbours(node)
    }

    fn is_terminal(&self, node: NodeId) -> bool {
        self.groups.is_terminal(node)
    }

    fn distance(&self, [one, other]: [NodeId; 2]) -> Option<Metres> {
        let distance = self.problem.shortest_paths.to(other)[one.index()];
        (one != other && distance <= self.problem.instance.reach).then_some(distance)
    }

    fn needy_node(&self, random: &mut Random) -> Option<NodeId> {
        self.source.needy_node(random)
    }

    fn group_count(&self) -> usize {
        self.groups.count()
    }

    fn terminals(&self, group: GroupId) -> [NodeId; 2] {
        self.groups[group].terminals
    }

    fn volume(&self, group: GroupId) -> Mbps {
        Mbps(self.groups[group].volume as u64)
    }

    fn working_route(&self, group: GroupId) -> &[LightpathId] {
        self.source.working_route(group)
    }
}
