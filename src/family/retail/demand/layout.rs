//! What each column of a sheet is. It is settled on the first rows, and holds for all.

use super::item_list::ItemList;
use super::labels::{Label, Labels, Roles};
use super::names::LEFT_OUT;
use super::quantities::{Quantity, Wanted};
use super::sums::{is_sum_of, value};
use super::table::{Column, Table, names_size};
use super::terms::Term;
use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Sheet, SheetOptions, letters};

pub(super) struct Layout {
    /// The header's place among the sheet's rows, and its cells.
    pub index: usize,
    pub header: Vec<(u32, String)>,
    pub labels: Labels<u32>,
    /// In order of column. There are none if each row is one unit.
    pub quantities: Vec<Quantity>,
    /// The dates, weeks or orders that could explain repeats.
    pub periods: Vec<(u32, String)>,
    /// The column that marks returns.
    pub signs: Option<u32>,
    /// The columns in which a number is no surprise.
    pub known: Vec<u32>,
    /// Whether the items were recognised as sizes or codes, and are not just whatever was left.
    pub is_recognised: bool,
    pub store_is_guessed: bool,
    /// Whether its rows are packs, which may well be called "Ratio" or "Mix".
    pub lists_packs: bool,
}

impl Layout {
    pub fn of(
        sheet: &Sheet,
        options: &SheetOptions,
        wanted: Wanted,
        list: Option<&ItemList>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let table = Table::find(sheet, options, notes)?;
        let is_code = list.map(|list| |text: &str| list.find(text).is_some());
        let roles = Roles::of(&table, options, is_code.as_ref().map(|own| own as _))?;
        let mut quantities = roles.quantities(wanted, notes)?;
        for quantity in &mut quantities {
            if let Some(entry) =
                list.zip(quantity.labels[Label::Size].as_ref()).and_then(|(list, code)| list.find(code))
            {
                quantity.labels = entry.labels.clone();
            }
        }
        let is_counted = |column: &Column<'_>| quantities.iter().any(|own| own.column == column.index);
        let (counted, rest): (Vec<&Column<'_>>, Vec<_>) = roles.open.iter().partition(|column| is_counted(column));
        let is_recognised = roles.is_sized || roles.labels[Label::Size].or(roles.labels[Label::Code]).is_some();
        let periods: Vec<_> = roles
            .periods()
            .into_iter()
            .filter(|own| is_recognised && wanted != Wanted::Stock && !is_counted(own))
            .collect();
        let is_sales = !periods.is_empty() || options.sum_repeats;
        let signs = rest.iter().find(|column| is_sales && column.holds_signs()).map(|column| column.index);
        let is_serial = |own: &Column<'_>| {
            table
                .body()
                .zip(table.body().skip(1))
                .take(50)
                .all(|(a, b)| value(b, own.index) == value(a, own.index) + 1.0 || b.get(own.index).is_none())
        };
        let is_explained = |own: &&Column<'_>| {
            own.heading.is_some()
                || !rest.iter().any(|other| other.index == own.index)
                || (own.filled > 2 && is_serial(own))
                || is_sum_of(&table, own, &counted)
        };
        let layout = Self {
            index: table.index,
            header: table.header().cells().map(|cell| (cell.column, cell.text.to_owned())).collect(),
            labels: Labels(roles.labels.0.map(|column| Some(column?.index))),
            periods: periods.iter().map(|column| (column.index, column.name().to_owned())).collect(),
            signs,
            known: table.columns.iter().filter(is_explained).map(|column| column.index).collect(),
            is_recognised,
            store_is_guessed: roles.store_is_guessed,
            lists_packs: roles.labels[Label::Store].is_some_and(|column| column.term() == Some(Term::Pack)),
            quantities,
        };
        layout.describe(&table, notes);
        let are_codes = |own: &&Column<'_>| {
            own.term() == Some(Term::Code)
                && own.mostly(|cell| cell.text.contains(|c: char| c.is_ascii_digit()) && !names_size(cell.text))
        };
        if let Some(codes) =
            roles.labels[Label::Size].filter(are_codes).filter(|_| list.is_none() && wanted == Wanted::Demand)
        {
            let note = Note::warning(format!("took each code under {:?} for a size of its own", codes.name()));
            notes.push(note.advise("{item_list} gives each its style, colour and size"));
        }
        if !roles.is_sized && counted.len() > 2 {
            for (own, others) in [counted.split_first(), counted.split_last()].into_iter().flatten() {
                let note = || {
                    let ignored =
                        serde_json::Value::from([&options.ignore_columns[..], &[own.name().to_owned()]].concat());
                    Note::warning(format!("{:?} is the sum of the other items", own.name()))
                        .advise("if it is a total, use {ignore_columns}")
                        .or_choose("It is a total: leave it out", "ignore_columns", ignored)
                };
                notes.extend((table.body().count() > 1 && is_sum_of(&table, own, others)).then(note));
            }
        }
        Ok(layout)
    }

    pub fn columns(&self) -> Vec<u32> {
        self.quantities.iter().map(|quantity| quantity.column).collect()
    }

    pub fn is_quantity(&self, column: u32) -> bool {
        self.quantities.binary_search_by_key(&column, |quantity| quantity.column).is_ok()
    }

    pub fn is_label(&self, column: u32) -> bool {
        self.labels.0.contains(&Some(column))
    }

    fn role(&self, column: u32) -> Option<String> {
        if let Some(label) = Label::ALL.into_iter().find(|&label| self.labels[label] == Some(column)) {
            return Some(format!("the {}", label.word()));
        } else if let Some(quantity) = self.quantities.iter().find(|quantity| quantity.column == column) {
            let given = Label::ALL
                .into_iter()
                .filter_map(|label| Some(format!(", {} {}", label.word(), quantity.labels[label].as_ref()?)));
            return Some(given.fold("units".to_owned(), |text, more| text + &more));
        }
        let period = self.periods.iter().any(|period| period.0 == column).then_some("the date or order");
        period.or((self.signs == Some(column)).then_some("sale or return")).map(str::to_owned)
    }

    fn describe(&self, table: &Table<'_>, notes: &mut Notes) {
        let mut left_out = Vec::new();
        notes.outline.counted = self.columns();
        for column in &table.columns {
            let is_cartons = notes.outline.cartons == Some(column.index);
            let role = self.role(column.index).or(is_cartons.then(|| "cartons that exist".to_owned()));
            let name = column.heading.map_or_else(|| letters(column.index), |cell| format!("{:?}", cell.text));
            if self.store_is_guessed && self.labels[Label::Store] == Some(column.index) && column.heading.is_some() {
                notes.push(format!("read the column {name} as the stores"));
            }
            left_out.extend(role.is_none().then_some(name));
            notes.outline.columns.push([
                letters(column.index),
                column.name().to_owned(),
                role.unwrap_or_else(|| LEFT_OUT.to_owned()),
            ]);
        }
        if !left_out.is_empty() {
            let more = left_out
                .len()
                .checked_sub(12)
                .filter(|&more| more > 0)
                .map_or(String::new(), |more| format!(" and {more} more"));
            left_out.truncate(12);
            notes.push(format!(
                "left out the column{} {}{more}",
                if left_out.len() > 1 { "s" } else { "" },
                left_out.join(", ")
            ));
        }
        let has_figures = |row: &crate::io::sheet::Row<'_>| {
            self.columns().iter().filter(|&&column| value(*row, column) != 0.0).count() > 1
        };
        if let Some(row) = table.sheet.rows().take(table.index).find(has_figures) {
            notes.push(format!("left out the figures above the header, from row {}", row.number));
        }
    }
}
