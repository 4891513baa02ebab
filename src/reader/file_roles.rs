//! Tells what a spreadsheet is for, from its name and its headers. Each answer is the name of a file option.

use super::side_files::packs::column_of_pack_names;
use super::side_files::style_sheet::known_style_headers;
use super::tables::header::names_stores;
use super::tables::table::Table;
use super::words::terms::{exact_term, names_size, names_stock};
use super::words::vocabulary::Term;
use crate::error::Notes;
use crate::io::sheet::{Row, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::io::text::{spaced, words};
use crate::schema::PACK_CONTENTS;

/// The option that the file is plainly meant for. None if it may be the demand.
pub(crate) fn likely_role(source: &Source) -> Option<&'static str> {
    let options = SheetOptions::default();
    let mut notes = Notes::default();
    let opened = Sheet::read_in_parts(source, &options, |sheet| names_stores(sheet, &options), &mut notes);
    // A buy plan that prepack wrote can give its packs.
    if ["Summary", PACK_CONTENTS].iter().all(|&name| notes.outline.sheets.iter().any(|sheet| sheet == name)) {
        return Some("packs");
    }
    let file_name = words(&spaced(&source.stem()));
    let name_says = |term: Term| file_name.iter().any(|word| exact_term(word) == Some(term));
    if file_name.last().is_some_and(|word| word == "range") && !name_says(Term::Sales) {
        return Some("range");
    }
    if let Ok(opened) = &opened
        && let Some(role) = role_of_sheet(&opened.first_part, &options)
    {
        return Some(role);
    }
    let name_says_stock = names_stock(&file_name.join(" ")) || name_says(Term::Stock);
    (name_says_stock && !name_says(Term::Sales) && !name_says(Term::Quantity)).then_some("stock")
}

/// The role that a sheet's headers show, or else its name.
fn role_of_sheet(sheet: &Sheet, options: &SheetOptions) -> Option<&'static str> {
    let Ok(table) = Table::find(sheet, options, &mut Notes::default()) else {
        return sheet.rows().take(10).any(is_header_of_styles).then_some("styles");
    };
    let is_sheet_of_stock = sheet.name().is_some_and(names_stock) && table.column_about(Term::Sales).is_none();
    role_by_headers(&table).or(is_sheet_of_stock.then_some("stock"))
}

fn role_by_headers(table: &Table<'_>) -> Option<&'static str> {
    let has = |term: Term| table.column_about(term).is_some();
    let has_units = has(Term::Quantity) || has(Term::Sales);
    let has_sizes_across = table.columns.iter().filter(|column| names_size(column.name())).count() > 1;
    let has_items = has(Term::Size) || has(Term::Code) || has_sizes_across;
    if has(Term::Store) && has(Term::Style) && table.columns.len() == 2 {
        Some("range")
    } else if has(Term::Store) {
        (has(Term::Stock) && !has_units && !has_sizes_across).then_some("stock")
    } else if !has_items && is_header_of_styles(table.header()) {
        Some("styles")
    } else if column_of_pack_names(table).is_some() {
        Some("packs")
    } else if has(Term::Code) && has(Term::Size) && !has_units && !has(Term::Stock) {
        Some("item_list")
    } else {
        None
    }
}

/// Whether the row heads a column of styles, and mostly others that a sheet of styles has.
fn is_header_of_styles(row: Row<'_>) -> bool {
    known_style_headers(row).is_some_and(|known| known > 1 && 2 * known > row.cells().len())
}
