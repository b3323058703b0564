//! Beyond the paper, `short_routes`: routes are exchanged for shorter ones over the lightpaths that are lit.
//!
//! A search takes a long way round to spare a lightpath. Those that are lit later often open a shorter one. The exchange
//! lights nothing, and the new route takes room on no more lightpaths than the old.

use foldhash::HashMap;
use rayon::prelude::*;

use super::per_thread::PerThread;
use super::pool::UNPLANNED;
use super::scenario::{OpenScenario, listed_in};
use super::search::query::Query;
use super::search::shortest::ShorterSearch;
use super::state::PlanState;
use crate::network::{EventId, Failure};
use crate::plan::{GroupId, LightpathId, Move, RouteId};

/// The fewest groups or events that are worth a task.
const TASK: usize = 32;

/// Shortens each working route that is not pinned. No level-1 route may exist yet.
pub fn shorten_working(state: &mut PlanState<'_>, search: &mut ShorterSearch) {
    // Exchanges give few others a chance that they did not have, so all threads first find the groups that have one.
    let searches = PerThread::<ShorterSearch>::default();
    let can_be_shorter = |&group: &GroupId| {
        state.needs_working_route(group)
            && searches.with(|search| search.find(Query::lit(state, group), state.own(group)).is_some())
    };
    let groups = (0..state.groups().count()).into_par_iter().with_min_len(TASK).map(GroupId::new);
    for group in groups.filter(can_be_shorter).collect::<Vec<_>>() {
        if let Some(lightpaths) = search.find(Query::lit(state, group), state.own(group)) {
            // Those that it leaves have room for others again.
            let left: Vec<_> =
                state.own(group).iter().copied().filter(|own| !lightpaths.contains(own)).collect();
            left.into_iter().for_each(|lightpath| state.network.show(lightpath));
            state.add_working(group, &lightpaths);
        }
    }
    searches.into_all().for_each(|other| search.count_in(&other));
}

/// Shortens each level-1 route but those of an earlier plan. No level-2 route may exist yet.
///
/// A group takes the same route for many events. The first of them searches a shorter one, and all take that where it fits.
pub fn shorten_singles(state: &mut PlanState<'_>, search: &mut ShorterSearch) {
    let (events, mut first_events): (Vec<EventId>, _) =
        (state.events.planned().collect(), HashMap::default());
    for &event in &events {
        state.singles[event.index()].iter().for_each(|&taken| _ = first_events.entry(taken).or_insert(event));
    }
    let memory = PerThread::<(OpenScenario, ShorterSearch)>::default();
    let search_in = |&event: &EventId| {
        let is_due = |taken: Move| {
            first_events[&taken] == event
                && !state.earlier.as_ref().is_some_and(|earlier| earlier.has(taken.group))
        };
        memory.with(|(scenario, search)| shorter_routes(state, scenario, search, event, is_due))
    };
    let found: Vec<_> =
        events.par_iter().with_min_len(TASK).with_max_len(TASK).flat_map_iter(search_in).collect();
    let pool = |(taken, lightpaths): (Move, Vec<LightpathId>)| {
        (taken, state.pool.add(state.groups()[taken.group].pair, &lightpaths))
    };
    let shorter: HashMap<Move, RouteId> = found.into_iter().map(pool).collect();
    state.update_index();

    let exchange_in =
        |&event: &EventId| memory.with(|(scenario, _)| exchange(state, scenario, event, &shorter));
    let exchanged: Vec<Vec<Move>> = events.par_iter().with_min_len(TASK).map(exchange_in).collect();
    events.iter().zip(exchanged).for_each(|(event, moves)| state.singles[event.index()] = moves);
    memory.into_all().for_each(|(_, other)| search.count_in(&other));
}

/// The shorter routes that the moves for `event` which are due could take.
fn shorter_routes(
    state: &PlanState<'_>,
    scenario: &mut OpenScenario,
    search: &mut ShorterSearch,
    event: EventId,
    is_due: impl Fn(Move) -> bool,
) -> Vec<(Move, Vec<LightpathId>)> {
    open_as_planned(state, scenario, event);
    let mut found = Vec::new();
    for (place, &taken) in
        state.singles[event.index()].iter().enumerate().filter(|(_, taken)| is_due(**taken))
    {
        let route = take_shorter(state, scenario, search, place);
        found.extend((route != taken.route).then(|| (taken, scenario.route(state, route).to_vec())));
    }
    found
}

/// The moves for `event`, with the `shorter` routes where those fit.
fn exchange(
    state: &PlanState<'_>,
    scenario: &mut OpenScenario,
    event: EventId,
    shorter: &HashMap<Move, RouteId>,
) -> Vec<Move> {
    open_as_planned(state, scenario, event);
    for (place, taken) in state.singles[event.index()].iter().enumerate() {
        if let Some(&route) = shorter.get(taken) {
            scenario.assign(state, place, UNPLANNED);
            scenario.assign(
                state,
                place,
                if scenario.fits(state, taken.group, route) { route } else { taken.route },
            );
        }
    }
    scenario.moves().to_vec()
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
    search: &mut ShorterSearch,
    place: usize,
) -> RouteId {
    let Move { group, route: before } = scenario.moves()[place];
    scenario.assign(state, place, UNPLANNED);
    let shorter = search.find(Query::lit(state, group).within(scenario), state.route(before));
    match shorter.filter(|lightpaths| state.treats_twins_alike(lightpaths)) {
        Some(lightpaths) => _ = scenario.assign_new(state, place, &lightpaths),
        None => scenario.assign(state, place, before),
    }
    scenario.moves()[place].route
}
