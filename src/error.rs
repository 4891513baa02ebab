//! What can go wrong, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

const MOST_CHOICES: usize = 40;

/// A failure, with a message that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    choices: Vec<Choice>,
}

/// One way to settle a doubt about a file.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What it says of the file, in plain words.
    pub label: String,
    /// The option that says so, for [`ReadOptions::set`](crate::planning::ReadOptions::set).
    pub option: &'static str,
    /// That option's value.
    pub value: String,
}

/// Whose fault a failure is. Each value is the command line's exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An invalid plan, or work that could not be completed.
    Failed = 1,
    /// A file or an option is at fault.
    BadInput = 2,
    /// The instance is infeasible, or no plan was found in time.
    NoPlan = 3,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The ways to settle it, if it is a doubt that the user can settle by choosing.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    pub(crate) fn or_choose(mut self, label: impl Display, option: &'static str, value: impl Display) -> Self {
        self.choices.push(Choice { label: label.to_string(), option, value: value.to_string() });
        self
    }

    /// For a second file, whose columns the options do not name.
    pub(crate) fn without_choices(mut self) -> Self {
        self.choices.retain(|choice| ["encoding", "sum_repeats", "date_order"].contains(&choice.option));
        self
    }

    /// A choice for each of the first few `values`.
    pub(crate) fn or_choose_among<'a>(
        self,
        option: &'static str,
        values: impl IntoIterator<Item = &'a str>,
        label: impl Fn(&str) -> String,
    ) -> Self {
        values.into_iter().take(MOST_CHOICES).fold(self, |error, value| error.or_choose(label(value), option, value))
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), choices: Vec::new() }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    pub(crate) fn failed(message: impl Display) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    /// Bad input in a file.
    pub(crate) fn in_file(path: &Path, message: impl Display) -> Self {
        Self::input(format!("{}: {message}", path.display()))
    }
}
