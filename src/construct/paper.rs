//! The paper's Algorithm 1: working routes, then single failures, then double failures. Its lines 1 and 2 make the groups.

use super::lookahead::{Lookahead, Proposals};
use crate::engine::{
    Audit, Auditor, FullPass, Groups, Guarantee, HeldRoom, Observer, Path, Phase, PlanState, Planner,
    Problem, Query, Reference, Result, Router, Schedule, Silent, Statistics, check_in, shorten_singles,
    shorten_working, starting_state, timed, twins, whole_plan,
};
use crate::network::{EventId, Failure};
use crate::plan::{LightpathId, Plan, RouteId};

/// One run of the heuristic.
pub struct Construction<'a> {
    pub state: PlanState<'a>,
    pub router: Router,
    schedule: Schedule,
    lookahead: Lookahead,
    observer: &'a dyn Observer,
}

impl<'a> Construction<'a> {
    pub fn new(problem: &'a Problem<'a>, groups: Groups, observer: &'a dyn Observer) -> Result<Self> {
        let state = starting_state(problem, groups, problem.events.clone())?;
        let (router, schedule) = (Router::new(problem)?, Schedule::new(problem)?);
        Ok(Self { state, router, schedule, lookahead: Lookahead::new(problem)?, observer })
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
        self.lookahead.report(statistics);
        let lit_for =
            LightpathId::all(plan.lightpaths.len()).map(|lightpath| self.state.network.lit_for(lightpath));
        Ok((plan, lit_for.collect()))
    }

    /// Lines 3 to 5: each group's working route, in the order of their ids.
    pub fn plan_working(&mut self) -> Result<()> {
        let Self { state, router, lookahead, observer, .. } = self;
        let smallest =
            state.groups().traffic().iter().map(|traffic| traffic.volume).min().unwrap_or_default();
        let held = HeldRoom::hold(state);
        for group in state.groups().ids() {
            let proposal = lookahead.working(state, group)?;
            if state.needs_working_route(group) {
                let path =
                    proposal.map_or_else(|| router.search.insist(&Query::working(state, group)), Ok)?;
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
            shorten_working(state, &mut router.search.shorter);
        }
        held.release(state);
        state.list_singles();
        Ok(())
    }

    /// Lines 6 to 10: for each event, a route for each group whose working route it hits.
    pub fn plan_singles(&mut self) -> Result<()> {
        self.router.index_pool(&mut self.state);
        let scenarios = self.schedule.singles(&self.state)?;
        let (mut is_planned, mut progress) =
            (vec![false; self.state.events.count()], [0, scenarios.len() as u64]);
        for batch in self.lookahead.batches(&self.state, scenarios) {
            let mut proposals = self.lookahead.singles(&self.state, &batch, &is_planned)?;
            for [_, event] in batch.iter().map(|pending| pending.events()) {
                self.plan_single(event, proposals.pop_front().unwrap_or_default(), &is_planned)?;
                is_planned[event.index()] = true;
                progress[0] += 1;
                check_in(self.observer, Phase::Level1, progress, self.state.network.lit().len())?;
            }
        }
        if self.state.problem.wants_short_routes() {
            shorten_singles(&mut self.state, &mut self.router.search.shorter);
        }
        Ok(())
    }

    /// Lines 8 to 10. The paper has no `proposals`.
    fn plan_single(&mut self, event: EventId, mut proposals: Proposals, is_planned: &[bool]) -> Result<()> {
        let Self { state, router, .. } = self;
        router.scenario.open(state, Failure::Single(event));
        router.turns.arrange(state, &router.scenario)?;
        for place in router.turns.places.clone() {
            if router.try_reuse(state, place)? {
                continue;
            }
            let group = router.scenario.moves()[place].group;
            let still_fits = |path: &Path| path.fits(&Query::lit(state, group).within(&router.scenario));
            match proposals.remove(&group).filter(still_fits) {
                Some(path) => router.light(state, place, path)?,
                // A route that also avoids the group's other working links may serve again when their turn comes.
                None => router.search_and_light(state, place, &state.unprotected_links(group, is_planned))?,
            }
        }
        router.scenario.pool_finds(state);
        router.scenario.moves().clone_into(&mut state.singles[event.index()]);
        Ok(())
    }

    /// Lines 11 to 14, or in their place Algorithm 4 with several threads, or the passes by rows.
    fn plan_doubles(&mut self, statistics: &mut Statistics) -> Result<Plan> {
        let Self { state, router, schedule, observer, .. } = self;
        let routes = RouteId::all(state.pool.count()).map(|route| state.network.links_of(state.route(route)));
        state.events = twins::by_chain_and_routes(state.problem, &state.singles, routes);
        if router.guarantee() == Guarantee::Nothing && state.problem.settings.text("screening") == "rows" {
            let note = "screening=rows was not applied: the reuse strategy declares no choice, or the group order is not fixed";
            statistics.notes.push(note.into());
        }
        let is_by_rows = state.problem.settings.text("level2") == "rows";
        let full_pass = FullPass { state, hints: &|_| {}, observer: *observer, statistics };
        let doubles = if is_by_rows {
            full_pass.run_by_rows(router, schedule)?
        } else {
            full_pass.run(router, schedule)?.0
        };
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
