//! Beyond the paper: a planner that lights a lightpath only after the groups have failed to make room for each other.
//!
//! Its stages are: the preferred route, a recent route, negotiation (both in `congestion`), and a search that may light.

pub mod congestion;
mod detour;
pub mod level_1;
mod recent;
pub mod terminals;

use self::congestion::Negotiation;
use self::terminals::links_in_use;
use super::error::Result;
use super::planner::{Guarantee, Planner};
use super::problem::Problem;
use super::scenario::{OpenScenario, listed_in};
use super::search::RouteSearch;
use super::search::path::Path;
use super::search::query::Query;
use super::state::PlanState;
use super::statistics::Statistics;
use super::turns::Turns;
use crate::network::{Failure, LinkId};
use crate::plan::Move;

pub struct Negotiator {
    pub scenario: OpenScenario,
    pub negotiation: Negotiation,
    pub search: RouteSearch,
    turns: Turns,
}

impl Negotiator {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let (negotiation, search) = (Negotiation::new(problem), RouteSearch::new(problem)?);
        Ok(Self { scenario: OpenScenario::default(), negotiation, search, turns: Turns::new(problem)? })
    }

    /// Plans the open scenario on the lit lightpaths, or stops at a group that needs a new one and gives its place.
    pub fn settle(&mut self, state: &PlanState<'_>) -> Result<Option<usize>> {
        self.scenario.take_preferred(state);
        self.turns.arrange(state, &self.scenario)?;
        Ok(self.negotiation.settle(state, &mut self.scenario, &self.turns.places))
    }

    /// A path for the group at `place`. It also shuns the links of the group's working route and of the lightpaths at its
    /// terminals, so that fewer of them fail together.
    fn search_for(&mut self, state: &PlanState<'_>, place: usize) -> Result<Path> {
        let query = Query::backup(state, &self.scenario, place);
        let shunned: Vec<LinkId> =
            state.network.links_of(query.own).chain(links_in_use(state, query.terminals)).collect();
        let query = Query { shunned: &shunned, ..query };
        let path = self.search.insist(&query)?;
        if self.scenario.sets_level_1() && !state.events.treat_alike(path.links(&state.network)) {
            // A path of new lightpaths alone never turns back inside a chain.
            return self.search.insist(&Query { may_use_lit: false, ..query });
        }
        Ok(path)
    }

    /// In a level-2 scenario, changes each group back to its usual route where that fits. The plan need not store those.
    fn return_to_usual(&mut self, state: &PlanState<'_>) {
        let Failure::Double(_, second) = self.scenario.failure() else { return };
        let mut usual_of = listed_in(&state.singles[second.index()]);
        for place in 0..self.scenario.moves().len() {
            let Move { group, route } = self.scenario.moves()[place];
            if let Some(usual) =
                usual_of(group).filter(|&usual| usual != route && self.scenario.fits(state, group, usual))
            {
                self.scenario.assign(state, place, usual);
            }
        }
    }
}

impl Planner for Negotiator {
    fn scenario(&mut self) -> &mut OpenScenario {
        &mut self.scenario
    }

    fn route_on_lit(&mut self, state: &PlanState<'_>) -> Result<()> {
        if self.settle(state)?.is_none() {
            self.return_to_usual(state);
        }
        Ok(())
    }

    fn route_all(&mut self, state: &mut PlanState<'_>) -> Result<()> {
        while let Some(place) = self.settle(state)? {
            let path = self.search_for(state, place)?;
            let lightpaths = self.search.light(path, state, self.scenario.failure())?;
            let route = self.scenario.assign_new(state, place, &lightpaths);
            self.negotiation.recent.remember(state.groups()[self.scenario.moves()[place].group].pair, route);
        }
        self.return_to_usual(state);
        Ok(())
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Usual
    }

    fn for_worker(&self, problem: &Problem<'_>) -> Result<Self> {
        let mut worker = Self::new(problem)?;
        worker.negotiation.learn_from(&self.negotiation, &self.scenario.finds);
        Ok(worker)
    }

    fn work(&self) -> u64 {
        self.negotiation.work() + self.search.labels_made()
    }

    fn report(&self, statistics: &mut Statistics) {
        self.search.report(statistics);
    }
}
