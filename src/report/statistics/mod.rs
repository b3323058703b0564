//! Averages, intervals and tests, on plain numbers.

mod interval;
mod wilcoxon;

pub use interval::{Estimate, FEWEST_FOR_INTERVAL, RISK, critical_t, squared_deviations, standard_deviation};
pub use wilcoxon::{FEWEST_FOR_TEST, holm, signed_rank_test};

/// The arithmetic mean; `None` of nothing, and where it is not a finite number.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    Some(sum / count).filter(|mean: &f64| mean.is_finite())
}

/// Of one value or more.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

/// The geometric mean of positive values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(values.into_iter().map(f64::ln)).map(f64::exp)
}

/// The harmonic mean of positive values.
pub fn harmonic_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    mean(values.into_iter().map(f64::recip)).map(f64::recip)
}

/// The least-squares exponent `k` of `y = c x^k`. It takes three points, and `x` that spans a factor of two.
pub fn growth_exponent(points: &[(f64, f64)]) -> Option<f64> {
    let positive = points.iter().filter(|(x, y)| *x > 0.0 && *y > 0.0);
    let logs: Vec<(f64, f64)> = positive.map(|(x, y)| (x.log2(), y.log2())).collect();
    let spans = logs.iter().any(|high| logs.iter().any(|low| high.0 - low.0 >= 1.0));
    if logs.len() < 3 || !spans {
        return None;
    }
    let centre = (mean(logs.iter().map(|point| point.0))?, mean(logs.iter().map(|point| point.1))?);
    let covariance = mean(logs.iter().map(|(x, y)| (x - centre.0) * (y - centre.1)))?;
    Some(covariance / mean(logs.iter().map(|(x, _)| (x - centre.0).powi(2)))?)
}

/// Amdahl's law: the speed-up on `cores` of work of which `serial_share` cannot be shared out.
pub fn amdahl(serial_share: f64, cores: f64) -> f64 {
    (serial_share + (1.0 - serial_share) / cores).recip()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(found: Option<f64>, expected: f64) -> bool {
        found.is_some_and(|found| (found - expected).abs() < 1e-12)
    }

    #[test]
    fn the_three_means_of_two_and_eight_are_five_four_and_three_point_two() {
        assert!(close(mean([2.0, 8.0]), 5.0));
        assert!(close(geometric_mean([2.0, 8.0]), 4.0));
        assert!(close(harmonic_mean([2.0, 8.0]), 3.2));
        assert_eq!(mean([]), None);
    }

    #[test]
    fn a_square_law_has_exponent_two_and_one_size_has_none() {
        assert!(close(growth_exponent(&[(1.0, 3.0), (2.0, 12.0), (10.0, 300.0)]), 2.0));
        assert_eq!(growth_exponent(&[(5.0, 1.0), (5.0, 2.0), (6.0, 3.0)]), None);
    }

    #[test]
    fn a_fifth_of_serial_work_gives_two_and_a_half_on_four_cores() {
        assert!(close(Some(amdahl(0.2, 4.0)), 2.5));
    }
}
