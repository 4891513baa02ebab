//! Exact decimals, so that costs and quantities with fractions can be scaled to whole numbers.

use std::fmt;
use std::str::FromStr;

/// The number 1, in the millionths that a [`Decimal`] stores.
const ONE: u64 = 10_u64.pow(Decimal::PLACES);
const LARGEST: f64 = 1e9;

/// A number from 0 to a billion with at most six decimal places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(u64);

/// Why a number is not a [`Decimal`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DecimalError(String);

impl Decimal {
    /// The most decimal places that are kept.
    pub const PLACES: u32 = 6;

    /// The least power of ten that makes this number whole.
    pub fn scale(self) -> u64 {
        let fraction = self.0 % ONE;
        (0..Self::PLACES)
            .map(|places| 10_u64.pow(places))
            .find(|scale| (fraction * scale).is_multiple_of(ONE))
            .unwrap_or(ONE)
    }

    /// The number times `scale`, a power of ten up to a million, rounded down.
    pub fn scaled(self, scale: u64) -> i64 {
        (self.0 / (ONE / scale)) as i64
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / ONE as f64
    }

    /// The difference, or 0 if that would be negative.
    pub fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The sum, if it is in range.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let sum = Self(self.0 + other.0);
        (sum.to_f64() <= LARGEST).then_some(sum)
    }
}

impl From<u32> for Decimal {
    fn from(whole: u32) -> Self {
        Self(u64::from(whole) * ONE)
    }
}

impl TryFrom<f64> for Decimal {
    type Error = DecimalError;

    /// Forgives binary noise such as 0.30000000000000004, and nothing more.
    fn try_from(value: f64) -> Result<Self, DecimalError> {
        let millionths = value * ONE as f64;
        let cause = if value.is_nan() {
            "is not a number"
        } else if value < 0.0 {
            "is negative"
        } else if value > LARGEST {
            "is above the limit of 1,000,000,000"
        } else if (millionths - millionths.round()).abs() > 1e-14 * millionths.max(1e6) {
            "has more than 6 decimal places"
        } else {
            return Ok(Self(millionths.round() as u64));
        };
        let shown = if value.abs() < 1e16 { format!("{value}") } else { format!("{value:e}") };
        Err(DecimalError(format!("{shown} {cause}")))
    }
}

impl FromStr for Decimal {
    type Err = DecimalError;

    fn from_str(text: &str) -> Result<Self, DecimalError> {
        let value: f64 = text.trim().parse().map_err(|_| DecimalError(format!("`{text}` is not a number")))?;
        value.try_into()
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_f64().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_are_the_least_that_make_a_number_whole() {
        let scales = ["4.0", "2.5", "0.125", "0.000001"].map(|text| text.parse::<Decimal>().unwrap().scale());
        assert_eq!(scales, [1, 10, 1000, 1_000_000]);
        assert_eq!("2.5".parse::<Decimal>().unwrap().scaled(100), 250);
    }

    #[test]
    fn noise_is_forgiven_and_lost_digits_are_not() {
        assert_eq!(Decimal::try_from(0.1 + 0.2).unwrap().to_string(), "0.3");
        for text in ["0.3333333", "-1", "NaN", "inf", "1e10", "four"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
