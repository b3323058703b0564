//! The paper's Algorithm 1: working routes, then single failures, then double failures. Its lines 1 and 2 make the groups.

use crate::engine::{
    Audit, Auditor, Groups, Guarantee, HeldRoom, Observer, Phase, PlanState, Planner, Problem, Query,
    Reference, Result, Router, Schedule, Silent, Statistics, Sweep, check_in, shorten_singles,
    shorten_working, starting_state, timed, twins, whole_plan,
};
use crate::network::{Failure, LinkId};
use crate::plan::{LightpathId, Plan, RouteId};

/// One run of the heuristic.
pub struct Construction<'a> {
    pub state: PlanState<'a>,
    pub router: Router,
    schedule: Schedule,
    observer: &'a dyn Observer,
}

impl<'a> Construction<'a> {
    pub fn new(problem: &'a Problem<'a>, groups: Groups, observer: &'a dyn Observer) -> Result<Self> {
        let state = starting_state(problem, groups, problem.events.clone())?;
        Ok(Self { state, router: Router::new(problem)?, schedule: Schedule::new(problem)?, observer })
    }

    /// Gives the plan, and the failure for which each of its lightpaths was lit.
    pub fn run(&mut self, statistics: &mut Statistics) -> Result<(Plan, Vec<Failure>)> {
        timed(&mut statistics.seconds.working, || self.plan_working())?;
        timed(&mut statistics.seconds.level1, || self.plan_singles())?;
        let singles: usize = self.state.singles.iter().map(Vec::len).sum();
        statistics.decisions += (self.state.groups().count() + singles) as u64;
        let mut seconds = 0.0;
        let plan = timed(&mut seconds, || self.plan_doubles(statistics))?;
        statistics.seconds.level2 += seconds;
        self.router.report(statistics);
        let lit_for =
            LightpathId::all(plan.lightpaths.len()).map(|lightpath| self.state.network.lit_for(lightpath));
        Ok((plan, lit_for.collect()))
    }

    /// Lines 3 to 5: each group's working route, in the order of their ids.
    pub fn plan_working(&mut self) -> Result<()> {
        let Self { state, router, observer, .. } = self;
        let smallest =
            state.groups().traffic().iter().map(|traffic| traffic.volume).min().unwrap_or_default();
        let held = HeldRoom::hold(state);
        for group in state.groups().ids() {
            if state.needs_working_route(group) {
                let path = router.search.insist(&Query::working(state, group))?;
                let lightpaths = router.search.light(path, state, Failure::None)?;
                state.add_working(group, &lightpaths);
                // A lightpath on which no group can borrow any more is no arc for others.
                for lightpath in lightpaths.into_iter().filter(|&lit| !state.problem.is_installed(lit)) {
                    if state.network.unreserved()[lightpath.index()] < smallest {
                        state.network.hide(lightpath);
                    }
                }
            }
            let progress = [u64::from(group.0) + 1, state.groups().count() as u64];
            check_in(*observer, Phase::Working, progress, state.network.lit().len())?;
        }
        if state.problem.wants_short_routes() {
            shorten_working(state, &mut router.search);
        }
        held.release(state);
        state.list_singles();
        Ok(())
    }

    /// Lines 6 to 10: for each event, a route for each group whose working route it hits.
    pub fn plan_singles(&mut self) -> Result<()> {
        let Self { state, router, schedule, observer } = self;
        router.index_pool(state);
        let scenarios = schedule.singles(state)?;
        let mut is_planned = vec![false; state.events.count()];
        for (done, pending) in (1..).zip(&scenarios) {
            let [_, event] = pending.events();
            router.scenario.open(state, pending.failure());
            router.turns.arrange(state, &router.scenario)?;
            for place in router.turns.places.clone() {
                if !router.try_reuse(state, place)? {
                    // A route that also avoids the group's other working links may serve again when their turn comes.
                    let working_links =
                        state.network.links_of(state.own(router.scenario.moves()[place].group));
                    let is_unprotected = |&link: &LinkId| {
                        state.events.hitting(link).iter().any(|event| !is_planned[event.index()])
                    };
                    let unprotected: Vec<LinkId> = working_links.filter(is_unprotected).collect();
                    router.search_and_light(state, place, &unprotected)?;
                }
            }
            router.scenario.pool_finds(state);
            router.scenario.moves().clone_into(&mut state.singles[event.index()]);
            is_planned[event.index()] = true;
            check_in(*observer, Phase::Level1, [done, scenarios.len() as u64], state.network.lit().len())?;
        }
        if state.problem.wants_short_routes() {
            shorten_singles(state, &mut router.scenario, &mut router.search);
        }
        Ok(())
    }

    /// Lines 11 to 14, or with several threads Algorithm 4 in their place.
    fn plan_doubles(&mut self, statistics: &mut Statistics) -> Result<Plan> {
        let Self { state, router, schedule, observer } = self;
        let routes = RouteId::all(state.pool.count()).map(|route| state.network.links_of(state.route(route)));
        state.events = twins::by_chain_and_routes(state.problem, &state.singles, routes);
        router.index_pool(state);
        if router.guarantee() == Guarantee::Nothing && state.problem.settings.text("screening") == "rows" {
            let note = "screening=rows was not applied: the reuse strategy declares no choice, or the group order is not fixed";
            statistics.notes.push(note.into());
        }
        let (doubles, _) =
            Sweep { state, hints: &|_| {}, observer: *observer, statistics }.run(router, schedule)?;
        Ok(whole_plan(state, doubles))
    }
}

/// Runs the heuristic, and repeats each search of its main thread in the same state with the `reference`.
pub fn audit(problem: &Problem<'_>, reference: Reference) -> Result<Audit> {
    let mut construction = Construction::new(problem, Groups::aggregate(problem)?, &Silent)?;
    construction.router.search.auditor = Some(Auditor::new(problem, reference)?);
    construction.run(&mut Statistics::default())?;
    Ok(construction.router.search.auditor.map(|auditor| auditor.audit).unwrap_or_default())
}
