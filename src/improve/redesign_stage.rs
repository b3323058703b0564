//! The redesign within the budget: how long it anneals, and the way from its layout to a plan.

use super::epochs::{Epochs, guess_full_pass_work};
use super::moves::MoveSelector;
use super::redesign::{Pace, redesigned};
use crate::construct::protect;
use crate::engine::{Observer, Problem, Result, SolveError, Statistics};
use crate::network::Failure;
use crate::plan::Plan;
use crate::settings::REDESIGN_SHARE;
use crate::strategy::improvement::Stage;

/// So many draws count as one move.
const DRAWS_A_MOVE: usize = 16;
/// Prices need this many reviews to settle. Whether the budget has room for them is judged after the first few.
const LEAST_REVIEWS: u32 = 40;
const FIRST_REVIEWS: u32 = 3;
/// More reviews than this gain less than another round would.
const MOST_REVIEWS: u32 = 1500;
/// The time of so many of the construction's full passes is set aside for planning the backup routes, and the annealing gets
/// its share of the rest.
const FULL_PASSES_TO_PROTECT: f64 = 10.0;
/// Where the mean group fills this share of a wavelength, there is little to groom. The local search alone then does better,
/// unless there is time for so many full passes.
const FULL_GROUP: f64 = 0.75;
const FULL_PASSES_WITHOUT_GROOMING: f64 = 40.0;

struct AnnealingBudget<'s, 'e> {
    epochs: &'s mut Epochs<'e>,
    /// As shares of the budget: where the annealing starts, and what it may use.
    start: f64,
    share: f64,
    reviews: u32,
    is_too_short: bool,
}

/// A plan with other lightpaths and working routes, and the failure for which each lightpath was lit. `None` if there is
/// to be no redesign, or it was called off.
pub fn redesign(
    problem: &Problem<'_>,
    plan: &Plan,
    epochs: &mut Epochs<'_>,
    round: usize,
    statistics: &mut Statistics,
) -> Result<Option<(Plan, Vec<Failure>)>> {
    let mut selectors = MoveSelector::for_threads(problem, Stage::Annealing, round)?;
    let (start, moves_before) = (epochs.budget.used(), epochs.budget.moves_made);
    let (left, share) = (epochs.end - start, problem.settings.real("redesign"));
    if share == 0.0 || !selectors[0].has_moves() {
        return Ok(None);
    }
    if problem.precedent.is_some() {
        statistics
            .notes
            .push("there is no redesign with an earlier plan, whose backup routes it would not keep".into());
        return Ok(None);
    }
    let unprotected = left - epochs.budget.share_of(FULL_PASSES_TO_PROTECT * epochs.full_pass_seconds);
    let least = if round == 0 && mean_fill(plan) >= FULL_GROUP {
        FULL_PASSES_WITHOUT_GROOMING
    } else {
        FULL_PASSES_TO_PROTECT
    };
    let is_too_short = left <= epochs.budget.share_of(least * epochs.full_pass_seconds);
    let mut annealing =
        AnnealingBudget { epochs, start, share: share * unprotected, reviews: 0, is_too_short };
    let state = if annealing.is_too_short {
        None
    } else {
        redesigned(problem, plan, &mut selectors, &mut annealing)?
    };
    if annealing.is_too_short {
        epochs.budget.moves_made = moves_before;
        // A few moves are asked for to get a quick run that repeats, and not the fewest lightpaths.
        if round == 0 && (epochs.budget.is_time() || share != REDESIGN_SHARE) {
            statistics
                .notes
                .push("the budget was too short for a redesign, which often saves the most".into());
        }
    }
    let Some(state) = state else { return Ok(None) };
    selectors.iter().for_each(|selector| selector.report(statistics));
    let protecting = epochs.budget.elapsed();
    let built = SolveError::unless_called_off(protect(state, epochs))?;
    if let Some((plan, _)) = &built {
        epochs.full_pass_seconds = epochs.full_pass_seconds.max(epochs.budget.elapsed() - protecting);
        epochs.full_pass_work = guess_full_pass_work(plan);
        epochs.note(plan, statistics);
    }
    Ok(built)
}

/// The share of a wavelength that a group takes, on average.
fn mean_fill(plan: &Plan) -> f64 {
    let volume: u64 = plan.instance.demands.iter().map(|demand| demand.volume.0).sum();
    volume as f64 / plan.instance.capacity.0 as f64 / plan.groups.len() as f64
}

impl Pace for AnnealingBudget<'_, '_> {
    fn advance(&mut self, draws: usize) -> Option<f64> {
        let Epochs { budget, observer, fewest, .. } = self.epochs;
        budget.moves_made += (draws / DRAWS_A_MOVE) as u64;
        budget.show(*observer, *fewest);
        self.reviews += 1;
        let spent = (budget.used() - self.start) / self.share;
        self.is_too_short =
            self.reviews <= FIRST_REVIEWS && spent > f64::from(FIRST_REVIEWS) / f64::from(LEAST_REVIEWS);
        (!self.is_too_short && !self.epochs.interrupted())
            .then(|| spent.max(f64::from(self.reviews) / f64::from(MOST_REVIEWS)))
    }
}
