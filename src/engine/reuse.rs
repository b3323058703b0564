//! The paper's Algorithm 3: before any search, a group takes a route that was made earlier for its terminals.

use super::error::SolveError;
use super::problem::Problem;
use super::scenario::OpenScenario;
use super::state::PlanState;
use crate::network::{EventId, Failure, Mbps};
use crate::plan::{GroupId, RouteId};
use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::{Factory, Family, Fault};

/// One thread's state of the reuse strategy.
pub struct RouteReuse {
    strategy: Box<dyn Reuse>,
    shortlist: Shortlist,
    uses_masks: bool,
    /// The routes that fit in the present decision, and how the strategy sees them.
    fitting: Vec<RouteId>,
    candidates: Vec<Candidate>,
}

impl RouteReuse {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        let strategy = problem.make_chosen(Family::Reuse, Factory::reuse)?;
        let (shortlist, uses_masks) = (strategy.shortlist(), problem.takes_shortcuts());
        Ok(Self { strategy, shortlist, uses_masks, fitting: Vec::new(), candidates: Vec::new() })
    }

    /// What the strategy has declared about its choice.
    pub fn shortlist(&self) -> Shortlist {
        self.shortlist
    }

    /// The route that the strategy takes for `group`, of those that have not failed and have room.
    #[inline]
    pub fn find(
        &mut self,
        state: &PlanState<'_>,
        scenario: &OpenScenario,
        group: GroupId,
    ) -> Result<Option<RouteId>, SolveError> {
        let most = match self.shortlist {
            Shortlist::Nothing => return Ok(None),
            Shortlist::First | Shortlist::OwnThenFirst => 1,
            Shortlist::UpTo(most) => most,
        };
        let pair = state.groups()[group].pair;
        let fits = |&route: &RouteId| scenario.fits(state, group, route);
        self.fitting.clear();
        if self.uses_masks {
            self.fitting.extend(fitting_by_masks(state, scenario, group).take(most));
        } else {
            self.fitting.extend(state.pool().of_pair(pair).iter().copied().filter(fits).take(most));
        }
        // This thread's own finds are younger than all that is pooled.
        let missing = most - self.fitting.len();
        if missing > 0 {
            self.fitting.extend(scenario.finds.of_pair(pair).iter().copied().filter(fits).take(missing));
        }
        match self.shortlist {
            Shortlist::UpTo(_) if !self.fitting.is_empty() => {
                self.ask(state, scenario, group).map_err(|fault| state.problem.blame(Family::Reuse, fault))
            }
            _ => Ok(self.fitting.first().copied()),
        }
    }

    /// Lets the strategy choose among the routes that fit, and checks its answer.
    fn ask(
        &mut self,
        state: &PlanState<'_>,
        scenario: &OpenScenario,
        group: GroupId,
    ) -> Result<Option<RouteId>, Fault> {
        let traffic = state.groups()[group];
        let volume = Mbps(traffic.volume as u64);
        let request =
            Request { terminals: traffic.terminals, volume, scenario: scenario.failure().scenario() };
        self.candidates.clear();
        self.candidates.extend(self.fitting.iter().map(|&route| candidate(state, scenario, group, route)));
        let Some(choice) = self.strategy.choose(&request, &self.candidates)? else { return Ok(None) };
        let offered = self.fitting.len();
        let refusal =
            || Fault(format!("it chose a route that does not fit: number {choice}, of {offered} offered"));
        self.fitting.get(choice).map(|&route| Some(route)).ok_or_else(refusal)
    }

    /// Starts to fetch the routes that the scenario's unplanned groups will look at.
    pub fn prefetch(&self, state: &PlanState<'_>, scenario: &OpenScenario) {
        if self.uses_masks && self.shortlist != Shortlist::Nothing {
            let groups = scenario.unplanned().map(|place| scenario.moves()[place].group);
            state.pool().prefetch(groups, first_and_last(scenario.failure()));
        }
    }
}

fn first_and_last(failure: Failure) -> [EventId; 2] {
    match failure {
        Failure::None => unreachable!("working routes are never reused ones"),
        Failure::Single(event) => [event, event],
        Failure::Double(first, second) => [first, second],
    }
}

/// The pooled routes that fit, the oldest first, without a look at those that have failed.
#[inline(always)]
fn fitting_by_masks<'a>(
    state: &'a PlanState<'_>,
    scenario: &'a OpenScenario,
    group: GroupId,
) -> impl Iterator<Item = RouteId> + 'a {
    let (volume, residual) = (state.groups()[group].volume, scenario.residual());
    let survivors = state.pool().survivors(group, first_and_last(scenario.failure()));
    survivors
        .filter(move |survivor| {
            survivor.borrowed().iter().all(|&lightpath| residual.room(lightpath) >= volume)
        })
        .map(|survivor| survivor.route())
}

fn candidate(state: &PlanState<'_>, scenario: &OpenScenario, group: GroupId, route: RouteId) -> Candidate {
    let (lightpaths, claim) = (scenario.route(state, route), state.claim(group));
    let room_left = |lightpath| Mbps((scenario.residual().room(lightpath) - claim.volume) as u64);
    let left = || claim.borrowed(lightpaths).map(room_left);
    Candidate {
        lightpaths: lightpaths.len() as u32,
        links: lightpaths.iter().map(|&lightpath| state.network.links(lightpath).len() as u32).sum(),
        borrowed: left().count() as u32,
        least_room: left().min().unwrap_or_default(),
        total_room: left().sum(),
    }
}
