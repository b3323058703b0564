//! The *layout* of a plan: its lightpaths and working routes, without any backup route.

use std::sync::{Arc, OnceLock};

use super::grains::Grains;
use crate::engine::{Groups, OpticalNetwork, PlanState, Problem, Result};
use crate::network::{Events, Failure, Lightpath, Metres, NodeId};
use crate::plan::{GroupId, LightpathId};

#[derive(Clone)]
pub struct WorkingLayout<'a> {
    pub problem: &'a Problem<'a>,
    pub groups: &'a Groups,
    pub grains: Grains,
    pub network: OpticalNetwork,
    /// By group: its working route, in order from either terminal, and the longest that this may be.
    routes: Vec<Vec<LightpathId>>,
    pub longest: Vec<Metres>,
    /// By lightpath, up to the last that has had any.
    groups_on: Vec<Vec<GroupId>>,
    /// By node, once it has been asked for: see [`WorkingLayout::hops_to`].
    hops: Arc<[OnceLock<Vec<u16>>]>,
}

impl<'a> WorkingLayout<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        groups: &'a Groups,
        lightpaths: &[Lightpath],
        routes: Vec<Vec<LightpathId>>,
    ) -> Result<Self> {
        let mut layout = Self {
            problem,
            groups,
            grains: Grains::new(problem, groups),
            network: OpticalNetwork::new(problem),
            routes: vec![Vec::new(); groups.count()],
            longest: groups.ids().map(|group| groups.length_limit(problem, group, Failure::None)).collect(),
            groups_on: Vec::new(),
            hops: problem.instance.nodes.iter().map(|_| OnceLock::new()).collect(),
        };
        layout.network.light_all(problem, lightpaths)?;
        groups.ids().zip(routes).for_each(|(group, route)| _ = layout.set_route(group, route));
        Ok(layout)
    }

    #[inline]
    pub fn route(&self, group: GroupId) -> &[LightpathId] {
        &self.routes[group.index()]
    }

    #[inline]
    pub fn groups_on(&self, lightpath: LightpathId) -> &[GroupId] {
        self.groups_on.get(lightpath.index()).map_or(&[], Vec::as_slice)
    }

    /// By node: the fewest links from there to `target`.
    pub fn hops_to(&self, target: NodeId) -> &[u16] {
        let hops = || self.problem.topology.hops_from(target).into_iter().map(|hops| hops as u16).collect();
        self.hops[target.index()].get_or_init(hops)
    }

    /// Moves the group's reservation to `route`, and returns the route that had it.
    pub fn set_route(&mut self, group: GroupId, route: Vec<LightpathId>) -> Vec<LightpathId> {
        let volume = self.groups[group].volume;
        self.groups_on.resize(self.network.lightpaths().len(), Vec::new());
        for &lightpath in &self.routes[group.index()] {
            self.network.reserve(lightpath, -volume);
            self.groups_on[lightpath.index()].retain(|&other| other != group);
        }
        for &lightpath in &route {
            self.network.reserve(lightpath, volume);
            self.groups_on[lightpath.index()].push(group);
        }
        std::mem::replace(&mut self.routes[group.index()], route)
    }

    /// A state with this layout, in which the groups have no backup routes yet.
    pub fn to_state<'p>(&self, problem: &'p Problem<'p>, events: Events) -> Result<PlanState<'p>> {
        let mut lit = self.network.lit().to_vec();
        lit.sort_unstable();
        let mut state = PlanState::new(problem, self.groups.clone(), events);
        state.network.light_all(problem, lit.iter().map(|id| &self.network.lightpaths()[id.index()]))?;
        let renumber = |old| LightpathId::new(lit.partition_point(|other| other < old));
        for group in self.groups.ids().filter(|&group| !self.route(group).is_empty()) {
            state.add_working(group, &Vec::from_iter(self.route(group).iter().map(renumber)));
        }
        state.list_singles();
        Ok(state)
    }
}
