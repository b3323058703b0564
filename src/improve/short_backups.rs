//! The last step of improvement: shorter level-1 routes, wherever no level-2 scenario then needs a lightpath.
//!
//! Moves leave these routes as long as they happen to be. With the working routes fixed, those for one event bear only on
//! the scenarios in which it happens first. So each exchange is judged on all of these that it touches, and is exact.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::checkpoint::events_of;
use crate::engine::{
    Bandwidth, FullPass, Negotiator, Observer, OpenScenario, PlanState, Planner, Problem, Result, Schedule,
    Statistics, open_as_planned, pruned_plan, state_of, take_shorter,
};
use crate::network::{EventId, Failure};
use crate::plan::{LightpathId, Move, Plan, RouteId};

/// The level-2 routes: those of the plan, but for the scenarios that have been planned again.
struct Level2Routes<'p> {
    plan: &'p Plan,
    /// As the plan's exceptions, these are set against its own level-1 routes.
    replanned: HashMap<Failure, Vec<Move>>,
}

impl Level2Routes<'_> {
    fn hint(&self, scenario: &mut OpenScenario) {
        let failure @ Failure::Double(first, second) = scenario.failure() else { return };
        let exceptions =
            self.replanned.get(&failure).map_or(self.plan.doubles.moves(first, second), Vec::as_slice);
        scenario.prefer_planned(exceptions, &self.plan.singles[second.index()]);
    }
}

struct Shortening<'a> {
    state: PlanState<'a>,
    level_2: Level2Routes<'a>,
    negotiator: Negotiator,
    /// The scenario of the event whose routes are being shortened.
    level_1: OpenScenario,
    /// By lightpath: the second events after that one which leave less room on it, and how much less. Entries that are
    /// out of date only cause a needless check.
    borrowers: HashMap<LightpathId, Vec<(EventId, Bandwidth)>>,
    /// The second events that have refused an exchange, and so are asked first.
    refusing: Vec<EventId>,
}

/// Shortens the level-1 routes of a valid plan, event by event while it `may_go_on` after so much work. A full pass
/// then gives the level-2 routes.
pub fn shorten_backups(
    problem: &Problem<'_>,
    plan: &Plan,
    may_go_on: impl Fn(u64) -> bool,
    observer: &dyn Observer,
) -> Result<Plan> {
    let mut run = Shortening {
        state: state_of(problem, plan, events_of(problem, plan))?,
        level_2: Level2Routes { plan, replanned: HashMap::default() },
        negotiator: Negotiator::new(problem)?,
        level_1: OpenScenario::default(),
        borrowers: HashMap::default(),
        refusing: Vec::new(),
    };
    run.negotiator.negotiation.survey(&run.state);
    let mut busiest: Vec<EventId> = run.state.events.planned().collect();
    busiest.sort_by_key(|event| Reverse(plan.singles[event.index()].len()));
    for event in busiest {
        if may_go_on(run.negotiator.work()) {
            run.shorten_for(event)?;
        }
    }
    let Shortening { mut state, level_2, mut negotiator, .. } = run;
    let (hints, statistics) =
        (&|scenario: &mut OpenScenario| level_2.hint(scenario), &mut Statistics::default());
    let full_pass = FullPass { state: &mut state, hints, observer, statistics };
    let (doubles, _) = full_pass.run(&mut negotiator, &mut Schedule::new(problem)?)?;
    Ok(pruned_plan(&state, doubles).0)
}

impl Shortening<'_> {
    fn shorten_for(&mut self, event: EventId) -> Result<()> {
        open_as_planned(&self.state, &mut self.level_1, event);
        self.borrowers.clear();
        self.refusing.clear();
        for second in self.possible_seconds(event, self.state.events.planned()) {
            self.replan(event, second)?;
        }
        for place in 0..self.level_1.moves().len() {
            let Move { group, route: before } = self.level_1.moves()[place];
            // What an earlier plan has set up stays.
            if self.state.problem.precedent.is_some() && self.state.groups()[group].is_pinned {
                continue;
            }
            if take_shorter(&self.state, &mut self.level_1, &mut self.negotiator.search.shorter, place)
                == before
            {
                continue;
            }
            self.level_1.pool_finds(&mut self.state);
            self.state.singles[event.index()][place] = self.level_1.moves()[place];
            if !self.replan_touched(event, [before, self.level_1.moves()[place].route])? {
                self.level_1.assign(&self.state, place, before);
                self.state.singles[event.index()][place].route = before;
            }
        }
        Ok(())
    }

    /// Those of `events` that can follow `first`.
    fn possible_seconds(&self, first: EventId, events: impl Iterator<Item = EventId>) -> Vec<EventId> {
        let is_paired = |event| self.state.events.is_paired(event);
        events.filter(|&second| second != first && is_paired(first) && is_paired(second)).collect()
    }

    /// After a level-1 route for `first` has been exchanged: plans the scenarios again in which the second event hits
    /// either route, or needs the room that the new one takes. Keeps their routes only if all of them work out.
    fn replan_touched(&mut self, first: EventId, routes: [RouteId; 2]) -> Result<bool> {
        let [old, new] = routes.map(|route| self.state.route(route));
        let lacking = new.iter().flat_map(|&lightpath| {
            let (borrowers, room) = (self.borrowers.get(&lightpath), self.level_1.residual().room(lightpath));
            borrowers
                .into_iter()
                .flatten()
                .filter(move |(_, needed)| *needed > room)
                .map(|&(second, _)| second)
        });
        let hitting = self.state.events_hitting(&[old, new].concat());
        let mut seconds = self.possible_seconds(first, lacking.chain(hitting));
        seconds.sort_unstable_by_key(|second| (!self.refusing.contains(second), *second));
        seconds.dedup();
        let mut replanned = Vec::new();
        for second in seconds {
            let Some(exceptions) = self.replan(first, second)? else {
                self.refusing.push(second);
                return Ok(false);
            };
            replanned.push((Failure::Double(first, second), exceptions));
        }
        self.level_2.replanned.extend(replanned);
        Ok(true)
    }

    /// Plans a scenario on the lit lightpaths, starting from the routes that it has, and notes the room that it needs.
    /// Gives its exceptions, if all groups have found a route.
    fn replan(&mut self, first: EventId, second: EventId) -> Result<Option<Vec<Move>>> {
        let Self { state, level_2, negotiator, level_1, borrowers, .. } = self;
        negotiator.scenario.open(state, Failure::Double(first, second));
        level_2.hint(&mut negotiator.scenario);
        if negotiator.settle(state)?.is_some() {
            return Ok(None);
        }
        let scenario = &mut negotiator.scenario;
        scenario.pool_finds(state);
        for &lightpath in scenario.moves().iter().flat_map(|taken| state.route(taken.route)) {
            let need = (second, level_1.residual().room(lightpath) - scenario.residual().room(lightpath));
            let known = borrowers.entry(lightpath).or_default();
            if need.1 > 0 && known.last() != Some(&need) {
                known.push(need);
            }
        }
        Ok(Some(scenario.exceptions(&level_2.plan.singles[second.index()]).collect()))
    }
}
