//! The construction of `ch-plus`: working routes that spread evenly, and negotiation before any lightpath is lit.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::engine::{
    FullPass, Groups, HeldRoom, Negotiator, Observer, OpenScenario, Phase, PlanState, Planner, Problem,
    Query, Result, Schedule, Statistics, check_in, failures_at_terminals, listed_in, pruned_plan,
    rearrange_level_1, shorten_singles, shorten_working, starting_state, timed, twins,
};
use crate::network::{Failure, LinkId, mean_load};
use crate::plan::{GroupId, Move, Plan, RouteId};

/// How often each working route is planned.
const PASSES: usize = 3;
/// A working lightpath needs spare ones in turn, so it costs this many times alpha.
const WORKING_ALPHA: u32 = 2;
/// How many times over, each adding gamma, a terminal's link is shunned for each wavelength of its own traffic there.
const CROWDED_TERMINAL: f64 = 8.0;

struct Construction<'a> {
    state: PlanState<'a>,
    negotiator: Negotiator,
    schedule: Schedule,
    observer: &'a dyn Observer,
    /// The number of lightpaths at which the negotiator next measures its distances and margins.
    next_survey: usize,
}

/// Gives the plan, and the failure for which each of its lightpaths was lit.
pub fn construct(
    problem: &Problem<'_>,
    groups: Groups,
    observer: &dyn Observer,
    statistics: &mut Statistics,
) -> Result<(Plan, Vec<Failure>)> {
    let mut run = Construction::new(starting_state(problem, groups, twins::by_chain(problem))?, observer)?;
    let built = timed(&mut statistics.seconds.working, || run.plan_working())
        .and_then(|()| run.plan_backups(statistics));
    run.negotiator.report(statistics);
    built
}

/// The same from a state that has its working routes, and maybe spare lightpaths.
pub fn protect(state: PlanState<'_>, observer: &dyn Observer) -> Result<(Plan, Vec<Failure>)> {
    let mut run = Construction::new(state, observer)?;
    run.negotiator.negotiation.counts_use = true;
    run.negotiator.negotiation.survey(&run.state);
    rearrange_level_1(&mut run.state, &mut run.negotiator, (&|| false, &|_| ()), observer)?;
    run.negotiator.negotiation.be_patient();
    run.plan_singles()?;
    run.plan_doubles(&mut Statistics::default())
}

/// The links by which other groups leave the group's terminals, each as often as its traffic weighs. A terminal needs
/// fewest spare lightpaths where its own traffic leaves evenly over its links.
fn crowded_links(state: &PlanState<'_>, group: GroupId) -> Vec<LinkId> {
    let mut links = Vec::new();
    for terminal in state.groups()[group].terminals {
        for &other in state.groups().ending_at(terminal) {
            let share = f64::from(state.groups()[other].volume) / f64::from(state.problem.capacity());
            if let Some(&last) =
                state.own(other).iter().find(|&&own| state.network.ends(own).contains(&terminal))
            {
                let times = (CROWDED_TERMINAL * share).round() as usize;
                links.extend(std::iter::repeat_n(state.network.link_at(last, terminal), times));
            }
        }
    }
    links
}

impl<'a> Construction<'a> {
    fn new(state: PlanState<'a>, observer: &'a dyn Observer) -> Result<Self> {
        let (negotiator, schedule) = (Negotiator::new(state.problem)?, Schedule::new(state.problem)?);
        Ok(Self { state, negotiator, schedule, observer, next_survey: 0 })
    }

    fn plan_backups(&mut self, statistics: &mut Statistics) -> Result<(Plan, Vec<Failure>)> {
        timed(&mut statistics.seconds.level1, || self.plan_singles())?;
        if self.state.problem.wants_short_routes() {
            let search = &mut self.negotiator.search.shorter;
            timed(&mut statistics.seconds.level1, || shorten_singles(&mut self.state, search));
        }
        let mut level_2 = 0.0;
        let built = timed(&mut level_2, || self.plan_doubles(statistics));
        statistics.seconds.level2 += level_2;
        built
    }

    fn check_in(&self, phase: Phase, done: usize, total: usize) -> Result<()> {
        check_in(self.observer, phase, [done as u64, total as u64], self.state.network.lit().len())
    }

    /// Routes all groups, and then several times takes each out and routes it again among the others.
    fn plan_working(&mut self) -> Result<()> {
        let (problem, groups) = (self.state.problem, self.state.groups().count());
        let (mean, spread) =
            (mean_load(problem.instance, &problem.topology), problem.settings.real("spread"));
        self.state.network.reprice(problem, |used| spread * (f64::from(used) / mean).powi(2));
        self.negotiator.search.weigh_transmitters(WORKING_ALPHA);
        let held = HeldRoom::hold(&mut self.state);
        for turn in 0..PASSES * groups {
            let group = GroupId::new(turn % groups);
            if self.state.needs_working_route(group) {
                self.route_working(group)?;
            }
            self.check_in(Phase::Working, turn + 1, PASSES * groups)?;
        }
        self.negotiator.search.weigh_transmitters(1);
        self.state.network.reprice(problem, |_| 0.0);
        if problem.wants_short_routes() {
            shorten_working(&mut self.state, &mut self.negotiator.search.shorter);
        }
        held.release(&mut self.state);
        self.state.list_singles();
        Ok(())
    }

    fn route_working(&mut self, group: GroupId) -> Result<()> {
        let state = &mut self.state;
        let before = state.set_working(group, RouteId::CUT_OFF);
        for lightpath in state.route(before).to_vec() {
            if state.working_groups(lightpath).is_empty() && !state.problem.is_installed(lightpath) {
                state.network.put_out(lightpath);
            }
        }
        let query = Query { shunned: &crowded_links(state, group), ..Query::working(state, group) };
        let path = self.negotiator.search.insist(&query)?;
        let lightpaths = self.negotiator.search.light(path, state, Failure::None)?;
        state.add_working(group, &lightpaths);
        Ok(())
    }

    /// Plans one scenario, and gives its routes.
    fn plan(&mut self, failure: Failure) -> Result<Vec<Move>> {
        let Self { state, negotiator, next_survey, .. } = self;
        if state.network.lit().len() >= *next_survey {
            *next_survey = state.network.lit().len() * 5 / 4 + 1;
            negotiator.negotiation.survey(state);
        }
        negotiator.scenario.open(state, failure);
        negotiator.route_all(state)?;
        negotiator.scenario.pool_finds(state);
        Ok(negotiator.scenario.moves().to_vec())
    }

    fn plan_singles(&mut self) -> Result<()> {
        let scenarios = self.schedule.singles(&self.state)?;
        for (done, pending) in (1..).zip(&scenarios) {
            self.state.singles[pending.events()[1].index()] = self.plan(pending.failure())?;
            self.check_in(Phase::Level1, done, scenarios.len())?;
        }
        Ok(())
    }

    /// First the failures at terminals, those with the most groups first. Then a full pass.
    fn plan_doubles(&mut self, statistics: &mut Statistics) -> Result<(Plan, Vec<Failure>)> {
        let mut hardest = failures_at_terminals(&self.state);
        let singles = &self.state.singles;
        hardest.sort_by_key(|failure| {
            Reverse(failure.events().map(|event| singles[event.index()].len()).sum::<usize>())
        });
        let mut planned = HashMap::new();
        self.next_survey = 0;
        for failure in hardest {
            planned.insert(failure, self.plan(failure)?);
            self.check_in(Phase::Level2, 0, 1)?;
        }

        let Self { state, negotiator, schedule, observer, .. } = self;
        let backups: usize = state.singles.iter().chain(planned.values()).map(Vec::len).sum();
        statistics.decisions += (PASSES * state.groups().count() + backups) as u64;
        let hints = &|scenario: &mut OpenScenario| {
            if let Some(moves) = planned.get(&scenario.failure()) {
                scenario.prefer(listed_in(moves));
            }
        };
        negotiator.negotiation.survey(state);
        let (doubles, _) =
            FullPass { state, hints, observer: *observer, statistics }.run(negotiator, schedule)?;
        let (plan, old_ids) = pruned_plan(state, doubles);
        Ok((plan, old_ids.into_iter().map(|lightpath| state.network.lit_for(lightpath)).collect()))
    }
}
