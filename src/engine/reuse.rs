//! The paper's Algorithm 3: before any search, a group takes a route that was made earlier for its terminals.

use super::error::Result;
use super::problem::Problem;
use super::route_index::{Entry, RouteIndex};
use super::scenario::OpenScenario;
use super::state::PlanState;
use crate::network::Mbps;
use crate::plan::{GroupId, LightpathId, RouteId};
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

    /// Gives the group at `place` the route that the strategy takes, of those that have not failed, have room and are short
    /// enough. Says whether there was one.
    #[inline]
    pub fn take(&mut self, state: &PlanState<'_>, scenario: &mut OpenScenario, place: usize) -> Result<bool> {
        let most = match self.shortlist {
            Shortlist::Nothing => return Ok(false),
            Shortlist::First | Shortlist::OwnThenFirst => 1,
            Shortlist::UpTo(most) => most,
        };
        let (group, is_asked) = (scenario.moves()[place].group, matches!(self.shortlist, Shortlist::UpTo(_)));
        let index = state.index.as_deref().filter(|_| state.problem.takes_shortcuts());
        self.fitting.clear();
        if let Some(index) = index {
            let mut entries = index.view(group).entries().iter();
            while self.fitting.len() < most
                && let Some((route, borrowed)) = next_fitting(index, &mut entries, state, scenario, group)
            {
                if !is_asked {
                    scenario.assign_unplanned(place, route, borrowed, state.groups()[group].volume);
                    return Ok(true);
                }
                self.fitting.push(route);
            }
        }
        let pair = state.groups()[group].pair;
        let pooled = if index.is_none() { state.pool.of_pair(pair) } else { &[] };
        // This thread's own finds are younger than all that is pooled.
        let others = pooled.iter().copied().chain(scenario.finds.of_pair(pair));
        self.fitting.extend(
            others.filter(|&route| scenario.fits(state, group, route)).take(most - self.fitting.len()),
        );
        let route = match is_asked && !self.fitting.is_empty() {
            true => {
                self.ask(state, scenario, group).map_err(|fault| state.problem.blame(Family::Reuse, fault))?
            }
            false => self.fitting.first().copied(),
        };
        Ok(route.inspect(|&route| scenario.assign(state, place, route)).is_some())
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

/// The next of the group's `entries` that fits, with the lightpaths that it borrows.
#[inline(always)]
fn next_fitting<'a>(
    index: &'a RouteIndex,
    entries: &mut std::slice::Iter<'a, Entry>,
    state: &PlanState<'_>,
    scenario: &OpenScenario,
    group: GroupId,
) -> Option<(RouteId, &'a [LightpathId])> {
    let (view, residual, volume) = (index.view(group), scenario.residual(), state.groups()[group].volume);
    let (rooms, failed) = (residual.rooms(), view.own_bits(|own| residual.is_down(own)));
    let entry = entries.find(|entry| {
        (entry.own & failed == 0) & (entry.least_room(rooms) >= volume)
            && view.tail(entry).iter().all(|lightpath| rooms[lightpath.index()] >= volume)
            && !residual.is_broken(view.far_own(entry))
            && scenario.allows_length(state, group, || index.length(entry.route))
    })?;
    Some((entry.route, view.borrowed(entry)))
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
