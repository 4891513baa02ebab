//! What a preview has learnt of a request's files, even if it could not read them to the end.

use crate::error::{FileOutline, Notes};
use crate::family::interface::Previewed;
use crate::request::DEMAND;
use crate::schema::ProblemKind;

#[derive(Default)]
pub(super) struct Seen {
    /// The family, once there is a demand file to tell it by.
    pub kind: Option<ProblemKind>,
    pub notes: Notes,
    pub previewed: Previewed,
}

impl Seen {
    /// The outline of the demand file, if that is a spreadsheet.
    pub fn demand(&self) -> Option<&FileOutline> {
        self.notes.outlines.get(DEMAND)
    }

    pub fn is_dated(&self) -> bool {
        self.demand().is_some_and(|file| file.is_dated)
    }

    pub fn is_season(&self) -> bool {
        self.kind == Some(ProblemKind::Season)
    }

    /// The value that the instance's file has for this option.
    pub fn file_rule(&self, option: &str) -> Option<&str> {
        self.previewed.file_rules.iter().find(|rule| rule.option == option).map(|rule| rule.value.as_str())
    }
}
