//! Draws moves by their weights, tries what they propose, and counts how each kind fares.

use rand::SeedableRng;
use rand::seq::IndexedMutRandom;

use super::replan::Replanner;
use super::trial::attempt;
use crate::engine::{MoveTally, Problem, Result, Statistics};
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
    pub fn new(problem: &Problem<'_>) -> Result<Self> {
        let (settings, mut kinds) = (&problem.settings, Vec::new());
        for name in settings.names(Family::Improvement.key()) {
            let (state, key) = (problem.make(name, Factory::improvement)?, format!("{name}.weight"));
            let weight = settings.get(&key).map_or(1.0, |_| settings.real(&key));
            kinds.push(Kind { name: name.clone(), state, weight, tally: MoveTally::default() });
        }
        Ok(Self { kinds, random: Random::seed_from_u64(settings.integer("seed") as u64) })
    }

    /// Draws one move and tries it.
    pub fn make_move(&mut self, plan: &mut Replanner<'_>) -> Result<()> {
        let Ok(kind) = self.kinds.choose_weighted_mut(&mut self.random, |kind| kind.weight) else {
            return Ok(());
        };
        let Some(proposal) = kind.state.propose(&plan.state, &mut self.random) else { return Ok(()) };
        kind.tally.tried += 1;
        let before = plan.state.network.lit().len();
        kind.tally.accepted += u64::from(attempt(plan, &proposal, &mut self.random)?);
        kind.tally.paid += u64::from(plan.state.network.lit().len() < before);
        Ok(())
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.moves.extend(self.kinds.iter().map(|kind| (kind.name.clone(), kind.tally)));
    }
}
