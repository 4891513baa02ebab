//! Numbers as files hold them: `4.0` is 4, and a refusal says what is wrong with the number.

use std::fmt;

use prepack_race::{Decimal, Objective};
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Any number. It is written without a decimal point when it is whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Real(pub f64);

impl Real {
    /// An objective in the user's units. The engines count in units that are `scale` times smaller.
    pub fn of(objective: Objective, scale: u64) -> Self {
        Self(objective as f64 / scale as f64)
    }

    /// The difference, without the noise that binary fractions would add.
    pub fn minus(self, other: Self) -> Self {
        Self(((self.0 - other.0) * 1e6).round() / 1e6)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let is_whole = self.0.fract() == 0.0 && self.0.abs() < 9e18;
        if is_whole { serializer.serialize_i64(self.0 as i64) } else { serializer.serialize_f64(self.0) }
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_f64(Checked(|value| Ok(Self(value))))
    }
}

/// A whole number, zero or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Count(pub u32);

impl Count {
    /// Fails with what is wrong with the value, in words for the user.
    pub fn of(value: f64) -> Result<Self, String> {
        match value {
            ..0.0 => Err(format!("{value} is negative")),
            _ if value > u32::MAX.into() => Err(format!("{value:e} is past the limit of {}", u32::MAX)),
            _ if value.fract() != 0.0 => Err(format!("{value} is not a whole number")),
            _ => Ok(Self(value as u32)),
        }
    }

    /// Plain numbers as counts, for writing.
    pub fn wrap(row: &[u32]) -> Vec<Self> {
        row.iter().copied().map(Self).collect()
    }

    /// Counts that were read, as plain numbers.
    pub fn unwrap(row: Vec<Self>) -> Vec<u32> {
        row.into_iter().map(|count| count.0).collect()
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_f64(Checked(Self::of))
    }
}

/// An exact decimal, zero or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Amount(pub Decimal);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Real(self.0.to_f64()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_f64(Checked(|value| Decimal::try_from(value).map(Self).map_err(|error| error.to_string())))
    }
}

/// A visitor that checks and converts a number while the parser is still at it, so that an error has its position.
pub(super) struct Checked<T>(pub fn(f64) -> Result<T, String>);

impl<T> Visitor<'_> for Checked<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<T, E> {
        self.0(value).map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<T, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<T, E> {
        self.visit_f64(value as f64)
    }
}
