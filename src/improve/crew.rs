//! Drawing and trying moves.

use rand::SeedableRng;
use rand::seq::IndexedMutRandom;

use super::layout::View;
use super::trial::Bench;
use crate::solver::problem::Problem;
use crate::solver::{MoveTally, SolveError, Statistics};
use crate::strategy::Factory;
use crate::strategy::improvement::{Improvement, Random};

/// The work that drawing a move counts as.
const DRAW_WORK: u64 = 1500;

/// What a stretch of moves has used up.
#[derive(Clone, Copy, Default)]
pub struct Shift {
    pub moves: u64,
    pub work: u64,
}

struct Kind {
    name: String,
    state: Box<dyn Improvement>,
    weight: f64,
    tally: MoveTally,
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
                kinds.push(Kind { name: strategy.name.clone(), state, weight, tally: MoveTally::default() });
            }
        }
        Ok(Self { kinds, random: Random::seed_from_u64(problem.settings.integer("seed") as u64) })
    }

    /// Makes moves until `work` is done, or `most` are made.
    pub fn shift(&mut self, bench: &mut Bench<'_>, work: u64, most: u64) -> Shift {
        let (start, mut shift) = (bench.work(), Shift::default());
        while shift.moves < most && shift.work < work {
            self.make_move(bench);
            shift.moves += 1;
            shift.work = bench.work() - start + DRAW_WORK * shift.moves;
        }
        shift
    }

    fn make_move(&mut self, bench: &mut Bench<'_>) {
        let Ok(kind) = self.kinds.choose_weighted_mut(&mut self.random, |kind| kind.weight) else { return };
        let view = View { state: &bench.state, routes: &bench.scene.routes };
        let Some(proposal) = kind.state.propose(&view, &mut self.random) else { return };
        let before = bench.state.lit.len();
        kind.tally.tried += 1;
        kind.tally.accepted += u64::from(bench.attempt(&proposal, &mut self.random));
        kind.tally.paid += u64::from(bench.state.lit.len() < before);
    }

    pub fn report(&self, statistics: &mut Statistics) {
        statistics.moves.extend(self.kinds.iter().map(|kind| (kind.name.clone(), kind.tally)));
    }
}
