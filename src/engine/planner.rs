//! What it takes to plan a scenario. Each thread has a planner of its own.

use super::error::Result;
use super::problem::Problem;
use super::scenario::OpenScenario;
use super::state::PlanState;
use super::statistics::Statistics;

/// What a planner is sure to do in a level-2 scenario. A full pass takes only the shortcuts that follow from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guarantee {
    Nothing,
    /// Each group, in the order of their ids, takes the oldest pooled route that fits.
    Oldest,
    /// All groups first take their usual routes, where those fit. The others then do as under `Oldest`.
    UsualThenOldest,
    /// If all usual routes fit side by side, they are what it wants.
    Usual,
}

impl Guarantee {
    /// Whether it settles every choice among pooled routes, so that passes over lanes can stand in for the planner.
    pub fn is_complete(self) -> bool {
        matches!(self, Self::Oldest | Self::UsualThenOldest)
    }
}

/// Gives routes to the groups of its open scenario.
pub trait Planner: Send + Sized {
    fn scenario(&mut self) -> &mut OpenScenario;

    /// Routes over lit lightpaths. Groups for which it finds none stay unplanned.
    fn route_on_lit(&mut self, state: &PlanState<'_>) -> Result<()>;

    /// Routes for all groups that have none, over new lightpaths where needed.
    fn route_all(&mut self, state: &mut PlanState<'_>) -> Result<()>;

    fn guarantee(&self) -> Guarantee;

    /// A planner for another thread. This one's finds must be pooled.
    fn for_worker(&self, problem: &Problem<'_>) -> Result<Self>;

    /// The time spent so far, in labels or what takes as long. Unlike the clock, it is the same in every run.
    fn work(&self) -> u64;

    /// Adds its counters to `statistics`.
    fn report(&self, statistics: &mut Statistics);
}
