//! What a search is asked for.

use crate::engine::groups::ANY_LENGTH;
use crate::engine::problem::Bandwidth;
use crate::engine::scenario::OpenScenario;
use crate::engine::state::PlanState;
use crate::network::{Failure, LinkId, Metres, NodeId};
use crate::plan::{GroupId, LightpathId};

/// For [`Query::most_new`]: as many as it takes.
pub const UNLIMITED: usize = usize::MAX;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub state: &'a PlanState<'a>,
    /// The group that is named if the wavelengths run out.
    pub group: Option<GroupId>,
    /// The source and the target.
    pub terminals: [NodeId; 2],
    pub volume: Bandwidth,
    /// With no failure, the route must meet no node twice.
    pub failure: Failure,
    /// By lightpath, in this scenario.
    pub room: &'a [Bandwidth],
    /// The group's working lightpaths, on which it needs no room.
    pub own: &'a [LightpathId],
    /// Each time that a link is named here, it costs gamma more. These are the paper's χ.
    pub shunned: &'a [LinkId],
    pub may_use_lit: bool,
    /// The longest that the route may be.
    pub longest: Metres,
    /// The most lightpaths that may be lit for the route.
    pub most_new: usize,
}

impl<'a> Query<'a> {
    /// For one new lightpath.
    pub fn lightpath(state: &'a PlanState<'a>, ends: [NodeId; 2]) -> Self {
        Self {
            state,
            group: None,
            terminals: ends,
            volume: 1,
            failure: Failure::None,
            room: state.network.unreserved(),
            own: &[],
            shunned: &[],
            may_use_lit: false,
            longest: ANY_LENGTH,
            most_new: 1,
        }
    }

    /// For a working route over lit lightpaths, whatever its length.
    pub fn lit(state: &'a PlanState<'a>, group: GroupId) -> Self {
        let traffic = state.groups()[group];
        let lightpath = Self::lightpath(state, traffic.terminals);
        Self {
            group: Some(group),
            volume: traffic.volume,
            may_use_lit: true,
            most_new: 0,
            own: state.own(group),
            ..lightpath
        }
    }

    /// The same in a failure scenario.
    pub fn within(self, scenario: &'a OpenScenario) -> Self {
        Self { failure: scenario.failure(), room: scenario.residual().rooms(), ..self }
    }

    /// For the working route of a group that has none.
    pub fn working(state: &'a PlanState<'a>, group: GroupId) -> Self {
        let longest = state.groups().length_limit(state.problem, group, Failure::None);
        Self { longest, most_new: UNLIMITED, own: &[], ..Self::lit(state, group) }
    }

    /// For the route of the group at `place` in a failure scenario.
    pub fn backup(state: &'a PlanState<'a>, scenario: &'a OpenScenario, place: usize) -> Self {
        let group = scenario.moves()[place].group;
        let longest = scenario.length_limit(state, group);
        Self { longest, most_new: UNLIMITED, ..Self::lit(state, group).within(scenario) }
    }

    /// What the route is for, by the user's names.
    pub fn subject(&self) -> String {
        let (groups, instance) = (self.state.groups(), self.state.problem.instance);
        self.group.map_or("a lightpath".into(), |group| groups.describe(instance, group))
    }
}
