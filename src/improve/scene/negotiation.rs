//! Negotiated congestion within a scenario: a group takes the cheapest route even where others are in the way, and
//! those look again. Each quarrel makes its lightpath dearer, until one side goes round it.

use super::Scene;
use super::cells::{DOWN, Rider};
use super::detour::STEP;
use crate::improve::routes::UNPLANNED;
use crate::improve::state::State;
use crate::network::NodeId;
use crate::plan::{LightpathId, Move, RouteId};
use crate::solver::problem::Bandwidth;

/// Surcharges: for pushing another group off a lightpath, for each quarrel there, and for a level-1 route that passes
/// through a node which needs its room for itself.
const PUSH: u32 = 3 * STEP;
const QUARREL: u32 = 3 * STEP / 4;
const TIGHT: u32 = 3 * STEP;

/// A negotiation fails after this many turns, or with more groups than this left without a route.
const TURNS: u32 = 16;
const MOST_PUSHED: usize = 6;

impl Scene {
    /// Fits the group at `newcomer` in. Changes no route if it fails.
    pub(super) fn negotiate(&mut self, state: &State<'_>, newcomer: usize) -> bool {
        let traffic = state.traffic[self.moves[newcomer].group.index()];
        if !traffic.terminals.iter().all(|&node| self.node_has_room(state, node, traffic.volume)) {
            return false;
        }
        self.saved.clone_from(&self.moves);
        let mut pushed = vec![newcomer];
        for turn in 0..TURNS {
            let Some(&place) = pushed.last().filter(|_| pushed.len() <= MOST_PUSHED) else { break };
            if turn > 0 && self.recall(state, place) {
                pushed.pop();
                continue;
            }
            let Some(route) = self.contest(state, place) else { break };
            pushed.pop();
            self.set_route(state, place, route);
            for step in 0..self.routes.get(route).len() {
                let lightpath = self.routes.get(route)[step];
                while let Some(victim) = self.victim(state, lightpath, place) {
                    self.set_route(state, victim, UNPLANNED);
                    // Uneven steps keep two groups from pushing each other back and forth in time.
                    self.cells.cells[lightpath.index()].quarrels += QUARREL + turn % 5;
                    self.work += self.moves.len() as u64 / 2;
                    pushed.insert(0, victim);
                }
            }
        }
        if pushed.is_empty() {
            self.remember_changes(state)
        } else {
            self.take_changes_back(state)
        }
        pushed.is_empty()
    }

    fn remember_changes(&mut self, state: &State<'_>) {
        for (taken, _) in self.moves.iter().zip(&self.saved).filter(|(taken, saved)| taken != saved) {
            self.routes.remember(state.traffic[taken.group.index()].pair, taken.route);
        }
    }

    fn take_changes_back(&mut self, state: &State<'_>) {
        // All give their bandwidth back before any takes its own again, so that no sum exceeds a capacity.
        let changed: Vec<usize> =
            (0..self.moves.len()).filter(|&place| self.moves[place] != self.saved[place]).collect();
        changed.iter().for_each(|&place| self.set_route(state, place, UNPLANNED));
        changed.iter().for_each(|&place| self.set_route(state, place, self.saved[place].route));
    }

    /// Whether the lightpaths at `node` could at best carry its groups: in all, and those of at least `volume` by number.
    pub fn node_has_room(&self, state: &State<'_>, node: NodeId, volume: Bandwidth) -> bool {
        let (mut room, mut places) = (0i64, 0i64);
        for arc in state.optical.arcs[node.index()].iter().filter(|arc| !self.cells.is_down(arc.lightpath)) {
            let most =
                state.unreserved[arc.lightpath.index()] - self.cells.cells[arc.lightpath.index()].fixed;
            room += i64::from(most);
            places += i64::from(most / volume);
        }
        for &group in
            state.groups_at[node.index()].iter().filter(|&&group| Move::find(&self.moves, group).is_some())
        {
            let mut own = self.routes.get(state.working[group.index()]).iter();
            let keeps_own = own.any(|&own| !self.cells.is_down(own) && state.ends(own).contains(&node));
            if !keeps_own && !self.is_cut_off(state, group) {
                room -= i64::from(state.traffic[group.index()].volume);
                places -= i64::from(state.traffic[group.index()].volume >= volume);
            }
        }
        room >= 0 && places >= 0
    }

    /// The cheapest route for the group at `place`, with a surcharge where others would have to make way.
    fn contest(&mut self, state: &State<'_>, place: usize) -> Option<RouteId> {
        let (group, is_level_1) = (self.moves[place].group, self.is_level_1);
        let (traffic, rider) = (&state.traffic[group.index()], Rider::of(state, group));
        let (cells, routes) = (&self.cells.cells[..], &self.routes);
        let found = self.detour.search(
            state,
            traffic.terminals,
            is_level_1,
            #[inline(always)]
            |arc| {
                let (cell, unreserved) =
                    (cells[arc.lightpath.index()], state.unreserved[arc.lightpath.index()]);
                if rider.owns(routes, arc.lightpath) && cell.taken != DOWN {
                    return Some(STEP / 4);
                }
                let tight = if is_level_1 && state.is_too_tight(arc.node, traffic) { TIGHT } else { 0 };
                let push = if unreserved - cell.taken < rider.volume { PUSH } else { 0 };
                ((cell.taken != DOWN) & (unreserved - cell.fixed >= rider.volume))
                    .then_some(STEP + cell.quarrels + tight + push)
            },
        );
        (found && (!is_level_1 || state.is_even(&self.detour.found)))
            .then(|| self.routes.add(&self.detour.found))
    }

    /// If `lightpath` is overloaded, the group to push off it: the smallest that ends the overload, else the largest.
    fn victim(&self, state: &State<'_>, lightpath: LightpathId, but: usize) -> Option<usize> {
        let overload = Some(-self.cells.room(state, lightpath)).filter(|&overload| overload > 0)?;
        let borrows = |&place: &usize| {
            let Move { group, route } = self.moves[place];
            place != but
                && self.routes.get(route).contains(&lightpath)
                && !Rider::of(state, group).owns(&self.routes, lightpath)
        };
        (0..self.moves.len()).filter(borrows).min_by_key(|&place| {
            let volume = state.traffic[self.moves[place].group.index()].volume;
            if volume >= overload { (0, volume) } else { (1, -volume) }
        })
    }
}
