//! A table's cell: what readers see, and the number behind it.

use crate::settings::Value;
use crate::text::printable;

/// Only the interval of a very small sample reaches beyond this many per cent, and its digits mean nothing.
const MOST_CHANGE: f64 = 1e6;

/// One cell. A missing or infinite number gives an empty one.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// Free of control characters.
    pub shown: String,
    /// What CSV holds and HTML sorts by.
    pub value: Option<f64>,
}

impl Cell {
    pub const EMPTY: Self = Self { shown: String::new(), value: None };

    pub fn text(text: impl AsRef<str>) -> Self {
        Self { shown: printable(text.as_ref()).into_owned(), value: None }
    }

    fn number(value: impl Into<Option<f64>>, show: impl FnOnce(f64) -> String) -> Self {
        let finite = value.into().filter(|value| value.is_finite());
        finite.map_or(Self::EMPTY, |value| Self { shown: show(value), value: Some(value) })
    }

    /// A count, or a mean of counts, which gets one decimal while that matters.
    pub fn count(value: impl Into<Option<f64>>) -> Self {
        Self::number(value, |value| fixed(value, usize::from(value.fract() != 0.0 && value < 10_000.0)))
    }

    /// An average count over instances.
    pub fn mean(value: Option<f64>) -> Self {
        Self::decimals(value, 1)
    }

    /// A counter of work, or a mean of them. These run to billions, so thousands are set apart.
    pub fn work(value: Option<f64>) -> Self {
        let mut cell = if value < Some(100.0) { Self::count(value) } else { Self::decimals(value, 0) };
        let whole = cell.shown.find('.').unwrap_or(cell.shown.len());
        (1..=whole.saturating_sub(3)).rev().step_by(3).for_each(|gap| cell.shown.insert(gap, ','));
        cell
    }

    pub fn whole(value: usize) -> Self {
        Self::count(value as f64)
    }

    pub fn decimals(value: impl Into<Option<f64>>, places: usize) -> Self {
        Self::number(value, |value| fixed(value, places))
    }

    /// A time, a size or a ratio, to three digits.
    pub fn measured(value: impl Into<Option<f64>>) -> Self {
        Self::number(value, |value| if value == 0.0 { "0".into() } else { significant(value, 3) })
    }

    /// A fraction, shown and stored in per cent.
    pub fn percent(fraction: impl Into<Option<f64>>) -> Self {
        Self::number(fraction.into().map(|fraction| 100.0 * fraction), |value| fixed(value, 1) + "%")
    }

    /// A change as a fraction, shown with its sign and stored in per cent.
    pub fn change(fraction: impl Into<Option<f64>>) -> Self {
        Self::number(fraction.into().map(|fraction| 100.0 * fraction), |value| {
            if value > MOST_CHANGE {
                return format!(">+{MOST_CHANGE}%");
            }
            // An interval's end must show on which side of 0 it lies.
            let places =
                if (0.005..0.05).contains(&value.abs()) { 2 } else { usize::from(value.abs() < 100.0) };
            format!("{}{}%", if value >= 0.005 { "+" } else { "" }, fixed(value, places))
        })
    }

    /// A parameter's value as it was given. A negative number is a number, not a formula to guard against.
    pub fn setting(value: &Value) -> Self {
        let shown = Self::text(value.to_string());
        Self {
            value: shown.shown.parse().ok().filter(|number: &f64| number.is_finite() && *number < 0.0),
            ..shown
        }
    }

    pub fn p_value(p: f64) -> Self {
        Self::number(p, |p| if p < 0.001 { "<0.001".to_owned() } else { fixed(p, 3) })
    }

    /// The number to seven digits, or whole, for programs to read.
    pub(super) fn stored(&self) -> Option<String> {
        let digits = significant(self.value?, 7);
        Some(if digits.contains('.') {
            digits.trim_end_matches('0').trim_end_matches('.').into()
        } else {
            digits
        })
    }
}

/// `value` with `places` decimals, and no sign on a zero.
fn fixed(value: f64, places: usize) -> String {
    let digits = format!("{:.places$}", value.abs());
    if value < 0.0 && digits.contains(|digit| matches!(digit, '1'..='9')) {
        format!("-{digits}")
    } else {
        digits
    }
}

/// `value` with `digits` significant digits, or with all before the point.
fn significant(value: f64, digits: usize) -> String {
    // The exponent is taken after rounding, so that 0.9996 becomes 1.00.
    let rounded = format!("{value:.*e}", digits.saturating_sub(1));
    let exponent: isize = rounded.rsplit('e').next().and_then(|exponent| exponent.parse().ok()).unwrap_or(0);
    fixed(value, digits.saturating_add_signed(-1 - exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_and_zero_has_no_sign() {
        let shown = [0.012_345, 0.9996, 12.345, 12_345.6].map(|value| Cell::measured(value).shown);
        assert_eq!(shown, ["0.0123", "1.00", "12.3", "12346"]);
        assert_eq!(
            [0.3, 999.6, 1_234_567.0].map(|value| Cell::work(Some(value)).shown),
            ["0.3", "1,000", "1,234,567"]
        );
        assert_eq!(Cell::percent(-0.0001).shown, "0.0%");
        assert_eq!(
            [-0.023, 0.0001, 0.0, 31.0].map(|value| Cell::change(value).shown),
            ["-2.3%", "+0.01%", "0.0%", "+3100%"]
        );
        assert_eq!(Cell::measured(f64::INFINITY), Cell::EMPTY);
    }
}
