//! Tells what a spreadsheet is for, from its name and its headers.

use super::adding::read::names_stock;
use super::side_files::packs::name_column;
use super::side_files::style_sheet::{COLUMNS, STYLE};
use super::tables::header::names_stores;
use super::tables::profile::names_size;
use super::tables::table::Table;
use super::words::vocabulary::Term;
use crate::error::Notes;
use crate::io::sheet::{Role, Row, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::io::text::spaced;
use crate::schema::PACK_CONTENTS;

/// The option that the file is plainly meant for. None if it may be the demand.
pub(crate) fn likely_role(source: &Source) -> Option<&'static str> {
    let options = SheetOptions::default();
    let mut notes = Notes::default();
    let sheet = Sheet::read_in_parts(source, &options, |sheet| names_stores(sheet, &options), &mut notes);
    // A buy plan that was made here can give its packs.
    if ["Summary", PACK_CONTENTS].iter().all(|&name| notes.outline.sheets.iter().any(|sheet| sheet == name)) {
        return Some("packs");
    }
    let by_headers = |sheet: &Sheet| {
        let Ok(table) = Table::find(sheet, &options, &mut Notes::default()) else {
            return sheet.rows().take(10).any(lists_styles).then_some("styles");
        };
        let has = |term: Term| table.columns.iter().any(|column| column.term() == Some(term));
        let has_units = has(Term::Quantity) || has(Term::Sales);
        let has_sizes_across = table.columns.iter().filter(|column| names_size(column.name())).count() > 1;
        let is_sized = has(Term::Size) || has(Term::Code) || has_sizes_across;
        match () {
            () if has(Term::Store) && has(Term::Style) && table.columns.len() == 2 => Some("range"),
            () if has(Term::Store) => (has(Term::Stock) && !has_units && !has_sizes_across).then_some("stock"),
            () if !is_sized && lists_styles(table.header()) => Some("styles"),
            () if name_column(&table).is_some() => Some("packs"),
            () if has(Term::Code) && has(Term::Size) && !has_units && !has(Term::Stock) => Some("item_list"),
            () => None,
        }
        .or((sheet.name().is_some_and(names_stock) && !has(Term::Sales)).then_some("stock"))
    };
    let words = crate::io::text::words(&spaced(&source.stem()));
    let says = |term: Term| words.iter().any(|word| super::words::terms::exactly(word) == Some(term));
    let by_name = (names_stock(&words.join(" ")) || says(Term::Stock)) && !says(Term::Sales) && !says(Term::Quantity);
    let is_range = words.last().is_some_and(|word| word == "range") && !says(Term::Sales);
    is_range.then_some("range").or(sheet.ok().and_then(|(sheet, _)| by_headers(&sheet))).or(by_name.then_some("stock"))
}

/// Whether it heads a column of styles, and mostly others that a sheet of styles has.
fn lists_styles(header: Row<'_>) -> bool {
    let known = COLUMNS.iter().filter(|words| Role::of(words).find(header).is_some()).count();
    Role::of(STYLE).find(header).is_some() && known > 1 && 2 * known > header.cells().len()
}
