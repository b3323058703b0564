//! The paper's planner: each group in turn reuses a route if it can, and else searches for one.

use super::error::Result;
use super::planner::{Guarantee, Planner};
use super::problem::Problem;
use super::reuse::RouteReuse;
use super::scenario::OpenScenario;
use super::search::RouteSearch;
use super::search::path::Path;
use super::search::query::Query;
use super::state::PlanState;
use super::statistics::Statistics;
use super::turns::Turns;
use crate::network::LinkId;
use crate::plan::RouteId;
use crate::strategy::reuse::Shortlist;

/// A look at the pool takes about as long as this many labels.
const WORK_OF_REUSE: u64 = 3;

pub struct Router {
    pub scenario: OpenScenario,
    pub reuse: RouteReuse,
    pub search: RouteSearch,
    pub turns: Turns,
    screens_rows: bool,
    decisions: u64,
}

impl Router {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let (reuse, search) = (RouteReuse::new(problem)?, RouteSearch::new(problem)?);
        let (turns, screens_rows) = (Turns::new(problem)?, problem.settings.text("screening") == "rows");
        Ok(Self { scenario: OpenScenario::default(), reuse, search, turns, screens_rows, decisions: 0 })
    }

    /// Gives the group at `place` a route to reuse, or none for good if it is cut off. Says whether that settles it.
    #[inline]
    pub fn try_reuse(&mut self, state: &PlanState<'_>, place: usize) -> Result<bool> {
        let group = self.scenario.moves()[place].group;
        self.decisions += 1;
        if !self.reuse.take(state, &mut self.scenario, place)? && self.scenario.is_cut_off(state, group) {
            self.scenario.assign(state, place, RouteId::CUT_OFF);
        }
        Ok(self.scenario.is_planned(place))
    }

    /// Searches a route for the group at `place`, and lights its new lightpaths. `shunned` links cost gamma more.
    pub fn search_and_light(
        &mut self,
        state: &mut PlanState<'_>,
        place: usize,
        shunned: &[LinkId],
    ) -> Result<()> {
        let path = self.search.insist(&Query { shunned, ..Query::backup(state, &self.scenario, place) })?;
        self.light(state, place, path)
    }

    /// Gives the group at `place` a path that fits, and lights its new lightpaths.
    pub fn light(&mut self, state: &mut PlanState<'_>, place: usize, path: Path) -> Result<()> {
        let lightpaths = self.search.light(path, state, self.scenario.failure())?;
        self.scenario.assign_new(state, place, &lightpaths);
        Ok(())
    }

    /// Readies the pool for reuse, unless nothing is reused or shortcuts are off.
    pub fn index_pool(&self, state: &mut PlanState<'_>) {
        if self.reuse.shortlist() != Shortlist::Nothing && state.problem.takes_shortcuts() {
            state.index_pool();
        }
    }

    /// What comes before the groups take their turns.
    fn begin(&mut self, state: &PlanState<'_>) -> Result<()> {
        if self.reuse.shortlist() == Shortlist::OwnThenFirst {
            self.scenario.take_preferred(state);
        }
        if let Some(index) = &state.index {
            self.scenario
                .unplanned()
                .for_each(|place| index.view(self.scenario.moves()[place].group).prefetch());
        }
        self.turns.arrange(state, &self.scenario)
    }
}

impl Planner for Router {
    fn scenario(&mut self) -> &mut OpenScenario {
        &mut self.scenario
    }

    /// Lines 6 to 13 of the paper's Algorithm 5.
    fn route_on_lit(&mut self, state: &PlanState<'_>) -> Result<()> {
        self.begin(state)?;
        for turn in 0..self.turns.places.len() {
            let place = self.turns.places[turn];
            if self.try_reuse(state, place)? {
                continue;
            }
            if let Some(path) =
                self.search.find(&Query { most_new: 0, ..Query::backup(state, &self.scenario, place) })?
            {
                self.scenario.assign_new(state, place, &path.lit());
            }
        }
        Ok(())
    }

    /// Lines 13 and 14 of the paper's Algorithm 1, which are also lines 3 to 10 of its Algorithm 6.
    fn route_all(&mut self, state: &mut PlanState<'_>) -> Result<()> {
        self.begin(state)?;
        for turn in 0..self.turns.places.len() {
            let place = self.turns.places[turn];
            if !self.try_reuse(state, place)? {
                self.search_and_light(state, place, &[])?;
            }
        }
        Ok(())
    }

    fn guarantee(&self) -> Guarantee {
        match self.reuse.shortlist() {
            Shortlist::First if self.turns.is_fixed() => Guarantee::Oldest,
            Shortlist::OwnThenFirst if self.turns.is_fixed() => Guarantee::UsualThenOldest,
            Shortlist::OwnThenFirst if self.screens_rows => Guarantee::Usual,
            _ => Guarantee::Nothing,
        }
    }

    fn for_worker(&self, problem: &Problem<'_>) -> Result<Self> {
        Self::new(problem)
    }

    fn work(&self) -> u64 {
        self.search.labels_made() + WORK_OF_REUSE * self.decisions
    }

    fn report(&self, statistics: &mut Statistics) {
        self.search.report(statistics);
    }
}
