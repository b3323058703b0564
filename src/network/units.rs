//! Whole-number lengths and volumes. Kilometres and Gbps exist only where users read and write them.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign};

use serde::{Deserialize, Serialize};

/// The largest length or volume, in its whole unit. Sums over all links or demands then fit 64 bits.
const LARGEST: u64 = 1_000_000_000_000;

/// `value` times 1,000, to the nearest whole number, halves up.
fn thousandths(value: f64) -> Option<u64> {
    // A decimal half such as 0.5005 can be stored just below the half; a few units in the last place lift it back.
    let scaled = (value * 1000.0 * (1.0 + 2.0 * f64::EPSILON)).round();
    (value >= 0.0 && scaled <= LARGEST as f64).then_some(scaled as u64)
}

macro_rules! unit {
    ($(#[$doc:meta])* $name:ident, $from:ident, $to:ident, $symbol:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[repr(transparent)]
        pub struct $name(pub u64);

        impl $name {
            /// The largest value that an instance may hold.
            pub const MAX: Self = Self(LARGEST);

            #[doc = concat!("Rounds a value in ", $symbol, ", halves up. `None` if it is negative, not a number, or too large.")]
            pub fn $from(value: f64) -> Option<Self> {
                thousandths(value).map(Self)
            }

            #[doc = concat!("The value in ", $symbol, ".")]
            pub fn $to(self) -> f64 {
                self.0 as f64 / 1000.0
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self(0), Add::add)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(out, "{} {}", self.$to(), $symbol)
            }
        }
    };
}

unit!(
    /// A length.
    Metres, from_km, km, "km"
);
unit!(
    /// A volume of traffic, or a capacity for it.
    Mbps, from_gbps, gbps, "Gbps"
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_halves_round_up() {
        for whole in 0..20_000 {
            let text = format!("{}.{:03}5", whole / 1000, whole % 1000);
            assert_eq!(Metres::from_km(text.parse().unwrap()), Some(Metres(whole + 1)), "{text}");
        }
        assert_eq!(Mbps::from_gbps(1.0004999), Some(Mbps(1000)));
    }

    #[test]
    fn what_is_no_length_is_refused() {
        for value in [-1.0, f64::NAN, f64::INFINITY, 1e10] {
            assert_eq!(Metres::from_km(value), None);
        }
    }
}
