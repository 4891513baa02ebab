//! What each column of a sheet is. It is settled on the first rows, and holds for all.

use super::row_filter::RowFilter;
use super::signs::Marker;
use crate::error::{Note, Notes, Result};
use crate::io::sheet::{PART, Sheet, SheetOptions, letters};
use crate::io::text::shortened;
use crate::reader::item_list::ItemList;
use crate::reader::roles::assignment::Roles;
use crate::reader::roles::quantities::Quantity;
use crate::reader::tables::profile::{Column, names_size};
use crate::reader::tables::sums::{is_sum_of, value};
use crate::reader::tables::table::Table;
use crate::reader::tables::unfolding::Unfolding;
use crate::reader::words::labels::{Label, Labels, Wanted};
use crate::reader::words::names::LEFT_OUT;
use crate::reader::words::variants::mentions_size;
use crate::reader::words::vocabulary::{List, Term};

/// A form's question may run over many lines, and is shown only so far.
const LONGEST_HEADER: usize = 60;

pub(crate) struct Layout {
    /// The header's place among the sheet's rows, and its cells.
    pub index: usize,
    pub header: Vec<(u32, String)>,
    pub labels: Labels<u32>,
    /// In order of column. There are none if each row is one unit.
    pub quantities: Vec<Quantity>,
    /// The dates, weeks or orders that could explain repeats.
    pub periods: Vec<(u32, String)>,
    /// The columns that mark returns and cancellations.
    pub markers: Vec<(u32, Marker)>,
    pub filters: Vec<RowFilter>,
    /// What must be done to the rows first.
    pub unfolding: Option<Unfolding>,
    /// Whether its rows are single sales or answers, of which some may lack a label.
    pub lists_transactions: bool,
    /// Whether its sizes are a product's variants, so that a system wrote it, and a blank label is no slip.
    pub has_variants: bool,
    /// Whether the rows without a size are those of whole styles.
    pub has_unsized_styles: bool,
    /// Whether any column of units has a number in it, or none is needed.
    pub has_figures: bool,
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
        let unfolding = Unfolding::of(&table, options, wanted, list.is_some());
        unfolding.iter().try_for_each(|own| own.check(&table))?;
        let unfolded = unfolding.clone().map(|mut own| own.apply(sheet));
        let table =
            unfolding.as_ref().zip(unfolded.as_ref()).map(|(own, sheet)| own.table(&table, sheet)).unwrap_or(table);
        let roles = Roles::of(&table, options, wanted, list.map(|list| &list.codes))?;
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
        let is_recognised = roles.setting.is_sized || roles.labels[Label::Size].or(roles.labels[Label::Code]).is_some();
        let order = unfolding.as_ref().and_then(Unfolding::order_column).filter(|_| wanted == Wanted::Demand);
        let is_period = |own: &&Column<'_>| own.is_period() || (Some(own.index) == order && own.meaning.is_none());
        let periods: Vec<&Column<'_>> =
            rest.iter().copied().filter(is_period).filter(|_| is_recognised && !wanted.is_undated_stock()).collect();
        let is_sales = !periods.is_empty() || options.sum_repeats || roles.setting.lists_transactions;
        let marker = |own: &&Column<'_>| {
            let marker = Marker::of(own, &table, |row| counted.iter().any(|units| value(row, units.index) < 0.0))?;
            (wanted == Wanted::Demand && (is_sales || marker != Marker::Event)).then_some((own.index, marker))
        };
        let (style, size) = (roles.labels[Label::Style], roles.labels[Label::Size]);
        let is_serial = |own: &Column<'_>| {
            table
                .body()
                .zip(table.body().skip(1))
                .take(50)
                .all(|(a, b)| value(b, own.index) == value(a, own.index) + 1.0 || b.get(own.index).is_none())
        };
        // Such as the year of each date. Past the last header, it may be a value that a stray separator pushed out.
        let is_aside = |own: &Column<'_>| {
            size.is_some()
                && table.header().cells().any(|cell| cell.column > own.index)
                && (counted.len() == 1 || own.texts.iter().all(|cell| is_year(cell.text)))
        };
        let is_explained = |own: &&Column<'_>| {
            own.heading.is_some()
                || is_aside(own)
                || !rest.iter().any(|other| other.index == own.index)
                || (own.filled > 2 && is_serial(own))
                || is_sum_of(&table, own, &counted)
        };
        let layout = Self {
            index: table.index,
            header: table.header().cells().map(|cell| (cell.column, cell.text.to_owned())).collect(),
            labels: Labels(roles.labels.0.map(|column| Some(column?.index))),
            periods: periods.iter().map(|column| (column.index, column.name().to_owned())).collect(),
            markers: rest.iter().filter_map(marker).collect(),
            filters: RowFilter::all(&roles, &rest, wanted)?,
            has_variants: unfolding.is_some()
                || size.is_some_and(|own| List::Variants.is_in(own.name()) && style.is_some()),
            unfolding,
            lists_transactions: roles.setting.lists_transactions && !roles.setting.is_sized,
            has_unsized_styles: style
                .zip(size)
                .is_some_and(|(style, size)| style.determines(size.values.iter().map(|&own| own.min(1)))),
            has_figures: counted.is_empty() || counted.iter().any(|own| own.filled > 0),
            known: table.columns.iter().filter(is_explained).map(|column| column.index).collect(),
            is_recognised,
            store_is_guessed: roles.store_is_guessed(),
            lists_packs: roles.labels[Label::Store].is_some_and(|column| column.term() == Some(Term::Pack)),
            quantities,
        };
        layout.describe(&roles, notes);
        notes.extend(
            mixed_genders(&roles).into_iter().chain(gross_units(&counted, &rest).filter(|_| wanted == Wanted::Demand)),
        );
        let speaks_of_sizes = |own: &&&Column<'_>| {
            own.is_text()
                && own.phrase.word(Term::Size).is_some()
                && own.mostly(|cell| mentions_size(&cell.text.replace(',', " ")))
        };
        if let Some(column) = rest.iter().find(speaks_of_sizes).filter(|_| roles.setting.is_sized) {
            notes.push(Note::warning(format!("counted nothing for the sizes under {}", column.with_examples())));
        }
        notes.outline.is_by_codes = size.is_some_and(|own| own.term() == Some(Term::Code)) && list.is_none();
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
        if !roles.setting.is_sized && counted.len() > 2 {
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
        let marks = self
            .markers
            .iter()
            .map(|own| own.0)
            .chain(self.filters.iter().map(|own| own.column))
            .any(|own| own == column);
        marks.then_some("whether the row counts").or(period).map(str::to_owned)
    }

    /// What spoke for a column's role.
    fn reasons(&self, column: u32, roles: &Roles<'_, '_>) -> String {
        let label = Label::ALL.into_iter().find(|&label| self.labels[label] == Some(column));
        let quantity = self.quantities.iter().find(|own| own.column == column);
        match (label.and_then(|label| roles.evidence[label].as_ref()), quantity) {
            (Some(evidence), _) => evidence.reasons.join("; "),
            (_, Some(own)) if own.reasons.is_empty() => "its header names what it counts".to_owned(),
            (_, Some(own)) => own.reasons.join("; "),
            _ if self.markers.iter().any(|own| own.0 == column) => "it may mark returns or cancellations".to_owned(),
            _ if self.filters.iter().any(|own| own.column == column) => "it marks the rows to read".to_owned(),
            _ if self.role(column).is_some() => "it explains why a store and size repeat".to_owned(),
            _ => String::new(),
        }
    }

    fn describe(&self, roles: &Roles<'_, '_>, notes: &mut Notes) {
        let (table, mut left_out) = (roles.table, Vec::new());
        notes.outline.counted = self.columns();
        for column in table.columns.iter().filter(|own| own.part().is_none()) {
            let is_cartons = notes.outline.cartons == Some(column.index);
            let parts = || (0..Label::ALL.len() as u32).map(|part| column.index + PART * part);
            let own = Some(parts().filter_map(|part| self.role(part)).collect::<Vec<_>>().join(", "))
                .filter(|own| !own.is_empty());
            let is_option = table.unfolded.contains(&column.index);
            let role = own
                .or(is_cartons.then(|| "cartons that exist".to_owned()))
                .or(is_option.then(|| "an option of the item".to_owned()));
            let name = column
                .heading
                .map_or_else(|| letters(column.index), |cell| format!("{:?}", shortened(cell.text, LONGEST_HEADER)));
            if self.store_is_guessed && self.labels[Label::Store] == Some(column.index) && column.heading.is_some() {
                notes.push(format!("read the column {name} as the stores"));
            }
            left_out.extend(role.is_none().then_some(name));
            let why = parts().map(|part| self.reasons(part, roles)).find(|why| !why.is_empty()).unwrap_or_default();
            notes.outline.columns.push([
                letters(column.index),
                shortened(column.name(), LONGEST_HEADER),
                role.unwrap_or_else(|| LEFT_OUT.to_owned()),
                why,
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

fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year: u32| (1990..2100).contains(&year))
}

/// A men's 8 and a women's 8 are two sizes.
fn mixed_genders(roles: &Roles<'_, '_>) -> Option<Note> {
    let gender = roles.open.iter().find(|own| own.term() == Some(Term::Gender) && own.distinct > 1)?;
    let is_apart = [Label::Style, Label::Colour]
        .iter()
        .filter_map(|&own| roles.labels[own])
        .any(|own| own.determines(gender.values.iter().copied()));
    let note = Note::warning(format!("added up the sizes over {}", gender.with_examples()));
    let note = note.advise("if they are cut differently, {colour_column} keeps them apart");
    (!is_apart && roles.labels[Label::Colour].is_none())
        .then(|| note.or_choose("Keep them apart", "colour_column", gender.name()))
}

/// Returns in a column of their own may or may not have been taken off the units.
fn gross_units(counted: &[&Column<'_>], rest: &[&Column<'_>]) -> Option<Note> {
    let units = counted.first().filter(|own| counted.len() == 1 && !own.name().to_lowercase().starts_with("net"))?;
    let is_count = |own: &Column<'_>| !own.is_text() && !own.has_fractions && own.distinct > 1;
    let returns = rest.iter().find(|own| List::Returns.is_in(own.name()) && is_count(own))?;
    Some(format!("read {:?} as it stands, and took off nothing for {:?}", units.name(), returns.name()).into())
}
