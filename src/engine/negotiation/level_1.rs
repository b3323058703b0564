//! Level-1 routes that leave room for a second failure.
//!
//! A level-1 route stays where it is at a second failure that misses it, and may then be in the way. So the routes for one
//! first event are tried against second events. Where one is blocked, the lightpaths on which level-1 routes are in its way
//! get dearer, and one such route looks again. Nothing is lit, and first events are independent of each other.

use rayon::prelude::*;

use super::Negotiator;
use super::terminals::margins;
use crate::engine::error::{Result, SolveError};
use crate::engine::level_2::worker::Hints;
use crate::engine::observer::Observer;
use crate::engine::planner::Planner;
use crate::engine::pool::UNPLANNED;
use crate::engine::scenario::listed_in;
use crate::engine::state::PlanState;
use crate::network::{EventId, Failure, NodeId};
use crate::plan::{LightpathId, Move};

/// How often level-1 routes are changed for the sake of one second event, and of all.
const CHANGES_FOR_ONE: usize = 4;
const CHANGES_FOR_ALL: usize = 60;
/// A change may block a second event that has been tried already. So those that took a search are tried again, in up to
/// so many passes.
const PASSES: usize = 3;

/// Changes the state's level-1 routes so that fewer level-2 scenarios are blocked, and finds those that are missing as far
/// as the lit lightpaths allow. `coordinator` must have surveyed the state. Gives the work.
///
/// For each first event, `tries_all` says whether to try all second events. Otherwise only the suspected ones are tried: those
/// at nodes where counting shows that level-1 routes may be in the way.
pub fn rearrange_level_1(
    state: &mut PlanState<'_>,
    coordinator: &mut Negotiator,
    (tries_all, hints): (&(dyn Fn() -> bool + Sync), Hints<'_>),
    observer: &dyn Observer,
) -> Result<u64> {
    coordinator.scenario.pool_finds(state);
    let (events, threads) = (Vec::from_iter(state.events.planned()), state.problem.threads());
    let all: Vec<EventId> = state.events.paired().collect();
    let workers = (0..threads).map(|_| coordinator.for_worker(state.problem)).collect::<Result<Vec<_>>>()?;
    let shared = &*state;
    let work = |(thread, negotiator)| {
        let mut planner = FirstEvent {
            state: shared,
            hints,
            negotiator,
            moves: Vec::new(),
            changed_for: Vec::new(),
            given_up: Vec::new(),
            searched: Vec::new(),
        };
        let plan = |&event: &EventId| match observer.interrupted() {
            true => Err(SolveError::Interrupted),
            false => planner
                .plan(event, if tries_all() { &all } else { &[] })
                .map(|()| (event, planner.moves.clone())),
        };
        let planned = events.iter().skip(thread).step_by(threads).map(plan).collect::<Result<Vec<_>>>()?;
        Ok((planned, planner.negotiator))
    };
    let results: Vec<_> = workers.into_par_iter().enumerate().map(work).collect::<Result<_>>()?;
    let mut work = 0;
    for (planned, mut negotiator) in results {
        negotiator.scenario.pool_finds(state);
        work += negotiator.work();
        for (event, mut moves) in planned {
            negotiator.scenario.finds.resolve_all(&mut moves);
            state.singles[event.index()] = moves;
        }
    }
    Ok(work)
}

/// One thread's work on one first event after the other.
struct FirstEvent<'s, 'a> {
    state: &'s PlanState<'a>,
    hints: Hints<'s>,
    negotiator: Negotiator,
    /// The level-1 routes so far.
    moves: Vec<Move>,
    /// The second events for which they have changed, once for each change, and those that are left blocked.
    changed_for: Vec<EventId>,
    given_up: Vec<EventId>,
    /// Those in which some group has had to search for a route.
    searched: Vec<EventId>,
}

impl FirstEvent<'_, '_> {
    /// Tries the suspected second events, and then `all`.
    fn plan(&mut self, first: EventId, all: &[EventId]) -> Result<()> {
        self.state.singles[first.index()].clone_into(&mut self.moves);
        self.negotiator.negotiation.forget_discouragement(self.state);
        if !self.route_first(first)? || self.moves.is_empty() || !self.state.events.is_paired(first) {
            return Ok(());
        }
        self.changed_for.clear();
        self.given_up = vec![first];
        self.searched.clear();
        for pass in 0..PASSES {
            while self.suspects(first).and_then(|seconds| self.unblock(first, &seconds))? {}
            self.searched.sort_unstable();
            self.searched.dedup();
            let again = self.searched.clone();
            if !self.unblock(first, if pass == 0 { all } else { &again })? {
                break;
            }
        }
        Ok(())
    }

    /// Changes level-1 routes for each of `seconds` that is blocked, within the limits. Says whether it has changed any.
    fn unblock(&mut self, first: EventId, seconds: &[EventId]) -> Result<bool> {
        let changes = self.changed_for.len();
        for &second in seconds {
            while self.changed_for.len() < CHANGES_FOR_ALL
                && !self.given_up.contains(&second)
                && let Some(blocked) = self.route_second([first, second], false)?
            {
                let tries = self.changed_for.iter().filter(|&&other| other == second).count();
                if tries < CHANGES_FOR_ONE && self.make_way([first, second], blocked)? {
                    self.changed_for.push(second);
                } else {
                    self.given_up.push(second);
                }
            }
        }
        Ok(self.changed_for.len() > changes)
    }

    /// Gives level-1 routes to the groups that have none, and says whether all have got one.
    fn route_first(&mut self, first: EventId) -> Result<bool> {
        self.negotiator.scenario.open(self.state, Failure::Single(first));
        self.negotiator.scenario.prefer(listed_in(&self.moves));
        let blocked = self.negotiator.settle(self.state)?;
        self.negotiator.scenario.moves().clone_into(&mut self.moves);
        Ok(blocked.is_none())
    }

    /// The place of a group that is blocked after the second event. With `at_once`, the level-1 routes are free to move.
    fn route_second(&mut self, events: [EventId; 2], at_once: bool) -> Result<Option<usize>> {
        self.negotiator.scenario.open_after(self.state, events, &self.moves, at_once);
        (self.hints)(&mut self.negotiator.scenario);
        let blocked = self.negotiator.settle(self.state)?;
        self.searched.extend(self.negotiator.negotiation.has_negotiated().then_some(events[1]));
        Ok(blocked)
    }

    /// The second events at nodes where the level-1 routes use more than the margin, and those that were blocked.
    fn suspects(&mut self, first: EventId) -> Result<Vec<EventId>> {
        self.route_first(first)?;
        let (state, Negotiator { scenario, negotiation, .. }) = (self.state, &mut self.negotiator);
        negotiation.margins.note_use(state, scenario);
        let at = |(node, used)| margins(state, node).filter(move |&(_, margin)| used > margin);
        let tight = negotiation.margins.overused().flat_map(at).map(|(second, _)| second);
        let mut seconds: Vec<EventId> = tight.chain(self.changed_for.iter().copied()).collect();
        seconds.sort_unstable();
        seconds.dedup();
        Ok(seconds)
    }

    /// For the group at `place` of the open scenario: the smaller of the two sets of nodes that it can reach from its terminals.
    fn bottleneck(&self, place: usize) -> Vec<NodeId> {
        let (state, scenario) = (self.state, &self.negotiator.scenario);
        let group = scenario.moves()[place].group;
        let (terminals, claim) = (state.groups()[group].terminals, state.claim(group));
        let mut is_reached = vec![false; state.problem.instance.nodes.len()];
        terminals.iter().for_each(|end| is_reached[end.index()] = true);
        let (mut sides, mut turn) = (terminals.map(|end| vec![end]), 0);
        while let Some(&node) = sides[turn % 2].get(turn / 2) {
            for arc in state.network.arcs(node) {
                if scenario.residual().fits(claim, &[arc.lightpath]) && !is_reached[arc.node.index()] {
                    is_reached[arc.node.index()] = true;
                    sides[turn % 2].push(arc.node);
                }
            }
            turn += 1;
        }
        std::mem::take(&mut sides[turn % 2])
    }

    /// The level-1 routes that stay in the open scenario and use room out of `nodes`: their places, and those lightpaths.
    fn in_the_way(&self, nodes: &[NodeId]) -> Vec<(usize, Vec<LightpathId>)> {
        let (state, scenario) = (self.state, &self.negotiator.scenario);
        let leaves = |&lightpath: &LightpathId| {
            let [one, other] = state.network.ends(lightpath).map(|end| nodes.contains(&end));
            one != other
        };
        let leaving = |(place, &Move { group, route }): (usize, &Move)| {
            let route =
                Some(scenario.route(state, route)).filter(|route| !scenario.residual().is_broken(route))?;
            Some((place, Vec::from_iter(state.claim(group).borrowed(route).filter(leaves))))
        };
        let mut routes: Vec<_> = self.moves.iter().enumerate().filter_map(leaving).collect();
        // A route that crosses just once mostly has to.
        let least = if routes.iter().any(|(_, leaving)| leaving.len() > 1) { 2 } else { 1 };
        routes.retain(|(_, leaving)| leaving.len() >= least);
        routes
    }

    /// Lets one level-1 route look again that is in the way of the `blocked` group, if that can help. They take turns.
    fn make_way(&mut self, events: [EventId; 2], blocked: usize) -> Result<bool> {
        let in_the_way = self.in_the_way(&self.bottleneck(blocked));
        if in_the_way.is_empty() || self.route_second(events, true)?.is_some() {
            return Ok(false);
        }
        let leaving = in_the_way.iter().flat_map(|(_, leaving)| leaving);
        leaving.for_each(|&lightpath| self.negotiator.negotiation.discourage(lightpath));
        let before = self.moves.clone();
        self.moves[in_the_way[self.changed_for.len() % in_the_way.len()].0].route = UNPLANNED;
        let is_routed = self.route_first(events[0])?;
        if !is_routed {
            self.moves = before;
        }
        Ok(is_routed)
    }
}
