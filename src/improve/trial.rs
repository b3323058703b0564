//! Tries one proposal on the critical scenarios, and undoes it unless they all work out.
//!
//! A trial goes through these steps, and the first setback ends it:
//!
//! 1. Take the groups off the lightpaths that the proposal closes, and put those out.
//! 2. Light the lightpaths that it opens.
//! 3. Give new working routes to the groups that have lost theirs, and to those that it names.
//! 4. Count whether the terminals that have lost room still have enough, whichever two events happen.
//! 5. Plan again each critical scenario that the steps above have touched.
//!
//! No proposal is tried that lights more lightpaths than it puts out, so a trial that gets through is never a loss.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::critical::CaseId;
use super::replan::{Replanner, Setback};
use super::shortage::shortage;
use crate::engine::{Query, Result, UNPLANNED, links_in_use};
use crate::network::{EventId, Failure, LinkId, NodeId};
use crate::plan::{GroupId, LightpathId, Move, RouteId};
use crate::strategy::improvement::{Proposal, Random};

/// How often a proposal is tried while its new lightpaths fail together with what they were to protect.
const ATTEMPTS: usize = 3;
/// How many times over, each adding gamma, the links of such a failure are then shunned.
const SHUNNED_AFTER_SETBACK: usize = 12;
/// The same for one link of a working route that is to change.
const SHUNNED_ON_OLD_ROUTE: usize = 8;

/// Carries out `proposal` if all cases can then be planned, and says whether the plan has changed.
pub fn attempt(plan: &mut Replanner<'_>, proposal: &Proposal, random: &mut Random) -> Result<bool> {
    if proposal.open.len() > proposal.close.len() {
        return Ok(false);
    }
    let mut rerouted = proposal.reroute.clone();
    rerouted.extend(proposal.close.iter().flat_map(|&lightpath| plan.state.working_groups(lightpath)));
    rerouted.sort_by_key(|&group| (-plan.state.groups()[group].volume, group));
    rerouted.dedup();
    let mut shunned: Vec<LinkId> = Vec::new();
    for _ in 0..ATTEMPTS {
        let mut trial = Trial::start(plan, proposal, &rerouted, shunned.clone());
        let failure = match trial.finish(random) {
            Ok(()) => {
                trial.commit();
                return Ok(true);
            }
            Err(Setback::Error(error)) => return Err(error),
            Err(Setback::NoPath) => Failure::None,
            Err(Setback::Shortage(failure)) => failure,
            Err(Setback::Case(case)) => {
                proposal.close.iter().for_each(|&lightpath| trial.plan.critical.note_need(lightpath, case));
                trial.plan.critical.failure(case)
            }
        };
        let other_links_may_do = trial.loses_new_lightpath(failure);
        trial.undo();
        let failed = links_to_shun(plan, failure);
        if !other_links_may_do || failed.iter().all(|link| shunned.contains(link)) {
            break;
        }
        shunned.extend(failed.into_iter().flat_map(|link| [link; SHUNNED_AFTER_SETBACK]));
    }
    Ok(false)
}

/// The links to keep off for the sake of `failure`. One link of a chain does for all its twins.
fn links_to_shun(plan: &Replanner<'_>, failure: Failure) -> Vec<LinkId> {
    plan.state.problem.events.down(failure).collect()
}

/// One attempt at a proposal, with what it takes to undo it.
struct Trial<'t, 'a> {
    plan: &'t mut Replanner<'a>,
    proposal: &'t Proposal,
    /// The links that new lightpaths had better avoid.
    shunned: Vec<LinkId>,
    /// The terminals that the change has taken room from.
    weakened: Vec<NodeId>,
    /// The groups that get new working routes, with their old ones.
    old_working: Vec<(GroupId, RouteId)>,
    /// The lightpaths from this id on are the trial's own.
    first_new: usize,
}

impl<'t, 'a> Trial<'t, 'a> {
    /// Step 1.
    fn start(
        plan: &'t mut Replanner<'a>,
        proposal: &'t Proposal,
        rerouted: &[GroupId],
        shunned: Vec<LinkId>,
    ) -> Self {
        let state = &mut plan.state;
        let first_new = state.network.lightpaths().len();
        let old_working =
            rerouted.iter().map(|&group| (group, state.set_working(group, RouteId::CUT_OFF))).collect();
        proposal.close.iter().for_each(|&lightpath| state.network.put_out(lightpath));
        Self { plan, proposal, shunned, weakened: Vec::new(), old_working, first_new }
    }

    /// Steps 2 to 5.
    fn finish(&mut self, random: &mut Random) -> Result<(), Setback> {
        let urgent = self.queue_needing_cases(random);
        self.proposal.open.iter().try_for_each(|&ends| self.light_between(ends))?;
        self.old_working.clone().into_iter().try_for_each(|(group, old)| self.reroute(group, old, random))?;
        self.note_weakened_terminals();
        self.count_at_terminals()?;
        for &lightpath in &self.proposal.close {
            self.plan.stale.add(self.plan.critical.using(lightpath).iter().copied());
        }
        self.plan.replan_all(urgent, &self.weakened)
    }

    fn new_lightpaths(&self) -> impl Iterator<Item = LightpathId> + use<> {
        LightpathId::all(self.plan.state.network.lightpaths().len()).skip(self.first_new)
    }

    /// The cases that needed the closed lightpaths are the likeliest to refuse the change. So they go first, and their
    /// links are shunned by a random amount. Returns their number.
    fn queue_needing_cases(&mut self, random: &mut Random) -> usize {
        let plan = &mut *self.plan;
        for &lightpath in &self.proposal.close {
            plan.stale.add(plan.critical.needing(lightpath).iter().copied());
        }
        for link in plan.stale.queue.iter().flat_map(|&case| links_to_shun(plan, plan.critical.failure(case)))
        {
            self.shunned.extend(std::iter::repeat_n(link, random.random_range(0..6)));
        }
        plan.stale.queue.len()
    }

    /// Step 2, for one lightpath.
    fn light_between(&mut self, ends: [NodeId; 2]) -> Result<(), Setback> {
        let Replanner { state, negotiator, .. } = self.plan;
        let shunned: Vec<LinkId> = self.shunned.iter().copied().chain(links_in_use(state, ends)).collect();
        let path = negotiator.search.find(&Query { shunned: &shunned, ..Query::lightpath(state, ends) })?;
        negotiator.search.light(path.ok_or(Setback::NoPath)?, state, Failure::None)?;
        Ok(())
    }

    /// Step 3, for one group. Where no lightpath is closed, it takes only another route with no more lightpaths.
    fn reroute(&mut self, group: GroupId, old: RouteId, random: &mut Random) -> Result<(), Setback> {
        let is_optional = self.proposal.close.is_empty();
        let Replanner { state, negotiator, .. } = self.plan;
        let old_events = state.events_hitting(state.route(old));
        let avoided = (is_optional || random.random_bool(0.5)).then(|| old_events.choose(random)).flatten();
        let shunned = avoided
            .map_or(Vec::new(), |&event| state.problem.events.links(event).repeat(SHUNNED_ON_OLD_ROUTE));
        let path = negotiator.search.find(&Query {
            shunned: &shunned,
            most_new: 0,
            ..Query::working(state, group)
        })?;
        let new = negotiator.search.light(path.ok_or(Setback::NoPath)?, state, Failure::None)?;
        let old = state.route(old);
        if is_optional && (new.len() > old.len() || new.iter().all(|lightpath| old.contains(lightpath))) {
            return Err(Setback::NoPath);
        }
        state.add_working(group, &new);

        let (new_events, is_protected) = (state.events_hitting(&new), state.groups()[group].survive > 0);
        for &event in new_events.iter().chain(&old_events) {
            self.list_under(event, group, is_protected && new_events.contains(&event));
            self.plan.stale.add(self.plan.critical.with(event));
        }
        for lightpath in new {
            self.plan.stale.add(self.plan.critical.using(lightpath).iter().copied());
        }
        Ok(())
    }

    /// Makes the event's level-1 case list `group` just if its working route `is_hit`.
    fn list_under(&mut self, event: EventId, group: GroupId, is_hit: bool) {
        let mut moves = self.plan.state.singles[event.index()].clone();
        match (moves.binary_search_by_key(&group, |taken| taken.group), is_hit) {
            (Ok(place), false) => _ = moves.remove(place),
            (Err(place), true) => moves.insert(place, Move { group, route: UNPLANNED }),
            _ => return,
        }
        self.plan.replace(CaseId::single(event), moves);
    }

    /// Finds the terminals that have lost room. The level-1 cases that pass through them become stale.
    fn note_weakened_terminals(&mut self) {
        let (Replanner { state, critical, negotiator, stale, .. }, weakened) =
            (&mut *self.plan, &mut self.weakened);
        let reserved = self.old_working.iter().flat_map(|&(group, _)| state.own(group));
        let ends =
            self.proposal.close.iter().chain(reserved).flat_map(|&lightpath| state.network.ends(lightpath));
        weakened.extend(ends.filter(|&node| state.groups().is_terminal(node)));
        weakened.sort_unstable();
        weakened.dedup();
        for &node in weakened.iter() {
            negotiator.negotiation.margins.update(state, node);
            let passing = state.network.arcs(node).iter().flat_map(|arc| critical.using(arc.lightpath));
            stale.add(passing.copied().filter(|&case| critical.is_single(case)));
        }
    }

    /// Step 4.
    fn count_at_terminals(&self) -> Result<(), Setback> {
        let short = self.weakened.iter().find_map(|&node| shortage(&self.plan.state, node, None));
        short.map_or(Ok(()), |failure| Err(Setback::Shortage(failure)))
    }

    /// Whether `failure` takes down a lightpath that the trial has lit.
    fn loses_new_lightpath(&self, failure: Failure) -> bool {
        let state = &self.plan.state;
        let mut down = state.events.down(failure).flat_map(|link| state.network.through(link));
        down.any(|lightpath| lightpath.index() >= self.first_new)
    }

    /// Keeps the change. The new lightpaths inherit the cases that last needed the closed ones.
    fn commit(self) {
        let (new_lightpaths, plan) = (self.new_lightpaths(), self.plan);
        plan.commit();
        let needing =
            self.proposal.close.iter().flat_map(|&closed| plan.critical.needing(closed).iter().take(3));
        let inherited: Vec<CaseId> = needing.copied().collect();
        for lightpath in new_lightpaths {
            plan.critical.add_needing(lightpath, &inherited);
            for node in plan.state.network.ends(lightpath) {
                plan.negotiator.negotiation.margins.update(&plan.state, node);
            }
        }
    }

    /// Takes the steps back, the last first.
    fn undo(self) {
        let (new_lightpaths, plan) = (self.new_lightpaths(), self.plan);
        plan.roll_back();
        let state = &mut plan.state;
        for &(group, _) in &self.old_working {
            state.set_working(group, RouteId::CUT_OFF);
        }
        new_lightpaths.for_each(|lightpath| state.network.put_out(lightpath));
        self.proposal.close.iter().for_each(|&lightpath| state.network.relight(lightpath));
        for (group, old) in self.old_working {
            state.set_working(group, old);
        }
        self.weakened.into_iter().for_each(|node| plan.negotiator.negotiation.margins.update(state, node));
    }
}
