//! A list that gives each SKU or barcode its style, colour and size.

use rustc_hash::FxHashMap;

use super::roles::assignment::assign_labels;
use super::roles::item_codes::ItemCodes;
use super::tables::column::Column;
use super::tables::table::Table;
use super::tables::unfolding::Unfolding;
use super::words::labels::{LEFT_OUT, Label, Labels, Wanted};
use super::words::names::Key;
use super::words::sizes::two_sizes;
use super::words::terms::names_size;
use super::words::vocabulary::Term;
use crate::error::{ColumnOutline, Notes, Result};
use crate::io::sheet::{Row, Sheet, SheetOptions, letters};
use crate::io::source::Source;

/// One row of the list.
pub(crate) struct Entry {
    /// Its style, colour and whole size, and the first of its codes.
    pub labels: Labels<String>,
    row: u32,
}

impl Entry {
    /// The label's text, which is empty if the row has none.
    pub fn text(&self, label: Label) -> &str {
        self.labels[label].as_deref().unwrap_or("")
    }

    fn read(sheet: &Sheet, row: Row<'_>, columns: Labels<&Column<'_>>) -> Result<Self> {
        let mut labels = Labels::<String>::default();
        for label in Label::ALL {
            if let Some(cell) = columns[label].and_then(|column| row.get(column.index)) {
                labels[label] = Some(sheet.label(cell)?.to_owned());
            }
        }
        if let (Some(first), Some(second)) = (&labels[Label::Size], &labels[Label::SecondSize]) {
            labels[Label::Size] = Some(two_sizes(first, second));
            labels[Label::SecondSize] = None;
        }
        Ok(Self { labels, row: row.number })
    }

    fn is_same_item(&self, other: &Self) -> bool {
        [Label::Style, Label::Colour, Label::Size].into_iter().all(|label| self.labels[label] == other.labels[label])
    }
}

pub(crate) struct ItemList {
    pub(super) entries: Vec<Entry>,
    pub(super) codes: ItemCodes,
    /// The places of each style's entries. Those without a style are under an empty name.
    places_by_style: FxHashMap<Key, Vec<usize>>,
}

impl ItemList {
    pub fn read(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let fit = |sheet: &Sheet| {
            let table = Table::find(sheet, options, &mut Notes::default());
            let has = |term: Term| table.as_ref().is_ok_and(|table| table.column_about(term).is_some());
            (has(Term::Code), has(Term::Size))
        };
        let sheet = Sheet::read(source, options, fit, notes)?;
        let table = Table::find(&sheet, options, notes)?;
        match Unfolding::of(&table, options, Wanted::Items, false) {
            Some(mut unfolding) => {
                let unfolded = unfolding.apply(&sheet);
                Self::of_table(&unfolding.unfolded_table(&table, &unfolded), options, notes)
            }
            None => Self::of_table(&table, options, notes),
        }
    }

    fn of_table(table: &Table<'_>, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let code_columns = code_columns(table);
        let code_headers: Vec<String> = code_columns.iter().map(|column| column.name().to_owned()).collect();
        let mut options = options.clone();
        options.ignore_columns.extend_from_slice(&code_headers);
        let mut columns = assign_labels(table, &options, Wanted::Items, None)?.labels;
        columns[Label::Store] = None;
        columns[Label::Code] = code_columns.first().copied();
        require_codes_and_sizes(table, columns, &code_columns)?;
        describe_columns(table, columns, &code_columns, notes);

        let mut list =
            Self { entries: Vec::new(), codes: ItemCodes::new(code_headers), places_by_style: FxHashMap::default() };
        for row in table.body().filter(|row| row.cells().len() > 1) {
            let entry = Entry::read(table.sheet, row, columns)?;
            let place = list.entries.len();
            for code in code_columns.iter().filter_map(|column| row.get(column.index)) {
                let first_place = list.codes.insert(code.name(), place);
                if let Some(earlier) = list.entries.get(first_place)
                    && !earlier.is_same_item(&entry)
                {
                    let cause = format!("{:?} is another item in row {}", code.text, earlier.row);
                    return Err(table.sheet.error_at(code.row, code.column, cause));
                }
            }
            list.places_by_style.entry(Key::of_name(entry.text(Label::Style))).or_default().push(place);
            list.entries.push(entry);
        }
        Ok(list)
    }

    /// The entries that have this style or none. Without a `style`, all of them.
    pub(super) fn of_style(&self, style: Option<&str>) -> Vec<&Entry> {
        let Some(style) = style else { return self.entries.iter().collect() };
        let places = [style, ""].into_iter().filter_map(|name| self.places_by_style.get(&Key::of_name(name))).flatten();
        places.map(|&place| &self.entries[place]).collect()
    }

    /// The first entry with this code.
    pub(super) fn find(&self, code: &str) -> Option<&Entry> {
        self.codes.find(code).map(|place| &self.entries[place])
    }
}

/// The columns that have a code for each item: by their headers, or else the first column.
fn code_columns<'t, 'a>(table: &'t Table<'a>) -> Vec<&'t Column<'a>> {
    let is_headed_as_code = |column: &&Column<'_>| {
        column.term() == Some(Term::Code) && column.filled > 0 && !table.split_columns.contains(&column.index)
    };
    let headed: Vec<&Column<'_>> = table.columns.iter().filter(is_headed_as_code).collect();
    if headed.iter().any(|column| !column.repeats) {
        return headed.into_iter().filter(|column| !column.repeats).collect();
    }
    // A list may repeat each item for every store.
    let has_stores = table.columns.iter().any(|column| column.term() == Some(Term::Store) && column.distinct > 1);
    if has_stores && !headed.is_empty() {
        return headed;
    }
    let first = &table.columns[0];
    let looks_like_sizes = first.mostly(|cell| names_size(cell.text) && !cell.text.contains('-'));
    let is_unique_article = first.term() == Some(Term::Style) && !first.repeats;
    if !looks_like_sizes || is_unique_article { vec![first] } else { Vec::new() }
}

fn require_codes_and_sizes(
    table: &Table<'_>,
    columns: Labels<&Column<'_>>,
    code_columns: &[&Column<'_>],
) -> Result<()> {
    if code_columns.is_empty() {
        return Err(table.error("an item list needs a column of codes, such as \"SKU\", and one of sizes"));
    }
    if columns[Label::Size].is_none() {
        let others = table.columns.iter().filter(|column| column.heading.is_some() && !is_one_of(column, code_columns));
        let error = table.error("an item list needs a column of sizes").advise("name it with {size_column}");
        return Err(
            error.or_choose_among("size_column", others.map(Column::name), |name| format!("The sizes are in {name:?}"))
        );
    }
    Ok(())
}

/// Says in the file's outline what each column was read as.
fn describe_columns(table: &Table<'_>, columns: Labels<&Column<'_>>, code_columns: &[&Column<'_>], notes: &mut Notes) {
    let describe = |column: &Column<'_>| {
        let label = Label::ALL.into_iter().find(|&label| is_one_of(column, columns[label].as_slice()));
        let role = match label {
            Some(label) => format!("the {}", label.word()),
            None if is_one_of(column, code_columns) => format!("the {}", Label::Code.word()),
            None => LEFT_OUT.to_owned(),
        };
        ColumnOutline { letter: letters(column.index), header: column.name().to_owned(), role, reasons: String::new() }
    };
    notes.outline.columns = table.columns.iter().map(describe).collect();
}

fn is_one_of(column: &Column<'_>, columns: &[&Column<'_>]) -> bool {
    columns.iter().any(|other| other.index == column.index)
}
