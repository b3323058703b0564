//! Means with Student's intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::mean;

/// With fewer values, an interval would only repeat them.
pub const FEWEST_FOR_INTERVAL: usize = 3;
/// The chance that a 95 % interval misses.
pub const RISK: f64 = 0.05;

/// A mean, and its 95 % interval if there are enough values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    pub fn arithmetic(values: &[f64]) -> Option<Self> {
        let mean = mean(values.iter().copied())?;
        let reach = standard_deviation(values)
            .filter(|_| values.len() >= FEWEST_FOR_INTERVAL)
            .map(|deviation| critical_t(RISK, values.len() - 1) * deviation / (values.len() as f64).sqrt());
        Some(Self { mean, interval: reach.map(|reach| (mean - reach, mean + reach)) })
    }

    /// Of positive values. They are analysed as logarithms, so that half and twice weigh the same.
    pub fn geometric(values: &[f64]) -> Option<Self> {
        let logarithms: Vec<f64> = values.iter().map(|value| value.ln()).collect();
        Self::arithmetic(&logarithms).map(|estimate| estimate.map(f64::exp))
    }

    /// The estimate on another scale. `convert` must not fall.
    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self {
            mean: convert(self.mean),
            interval: self.interval.map(|(low, high)| (convert(low), convert(high))),
        }
    }
}

/// The sum of the squared distances from the mean.
pub fn squared_deviations(values: &[f64]) -> f64 {
    let mean = mean(values.iter().copied()).unwrap_or(0.0);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

/// Of a sample, so of two values or more.
pub fn standard_deviation(values: &[f64]) -> Option<f64> {
    (values.len() > 1).then(|| (squared_deviations(values) / (values.len() - 1) as f64).sqrt())
}

/// How many standard errors an interval reaches to each side if it is to miss with the chance `risk`.
pub fn critical_t(risk: f64, degrees_of_freedom: usize) -> f64 {
    // Beyond this the value changes by less than a thousandth, and the library's inversion grows rough.
    const MOST_DEGREES: usize = 5000;
    let distribution = StudentsT::new(0.0, 1.0, degrees_of_freedom.min(MOST_DEGREES) as f64);
    distribution.map_or(f64::INFINITY, |distribution| distribution.inverse_cdf(1.0 - risk / 2.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_are_those_of_printed_tables() {
        for (risk, degrees, printed) in
            [(0.05, 2, 4.303), (0.05, 30, 2.042), (0.001, 10, 4.587), (0.01, 1_000_000, 2.576)]
        {
            assert!((critical_t(risk, degrees) - printed).abs() < 0.002, "{risk} {degrees}");
        }
    }

    #[test]
    fn three_values_give_an_interval_and_two_do_not() {
        // The standard deviation is 2, so the interval reaches 4.303 * 2 / sqrt(3).
        let (low, high) = Estimate::arithmetic(&[1.0, 3.0, 5.0]).unwrap().interval.unwrap();
        assert!((low + 1.968).abs() < 0.001 && (high - 7.968).abs() < 0.001, "{low} to {high}");
        assert_eq!(Estimate::geometric(&[1.0, 1.0]), Some(Estimate { mean: 1.0, interval: None }));
    }
}
