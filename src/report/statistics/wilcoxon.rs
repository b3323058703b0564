//! Wilcoxon's signed-rank test and Holm's correction.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

/// With fewer pairs, even differences that all have one sign have a two-sided p-value above 0.05.
pub const FEWEST_FOR_TEST: usize = 6;

/// The most pairs that differ for which the exact distribution is used, however many others tie.
const MOST_EXACT: usize = 50;

/// The two-sided p-value for paired `differences`; `None` where they are too few. Zeros are dropped.
pub fn signed_rank_test(differences: &[f64]) -> Option<f64> {
    if differences.len() < FEWEST_FOR_TEST {
        return None;
    }
    let mut nonzero: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    if nonzero.is_empty() {
        return Some(1.0);
    }
    nonzero.sort_by(|a, b| a.abs().total_cmp(&b.abs()));

    // Ranks are doubled, which makes the mean rank of a tie a whole number.
    let mut ranks = Vec::with_capacity(nonzero.len());
    for tie in nonzero.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tie.len() + 1, tie.len()));
    }
    let positive: usize =
        nonzero.iter().zip(&ranks).filter(|(sign, _)| **sign > 0.0).map(|(_, rank)| rank).sum();
    let smaller = positive.min(ranks.iter().sum::<usize>() - positive);

    let tail =
        if ranks.len() <= MOST_EXACT { exact_tail(&ranks, smaller) } else { normal_tail(&ranks, smaller) };
    Some((2.0 * tail).min(1.0))
}

/// The chance that a random subset of `ranks` sums to at most `limit`.
fn exact_tail(ranks: &[usize], limit: usize) -> f64 {
    let mut subsets = vec![0.0; limit + 1];
    subsets[0] = 1.0;
    for &rank in ranks {
        for sum in (rank..=limit).rev() {
            subsets[sum] += subsets[sum - rank];
        }
    }
    subsets.iter().sum::<f64>() / (ranks.len() as f64).exp2()
}

/// The same chance by the normal approximation. Taking the variance from the ranks corrects for ties.
fn normal_tail(ranks: &[usize], limit: usize) -> f64 {
    let mean = ranks.iter().sum::<usize>() as f64 / 2.0;
    let variance = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
    erfc((mean - limit as f64) / variance.sqrt() / SQRT_2) / 2.0
}

/// Holm's step-down correction of a family of p-values. Tests that were not made do not count.
pub fn holm(p_values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut made: Vec<(usize, f64)> =
        p_values.iter().enumerate().filter_map(|(place, p)| Some((place, (*p)?))).collect();
    made.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut corrected = vec![None; p_values.len()];
    let mut highest: f64 = 0.0;
    for (step, &(place, p)) in made.iter().enumerate() {
        highest = highest.max(p * (made.len() - step) as f64).min(1.0);
        corrected[place] = Some(highest);
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_of_one_sign_are_two_in_sixty_four_and_five_are_too_few() {
        assert_eq!(signed_rank_test(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), Some(2.0 / 64.0));
        assert_eq!(signed_rank_test(&[1.0, 2.0, 3.0, 4.0, 5.0]), None);
    }

    #[test]
    fn ties_share_a_rank_and_zeros_are_dropped() {
        // Ranks 1.5, 1.5, 3, 4, 5: three subsets of the 32 sum to at most 1.5.
        assert_eq!(signed_rank_test(&[-1.0, 1.0, 2.0, 3.0, 4.0, 0.0]), Some(6.0 / 32.0));
        assert_eq!(signed_rank_test(&[0.0; 8]), Some(1.0));
    }

    #[test]
    fn five_losses_stay_two_in_thirty_two_among_any_number_of_ties() {
        for ties in [9, 200] {
            let differences = [vec![1.0, 2.0, 3.0, 4.0, 5.0], vec![0.0; ties]].concat();
            assert_eq!(signed_rank_test(&differences), Some(2.0 / 32.0));
        }
    }

    #[test]
    fn sixty_four_equal_sizes_take_the_normal_approximation() {
        // Forty of sixty-four signs are two standard deviations from thirty-two.
        let differences: Vec<f64> = (0..64).map(|place| if place < 40 { 1.0 } else { -1.0 }).collect();
        assert!((signed_rank_test(&differences).unwrap() - 0.045_500_264).abs() < 1e-8);
    }

    #[test]
    fn holm_multiplies_by_the_tests_left_and_never_steps_back() {
        let corrected = holm(&[Some(0.25), None, Some(0.0625), Some(0.1875)]);
        assert_eq!(corrected, [Some(0.375), None, Some(0.1875), Some(0.375)]);
    }
}
