//! Engines describe their own parameters, so that help and validation have one source.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The values that a parameter may take.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// One of these words.
    Choice(Vec<String>),
    /// A whole number in this range.
    Integer(RangeInclusive<u64>),
    /// Any number in this range.
    Real(RangeInclusive<f64>),
}

impl Domain {
    fn admits(&self, value: &str) -> bool {
        match self {
            Domain::Choice(words) => words.iter().any(|word| word == value),
            Domain::Integer(range) => value.parse().is_ok_and(|number| range.contains(&number)),
            Domain::Real(range) => value.parse().is_ok_and(|number| range.contains(&number)),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Domain::Choice(words) => write!(f, "one of {}", words.join(", ")),
            Domain::Integer(range) => write!(f, "a whole number from {} to {}", range.start(), range.end()),
            Domain::Real(range) => write!(f, "a number from {} to {}", range.start(), range.end()),
        }
    }
}

/// Something about an engine that its user can set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key in `KEY=VALUE`.
    pub name: String,
    /// What the parameter means.
    pub help: String,
    /// The values that the parameter may take.
    pub domain: Domain,
    /// The value that is used if none is set.
    pub default: String,
}

impl Parameter {
    /// A parameter that is one of `words`.
    pub fn choice(name: &str, default: &str, words: &[&str], help: &str) -> Self {
        Self::new(name, default, Domain::Choice(words.iter().map(|&word| word.to_owned()).collect()), help)
    }

    /// A parameter that is a whole number.
    pub fn integer(name: &str, default: u64, range: RangeInclusive<u64>, help: &str) -> Self {
        Self::new(name, default, Domain::Integer(range), help)
    }

    /// A parameter that is any number.
    pub fn real(name: &str, default: f64, range: RangeInclusive<f64>, help: &str) -> Self {
        Self::new(name, default, Domain::Real(range), help)
    }

    fn new(name: &str, default: impl ToString, domain: Domain, help: &str) -> Self {
        Self { name: name.to_owned(), help: help.to_owned(), domain, default: default.to_string() }
    }
}

/// A key that the engine lacks, or a value outside its domain.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(String);

/// A valid value for each of an engine's parameters.
#[derive(Clone, Debug, Default)]
pub struct Settings(Vec<Setting>);

#[derive(Clone, Debug)]
struct Setting {
    parameter: Parameter,
    value: String,
}

impl Settings {
    pub(crate) fn defaults(parameters: Vec<Parameter>) -> Self {
        Self(parameters.into_iter().map(|parameter| Setting { value: parameter.default.clone(), parameter }).collect())
    }

    pub(crate) fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        let Some(setting) = self.0.iter_mut().find(|setting| setting.parameter.name == key) else {
            let hint = match nearest(key, self.iter().map(|(name, _)| name)) {
                Some(name) => format!("did you mean `{name}`?"),
                None => "the engine has none".to_owned(),
            };
            return Err(SettingError(format!("unknown parameter `{key}`; {hint}")));
        };
        let domain = &setting.parameter.domain;
        if !domain.admits(value) {
            return Err(SettingError(format!("`{key}` must be {domain}, not `{value}`")));
        }
        setting.value = value.to_owned();
        Ok(())
    }

    /// The value of a parameter.
    ///
    /// # Panics
    /// If the engine did not declare `key`, or declared it with a domain that `T` cannot hold.
    pub fn get<T: FromStr>(&self, key: &str) -> T {
        let value = self.iter().find(|&(name, _)| name == key).and_then(|(_, value)| value.parse().ok());
        value.unwrap_or_else(|| panic!("the engine declares no parameter `{key}` of this type"))
    }

    /// Every key with its value, in the engine's order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|setting| (setting.parameter.name.as_str(), setting.value.as_str()))
    }
}

/// The known word that is most like `word`, for "did you mean" hints.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |other: &str| {
        let other = other.to_lowercase();
        strsim::jaro_winkler(&word, &other) + strsim::sorensen_dice(&word, &other)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_nearest_word_is_found_in_any_case() {
        assert_eq!(super::nearest("xxl", ["S", "XL", "M"]), Some("XL"));
    }
}
