//! Plans the critical scenarios again that a change has upset, and remembers their old routes so that it can be undone.

use std::cmp::Reverse;

use super::critical::{CaseId, CriticalScenarios};
use super::stale::StaleCases;
use crate::engine::{Negotiator, PlanState, Result, SolveError, has_room, listed_in, margins};
use crate::network::{EventId, Failure, NodeId};
use crate::plan::{LightpathId, Move, RouteId};

/// The most level-1 scenarios that one change may rearrange for the sake of level 2.
const MOST_REARRANGED: usize = 8;

/// Why a change is given up.
pub enum Setback {
    /// A new lightpath or working route was not found.
    NoPath,
    /// The critical scenario could not be planned.
    Case(CaseId),
    /// Counting shows that a node lacks room for its own traffic in this failure.
    Shortage(Failure),
    /// The run must end.
    Error(SolveError),
}

impl From<SolveError> for Setback {
    fn from(error: SolveError) -> Self {
        Self::Error(error)
    }
}

/// A plan that is valid in all cases but the stale ones.
pub struct Replanner<'a> {
    pub state: PlanState<'a>,
    pub critical: CriticalScenarios,
    pub negotiator: Negotiator,
    pub stale: StaleCases,
    /// The routes that cases had before the present change, the oldest first.
    replaced: Vec<(CaseId, Vec<Move>)>,
    /// How often the present change has tried other level-1 routes.
    rearranged: usize,
}

impl<'a> Replanner<'a> {
    pub fn new(state: PlanState<'a>, critical: CriticalScenarios, negotiator: Negotiator) -> Self {
        Self {
            state,
            critical,
            negotiator,
            stale: StaleCases::default(),
            replaced: Vec::new(),
            rearranged: 0,
        }
    }

    /// Sets the routes of a case until the change is committed or rolled back.
    pub fn replace(&mut self, case: CaseId, moves: Vec<Move>) {
        self.replaced.push((case, std::mem::replace(self.critical.moves_mut(&mut self.state, case), moves)));
    }

    pub fn commit(&mut self) {
        self.replaced.drain(..).for_each(|(case, before)| self.critical.note_use(&self.state, case, &before));
    }

    pub fn roll_back(&mut self) {
        self.stale.clear();
        for (case, before) in self.replaced.drain(..).rev() {
            *self.critical.moves_mut(&mut self.state, case) = before;
        }
    }

    /// Plans all stale cases: the first `urgent` of the queue, then level 1, then level 2 with the lately needy ones first.
    /// `weakened` are the terminals that the change has taken room from.
    pub fn replan_all(&mut self, urgent: usize, weakened: &[NodeId]) -> Result<(), Setback> {
        let critical = &self.critical;
        self.stale.queue.make_contiguous()[urgent..]
            .sort_by_key(|&case| (!critical.is_single(case), Reverse(critical.kept_until(case))));
        self.rearranged = 0;
        while let Some(case) = self.stale.queue.pop_front() {
            self.replan(case, weakened)?;
        }
        Ok(())
    }

    /// Opens a case, with its old routes preferred.
    fn open(&mut self, case: CaseId) {
        self.negotiator.scenario.open(&self.state, self.critical.failure(case));
        self.negotiator.scenario.prefer(listed_in(self.critical.moves(&self.state, case)));
    }

    /// Plans one case if it is stale: on the lit lightpaths, else with other level-1 routes.
    fn replan(&mut self, case: CaseId, weakened: &[NodeId]) -> Result<(), Setback> {
        if !self.stale.has(case) {
            return Ok(());
        }
        let failure = self.critical.failure(case);
        if let Failure::Double(first, _) = failure {
            self.replan(CaseId::single(first), weakened)?;
        }
        self.open(case);
        if self.negotiator.settle(&self.state)?.is_some() {
            if let Failure::Double(first, _) = failure
                && self.rearrange_level_1(case, first)?
            {
                return self.replan(case, weakened);
            }
            return Err(Setback::Case(case));
        }
        self.stale.remove(case);
        self.negotiator.scenario.pool_finds(&mut self.state);
        let has_changed = self.negotiator.scenario.moves() != self.critical.moves(&self.state, case);
        if has_changed {
            self.replace(case, self.negotiator.scenario.moves().to_vec());
        }
        if let Failure::Single(event) = failure {
            self.stale.add(self.critical.after(event).iter().copied().filter(|_| has_changed));
            if self.state.events.is_paired(event) {
                self.find_new_cases_after(event, weakened);
            }
        }
        Ok(())
    }

    /// Plans a level-2 case as if both events happened at once. Its routes then also serve when `first` happens alone, and
    /// take the place of the level-1 routes that were in the way. Says whether that has worked.
    fn rearrange_level_1(&mut self, case: CaseId, first: EventId) -> Result<bool, Setback> {
        self.rearranged += 1;
        if self.rearranged > MOST_REARRANGED {
            return Ok(false);
        }
        let Self { state, critical, negotiator, .. } = self;
        negotiator.scenario.open_at_once(state, critical.failure(case));
        negotiator.scenario.prefer(listed_in(critical.moves(state, case)));
        if negotiator.settle(state)?.is_some() {
            return Ok(false);
        }
        negotiator.scenario.pool_finds(state);
        let moves = negotiator.scenario.moves().to_vec();
        // A group that the second event cuts off keeps its level-1 route, which `replan` checks again.
        let adopt = |old: &Move| {
            let new = Move::find(&moves, old.group).and_then(RouteId::if_routed);
            let is_allowed = |&new: &RouteId| new == old.route || state.treats_twins_alike(state.route(new));
            Move { route: new.filter(is_allowed).unwrap_or(old.route), ..*old }
        };
        let singles = state.singles[first.index()].iter().map(adopt).collect();
        self.replace(CaseId::single(first), singles);
        self.replace(case, moves);
        self.stale.add([CaseId::single(first)].into_iter().chain(self.critical.after(first).iter().copied()));
        Ok(true)
    }

    /// Level-1 routes stay where they are at a second failure, also those that pass through a node and use up the room
    /// that its own traffic then needs. Finds such scenarios after the level-1 case that is open, and makes them critical.
    fn find_new_cases_after(&mut self, first: EventId, weakened: &[NodeId]) {
        let Self { state, negotiator, .. } = self;
        let (now, network) = (&state.singles[first.index()], &state.network);
        let before =
            self.replaced.iter().find(|old| old.0 == CaseId::single(first)).map_or(now, |old| &old.1);
        let changed = now.iter().filter(|taken| Move::find(before, taken.group) != Some(taken.route));
        let passed =
            changed.flat_map(|taken| state.route(taken.route)).flat_map(|&lightpath| network.ends(lightpath));
        let mut nodes: Vec<NodeId> = passed.chain(weakened.iter().copied()).collect();
        nodes.sort_unstable();
        nodes.dedup();

        let mut suspects = Vec::new();
        for node in nodes {
            let residual = negotiator.scenario.residual();
            let taken = |lightpath: LightpathId| {
                network.unreserved()[lightpath.index()] - residual.room(lightpath).max(0)
            };
            let used: i64 = network.arcs(node).iter().map(|arc| i64::from(taken(arc.lightpath))).sum();
            if used > negotiator.negotiation.margins.at(node) {
                let tight = margins(state, node).filter(|&(second, margin)| used > margin && second != first);
                suspects.extend(tight.map(|(second, _)| (node, Failure::Double(first, second))));
            }
        }
        for (node, failure) in suspects {
            let scenario = &mut negotiator.scenario;
            scenario.open(state, failure);
            if !has_room(state, scenario, scenario.residual(), node, 1) {
                self.stale.add_first(self.critical.case_of(failure));
            }
        }
    }
}
