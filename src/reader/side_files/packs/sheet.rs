//! Reads a sheet of packs as it stands. It is laid out like demand, with packs for stores, or has each pack's ratio in
//! one cell.

use super::cartons::{Cartons, warn_of_overlooked_cartons};
use super::ratios::{column_of_ratios, read_ratios};
use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Row, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader::adding::counts::Counts;
use crate::reader::adding::read::count_sheet;
use crate::reader::item_list::ItemList;
use crate::reader::tables::column::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::labels::Wanted;
use crate::reader::words::terms::exact_term;
use crate::reader::words::vocabulary::Term;
use crate::schema::{PACK_CONTENTS, WireFixedPack, WireItem};

pub(super) struct PackSheet {
    pub sheet: Sheet,
    /// What each pack holds. Its "stores" are the packs.
    pub contents: Counts,
    /// How many cartons of each pack exist, if the sheet says.
    pub cartons: Option<Cartons>,
    /// A warning about an unread column that may be the cartons, in case there are none.
    overlooked_cartons: Option<Note>,
}

impl PackSheet {
    /// The instance's `items` give the sizes of any ratios that name none. `list` explains any codes.
    pub fn read(
        source: &Source,
        items: &[WireItem],
        list: Option<&ItemList>,
        mut options: SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let sheet = open(source, &options, notes)?;
        let table = find_table(&sheet, &mut options, notes)?;
        let cartons = match names_for_cartons(&table, &options) {
            Some(names) => Cartons::read(&table, names, &options, notes)?,
            None => None,
        };
        if let Some(cartons) = &cartons {
            options.ignore_columns.extend_from_slice(&cartons.headers);
        }
        let contents = match column_of_ratios(&table) {
            Some(ratios) => read_ratios(&table, column_of_pack_names(&table), ratios, items)?,
            None => read_grid(&table, options.clone(), list, notes)?,
        };
        let overlooked_cartons = warn_of_overlooked_cartons(&table, &options, &notes.outline);
        Ok(Self { sheet, contents, cartons, overlooked_cartons })
    }

    /// A warning if the limits of the `packs` that were made of this sheet may not be what its writer meant.
    pub fn doubt_about_cartons(self, packs: &[WireFixedPack]) -> Option<Note> {
        match self.cartons {
            Some(cartons) => cartons.doubt(packs),
            None => self.overlooked_cartons,
        }
    }
}

/// The file's likeliest sheet of packs.
fn open(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<Sheet> {
    let fit = |sheet: &Sheet| {
        let table = Table::find(sheet, options, &mut Notes::default());
        let names_packs = table.is_ok_and(|table| column_of_pack_names(&table).is_some());
        // A buy plan that prepack wrote has several sheets that name packs.
        (names_packs, sheet.name() == Some(PACK_CONTENTS))
    };
    let sheet = Sheet::read(source, options, fit, notes)?;
    let is_report_title = |row: Row<'_>| row.cells().map(|cell| cell.text).eq([PACK_CONTENTS]);
    if sheet.name().is_none() && sheet.rows().any(is_report_title) {
        return Err(sheet.error("it is a report of several tables; give the plan's workbook or its JSON"));
    }
    Ok(sheet)
}

/// Finds the sheet's table, and makes the column that names the packs the `options`' column of stores.
fn find_table<'a>(sheet: &'a Sheet, options: &mut SheetOptions, notes: &mut Notes) -> Result<Table<'a>> {
    if options.store_column.is_none() && Table::find(sheet, options, &mut Notes::default()).is_err() {
        // Under "Pack" and "Ratio" there is no number to show where the header ends.
        let mut first_cells = sheet.rows().take(10).flat_map(Row::cells);
        let heading = first_cells.find(|cell| exact_term(cell.text) == Some(Term::Pack));
        options.store_column = heading.map(|cell| cell.text.to_owned());
    }
    // Only the headers are kept, since a grid is read again later, and would repeat its notes.
    let mut table_notes = Notes::default();
    let table = Table::find(sheet, options, &mut table_notes);
    notes.outline.headers = table_notes.outline.headers;
    let table = table?;
    if options.store_column.is_none() {
        options.store_column = column_of_pack_names(&table).map(|column| column.name().to_owned());
    }
    Ok(table)
}

/// The column with a header such as "Pack", unless it holds numbers further right, which are a count.
pub(crate) fn column_of_pack_names<'t, 'a>(table: &'t Table<'a>) -> Option<&'t Column<'a>> {
    let names_packs = |column: &&Column<'_>| {
        column.term() == Some(Term::Pack) && (column.is_text() || column.index == table.columns[0].index)
    };
    table.columns.iter().find(names_packs)
}

/// The column that says which pack each row's cartons are of. None if the packs run across.
fn names_for_cartons<'t, 'a>(table: &'t Table<'a>, options: &SheetOptions) -> Option<&'t Column<'a>> {
    if options.stores_across {
        return None;
    }
    let named = table.columns.iter().find(|column| column.is_among(options.store_column.as_slice()));
    named.or_else(|| table.columns.first().filter(|first| first.is_text() && !first.holds_sizes()))
}

/// Reads the packs' contents as if they were the demand of stores.
fn read_grid(
    table: &Table<'_>,
    mut options: SheetOptions,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Counts> {
    let is_sizes =
        |column: &Column<'_>| column.term() == Some(Term::Size) || (column.is_text() && column.holds_sizes());
    if table.columns.iter().any(is_sizes) {
        options.stores_across |= options.store_column.is_none();
        // In demand, a column "Ratio" is never the units, but here it is.
        if !options.stores_across && options.quantity_column.is_none() {
            let ratios = table.columns.iter().find(|column| column.is_named("ratio"));
            options.quantity_column = ratios.map(|column| column.name().to_owned());
        }
    }
    count_sheet(table.sheet, None, &options, Wanted::Demand, list, notes)
}
