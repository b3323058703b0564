//! The range of an axis, and its ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use super::Kind;

/// The share of the data's range that is left free at each end.
const PADDING: f64 = 0.05;

/// Maps values to fractions of an axis' length.
#[derive(Clone, Debug)]
pub struct Scale<'a> {
    kind: &'a Kind,
    /// The values at both ends; their logarithms on a logarithmic axis.
    start: f64,
    end: f64,
}

impl<'a> Scale<'a> {
    /// A scale that shows all of `values`.
    pub fn covering(kind: &'a Kind, values: impl Iterator<Item = f64>) -> Self {
        if let Kind::Rows(names) = kind {
            return Self { kind, start: names.len() as f64 - 0.5, end: -0.5 };
        }
        let values = values.map(|value| if kind.is_logarithmic() { value.log10() } else { value });
        let range = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let least_span = match kind {
            Kind::Logarithmic => 0.02,
            Kind::Change => 0.002,
            Kind::Whole if high - low < 1.0 => 2.0,
            _ if high == low => (high.abs() / 5.0).max(1.0),
            _ => high.abs() * 1e-3,
        };
        let margin = (least_span - (high - low)).max(0.0) / 2.0 + PADDING * (high - low).max(least_span);
        Self { kind, start: low - margin, end: high + margin }
    }

    /// The same scale, starting at zero, where bars stand.
    pub fn starting_at_zero(self) -> Self {
        Self { start: 0.0, ..self }
    }

    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.kind.is_logarithmic() { value.log10() } else { value };
        (value - self.start) / (self.end - self.start)
    }

    /// Round values with their labels: at most `most`, but every row.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let even = |start: f64, end: f64| RangedCoordf64::from(start..end).key_points(most);
        match self.kind {
            Kind::Rows(names) => {
                names.iter().enumerate().map(|(row, name)| (row as f64, name.clone())).collect()
            }
            Kind::Linear => labelled(even(self.start, self.end)),
            Kind::Whole => {
                labelled(even(self.start, self.end).into_iter().filter(|tick| tick.fract() == 0.0).collect())
            }
            Kind::Logarithmic if self.end - self.start < 0.5 => {
                labelled(even(10_f64.powf(self.start), 10_f64.powf(self.end)))
            }
            Kind::Logarithmic => self.decade_ticks(most),
            Kind::Change => {
                let ratios = Scale { kind: &Kind::Logarithmic, ..*self }.ticks(most);
                ratios.into_iter().map(|(ratio, _)| (ratio, change_label(ratio))).collect()
            }
        }
    }

    fn decade_ticks(&self, most: usize) -> Vec<(f64, String)> {
        let ticks = |multiples: &[f64], stride: i32| -> Vec<f64> {
            let decades =
                (self.start.floor() as i32..=self.end.ceil() as i32).filter(|decade| decade % stride == 0);
            let values = decades.flat_map(|decade| multiples.iter().map(move |m| m * 10_f64.powi(decade)));
            values.filter(|&value| (0.0..=1.0).contains(&self.fraction(value))).collect()
        };
        let finest = (self.end - self.start < 1.0).then(|| ticks(&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], 1));
        let dense = finest.into_iter().chain([ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0, 3.0], 1)]);
        let mut choices = dense.chain((1..100).map(|stride| ticks(&[1.0], stride)));
        let chosen = choices.find(|ticks| ticks.len() <= most).unwrap_or_default();
        chosen.into_iter().flat_map(|tick| labelled(vec![tick])).collect()
    }
}

fn change_label(ratio: f64) -> String {
    match ((ratio - 1.0) * 1e8).round() / 1e6 {
        0.0 => "0".into(),
        percent => format!("{percent:+}").replace('-', "−"),
    }
}

/// Labels with a common unit, and the fewest decimals that show every tick.
pub fn labelled(ticks: Vec<f64>) -> Vec<(f64, String)> {
    let largest = ticks.iter().fold(0.0, |largest, tick| tick.abs().max(largest));
    let units = [(1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e4, 1e3, "k")];
    let (_, unit, suffix) = units.into_iter().find(|(from, ..)| largest >= *from).unwrap_or((0.0, 1.0, ""));
    let shows_all = |&places: &i32| {
        let scale = 10_f64.powi(places) / unit;
        ticks.iter().all(|tick| (tick * scale - (tick * scale).round()).abs() <= 1e-6 * largest * scale)
    };
    let places = (0..12).find(shows_all).unwrap_or(12) as usize;
    let label = |tick: f64| match tick {
        _ if tick.abs() <= 1e-9 * largest => "0".to_owned(),
        _ => format!("{:.places$}{suffix}", tick / unit).replace('-', "−"),
    };
    ticks.iter().map(|&tick| (tick, label(tick))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(kind: &Kind, values: [f64; 2], most: usize) -> Vec<String> {
        Scale::covering(kind, values.into_iter()).ticks(most).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn a_logarithmic_axis_thins_its_ticks_as_it_grows() {
        assert_eq!(labels(&Kind::Logarithmic, [1.0, 20.0], 8), ["1", "2", "5", "10", "20"]);
        assert_eq!(labels(&Kind::Logarithmic, [0.01, 1e6], 6), ["0.01", "1", "100", "10k", "1M"]);
    }

    #[test]
    fn ratios_are_labelled_as_changes() {
        assert_eq!(labels(&Kind::Change, [0.97, 1.01], 4), ["−2", "0"]);
        assert_eq!(labels(&Kind::Change, [0.1, 10.0], 3), ["−90", "0", "+900"]);
    }

    #[test]
    fn a_single_value_still_gets_an_axis() {
        assert_eq!(labels(&Kind::Whole, [40.0, 40.0], 6), ["39", "40", "41"]);
        assert!(labels(&Kind::Logarithmic, [1.0, 1.0], 6).contains(&"1.00".to_owned()));
    }
}
