//! Draws moves by their weights, and counts how each kind fares. Each thread has a selector of its own.

use rand::SeedableRng;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use super::layout::LayoutView;
use crate::engine::{MoveTally, Problem, Result, SolveError, Statistics};
use crate::strategy::improvement::{Improvement, Proposal, Random, Stage};
use crate::strategy::{Factory, Family};

struct Kind {
    name: String,
    state: Box<dyn Improvement>,
    tally: MoveTally,
}

pub struct MoveSelector {
    kinds: Vec<Kind>,
    /// `None` if all are 0.
    weights: Option<WeightedIndex<f64>>,
    /// The kind that was drawn last.
    drawn: usize,
    pub random: Random,
}

impl MoveSelector {
    /// One for each thread. Their draws differ, also from those of other stages and rounds.
    pub fn for_threads(problem: &Problem<'_>, stage: Stage, round: usize) -> Result<Vec<Self>> {
        let stream = |thread: usize| {
            (round as u64) << 32 | (thread as u64) << 1 | u64::from(stage == Stage::Annealing)
        };
        (0..problem.threads()).map(|thread| Self::new(problem, stage, stream(thread))).collect()
    }

    fn new(problem: &Problem<'_>, stage: Stage, stream: u64) -> Result<Self> {
        let (settings, mut kinds) = (&problem.settings, Vec::new());
        for name in settings.names(Family::Improvement.key()) {
            let state = problem.make(name, Factory::improvement)?;
            kinds.push(Kind { name: name.clone(), state, tally: MoveTally::default() });
        }
        let weights = kinds.iter().map(|kind| settings.real(&format!("{}.{}", kind.name, stage.weight())));
        let mut random = Random::seed_from_u64(settings.integer("seed") as u64);
        random.set_stream(stream);
        Ok(Self { weights: WeightedIndex::new(weights).ok(), kinds, drawn: 0, random })
    }

    pub fn has_moves(&self) -> bool {
        self.weights.is_some()
    }

    /// Draws one move, and gives what it proposes if the layout allows that.
    pub fn draw(&mut self, layout: &LayoutView<'_>) -> Result<Option<Proposal>> {
        let Some(weights) = &self.weights else { return Ok(None) };
        self.drawn = weights.sample(&mut self.random);
        let kind = &mut self.kinds[self.drawn];
        let proposal = kind.state.propose(layout, &mut self.random);
        let proposal =
            proposal.map_err(|fault| SolveError::blame(&kind.name, fault))?.filter(|it| layout.allows(it));
        kind.tally.tried += u64::from(proposal.is_some());
        Ok(proposal)
    }

    /// Notes that the last draw's proposal is accepted.
    pub fn note_accepted(&mut self, proposal: &Proposal) {
        let tally = &mut self.kinds[self.drawn].tally;
        tally.accepted += 1;
        tally.paid += u64::from(proposal.open.len() < proposal.close.len());
    }

    pub fn report(&self, statistics: &mut Statistics) {
        for Kind { name, tally, .. } in &self.kinds {
            let sum = statistics.moves.entry(name.clone()).or_default();
            sum.tried += tally.tried;
            sum.accepted += tally.accepted;
            sum.paid += tally.paid;
        }
    }
}
