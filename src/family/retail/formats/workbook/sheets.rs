//! Opens the sheets of a plan's workbook by name.

use super::tally::{Columns, Tally};
use crate::error::{Notes, Result};
use crate::io::sheet::{Hidden, Records, Role, Sheet, SheetOptions};
use crate::io::source::Source;

pub(super) struct OpenSheet {
    pub sheet: Sheet,
    /// The names of all the sheets in its workbook.
    pub sheet_names: Vec<String>,
}

/// Hidden rows count, since a buyer may well have filtered the rows to find those to edit.
fn options(sheet: &str) -> SheetOptions {
    SheetOptions { sheet: Some(sheet.to_owned()), hidden: Some(Hidden::Include), ..SheetOptions::default() }
}

pub(super) fn open(source: &Source, name: &str) -> Result<OpenSheet> {
    let mut notes = Notes::default();
    let read = Sheet::read(source, &options(name), |_| true, &mut notes);
    let sheet_names = notes.outline.sheets;
    match read {
        Ok(sheet) => Ok(OpenSheet { sheet, sheet_names }),
        Err(error) if sheet_names.iter().any(|other| other == name) => Err(error),
        Err(_) => Err(source.error(format!("it has no sheet {name:?}, so it is not a season's workbook"))),
    }
}

/// The rows below the header that has one of the `key` headings.
pub(super) fn records<'a>(sheet: &'a Sheet, key: &'static [&'static str]) -> Result<Records<'a>> {
    Records::list(sheet, Role::of(key), &options(""), &mut Notes::default())
}

/// The figures on the sheet of this `title`. None if there is no such sheet that can be read.
pub(super) fn tally(source: &Source, title: &str, columns: &Columns) -> Option<Tally> {
    Some(Tally::of_sheet(&open(source, title).ok()?.sheet, columns))
}

/// The names of a list's sheets. A list that is too long for one goes on in sheets that are numbered from 2.
pub(super) fn part_names(title: &str, sheet_names: &[String]) -> Vec<String> {
    let further = (2..).map(|number| format!("{title} {number}")).take_while(|name| sheet_names.contains(name));
    std::iter::once(title.to_owned()).chain(further).collect()
}
