//! The state in which a construction starts: with what is installed, and what an earlier plan needs of it.

use rayon::prelude::*;

use super::earlier::EarlierRoutes;
use super::error::Result;
use super::groups::Groups;
use super::problem::{Bandwidth, Problem};
use super::scenario::OpenScenario;
use super::state::PlanState;
use crate::network::{EventId, Events, Failure, LightpathId};

/// The installed lightpaths are lit, the pinned groups work on them, and the precedent's routes are pooled.
pub fn starting_state<'a>(problem: &'a Problem<'a>, groups: Groups, events: Events) -> Result<PlanState<'a>> {
    let mut state = PlanState::new(problem, groups.clone(), events);
    state.network.light_all(problem, &problem.instance.installed)?;
    for group in groups.ids() {
        groups.pinned_route(problem.instance, group).iter().for_each(|route| state.add_working(group, route));
    }
    state.earlier =
        problem.precedent.map(|precedent| EarlierRoutes::new(precedent, &groups, &mut state.pool));
    Ok(state)
}

/// By installed lightpath: the most that the earlier backup routes borrow on it in any scenario. While it is held, new
/// working routes cannot take it, and so leave those routes as they are.
pub struct HeldRoom(Vec<Bandwidth>);

impl HeldRoom {
    /// Reserves that room in a starting state.
    pub fn hold(state: &mut PlanState<'_>) -> Self {
        let is_needed =
            state.earlier.is_some() && state.groups().traffic().iter().any(|traffic| !traffic.is_pinned);
        let held = Self(if is_needed { most_borrowed(state) } else { Vec::new() });
        held.reserve(state, 1);
        held
    }

    pub fn release(self, state: &mut PlanState<'_>) {
        self.reserve(state, -1);
    }

    fn reserve(&self, state: &mut PlanState<'_>, sign: Bandwidth) {
        for (lightpath, &volume) in LightpathId::all(self.0.len()).zip(&self.0) {
            state.network.reserve(lightpath, sign * volume);
        }
    }
}

/// Opens every scenario, in which the pinned groups then have their earlier routes.
fn most_borrowed(state: &mut PlanState<'_>) -> Vec<Bandwidth> {
    let (mut scenario, mut least) = (OpenScenario::default(), state.network.unreserved().to_vec());
    state.list_singles();
    for event in state.events.planned() {
        scenario.open(state, Failure::Single(event));
        scenario.residual().note_least(&mut least);
        scenario.moves().clone_into(&mut state.singles[event.index()]);
    }
    let paired: Vec<EventId> = state.events.paired().collect();
    let open_row = |(mut scenario, mut least): (OpenScenario, Vec<Bandwidth>), &second: &EventId| {
        for &first in paired.iter().filter(|&&first| first != second) {
            scenario.open(state, Failure::Double(first, second));
            scenario.residual().note_least(&mut least);
        }
        (scenario, least)
    };
    let by_thread = paired.par_iter().fold(|| (OpenScenario::default(), least.clone()), open_row);
    let lower = |one: Vec<Bandwidth>, other: Vec<Bandwidth>| {
        one.into_iter().zip(other).map(|(a, b)| a.min(b)).collect()
    };
    let least = by_thread.map(|(_, least)| least).reduce(|| least.clone(), lower);
    state.singles.iter_mut().for_each(Vec::clear);
    state.network.unreserved().iter().zip(least).map(|(unreserved, least)| unreserved - least).collect()
}
