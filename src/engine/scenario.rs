//! One failure scenario while it is planned: who must move, and what room is left.

use std::cell::RefCell;

use super::groups::ANY_LENGTH;
use super::pool::{Finds, UNPLANNED};
use super::prefetch::prefetch;
use super::problem::Bandwidth;
use super::residual::Residual;
use super::state::PlanState;
use crate::network::{EventId, Failure, Metres};
use crate::plan::{GroupId, LightpathId, Move, RouteId};

/// The scenario that a thread has open. It is used again for the next one.
///
/// The groups that must move are known by their *places* in [`OpenScenario::moves`]. Each is `UNPLANNED`, or has a route
/// whose bandwidth is taken.
#[derive(Default)]
// So that no two threads write to the same cache line.
#[repr(align(128))]
pub struct OpenScenario {
    failure: Failure,
    sets_level_1: bool,
    residual: Residual,
    moves: Vec<Move>,
    /// By place: the route that the group tries in [`OpenScenario::take_preferred`].
    preferred: Vec<RouteId>,
    /// The limits on length that have been worked out for this scenario, since each takes a shortest path.
    length_limits: RefCell<Vec<(GroupId, Metres)>>,
    /// This thread's new routes, from this scenario and earlier ones.
    pub finds: Finds,
}

/// Looks groups up in a sorted list. They must be asked for in order.
pub fn listed_in(mut moves: &[Move]) -> impl FnMut(GroupId) -> Option<RouteId> {
    move |group| {
        while moves.first().is_some_and(|taken| taken.group < group) {
            moves = &moves[1..];
        }
        moves.first().filter(|taken| taken.group == group).map(|taken| taken.route)
    }
}

impl OpenScenario {
    /// Starts a scenario, in which no group that must move has a route yet, unless it keeps that of an earlier plan. One
    /// that leaves its working route prefers its *usual* route: the one that it takes when the last event happens alone.
    pub fn open(&mut self, state: &PlanState<'_>, failure: Failure) {
        self.open_with(state, failure, None, false);
    }

    /// Starts a level-2 scenario as if both events happened at once. The groups that moved for the first one are then free
    /// to move again, and their routes may become their level-1 routes.
    pub fn open_at_once(&mut self, state: &PlanState<'_>, failure: Failure) {
        self.open_with(state, failure, None, true);
    }

    /// Either of the above, with other level-1 routes for the first event than the state has.
    pub fn open_after(
        &mut self,
        state: &PlanState<'_>,
        events: [EventId; 2],
        level_1: &[Move],
        at_once: bool,
    ) {
        self.open_with(state, Failure::Double(events[0], events[1]), Some(level_1), at_once);
    }

    #[inline(always)]
    fn open_with(
        &mut self,
        state: &PlanState<'_>,
        failure: Failure,
        level_1: Option<&[Move]>,
        at_once: bool,
    ) {
        self.failure = failure;
        self.sets_level_1 = at_once || matches!(failure, Failure::Single(_));
        self.residual.reset(&state.network);
        state.events.down(failure).for_each(|link| self.residual.fail(state.network.through(link)));
        self.moves.clear();
        self.length_limits.get_mut().clear();
        match failure {
            Failure::None => {}
            Failure::Single(event) => self.moves.extend_from_slice(&state.singles[event.index()]),
            Failure::Double(first, second) => {
                self.list_double(state, level_1.unwrap_or(&state.singles[first.index()]), second);
            }
        }
        self.preferred.clear();
        self.preferred
            .extend(self.moves.iter_mut().map(|taken| std::mem::replace(&mut taken.route, UNPLANNED)));
        if let Some(earlier) = &state.earlier {
            let route_of = earlier.in_failure(failure);
            for place in 0..self.moves.len() {
                self.take_if_it_fits(state, place, route_of(self.moves[place].group).unwrap_or(UNPLANNED));
            }
        }
    }

    /// Lists the groups that must move, in order, and takes the bandwidth of the level-1 routes that stay in use. A group
    /// that need survive only one event is dropped where the second hits it.
    fn list_double(&mut self, state: &PlanState<'_>, level_1: &[Move], second: EventId) {
        // So that the waits for memory overlap.
        for moved in level_1 {
            [state.route(moved.route), state.own(moved.group)]
                .iter()
                .filter_map(|route| route.first())
                .for_each(prefetch);
        }
        let survives = |taken: &Move| state.groups()[taken.group].survive == 2;
        let mut hit_by_second = state.singles[second.index()].iter().filter(|hit| survives(hit)).peekable();
        for &moved in level_1 {
            // The paper's Ψ: the second event hits the working route, and the first does not.
            while let Some(&hit) = hit_by_second.next_if(|hit| hit.group <= moved.group) {
                self.moves.extend((hit.group != moved.group).then_some(hit));
            }
            // The paper's Θ: the second event hits the level-1 route for the first.
            let route = self.finds.get(&state.pool, moved.route);
            if (self.sets_level_1 && survives(&moved)) || self.residual.is_broken(route) {
                self.moves.extend(survives(&moved).then_some(moved));
            } else {
                let claim = state.claim(moved.group);
                self.residual.take(claim.borrowed(route), claim.volume);
            }
        }
        self.moves.extend(hit_by_second);
    }

    #[inline(always)]
    pub fn failure(&self) -> Failure {
        self.failure
    }

    /// Whether its routes are to serve at level 1.
    pub fn sets_level_1(&self) -> bool {
        self.sets_level_1
    }

    #[inline(always)]
    pub fn residual(&self) -> &Residual {
        &self.residual
    }

    /// The groups that must move, in order, with their routes.
    #[inline(always)]
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The moves that differ from the `usual` ones. Of a level-2 scenario, a plan stores only these.
    #[inline]
    pub fn exceptions(&self, usual: &[Move]) -> impl Iterator<Item = Move> {
        let mut usual_of = listed_in(usual);
        self.moves.iter().copied().filter(move |taken| usual_of(taken.group) != Some(taken.route))
    }

    #[inline(always)]
    pub fn is_planned(&self, place: usize) -> bool {
        self.moves[place].route != UNPLANNED
    }

    /// The places of the groups that have no route yet.
    pub fn unplanned(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.moves.len()).filter(|&place| !self.is_planned(place))
    }

    pub fn is_cut_off(&self, state: &PlanState<'_>, group: GroupId) -> bool {
        state.problem.is_cut_off(state.groups()[group].terminals, self.failure)
    }

    /// The lightpaths of a route that is pooled, or one of this thread's finds.
    #[inline(always)]
    pub fn route<'a>(&'a self, state: &'a PlanState<'_>, route: RouteId) -> &'a [LightpathId] {
        self.finds.get(&state.pool, route)
    }

    /// The longest that the group's route may be.
    pub fn length_limit(&self, state: &PlanState<'_>, group: GroupId) -> Metres {
        if state.groups()[group].max_length == ANY_LENGTH {
            return ANY_LENGTH;
        }
        let mut known = self.length_limits.borrow_mut();
        known.iter().find(|limit| limit.0 == group).map(|limit| limit.1).unwrap_or_else(|| {
            let limit = state.groups().length_limit(state.problem, group, self.failure);
            known.push((group, limit));
            limit
        })
    }

    /// Whether the group may take a route of this length, which is worked out only if it has a limit.
    #[inline(always)]
    pub fn allows_length(
        &self,
        state: &PlanState<'_>,
        group: GroupId,
        length: impl FnOnce() -> Metres,
    ) -> bool {
        let safe = state.groups()[group].max_length;
        safe == ANY_LENGTH || {
            let length = length();
            length <= safe || length <= self.length_limit(state, group)
        }
    }

    /// Whether `route` has not failed, has room for `group`, and is short enough.
    #[inline(always)]
    pub fn fits(&self, state: &PlanState<'_>, group: GroupId, route: RouteId) -> bool {
        route != UNPLANNED && {
            let route = self.route(state, route);
            self.residual.fits(state.claim(group), route)
                && self.allows_length(state, group, || state.network.length(route))
        }
    }

    /// Changes the route of the group at `place`, whether or not the new one fits.
    #[inline(always)]
    pub fn assign(&mut self, state: &PlanState<'_>, place: usize, route: RouteId) {
        let Self { moves, residual, finds, .. } = self;
        let (claim, pooled) = (state.claim(moves[place].group), &state.pool);
        let before = std::mem::replace(&mut moves[place].route, route);
        if before != UNPLANNED {
            residual.take(claim.borrowed(finds.get(pooled, before)), -claim.volume);
        }
        residual.take(claim.borrowed(finds.get(pooled, route)), claim.volume);
    }

    /// The same for a group that has no route, where the lightpaths that it borrows are known.
    #[inline(always)]
    pub fn assign_unplanned(
        &mut self,
        place: usize,
        route: RouteId,
        borrowed: &[LightpathId],
        volume: Bandwidth,
    ) {
        self.moves[place].route = route;
        self.residual.take(borrowed.iter().copied(), volume);
    }

    /// Takes the room that the group at `place` needs on `lightpaths`, and leaves it without a route.
    pub fn hold(&mut self, state: &PlanState<'_>, place: usize, lightpaths: &[LightpathId]) {
        let claim = state.claim(self.moves[place].group);
        self.residual.take(claim.borrowed(lightpaths), claim.volume);
    }

    /// As [`OpenScenario::assign`], for a route that a search has found. Its lightpaths may have been lit just now.
    pub fn assign_new(&mut self, state: &PlanState<'_>, place: usize, lightpaths: &[LightpathId]) -> RouteId {
        self.residual.catch_up(&state.network);
        let pair = state.groups()[self.moves[place].group].pair;
        let route = self.finds.add(&state.pool, pair, lightpaths);
        self.assign(state, place, route);
        route
    }

    /// Lets each group prefer the route that `hint` gives, if any. It is asked in order.
    #[inline]
    pub fn prefer(&mut self, mut hint: impl FnMut(GroupId) -> Option<RouteId>) {
        for (taken, preferred) in self.moves.iter().zip(&mut self.preferred) {
            *preferred = hint(taken.group).unwrap_or(*preferred);
        }
    }

    /// Lets each group prefer the route that a plan gives it: its exception if it has one, and else its `usual` route.
    pub fn prefer_planned(&mut self, exceptions: &[Move], usual: &[Move]) {
        let [mut exception_of, mut usual_of] = [exceptions, usual].map(listed_in);
        self.prefer(|group| exception_of(group).or_else(|| usual_of(group)));
    }

    /// Gives each group without a route its preferred one, if that fits. That a group is cut off is taken on trust. A
    /// second call does nothing.
    pub fn take_preferred(&mut self, state: &PlanState<'_>) {
        for place in 0..self.preferred.len() {
            self.take_if_it_fits(state, place, self.preferred[place]);
        }
        self.preferred.clear();
    }

    #[inline(always)]
    fn take_if_it_fits(&mut self, state: &PlanState<'_>, place: usize, route: RouteId) {
        if !self.is_planned(place) && self.fits(state, self.moves[place].group, route) {
            self.assign(state, place, route);
        }
    }

    /// Pools this thread's finds, so that all routes of the scenario have their final ids.
    pub fn pool_finds(&mut self, state: &mut PlanState<'_>) {
        if self.finds.count() > 0 {
            state.pool_finds(&mut self.finds);
            self.finds.resolve_all(&mut self.moves);
        }
    }
}
