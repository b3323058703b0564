//! Percentile bootstrap intervals that come out the same every time.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Resamples behind one interval.
pub const RESAMPLES: usize = 10_000;

/// With fewer values, an interval would only repeat them.
pub const FEWEST_FOR_INTERVAL: usize = 3;

/// The 95 % interval for the mean of `values`.
pub fn mean_interval(values: &[f64]) -> Option<(f64, f64)> {
    if values.len() < FEWEST_FOR_INTERVAL {
        return None;
    }
    // Sorted, so that the order of instances in a config does not move the interval.
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let count = values.len() as u32;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut resample = || (0..count).map(|_| values[random.random_range(0..count) as usize]).sum::<f64>();
    let mut means: Vec<f64> = (0..RESAMPLES).map(|_| resample() / f64::from(count)).collect();
    means.sort_by(f64::total_cmp);
    let tail = RESAMPLES / 40;
    Some((means[tail], means[RESAMPLES - 1 - tail]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_of_a_fair_coin_is_two_standard_errors_each_way() {
        let tosses: Vec<f64> = (0..100).map(|toss| f64::from(toss % 2)).collect();
        let (low, high) = mean_interval(&tosses).unwrap();
        assert!((low - 0.40).abs() < 0.011 && (high - 0.60).abs() < 0.011, "{low} to {high}");
    }

    #[test]
    fn order_does_not_matter_and_two_values_give_no_interval() {
        assert_eq!(mean_interval(&[1.0, 7.0, 2.0, 4.5]), mean_interval(&[7.0, 4.5, 2.0, 1.0]));
        assert_eq!(mean_interval(&[1.0, 2.0]), None);
    }
}
