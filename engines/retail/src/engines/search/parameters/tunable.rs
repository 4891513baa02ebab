//! A number that `--set` and irace can change.

use std::ops::RangeInclusive;

use prepack_race::{Parameter, Settings};

/// The name, range and help of a setting, with the field that it sets.
#[derive(Debug, PartialEq)]
pub(crate) struct Tunable<'a> {
    name: &'static str,
    field: Field<'a>,
    help: &'static str,
}

#[derive(Debug, PartialEq)]
enum Field<'a> {
    Real(&'a mut f64, RangeInclusive<f64>),
    Work(&'a mut u64, RangeInclusive<u64>),
    Count(&'a mut usize, RangeInclusive<u64>),
}

impl<'a> Tunable<'a> {
    pub fn real(name: &'static str, field: &'a mut f64, range: RangeInclusive<f64>, help: &'static str) -> Self {
        Self { name, field: Field::Real(field, range), help }
    }

    /// A whole number of work units.
    pub fn work(name: &'static str, field: &'a mut u64, range: RangeInclusive<u64>, help: &'static str) -> Self {
        Self { name, field: Field::Work(field, range), help }
    }

    /// A whole number of things.
    pub fn count(name: &'static str, field: &'a mut usize, range: RangeInclusive<u64>, help: &'static str) -> Self {
        Self { name, field: Field::Count(field, range), help }
    }

    /// The parameter that the engine lists. Its default is the field's present value.
    pub fn listed(self) -> Parameter {
        match self.field {
            Field::Real(field, range) => Parameter::real(self.name, *field, range, self.help),
            Field::Work(field, range) => Parameter::integer(self.name, *field, range, self.help),
            Field::Count(field, range) => Parameter::integer(self.name, *field as u64, range, self.help),
        }
    }

    /// Gives the field its value in the settings.
    pub fn set_from(self, settings: &Settings) {
        match self.field {
            Field::Real(field, _) => *field = settings.get(self.name),
            Field::Work(field, _) => *field = settings.get(self.name),
            Field::Count(field, _) => *field = settings.get(self.name),
        }
    }
}
