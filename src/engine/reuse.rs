//! The paper's Algorithm 3: before any search, a group takes a route that was made earlier for its terminals.

use super::error::Result;
use super::masks::RouteMasks;
use super::problem::Problem;
use super::scenario::OpenScenario;
use super::state::PlanState;
use crate::network::{Failure, Mbps};
use crate::plan::{GroupId, RouteId};
use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::{Factory, Family, Fault};

/// One thread's state of the reuse strategy.
pub struct RouteReuse {
    strategy: Box<dyn Reuse>,
    shortlist: Shortlist,
    /// The routes that fit in the present decision, and how the strategy sees them.
    fitting: Vec<RouteId>,
    candidates: Vec<Candidate>,
}

impl RouteReuse {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let strategy = problem.make_chosen(Family::Reuse, Factory::reuse)?;
        Ok(Self { shortlist: strategy.shortlist(), strategy, fitting: Vec::new(), candidates: Vec::new() })
    }

    /// What the strategy has declared about its choice.
    pub fn shortlist(&self) -> Shortlist {
        self.shortlist
    }

    /// The route that the strategy takes for `group`, of those that have not failed, have room and are short enough.
    #[inline]
    pub fn find(
        &mut self,
        state: &PlanState<'_>,
        scenario: &OpenScenario,
        group: GroupId,
    ) -> Result<Option<RouteId>> {
        let most = match self.shortlist {
            Shortlist::Nothing => return Ok(None),
            Shortlist::First | Shortlist::OwnThenFirst => 1,
            Shortlist::UpTo(most) => most,
        };
        let (pair, fits) =
            (state.groups()[group].pair, |&route: &RouteId| scenario.fits(state, group, route));
        self.fitting.clear();
        match &state.masks {
            None => self.fitting.extend(state.pool.of_pair(pair).iter().copied().filter(fits).take(most)),
            Some(masks) => self.find_by_masks(masks, state, scenario, group, most),
        }
        // This thread's own finds are younger than all that is pooled.
        if self.fitting.len() < most {
            self.fitting.extend(scenario.finds.of_pair(pair).filter(fits).take(most - self.fitting.len()));
        }
        match self.shortlist {
            Shortlist::UpTo(_) if !self.fitting.is_empty() => {
                self.ask(state, scenario, group).map_err(|fault| state.problem.blame(Family::Reuse, fault))
            }
            _ => Ok(self.fitting.first().copied()),
        }
    }

    /// The same pooled routes as a scan would give, without a look at those that have failed.
    #[inline(always)]
    fn find_by_masks(
        &mut self,
        masks: &RouteMasks,
        state: &PlanState<'_>,
        scenario: &OpenScenario,
        group: GroupId,
        most: usize,
    ) {
        let (Failure::Single(first @ last) | Failure::Double(first, last)) = scenario.failure() else {
            return;
        };
        let (mut survivors, volume) = (masks.survivors(group, [first, last]), state.groups()[group].volume);
        while self.fitting.len() < most
            && let Some((place, borrowed)) = survivors.next_route()
        {
            if borrowed.iter().all(|&lightpath| scenario.residual().room(lightpath) >= volume)
                && scenario.allows_length(state, group, || survivors.length(place))
            {
                self.fitting.push(survivors.route(place));
            }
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
        let request = Request {
            terminals: traffic.terminals,
            volume,
            scenario: scenario.failure().scenario(state.problem.instance),
        };
        self.candidates.clear();
        self.candidates.extend(self.fitting.iter().map(|&route| candidate(state, scenario, group, route)));
        let Some(choice) = self.strategy.choose(&request, &self.candidates)? else { return Ok(None) };
        let offered = self.fitting.len();
        let refusal =
            || Fault(format!("it chose a route that does not fit: number {choice}, of {offered} offered"));
        self.fitting.get(choice).map(|&route| Some(route)).ok_or_else(refusal)
    }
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
