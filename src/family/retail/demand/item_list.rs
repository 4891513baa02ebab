//! A list that gives each SKU or barcode its style, colour and size.

use rustc_hash::FxHashMap;

use super::labels::{Label, Labels, Roles};
use super::names::LEFT_OUT;
use super::table::{Column, Table, names_size};
use super::terms::Term;
use crate::error::{Notes, Result};
use crate::family::retail::sizes::two_sizes;
use crate::io::sheet::{Sheet, SheetOptions, letters};
use crate::io::source::Source;

pub(super) struct Entry {
    /// With the first of its codes.
    pub labels: Labels<String>,
    row: u32,
}

pub(crate) struct ItemList {
    pub(super) entries: Vec<Entry>,
    by_code: FxHashMap<String, usize>,
}

/// A spreadsheet drops a barcode's leading zeros.
fn key(code: &str) -> String {
    code.trim_start_matches('0').to_lowercase()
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
        let mut codes: Vec<&Column<'_>> =
            table.columns.iter().filter(|own| own.term() == Some(Term::Code) && !own.repeats).collect();
        codes.extend(
            table
                .columns
                .iter()
                .take(1)
                .filter(|first| {
                    codes.is_empty() && !first.mostly(|cell| names_size(cell.text) && !cell.text.contains('-'))
                })
                .collect::<Vec<_>>(),
        );
        let (mut others, mut list) = (options.clone(), Self { entries: Vec::new(), by_code: FxHashMap::default() });
        others.ignore_columns.extend(codes.iter().map(|own| own.name().to_owned()));
        let mut columns = Roles::of(&table, &others, None)?.labels;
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
                let place = *list.by_code.entry(key(cell.name())).or_insert(list.entries.len());
                if let Some(earlier) = list.entries.get(place).filter(|earlier| earlier.labels.0[..4] != labels.0[..4])
                {
                    return Err(sheet.error_at(
                        cell.row,
                        cell.column,
                        format!("{:?} is another item in row {}", cell.text, earlier.row),
                    ));
                }
            }
            list.entries.push(Entry { labels, row: row.number });
        }
        Ok(list)
    }

    pub(super) fn find(&self, code: &str) -> Option<&Entry> {
        self.by_code.get(&key(code)).map(|&place| &self.entries[place])
    }
}
