//! Drawing and trying moves.

use rand::{RngExt, SeedableRng};

use super::layout::View;
use super::trial::Bench;
use crate::solver::problem::Problem;
use crate::solver::{MoveTally, SolveError, Statistics};
use crate::strategy::Factory;
use crate::strategy::improvement::{Improvement, Random};

struct Kind {
    name: String,
    state: Box<dyn Improvement>,
    weight: f64,
    tally: MoveTally,
    work: u64,
}

pub struct Crew {
    kinds: Vec<Kind>,
    random: Random,
}

impl Crew {
    pub fn new(problem: &Problem<'_>) -> Result<Self, SolveError> {
        let mut kinds = Vec::new();
        for strategy in problem.registry.chosen(&problem.settings) {
            if let Factory::Improvement(make) = &strategy.factory {
                let state =
                    make(problem.context()).map_err(|fault| SolveError::blame(&strategy.name, fault))?;
                let key = format!("{}.weight", strategy.name);
                let weight = problem.settings.get(&key).map_or(1.0, |_| problem.settings.real(&key));
                kinds.push(Kind {
                    name: strategy.name.clone(),
                    state,
                    weight,
                    tally: MoveTally::default(),
                    work: 0,
                });
            }
        }
        Ok(Self { kinds, random: Random::seed_from_u64(problem.settings.integer("seed") as u64) })
    }

    /// Makes moves until `work` is done or `most` are made, and returns how many were.
    pub fn shift(&mut self, bench: &mut Bench<'_>, work: u64, most: u64) -> u64 {
        let (end, mut made) = (bench.work() + work, 0);
        let total: f64 = self.kinds.iter().map(|kind| kind.weight).sum();
        while made < most && bench.work() + 1500 * made < end {
            made += 1;
            let mut ticket = self.random.random::<f64>() * total;
            let Some(kind) = self.kinds.iter_mut().find(|kind| {
                ticket -= kind.weight;
                ticket < 0.0
            }) else {
                continue;
            };
            let Some(proposal) = kind
                .state
                .propose(&View { state: &bench.state, routes: &bench.scene.routes }, &mut self.random)
            else {
                continue;
            };
            let (before, work) = (bench.state.lit.len(), bench.work());
            kind.tally.tried += 1;
            kind.tally.accepted += u64::from(bench.attempt(&proposal, &mut self.random));
            kind.tally.paid += u64::from(bench.state.lit.len() < before);
            kind.work += bench.work() - work;
        }
        made
    }

    pub fn report(&self, statistics: &mut Statistics) {
        let total: u64 = self.kinds.iter().map(|kind| kind.work).sum();
        statistics.moves.extend(
            self.kinds
                .iter()
                .map(|kind| (format!("{}({}%)", kind.name, 100 * kind.work / total.max(1)), kind.tally)),
        );
    }
}
