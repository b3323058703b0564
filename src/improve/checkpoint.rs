//! One epoch's way from a valid plan to a state that moves can change, and by a full pass back to a valid plan.

use super::critical::{CriticalScenarios, MEMORY};
use super::replan::Replanner;
use crate::engine::{
    FullPass, Negotiator, Observer, OpenScenario, Problem, Result, Schedule, Statistics,
    failures_at_terminals, listed_in, pruned_plan, rearrange_level_1, state_of, twins,
};
use crate::network::{Events, Failure};
use crate::plan::{LightpathId, Plan, RouteId};

/// The failures at terminals are critical in so many epochs from the start.
const FIRST_EPOCHS: u32 = 2;

/// A valid plan, with what the search has learnt about it.
pub struct Checkpoint {
    pub plan: Plan,
    events: Events,
    /// The critical level-2 scenarios, each with the last epoch in which it stays so.
    critical: Vec<(Failure, u32)>,
    /// By lightpath: the scenarios that last failed without it.
    needing: Vec<Vec<Failure>>,
    /// The epochs that have led to it.
    epochs: u32,
}

/// The events to plan, with twins only as far as the plan treats them alike.
pub fn events_of(problem: &Problem<'_>, plan: &Plan) -> Events {
    let backups = plan.singles.iter().flatten().map(|taken| taken.route);
    let mut early: Vec<RouteId> = backups.chain(plan.working.iter().copied()).collect();
    early.sort_unstable();
    early.dedup();
    twins::by_chain_and_routes(problem, &plan.singles, early.iter().map(|&route| plan.links_of(route)))
}

impl Checkpoint {
    /// `lit_for` is by lightpath, and may be empty if that is not known.
    pub fn first(problem: &Problem<'_>, plan: Plan, lit_for: &[Failure]) -> Self {
        let events = events_of(problem, &plan);
        let as_planned = |&failure: &Failure| match failure {
            Failure::None => Vec::new(),
            Failure::Single(event) => vec![Failure::Single(events.representative(event))],
            double => vec![double],
        };
        let needing = lit_for.iter().map(as_planned).collect();
        let doubles = lit_for.iter().filter(|failure| matches!(failure, Failure::Double(..)));
        Self {
            critical: doubles.map(|&failure| (failure, MEMORY)).collect(),
            plan,
            events,
            needing,
            epochs: 0,
        }
    }

    /// Starts the next epoch.
    pub fn resume<'a>(&self, problem: &'a Problem<'a>) -> Result<Replanner<'a>> {
        let mut state = state_of(problem, &self.plan, self.events.clone())?;
        let mut critical = CriticalScenarios::new(self.events.count(), self.epochs + 1);
        let at_terminals = if self.epochs == 0 { failures_at_terminals(&state) } else { Vec::new() };
        let kept = at_terminals
            .into_iter()
            .map(|failure| (failure, FIRST_EPOCHS))
            .chain(self.critical.iter().copied());
        for (failure, kept_until) in kept.filter(|&(_, kept_until)| kept_until > self.epochs) {
            let case = critical.case_of(failure);
            critical.keep_until(case, kept_until);
        }
        for (lightpath, failures) in LightpathId::all(self.needing.len()).zip(&self.needing) {
            let cases: Vec<_> = failures.iter().map(|&failure| critical.case_of(failure)).collect();
            critical.add_needing(lightpath, &cases);
        }

        let mut negotiator = Negotiator::new(problem)?;
        negotiator.negotiation.counts_use = true;
        negotiator.negotiation.survey(&state);
        for case in critical.ids() {
            if let failure @ Failure::Double(first, second) = critical.failure(case) {
                negotiator.scenario.open(&state, failure);
                negotiator.scenario.prefer(listed_in(self.plan.doubles.moves(first, second)));
                // A group is left without a route only where the plan tells twins apart. The full pass gives it one.
                negotiator.settle(&state)?;
                negotiator.scenario.pool_finds(&mut state);
                *critical.moves_mut(&mut state, case) = negotiator.scenario.moves().to_vec();
            }
            critical.note_use(&state, case, &[]);
            for taken in
                critical.moves(&state, case).iter().filter(|taken| !state.route(taken.route).is_empty())
            {
                negotiator.negotiation.recent.remember(state.groups()[taken.group].pair, taken.route);
            }
        }
        Ok(Replanner::new(state, critical, negotiator))
    }

    /// Ends the epoch with a full pass, which starts from this plan's routes. Also gives the work of that.
    ///
    /// Before it, level-1 routes make way for all second failures while `has_time`, and then just for the suspected ones.
    pub fn end_epoch(
        &self,
        current: &mut Replanner<'_>,
        has_time: &(dyn Fn() -> bool + Sync),
        observer: &dyn Observer,
    ) -> Result<(Self, u64)> {
        let Replanner { state, critical, negotiator, .. } = current;
        let hints = &|scenario: &mut OpenScenario| self.hint(scenario, critical);
        let (first_new, mut schedule) = (state.network.lightpaths().len(), Schedule::new(state.problem)?);
        negotiator.negotiation.survey(state);
        let mut rearranging = 0;
        if state.earlier.is_none() {
            rearranging = rearrange_level_1(state, negotiator, (has_time, hints), observer)?;
        }
        negotiator.negotiation.be_patient();
        let full_pass = FullPass { state, hints, observer, statistics: &mut Statistics::default() };
        let (doubles, work) = full_pass.run(negotiator, &mut schedule)?;
        critical.note_new_lightpaths(state, first_new);

        let (plan, old_ids) = pruned_plan(state, doubles);
        let failures_needing =
            |old| critical.needing(old).iter().map(|&case| critical.failure(case)).collect();
        let doubles = critical.ids().filter(|&case| !critical.is_single(case));
        let next = Self {
            plan,
            events: self.events.clone(),
            critical: doubles.map(|case| (critical.failure(case), critical.kept_until(case))).collect(),
            needing: old_ids.into_iter().map(failures_needing).collect(),
            epochs: critical.epoch,
        };
        Ok((next, work + rearranging))
    }

    /// Lets a scenario prefer the routes that it has as a critical one, or else those that it had in this plan.
    fn hint(&self, scenario: &mut OpenScenario, critical: &CriticalScenarios) {
        let Failure::Double(first, second) = scenario.failure() else { return };
        if let Some(moves) = critical.routes_of(first, second) {
            return scenario.prefer(listed_in(moves));
        }
        scenario.prefer_planned(self.plan.doubles.moves(first, second), &self.plan.singles[second.index()]);
    }
}
