//! Draws moves by their weights, tries what they propose, and counts how each kind fares.

use rand::SeedableRng;
use rand::seq::IndexedMutRandom;

use super::replan::Replanner;
use super::trial::attempt;
use crate::engine::error::SolveError;
use crate::engine::problem::Problem;
use crate::engine::statistics::{MoveTally, Statistics};
use crate::plan::GroupId;
use crate::strategy::improvement::{Improvement, Random};
use crate::strategy::{Factory, Family};

struct Kind {
    name: String,
    state: Box<dyn Improvement>,
    weight: f64,
    tally: MoveTally,
}

pub struct MoveSelector {
    kinds: Vec<Kind>,
    random: Random,
}

impl MoveSelector {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        let (settings, mut kinds) = (&problem.settings, Vec::new());
        for name in settings.names(Family::Improvement.key()) {
            let (state, key) = (problem.make(name, Factory::improvement)?, format!("{name}.weight"));
            let weight = settings.get(&key).map_or(1.0, |_| settings.real(&key));
            kinds.push(Kind { name: name.clone(), state, weight, tally: MoveTally::default() });
        }
        Ok(Self { kinds, random: Random::seed_from_u64(settings.integer("seed") as u64) })
    }

    /// Draws one move and tries it. If it halves a group, `origins` gains the epoch's first group that the half was part of.
    pub fn make_move(
        &mut self,
        plan: &mut Replanner<'_>,
        origins: &mut Vec<GroupId>,
    ) -> Result<(), SolveError> {
        let Ok(kind) = self.kinds.choose_weighted_mut(&mut self.random, |kind| kind.weight) else {
            return Ok(());
        };
        let Some(proposal) = kind.state.propose(&plan.state, &mut self.random) else { return Ok(()) };
        kind.tally.tried += 1;
        let (before, mut rerouted) = (plan.state.network.lit().len(), proposal.reroute.clone());
        if let Some(group) = proposal.split {
            let Some(half) = plan.state.halve(group) else { return Ok(()) };
            plan.critical.copy_routes(&mut plan.state, group, half);
            let unsplit = half.index() - origins.len();
            origins.push(group.index().checked_sub(unsplit).map_or(group, |split_off| origins[split_off]));
            rerouted.push(half);
        }
        let is_accepted = attempt(plan, &proposal, rerouted, &mut self.random)?;
        // A split stays, whether or not its half has moved.
        kind.tally.accepted += u64::from(is_accepted || proposal.split.is_some());
        kind.tally.paid += u64::from(plan.state.network.lit().len() < before);
        Ok(())
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.moves.extend(self.kinds.iter().map(|kind| (kind.name.clone(), kind.tally)));
    }
}
