//! Beyond the paper, `short_routes`: routes are exchanged for shorter ones over the lightpaths that are lit.
//!
//! A search takes a long way round to spare a lightpath. Those that are lit later often open a shorter one. The exchange
//! lights nothing, and the new route takes room on no more lightpaths than the old.

use foldhash::HashMap;

use super::pool::UNPLANNED;
use super::scenario::{OpenScenario, listed_in};
use super::search::RouteSearch;
use super::search::query::Query;
use super::state::PlanState;
use crate::network::{EventId, Failure};
use crate::plan::{Move, RouteId};

/// Shortens each working route that is not pinned. No level-1 route may exist yet.
pub fn shorten_working(state: &mut PlanState<'_>, search: &mut RouteSearch) {
    for group in state.groups().ids() {
        if state.needs_working_route(group) {
            let before = state.set_working(group, RouteId::CUT_OFF);
            match search.find_shorter(Query::lit(state, group), state.route(before)) {
                Some(lightpaths) => state.add_working(group, &lightpaths),
                None => _ = state.set_working(group, before),
            }
        }
    }
}

/// Shortens each level-1 route but those of an earlier plan. No level-2 route may exist yet.
pub fn shorten_singles(state: &mut PlanState<'_>, scenario: &mut OpenScenario, search: &mut RouteSearch) {
    // A group takes the same route for many events, and mostly the same shorter one will do for them.
    let mut outcomes: HashMap<Move, RouteId> = HashMap::default();
    for event in state.events.planned().collect::<Vec<_>>() {
        open_as_planned(state, scenario, event);
        for place in 0..scenario.moves().len() {
            let taken = scenario.moves()[place];
            if state.earlier.as_ref().is_some_and(|earlier| earlier.has(taken.group)) {
                continue;
            }
            scenario.assign(state, place, UNPLANNED);
            let known = outcomes.get(&taken).map(|&known| scenario.finds.resolve(known));
            let known =
                known.filter(|&known| known == taken.route || scenario.fits(state, taken.group, known));
            scenario.assign(state, place, known.unwrap_or(taken.route));
            if known.is_none() {
                outcomes.insert(taken, take_shorter(state, scenario, search, place));
            }
        }
        scenario.pool_finds(state);
        scenario.moves().clone_into(&mut state.singles[event.index()]);
    }
}

/// Opens the level-1 scenario of `event`, with the routes that it has.
pub fn open_as_planned(state: &PlanState<'_>, scenario: &mut OpenScenario, event: EventId) {
    scenario.open(state, Failure::Single(event));
    let mut planned = listed_in(&state.singles[event.index()]);
    for place in 0..scenario.moves().len() {
        scenario.assign(state, place, planned(scenario.moves()[place].group).unwrap_or(UNPLANNED));
    }
}

/// Exchanges the level-1 route of the group at `place` for a shorter one, if there is one. Returns the route that it has.
pub fn take_shorter(
    state: &PlanState<'_>,
    scenario: &mut OpenScenario,
    search: &mut RouteSearch,
    place: usize,
) -> RouteId {
    let Move { group, route: before } = scenario.moves()[place];
    scenario.assign(state, place, UNPLANNED);
    let shorter = search.find_shorter(Query::lit(state, group).within(scenario), state.route(before));
    match shorter.filter(|lightpaths| state.treats_twins_alike(lightpaths)) {
        Some(lightpaths) => _ = scenario.assign_new(state, place, &lightpaths),
        None => scenario.assign(state, place, before),
    }
    scenario.moves()[place].route
}
