//! Which columns name a row's store, style, colour and size.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::table::{Column, Table, names_size};
use super::terms::Term;
use crate::error::Result;
use crate::family::retail::colours::is_colour;
use crate::family::retail::sizes::Size;
use crate::io::sheet::SheetOptions;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    Store,
    Style,
    Colour,
    Size,
    SecondSize,
    /// A key of the item list.
    Code,
}

impl Label {
    pub const ALL: [Self; 6] = [Self::Store, Self::Style, Self::Colour, Self::Size, Self::SecondSize, Self::Code];

    pub fn word(self) -> &'static str {
        ["store", "style", "colour", "size", "second size", "item code"][self as usize]
    }
}

/// Something for each label that there is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Labels<T>(pub [Option<T>; 6]);

impl<T> Default for Labels<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T> Index<Label> for Labels<T> {
    type Output = Option<T>;

    fn index(&self, label: Label) -> &Option<T> {
        &self.0[label as usize]
    }
}

impl<T> IndexMut<Label> for Labels<T> {
    fn index_mut(&mut self, label: Label) -> &mut Option<T> {
        &mut self.0[label as usize]
    }
}

/// A table's columns, as they are given their roles.
pub(super) struct Roles<'t, 'a> {
    pub table: &'t Table<'a>,
    pub options: &'t SheetOptions,
    pub labels: Labels<&'t Column<'a>>,
    /// Those without a role yet.
    pub open: Vec<&'t Column<'a>>,
    /// Whether the headers are sizes.
    pub is_sized: bool,
    /// Whether no flag or known word named the stores' column.
    pub store_is_guessed: bool,
}

impl<'t, 'a> Roles<'t, 'a> {
    /// Goes by the flags, then by the headers' words, and then by what the columns hold.
    pub fn of(table: &'t Table<'a>, options: &'t SheetOptions, is_code: Option<&dyn Fn(&str) -> bool>) -> Result<Self> {
        let named = |option, names: &'t [String]| {
            names.iter().map(|name| table.named(option, name)).collect::<Result<Vec<_>>>()
        };
        let counted = [
            named("item_columns", &options.item_columns)?,
            named("quantity_column", options.quantity_column.as_slice())?,
        ]
        .concat();
        named("ignore_columns", &options.ignore_columns)?;
        let is_open = |column: &&Column<'_>| {
            !options.ignore_columns.iter().any(|name| column.is_named(name))
                && counted.iter().all(|own| own.index != column.index)
        };
        let open: Vec<&Column<'_>> = table.columns.iter().filter(is_open).collect();
        let mut roles =
            Self { table, options, labels: Labels::default(), open, is_sized: false, store_is_guessed: false };
        roles.by_flags()?;
        if let Some(is_code) = is_code {
            let matches = |column: &Column<'_>| column.texts.iter().filter(|cell| is_code(cell.text)).count();
            let may_be = |column: &Column<'_>| {
                matches!(column.term(), None | Some(Term::Code | Term::Style)) && !names_size(column.name())
            };
            let best = roles
                .open
                .iter()
                .copied()
                .filter(|own| may_be(own))
                .max_by_key(|own| (matches(own), own.term() == Some(Term::Code)));
            roles.take(Label::Code, best.filter(|own| matches(own) > 0 || own.term() == Some(Term::Code)));
        }
        roles.by_words()?;
        roles.open.extend(counted);
        roles.open.sort_by_key(|column| column.index);
        roles.open.dedup_by_key(|column| column.index);
        roles.is_sized = has_sizes(&roles.open);
        roles.by_contents();
        Ok(roles)
    }

    fn take(&mut self, label: Label, column: Option<&'t Column<'a>>) {
        if let Some(column) = column.filter(|_| self.labels[label].is_none()) {
            self.labels[label] = Some(column);
            self.open.retain(|other| other.index != column.index);
        }
    }

    fn by_flags(&mut self) -> Result<()> {
        let (table, options) = (self.table, self.options);
        let sizes = match options.size_column.as_deref() {
            Some(name) if table.named("size_column", name).is_err() && name.contains(',') => {
                name.splitn(2, ',').collect()
            }
            name => Vec::from_iter(name),
        };
        let others = [&options.store_column, &options.style_column, &options.colour_column].map(Option::as_deref);
        let labels =
            Label::ALL.into_iter().zip(["store_column", "style_column", "colour_column", "size_column", "size_column"]);
        for ((label, option), name) in labels.zip(others.into_iter().chain(sizes.into_iter().map(Some))) {
            self.take(label, name.map(|name| table.named(option, name)).transpose()?);
        }
        Ok(())
    }

    fn by_word(&self, term: Term) -> Option<&'t Column<'a>> {
        self.open
            .iter()
            .copied()
            .filter(|column| column.term() == Some(term))
            .min_by_key(|column| column.meaning.map(|own| own.rank))
    }

    fn by_words(&mut self) -> Result<()> {
        let terms = [(Label::Store, Term::Store), (Label::Style, Term::Style), (Label::Colour, Term::Colour)];
        for (label, term) in terms.into_iter().chain([(Label::Size, Term::Size), (Label::Size, Term::FirstSize)]) {
            // After a cluster's name, "Stores" is how many it has.
            let is_count = |own: &Column<'_>| {
                own.is_named("stores")
                    && !own.is_text()
                    && self.by_word(Term::Descriptive).is_some_and(|other| other.is_text())
            };
            let column = self
                .by_word(term)
                .filter(|own| label != Label::Store || !(self.options.stores_across || is_count(own)));
            self.take(label, column);
        }
        for label in self.labels.0.iter().flatten() {
            if let Some(twin) = self.open.iter().find(|other| other.is_named(label.name())) {
                return Err(self.table.error_at(twin, format!("the header {:?} is repeated", twin.name())));
            }
        }
        let second = self.by_word(Term::SecondSize).filter(|&second| self.varies_within_sizes(second));
        self.take(Label::SecondSize, second);
        Ok(())
    }

    /// A length that goes with the size only describes it.
    fn varies_within_sizes(&self, second: &Column<'_>) -> bool {
        let (Some(size), mut seen) = (self.labels[Label::Size], FxHashMap::default()) else { return false };
        let mut pairs =
            self.table.body().filter_map(|row| Some((row.get(size.index)?.text, row.get(second.index)?.text)));
        size.term() == Some(Term::FirstSize)
            || pairs.any(|(size, second)| *seen.entry(size).or_insert(second) != second)
    }

    fn unknown(&self, test: impl Fn(&Column<'a>) -> bool) -> Option<&'t Column<'a>> {
        let is_listed = |column: &Column<'_>| self.options.item_columns.iter().any(|name| column.is_named(name));
        let is_unknown = |column: &Column<'_>| matches!(column.term(), None | Some(Term::Descriptive | Term::Total));
        let is_item = |column: &Column<'_>| self.is_sized && names_size(column.name()) || is_listed(column);
        let mut fitting =
            self.open.iter().copied().filter(|column| is_unknown(column) && !is_item(column) && test(column));
        fitting.clone().find(|column| column.term().is_none()).or_else(|| fitting.next())
    }

    fn by_contents(&mut self) {
        let (has_code, across) = (self.labels[Label::Code].is_some(), self.options.stores_across);
        if self.is_sized && self.labels[Label::Size].is_some_and(|size| !size.holds_sizes()) && !across {
            self.open.extend(self.labels[Label::Size].take());
        }
        let stores_repeat =
            self.labels[Label::Store].is_none_or(|store| store.repeats || store.filled < self.table.body().count());
        if stores_repeat {
            self.take(Label::Size, self.unknown(|column| column.is_text() && column.holds_sizes()));
            self.take(
                Label::Colour,
                self.unknown(|column| column.is_text() && column.mostly(|cell| is_colour(cell.text))),
            );
        }
        if !has_code && self.labels[Label::Size].is_none() {
            match self.is_sized && !across {
                true if self.labels[Label::Colour].is_none() => self.take(Label::Style, self.by_word(Term::Code)),
                true => {}
                false => self.take(Label::Size, self.by_word(Term::Code)),
            }
        }
        let first = self.table.columns[0].index;
        // A column of numbers can name things only if it comes first and some other can count them.
        let names = |column: &Column<'_>| {
            !column.holds_dates() && !column.holds_signs() && (column.is_text() || column.index == first)
        };
        if across {
            let is_sized_below =
                self.is_sized && self.open.iter().any(|column| column.above.is_some() && names_size(column.name()));
            self.take(Label::Size, self.unknown(names).filter(|_| !has_code && !is_sized_below));
            self.take(Label::Colour, self.unknown(|column| column.is_text() && !column.holds_dates()));
        } else if self.labels[Label::Store].is_none() {
            let text = self.unknown(|column| names(column) && column.is_text());
            let has_counts =
                |column: &&Column<'_>| self.open.iter().any(|other| other.index != column.index && other.numbers > 0);
            let orders = self.by_word(Term::Period).filter(|own| {
                own.index == first && !own.repeats && !own.holds_dates() && self.labels.0.iter().all(Option::is_none)
            });
            let numbered = self.unknown(names).filter(has_counts).filter(|own| own.term() != Some(Term::Total));
            self.take(
                Label::Store,
                numbered
                    .filter(|own| own.index == first && !(own.heading.is_none() && text.is_some()))
                    .or(text)
                    .or(orders)
                    .or(self.by_word(Term::Pack).filter(|own| own.index == first)),
            );
            self.store_is_guessed = self.labels[Label::Store].is_some();
        }
    }
}

/// Free item names can be sizes by chance, as the letters L and M are, but then neither many nor three in order.
fn has_sizes(columns: &[&Column<'_>]) -> bool {
    let counted: Vec<_> = columns.iter().filter(|column| column.heading.is_some() && !column.is_text()).collect();
    let (sized, others): (Vec<&&Column<'_>>, Vec<_>) = counted.iter().partition(|column| names_size(column.name()));
    let unknown = others.iter().filter(|column| column.meaning.is_none()).count();
    let order: Vec<Option<Size>> = counted.iter().map(|column| Size::parse(column.name())).collect();
    let has_run = order.windows(3).any(|run| run[0].is_some() && run[0] < run[1] && run[1] < run[2]);
    (sized.len() >= 2 && sized.len() >= unknown) || has_run
}
