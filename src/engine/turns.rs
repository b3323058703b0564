//! The order in which the groups of a failure scenario get their routes, as the group-order strategy sets it.

use super::error::Result;
use super::problem::Problem;
use super::scenario::OpenScenario;
use super::state::PlanState;
use crate::network::NodeId;
use crate::plan::GroupId;
use crate::strategy::group_order::{GroupOrder, Unrouted, priorities};
use crate::strategy::{Factory, Family};

/// One thread's state of the strategy.
pub struct Turns {
    order: Box<dyn GroupOrder>,
    is_fixed: bool,
    is_called: bool,
    /// For a fixed order, once it is needed: the priority by group, and whether the groups are numbered in that order.
    fixed: Vec<f64>,
    is_numbered: bool,
    /// The places of the groups that had no route at the last call of [`Turns::arrange`], in their turns.
    pub places: Vec<usize>,
}

impl Turns {
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let order = problem.make_chosen(Family::GroupOrder, Factory::group_order)?;
        let is_fixed = order.is_fixed();
        let is_called = !(is_fixed && problem.takes_shortcuts());
        Ok(Self { order, is_fixed, is_called, fixed: Vec::new(), is_numbered: false, places: Vec::new() })
    }

    /// Whether any two groups have the same order in all scenarios. A construction numbers them in that order.
    pub fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    /// Fills `places` for the open scenario.
    #[inline]
    pub fn arrange(&mut self, state: &PlanState<'_>, scenario: &OpenScenario) -> Result<()> {
        self.places.clear();
        self.places.extend(scenario.unplanned());
        if self.places.len() < 2 {
            return Ok(());
        }
        if self.is_called {
            return self.ask(state, scenario);
        }
        if self.fixed.len() != state.groups().count() {
            self.fixed = state.groups().priorities(state.problem, &mut *self.order)?;
            self.is_numbered = self.fixed.is_sorted_by(|earlier, later| earlier >= later);
        }
        if !self.is_numbered {
            let priority = |place: usize| self.fixed[scenario.moves()[place].group.index()];
            self.places.sort_by(|&one, &other| priority(other).total_cmp(&priority(one)));
        }
        Ok(())
    }

    fn ask(&mut self, state: &PlanState<'_>, scenario: &OpenScenario) -> Result<()> {
        let groups: Vec<Unrouted> = self
            .places
            .iter()
            .map(|&place| view_of(state, scenario, scenario.moves()[place].group))
            .collect();
        let ranked = priorities(
            &mut *self.order,
            state.problem.context(),
            scenario.failure().scenario(state.problem.instance),
            &groups,
        );
        let ranked = ranked.map_err(|fault| state.problem.blame(Family::GroupOrder, fault))?;
        let mut turns: Vec<(f64, usize)> = ranked.into_iter().zip(self.places.drain(..)).collect();
        turns.sort_by(|one, other| other.0.total_cmp(&one.0));
        self.places.extend(turns.into_iter().map(|(_, place)| place));
        Ok(())
    }
}

fn view_of(state: &PlanState<'_>, scenario: &OpenScenario, group: GroupId) -> Unrouted {
    let (network, residual, claim) = (&state.network, scenario.residual(), state.claim(group));
    let open_at = |terminal: NodeId| {
        let others = network.arcs(terminal).iter().map(|arc| arc.lightpath).filter(|&lit| !claim.owns(lit));
        // Its own are counted apart, since the network may hide their arcs.
        let own = state.own(group).iter().copied().filter(|&own| network.ends(own).contains(&terminal));
        others.chain(own).filter(|&lightpath| residual.fits(claim, &[lightpath])).count() as u32
    };
    let traffic = state.groups()[group];
    Unrouted {
        working_links: network.links_of(state.own(group)).count() as u32,
        open_lightpaths: traffic.terminals.map(open_at),
        ..traffic.unrouted()
    }
}
