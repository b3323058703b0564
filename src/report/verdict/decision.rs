//! From logarithms of ratios to an interval and a word.

use crate::report::statistics::{
    Estimate, FEWEST_FOR_INTERVAL, FEWEST_FOR_TEST, RISK, critical_t, mean, signed_rank_test,
    squared_deviations,
};

/// A sample is taken to spread at least as if one of its pairs differed from the rest by this much. Otherwise a few
/// pairs that happen to agree would give an interval of no width.
const LEAST_DEVIATION: f64 = 0.02;
/// Where no more pairs than this differ, Student's interval alone is not trusted to leave out 0.
const FEW_DIFFERENCES: usize = 20;
/// An estimate of the observations that would decide gives up here.
const MOST_OBSERVATIONS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Better,
    Worse,
    Same,
    Undecided,
}

impl Outcome {
    /// The word in `verdicts.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Worse => "worse",
            Self::Same => "same",
            Self::Undecided => "undecided",
        }
    }

    pub fn words(self) -> &'static str {
        if self == Self::Same { "the same" } else { self.name() }
    }
}

/// What a sample says of a change.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub outcome: Outcome,
    /// As shares of the baseline's figure: below 0 is less.
    pub change: Option<Estimate>,
    /// If undecided, about how many more observations would decide, were the change what it now seems.
    pub more: Option<usize>,
    /// How far the interval reaches to one side, or would if the signed-rank test widened it. So it does not depend on
    /// what that test says.
    pub reach: Option<f64>,
}

/// A sample's mean and spread, with the spread taken within its strata.
struct Moments {
    values: Vec<f64>,
    mean: f64,
    deviation: f64,
    strata: usize,
}

/// Judges a change by an interval that misses with the chance `risk`. Changes within `margin` do not matter.
pub fn decide(strata: &[Vec<f64>], margin: f64, risk: f64) -> Decision {
    let values = strata.concat();
    let mean = mean(values.iter().copied());
    let Some(mean) = mean.filter(|_| values.len() + 1 >= strata.len() + FEWEST_FOR_INTERVAL) else {
        let change = mean.map(|mean| Estimate { mean: mean.exp_m1(), interval: None });
        let more = change.map(|_| FEWEST_FOR_TEST.saturating_sub(values.len()).max(strata.len()));
        return Decision { outcome: Outcome::Undecided, change, more, reach: None };
    };
    let squares: f64 = strata.iter().map(|stratum| squared_deviations(stratum)).sum();
    let deviation = (squares.max(LEAST_DEVIATION.powi(2)) / (values.len() - strata.len()) as f64).sqrt();
    let moments = Moments { values, mean, deviation, strata: strata.len() };
    let reach = moments.reach(moments.values.len(), risk);
    let (mut low, mut high) = ((mean - reach).exp_m1(), (mean + reach).exp_m1());
    let to_zero = if moments.differing() <= FEW_DIFFERENCES { mean.exp_m1().abs() } else { 0.0 };
    let reach = Some((high - mean.exp_m1()).max(to_zero));
    let needed_by_signs = moments.needed_by_signs(risk);
    if needed_by_signs.is_some() {
        (low, high) = (low.min(0.0), high.max(0.0));
    }
    let outcome = match () {
        () if -margin <= low && high <= margin => Outcome::Same,
        () if high < 0.0 => Outcome::Better,
        () if low > 0.0 => Outcome::Worse,
        () => Outcome::Undecided,
    };
    let needed =
        (outcome == Outcome::Undecided).then(|| moments.needed(margin, risk, needed_by_signs)).flatten();
    let change = Some(Estimate { mean: mean.exp_m1(), interval: Some((low, high)) });
    Decision { outcome, change, reach, more: needed.map(|needed| needed - moments.values.len()) }
}

impl Moments {
    fn differing(&self) -> usize {
        self.values.iter().filter(|&&value| value != 0.0).count()
    }

    /// How far the interval would reach to each side with `size` observations.
    fn reach(&self, size: usize, risk: f64) -> f64 {
        critical_t(risk, size - self.strata) * self.deviation / (size as f64).sqrt()
    }

    /// Where few pairs differ and the exact signed-rank test does not tell them from chance, the size at which it
    /// could. Ties show that the values come in coarse steps, and then that test has to bear the whole correction.
    fn needed_by_signs(&self, risk: f64) -> Option<usize> {
        let size = self.values.len();
        let differing = self.differing();
        let risk = if differing < size { risk } else { RISK };
        let is_sure =
            differing > FEW_DIFFERENCES || signed_rank_test(&self.values).is_some_and(|p| p <= risk);
        // That n pairs all have one sign has the chance 2 / 2^n.
        let fewest_differing = (2.0 / risk).log2().ceil() as usize;
        (!is_sure).then(|| (size * fewest_differing).div_ceil(differing.max(1)))
    }

    /// The size at which the interval would leave out 0, or lie within the margin.
    fn needed(&self, margin: f64, risk: f64, needed_by_signs: Option<usize>) -> Option<usize> {
        let decides = |&size: &usize| {
            let reach = self.reach(size, risk);
            self.mean.abs() + reach <= margin.ln_1p()
                || (reach < self.mean.abs() && Some(size) >= needed_by_signs)
        };
        let sizes = std::iter::successors(Some(self.values.len() + 1), |size| Some(size + size.div_ceil(20)));
        sizes.take_while(|&size| size <= MOST_OBSERVATIONS).find(decides)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(values: Vec<f64>) -> Outcome {
        decide(&[values], 0.01, RISK).outcome
    }

    /// `size` values that lie `step` above and below `centre` in turn.
    fn around(centre: f64, step: f64, size: usize) -> Vec<f64> {
        (0..size).map(|place| if place % 2 == 0 { centre + step } else { centre - step }).collect()
    }

    #[test]
    fn the_margin_is_asked_before_the_side() {
        assert_eq!(outcome(around(-0.005, 0.01, 100)), Outcome::Same);
        assert_eq!(outcome(around(-0.012, 0.01, 100)), Outcome::Better);
        assert_eq!(outcome(around(0.012, 0.01, 100)), Outcome::Worse);
        assert_eq!(outcome(around(0.005, 0.05, 100)), Outcome::Undecided);
    }

    #[test]
    fn five_losses_decide_nothing_and_three_ties_are_not_the_same() {
        assert_eq!(outcome([vec![0.1; 5], vec![0.0; 9]].concat()), Outcome::Undecided);
        assert_eq!(outcome(vec![3.0; 5]), Outcome::Undecided);
        assert_eq!(outcome(vec![3.0; 6]), Outcome::Worse);
        assert_eq!([3, 30].map(|ties| outcome(vec![0.0; ties])), [Outcome::Undecided, Outcome::Same]);
    }

    #[test]
    fn families_that_differ_do_not_widen_the_interval() {
        let strata = [around(0.3, 0.01, 10), around(-0.34, 0.01, 10)];
        let strata = strata.map(|stratum| stratum.repeat(2));
        assert_eq!(decide(&strata, 0.01, RISK).outcome, Outcome::Better);
        assert_eq!(outcome(strata.concat()), Outcome::Undecided);
    }

    #[test]
    fn the_observations_that_are_said_to_be_missing_do_decide() {
        // With a spread of 5 %, a change of 1 % is 1.96 standard errors from about 100 observations on.
        let more = decide(&[around(0.01, 0.05, 40)], 0.01, RISK).more.unwrap();
        assert!((56..=68).contains(&more), "{more}");
        assert_eq!(outcome(around(0.01, 0.05, (40 + more).next_multiple_of(2))), Outcome::Worse);
    }
}
