//! What can go wrong, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;

use super::note::{Choice, Note, NoteKind};

/// A failure, with a message that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{note}")]
pub struct Error {
    kind: ErrorKind,
    pub(crate) note: Box<Note>,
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
    /// Whose fault the failure is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The failure's message as a typed value, with its place and the options that would settle it.
    pub fn note(&self) -> &Note {
        &self.note
    }

    /// The ways to settle the failure, if it is a doubt that the user can settle by choosing.
    pub fn choices(&self) -> &[Choice] {
        self.note.choices()
    }

    /// An error whose message is a note, which may name options and offer choices.
    pub(crate) fn of(kind: ErrorKind, note: impl Into<Note>) -> Self {
        Self { kind, note: Box::new(Note { kind: NoteKind::Fault, ..note.into() }) }
    }

    /// An error whose message is plain text.
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self::of(kind, message.to_string())
    }

    /// Bad input: a file or an option is at fault.
    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    /// Work that could not be completed, through no fault of the input.
    pub(crate) fn failed(message: impl Display) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    /// Bad input in a file.
    pub(crate) fn in_file(path: &Path, message: impl Display) -> Self {
        Self::input(message).of_file(path)
    }

    /// Puts the file's name in front of the message.
    pub(crate) fn of_file(self, path: &Path) -> Self {
        self.map(|note| note.after_path(path, ": "))
    }

    /// The same message, blamed on the input.
    pub(crate) fn into_input(self) -> Self {
        Self { kind: ErrorKind::BadInput, ..self }
    }

    /// Changes the error's note, and keeps its kind.
    pub(crate) fn map(self, change: impl FnOnce(Note) -> Note) -> Self {
        Self::of(self.kind, change(*self.note))
    }

    /// Adds a clause that names the options to give, as in `"say which with {decimal=point}"`.
    pub(crate) fn advise(self, template: &'static str) -> Self {
        self.map(|note| note.advise(template))
    }

    /// Offers a choice that settles the error by giving `option` this `value`.
    pub(crate) fn or_choose(self, label: impl Display, option: &'static str, value: impl Display) -> Self {
        self.map(|note| note.or_choose(label, option, value))
    }

    /// Offers a choice for each of the first few `values`.
    pub(crate) fn or_choose_among<'a>(
        self,
        option: &'static str,
        values: impl IntoIterator<Item = &'a str>,
        label: impl Fn(&str) -> String,
    ) -> Self {
        self.map(|note| note.or_choose_among(option, values, label))
    }
}

/// A note that stops the work is bad input, unless it is said to be something else.
impl From<Note> for Error {
    fn from(note: Note) -> Self {
        Self::of(ErrorKind::BadInput, note)
    }
}
