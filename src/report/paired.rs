//! One arm against another, instance by instance.

use super::statistics::{Estimate, holm, signed_rank_test};
use super::study::{Arm, LIGHTPATHS, Metric, SECONDS, Study, Trial, solved_by_all};

/// The baseline's trial and the other arm's, on an instance that both solved.
pub type Pair<'a> = (&'a Trial<'a>, &'a Trial<'a>);

/// The pairs on `instances`; none unless both arms solved them all.
pub fn pairs<'a>(base: &'a Arm, arm: &'a Arm, instances: &[usize]) -> Vec<Pair<'a>> {
    let pairs = instances.iter().map(|&instance| (&base.trials[instance], &arm.trials[instance]));
    let solved = pairs.map(|pair| (pair.0.is_solved() && pair.1.is_solved()).then_some(pair));
    solved.collect::<Option<_>>().unwrap_or_default()
}

/// The change in lightpaths on each instance, as a share of the baseline's.
pub fn changes(pairs: &[Pair]) -> Vec<f64> {
    let change = |(base, other): &Pair| {
        let base = base.mean(LIGHTPATHS)?;
        Some((other.mean(LIGHTPATHS)? - base) / base.max(1.0))
    };
    pairs.iter().filter_map(change).collect()
}

/// The other arm's value over the baseline's, on each instance where both are positive.
pub fn ratios(pairs: &[Pair], metric: Metric) -> Vec<f64> {
    let ratios = pairs.iter().filter_map(|(base, other)| Some(other.mean(metric)? / base.mean(metric)?));
    ratios.filter(|ratio| ratio.is_normal()).collect()
}

/// How one figure differs from the baseline's. Less is better.
#[derive(Clone, Debug)]
pub struct Effect {
    /// One for each instance.
    pub values: Vec<f64>,
    pub estimate: Option<Estimate>,
    /// Wins, ties and losses.
    pub score: [usize; 3],
    pub p: Option<f64>,
    /// Holm's correction of `p`, over the same figure in all comparisons of a table.
    pub corrected_p: Option<f64>,
}

impl Effect {
    fn of_differences(values: Vec<f64>) -> Self {
        let count = |side: fn(&f64, &f64) -> bool| values.iter().filter(|value| side(value, &0.0)).count();
        let score = [count(f64::lt), count(f64::eq), count(f64::gt)];
        Self {
            estimate: Estimate::arithmetic(&values),
            score,
            p: signed_rank_test(&values),
            corrected_p: None,
            values,
        }
    }

    /// Ratios are analysed as logarithms, so that half and twice weigh the same.
    pub fn of_ratios(ratios: Vec<f64>) -> Self {
        let logarithms = Self::of_differences(ratios.iter().map(|ratio| ratio.ln()).collect());
        Self {
            values: ratios,
            estimate: logarithms.estimate.map(|estimate| estimate.map(f64::exp)),
            ..logarithms
        }
    }

    pub fn average(&self) -> Option<f64> {
        self.estimate.map(|estimate| estimate.mean)
    }
}

/// An arm against its baseline, on the instances that both solved.
#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    pub arm: &'a Arm<'a>,
    pub base: &'a Arm<'a>,
    pub pairs: Vec<Pair<'a>>,
    /// Changes, as shares of the baseline's count.
    pub lightpaths: Effect,
    /// Ratios.
    pub time: Effect,
}

/// Compares each `(baseline, arm, pairs)`, as one family of tests.
pub fn compare_all<'a>(members: Vec<(&'a Arm<'a>, &'a Arm<'a>, Vec<Pair<'a>>)>) -> Vec<Comparison<'a>> {
    let compared = members.into_iter().map(|(base, arm, pairs)| {
        let lightpaths = Effect::of_differences(changes(&pairs));
        Comparison { arm, base, lightpaths, time: Effect::of_ratios(ratios(&pairs, SECONDS)), pairs }
    });
    let mut comparisons: Vec<Comparison> = compared.collect();
    correct(comparisons.iter_mut().map(|comparison| &mut comparison.lightpaths).collect());
    correct(comparisons.iter_mut().map(|comparison| &mut comparison.time).collect());
    comparisons
}

fn correct(effects: Vec<&mut Effect>) {
    let corrected = holm(&effects.iter().map(|effect| effect.p).collect::<Vec<_>>());
    effects.into_iter().zip(corrected).for_each(|(effect, p)| effect.corrected_p = p);
}

/// Every arm that has a baseline, against it.
pub fn against_baselines<'a>(study: &'a Study<'a>) -> Vec<Comparison<'a>> {
    let member = |arm: &'a Arm<'a>| {
        let base = study.baseline_of(arm)?;
        Some((base, arm, pairs(base, arm, &solved_by_all(&[base, arm]))))
    };
    compare_all(study.arms.iter().filter_map(member).collect())
}
