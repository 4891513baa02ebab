//! A list that gives each SKU or barcode its style, colour and size.

use rustc_hash::FxHashMap;

use super::roles::assignment::Roles;
use super::roles::item_codes::ItemCodes;
use super::tables::profile::{Column, names_size};
use super::tables::table::Table;
use super::tables::unfolding::Unfolding;
use super::words::labels::{Label, Labels, Wanted};
use super::words::names::{Key, LEFT_OUT};
use super::words::sizes::two_sizes;
use super::words::vocabulary::Term;
use crate::error::{Notes, Result};
use crate::io::sheet::{Sheet, SheetOptions, letters};
use crate::io::source::Source;

pub(crate) struct Entry {
    /// With the first of its codes.
    pub labels: Labels<String>,
    row: u32,
}

pub(crate) struct ItemList {
    pub(crate) entries: Vec<Entry>,
    pub(crate) codes: ItemCodes,
    /// The places of each style's entries. Those without a style are under an empty name.
    by_style: FxHashMap<Key, Vec<usize>>,
}

impl ItemList {
    pub fn read(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let has_header = |sheet: &Sheet| {
            let has = |table: Table<'_>| {
                [Term::Code, Term::Size].map(|term| table.columns.iter().any(|own| own.term() == Some(term)))
            };
            Table::find(sheet, options, &mut Notes::default()).map_or([false; 2], has)
        };
        let sheet = Sheet::read(source, options, has_header, notes)?;
        let table = Table::find(&sheet, options, notes)?;
        let unfolded = Unfolding::of(&table, options, Wanted::Items, false).map(|mut own| (own.apply(&sheet), own));
        let table = unfolded.as_ref().map(|(sheet, own)| own.table(&table, sheet)).unwrap_or(table);
        let codes = code_columns(&table);
        let (mut others, mut list) = (
            options.clone(),
            Self { entries: Vec::new(), codes: ItemCodes::default(), by_style: FxHashMap::default() },
        );
        list.codes.headers = codes.iter().map(|own| own.name().to_owned()).collect();
        others.ignore_columns.extend(codes.iter().map(|own| own.name().to_owned()));
        let mut columns = Roles::of(&table, &others, Wanted::Items, None)?.labels;
        (columns[Label::Store], columns[Label::Code]) = (None, codes.first().copied());
        if columns[Label::Code].is_none() {
            return Err(table.error("an item list needs a column of codes, such as \"SKU\", and one of sizes"));
        } else if columns[Label::Size].is_none() {
            let others = table
                .columns
                .iter()
                .filter(|own| own.heading.is_some() && codes.iter().all(|code| code.index != own.index));
            let error = table.error("an item list needs a column of sizes").advise("name it with {size_column}");
            return Err(error.or_choose_among("size_column", others.map(Column::name), |name| {
                format!("The sizes are in {name:?}")
            }));
        }
        let role = |column: &Column<'_>| {
            Label::ALL.into_iter().find(|&label| columns[label].is_some_and(|own| own.index == column.index))
        };
        let describe = |column: &Column<'_>| {
            let role = role(column).or(codes.iter().any(|code| code.index == column.index).then_some(Label::Code));
            [
                letters(column.index),
                column.name().to_owned(),
                role.map_or(LEFT_OUT.to_owned(), |label| format!("the {}", label.word())),
                String::new(),
            ]
        };
        notes.outline.columns = table.columns.iter().map(describe).collect();
        for row in table.body().filter(|row| row.cells().len() > 1) {
            let mut labels = Labels::<String>::default();
            for label in Label::ALL {
                let cell = columns[label].and_then(|column| row.get(column.index));
                labels[label] = cell.map(|cell| sheet.label(cell)).transpose()?.map(str::to_owned);
            }
            if let Some((first, second)) = labels[Label::Size].as_ref().zip(labels[Label::SecondSize].clone()) {
                (labels[Label::Size], labels[Label::SecondSize]) = (Some(two_sizes(first, &second)), None);
            }
            for cell in codes.iter().filter_map(|column| row.get(column.index)) {
                let place = list.codes.insert(cell.name(), list.entries.len());
                if let Some(earlier) = list.entries.get(place).filter(|earlier| earlier.labels.0[..4] != labels.0[..4])
                {
                    return Err(sheet.error_at(
                        cell.row,
                        cell.column,
                        format!("{:?} is another item in row {}", cell.text, earlier.row),
                    ));
                }
            }
            list.by_style
                .entry(Key::of_name(labels[Label::Style].as_deref().unwrap_or("")))
                .or_default()
                .push(list.entries.len());
            list.entries.push(Entry { labels, row: row.number });
        }
        Ok(list)
    }

    /// The entries that may be of this style, or all of them.
    pub(crate) fn of_style(&self, style: Option<&str>) -> Vec<&Entry> {
        let Some(style) = style else { return self.entries.iter().collect() };
        let places = [style, ""].into_iter().filter_map(|name| self.by_style.get(&Key::of_name(name))).flatten();
        places.map(|&place| &self.entries[place]).collect()
    }

    pub(crate) fn find(&self, code: &str) -> Option<&Entry> {
        self.codes.find(code).map(|place| &self.entries[place])
    }
}

/// Those that have a code for each item: by their headers, or else the first. A list may repeat an item for each store.
fn code_columns<'t, 'a>(table: &'t Table<'a>) -> Vec<&'t Column<'a>> {
    let is_code =
        |own: &Column<'_>| own.term() == Some(Term::Code) && own.filled > 0 && !table.unfolded.contains(&own.index);
    let has_stores = table.columns.iter().any(|own| own.term() == Some(Term::Store) && own.distinct > 1);
    let is_first = |own: &Column<'_>| {
        let are_sizes = own.mostly(|cell| names_size(cell.text) && !cell.text.contains('-'));
        own.index == table.columns[0].index && (!are_sizes || (own.term() == Some(Term::Style) && !own.repeats))
    };
    let tests: [&dyn Fn(&Column<'_>) -> bool; 3] =
        [&|own| is_code(own) && !own.repeats, &|own| is_code(own) && has_stores, &is_first];
    let found = tests.into_iter().map(|test| table.columns.iter().filter(|own| test(own)).collect::<Vec<_>>());
    found.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default()
}
