//! Which candidates of a race lead, and which are shown to be worse than the leader.

use std::collections::HashMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::lab::config::Objective;

/// The candidate with the baseline's settings.
pub const BASELINE: usize = 0;
/// The chance at each test of dropping a candidate that is as good as the leader.
const RISK: f64 = 0.05;

/// What one run gave.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// `None` without a verified plan.
    pub lightpaths: Option<usize>,
    pub seconds: f64,
}

impl Outcome {
    /// The logarithm of the objective, if there is a plan.
    pub fn cost(self, objective: Objective) -> Option<f64> {
        let lightpaths = self.lightpaths?.max(1) as f64;
        Some(if objective == Objective::Seconds { self.seconds.max(1e-6) } else { lightpaths }.ln())
    }
}

/// The runs so far, by candidate and block. A *block* is an instance with a seed.
pub type Outcomes = HashMap<(usize, usize), Outcome>;

/// Judges candidates by their runs on the same blocks.
#[derive(Clone, Copy)]
pub struct Ranking<'a> {
    pub outcomes: &'a Outcomes,
    /// Those of the race so far, and all that there are.
    pub blocks: &'a [usize],
    pub all_blocks: &'a [usize],
    pub objective: Objective,
    /// When tuning for time: how many more lightpaths than the baseline's count as no loss, as a logarithm.
    pub allowance: f64,
}

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The standard error of the mean, of two values or more.
fn standard_error(values: &[f64]) -> Option<f64> {
    let (mean, count) = (mean(values)?, values.len() as f64);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (count > 1.0).then(|| (squares / (count - 1.0) / count).sqrt())
}

/// Student's one-sided test of whether the mean of `values` is above `limit`.
fn is_surely_above(values: &[f64], limit: f64) -> bool {
    let student = StudentsT::new(0.0, 1.0, values.len() as f64 - 1.0).ok();
    let reach =
        student.zip(standard_error(values)).map(|(student, error)| student.inverse_cdf(1.0 - RISK) * error);
    mean(values).zip(reach).is_some_and(|(mean, reach)| mean - limit > reach)
}

impl Ranking<'_> {
    fn cost(&self, candidate: usize, block: usize, objective: Objective) -> Option<f64> {
        self.outcomes.get(&(candidate, block))?.cost(objective)
    }

    /// The cost of `one` less that of `other`, on each block where both have a plan.
    pub fn differences(&self, one: usize, other: usize, objective: Objective) -> Vec<f64> {
        let difference =
            |&block: &usize| Some(self.cost(one, block, objective)? - self.cost(other, block, objective)?);
        self.blocks.iter().filter_map(difference).collect()
    }

    fn failures(&self, candidate: usize) -> usize {
        let outcomes = self.blocks.iter().filter_map(|&block| self.outcomes.get(&(candidate, block)));
        outcomes.filter(|outcome| outcome.lightpaths.is_none()).count()
    }

    /// The lightpaths that a candidate needs beyond the baseline's, where those are a limit. Unlike times, the counts of
    /// earlier races still hold.
    fn losses(&self, candidate: usize) -> Vec<f64> {
        match self.objective {
            Objective::Seconds => Self { blocks: self.all_blocks, ..*self }.differences(
                candidate,
                BASELINE,
                Objective::Lightpaths,
            ),
            Objective::Lightpaths => Vec::new(),
        }
    }

    /// The quickest candidates lie where lightpaths begin to be lost, and some seem to lose none by luck. So a mean counts as
    /// one standard error higher.
    fn excess_loss(&self, candidate: usize) -> f64 {
        let losses = self.losses(candidate);
        mean(&losses)
            .map_or(0.0, |loss| (loss + standard_error(&losses).unwrap_or(0.0) - self.allowance).max(0.0))
    }

    /// Puts the best first: by runs without a plan, then by lightpaths lost, then by the objective. Of equals, the older
    /// goes first.
    pub fn sort(&self, candidates: &mut [usize]) {
        // Costs are taken against each block's mean, so that it does not matter on which blocks a candidate failed.
        let costs_on =
            |block| candidates.iter().filter_map(move |&rival| self.cost(rival, block, self.objective));
        let means: Vec<Option<f64>> =
            self.blocks.iter().map(|&block| mean(&Vec::from_iter(costs_on(block)))).collect();
        let standing = |&candidate: &usize| {
            let relative = |(&block, mean): (&usize, &Option<f64>)| {
                Some(self.cost(candidate, block, self.objective)? - (*mean)?)
            };
            let costs: Vec<f64> = self.blocks.iter().zip(&means).filter_map(relative).collect();
            (self.failures(candidate), self.excess_loss(candidate), mean(&costs).unwrap_or(0.0), candidate)
        };
        let mut standings: Vec<_> = candidates.iter().map(standing).collect();
        standings.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        candidates.iter_mut().zip(standings).for_each(|(slot, (.., candidate))| *slot = candidate);
    }

    /// Whether `candidate` need not be run any more. One that has matched the leader run for run adds nothing to it.
    pub fn is_beaten(&self, candidate: usize, leader: usize) -> bool {
        let differences = self.differences(candidate, leader, self.objective);
        let is_worse =
            is_surely_above(&differences, 0.0) || differences.iter().all(|&difference| difference == 0.0);
        candidate != leader
            && (self.failures(candidate) > self.failures(leader)
                || is_surely_above(&self.losses(candidate), self.allowance)
                || (is_worse && self.is_as_safe(leader, candidate)))
    }

    /// A leader that may yet turn out to lose lightpaths must not push out the slower candidates that lose fewer.
    fn is_as_safe(&self, leader: usize, candidate: usize) -> bool {
        mean(&self.losses(leader)) <= mean(&self.losses(candidate)) || self.surely_loses_nothing(leader)
    }

    fn surely_loses_nothing(&self, candidate: usize) -> bool {
        let gains: Vec<f64> = self.losses(candidate).iter().map(|loss| -loss).collect();
        candidate == BASELINE || is_surely_above(&gains, -self.allowance)
    }

    /// When tuning for time, a race's survivors may all have turned out to lose lightpaths. Gives the quickest of all
    /// `candidates` that surely loses none, unless the `leader` will do and is quicker.
    pub fn safer_choice(&self, leader: usize, candidates: usize) -> Option<usize> {
        let overall = Self { blocks: self.all_blocks, ..*self };
        let time =
            |candidate| mean(&overall.differences(candidate, BASELINE, Objective::Seconds)).unwrap_or(0.0);
        let is_safe =
            |&candidate: &usize| overall.failures(candidate) == 0 && self.surely_loses_nothing(candidate);
        let quickest =
            (0..candidates).filter(is_safe).min_by(|&one, &other| time(one).total_cmp(&time(other)))?;
        (self.excess_loss(leader) > 0.0 || time(leader) > time(quickest)).then_some(quickest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_agrees_with_a_printed_table() {
        // The standard error is 1 / sqrt(2), and the table gives 2.132 for 4 degrees of freedom: the mean of 3 must lead by 1.508.
        let values = [1.0, 2.0, 3.0, 4.0, 5.0];
        assert!(
            is_surely_above(&values, 1.48) && !is_surely_above(&values, 1.5) && !is_surely_above(&[9.0], 0.0)
        );
    }
}
