//! Gives the columns their roles: by the flags, and then by the best whole reading of the table, if one is clearly best.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::{CLEAR_LEAD, Evidence, Setting};
use super::item_codes::ItemCodes;
use crate::error::{Error, Note, Result};
use crate::io::sheet::SheetOptions;
use crate::reader::tables::profile::{Column, names_size};
use crate::reader::tables::table::Table;
use crate::reader::words::labels::{Label, Labels, Wanted};
use crate::reader::words::sizes::Size;
use crate::reader::words::vocabulary::Term;

/// The labels that are weighed, with the option that names each one's column.
const WEIGHED: [(Label, &str); 4] = [
    (Label::Store, "store_column"),
    (Label::Style, "style_column"),
    (Label::Colour, "colour_column"),
    (Label::Size, "size_column"),
];

/// The likeliest columns for each label that are combined into readings.
const MOST_CANDIDATES: usize = 4;

/// Scores that differ by less than this differ only in the order of the vocabulary.
const TIE: f64 = 0.1;

/// A table's columns with their roles.
pub(crate) struct Roles<'t, 'a> {
    pub table: &'t Table<'a>,
    pub options: &'t SheetOptions,
    pub setting: Setting,
    pub labels: Labels<&'t Column<'a>>,
    /// What speaks for each.
    pub evidence: Labels<Evidence>,
    /// Those without a role yet.
    pub open: Vec<&'t Column<'a>>,
}

/// A column, or none, for each of the weighed labels.
#[derive(Clone, Default)]
struct Reading<'t, 'a> {
    columns: Labels<&'t Column<'a>>,
    evidence: Labels<Evidence>,
    score: f64,
}

impl<'t, 'a> Roles<'t, 'a> {
    pub fn of(
        table: &'t Table<'a>,
        options: &'t SheetOptions,
        wanted: Wanted,
        codes: Option<&ItemCodes>,
    ) -> Result<Self> {
        let named = |option, names: &'t [String]| {
            names.iter().map(|name| table.named(option, name)).collect::<Result<Vec<_>>>()
        };
        let counted = [
            named("item_columns", &options.item_columns)?,
            named("quantity_column", options.quantity_column.as_slice())?,
        ]
        .concat();
        named("ignore_columns", &options.ignore_columns)?;
        let tally = table.tally();
        let is_open = |column: &&Column<'_>| {
            !options.ignore_columns.iter().any(|name| column.is_named(name))
                && counted.iter().copied().chain(tally).all(|own| own.index != column.index)
                && !table.unfolded.contains(&column.index)
        };
        let open: Vec<&Column<'_>> = table.columns.iter().filter(is_open).collect();
        let setting = Setting::of(table, &open, wanted);
        let mut roles = Self { table, options, setting, labels: Labels::default(), evidence: Labels::default(), open };
        roles.by_flags()?;
        roles.take(
            Label::Code,
            codes.and_then(|codes| codes.column(&roles.open)),
            Evidence::of(0.0, "the item list has its codes"),
        );
        let mut rest: Vec<&Column<'_>> =
            roles.open.iter().chain(&counted).copied().filter(|own| !own.term().is_some_and(Term::is_label)).collect();
        rest.sort_by_key(|column| column.index);
        (roles.setting.is_sized, roles.setting.stores_across) = (has_sizes(&rest), options.stores_across);
        roles.setting.has_code = roles.labels[Label::Code].is_some();
        roles.by_evidence()?;
        roles.open.extend(counted);
        roles.open.sort_by_key(|column| column.index);
        roles.open.dedup_by_key(|column| column.index);
        Ok(roles)
    }

    /// Whether no flag or known word named the stores' column.
    pub fn store_is_guessed(&self) -> bool {
        self.evidence[Label::Store].as_ref().is_some_and(|own| !own.is_headed)
    }

    /// The columns of dates, weeks or orders.
    pub fn periods(&self) -> Vec<&'t Column<'a>> {
        self.open.iter().copied().filter(|own| own.is_period()).collect()
    }

    /// Whether items have many rows each, and the column has one value for each item.
    pub fn is_figure_of_items(&self, column: &Column<'_>) -> bool {
        let item = Vec::from_iter(self.labels.0[1..].iter().flatten().copied());
        let items = count(&classes(&item));
        column.distinct > 2
            && 2 * items <= column.values.len()
            && count(&classes(&[&item[..], &[column]].concat())) == items
    }

    fn take(&mut self, label: Label, column: Option<&'t Column<'a>>, evidence: Evidence) {
        if let Some(column) = column.filter(|_| self.labels[label].is_none()) {
            (self.labels[label], self.evidence[label]) = (Some(column), Some(evidence));
            self.open.retain(|other| other.index != column.index);
        }
    }

    fn by_flags(&mut self) -> Result<()> {
        let (table, options) = (self.table, self.options);
        if options.one_order && (options.store_column.is_some() || options.stores_across) {
            return Err(Error::from(Note::in_option("one_order", "it cannot be given beside columns of stores")));
        }
        let sizes = match options.size_column.as_deref() {
            Some(name) if table.named("size_column", name).is_err() && name.contains(',') => {
                name.splitn(2, ',').collect()
            }
            name => Vec::from_iter(name),
        };
        let others = [&options.store_column, &options.style_column, &options.colour_column].map(Option::as_deref);
        let labels = WEIGHED.into_iter().chain([(Label::SecondSize, "size_column")]);
        for ((label, option), name) in labels.zip(others.into_iter().chain(sizes.into_iter().map(Some))) {
            let part =
                name.and_then(|name| table.columns.iter().find(|own| own.part() == Some(label) && own.is_named(name)));
            let column = part.or(name.map(|name| table.named(option, name)).transpose()?);
            self.take(label, column, Evidence { is_headed: true, ..Evidence::of(0.0, "it was named") });
        }
        Ok(())
    }

    fn by_evidence(&mut self) -> Result<()> {
        let mut readings = self.readings();
        readings.sort_by(|a, b| b.score.total_cmp(&a.score));
        // Of a code and a name that are headed alike, one may be blank or shared where the other tells rows apart.
        let ties = readings.iter().take_while(|own| own.score > readings[0].score - TIE);
        let size = |own: &Reading<'_, '_>| own.columns[Label::Size].map(|size| size.index);
        let ties = ties.filter(|own| size(own) == size(&readings[0]));
        let best = ties
            .min_by_key(|own| Reverse(count(&classes(&Vec::from_iter(own.columns.0.iter().flatten().copied())))))
            .cloned()
            .unwrap_or_default();
        for label in best.columns.0.iter().flatten().filter(|own| own.part().is_none() && own.heading.is_some()) {
            if let Some(twin) = self
                .open
                .iter()
                .find(|other| other.index > label.index && other.part().is_none() && other.is_named(label.name()))
            {
                return Err(self.table.error_at(twin, format!("the header {:?} is repeated", twin.name())));
            }
        }
        let rivals: Vec<_> = readings.iter().take_while(|own| own.score > best.score - CLEAR_LEAD).collect();
        for (label, option) in WEIGHED.into_iter().rev().filter(|own| own.0 == Label::Store || !self.setting.has_code) {
            if rivals.iter().any(|rival| best.differs_from(rival, label)) {
                return Err(self.question(label, option, &rivals));
            }
        }
        WEIGHED.iter().for_each(|&(label, _)| {
            self.take(label, best.columns[label], best.evidence[label].clone().unwrap_or_default())
        });
        let seconds = self.open.iter().copied().filter(|own| own.term() == Some(Term::SecondSize));
        let second = seconds.min_by_key(|own| own.meaning.map(|own| (!own.is_exact, own.rank))).filter(|second| {
            // A length that goes with the size only describes it.
            self.labels[Label::Size]
                .is_some_and(|size| size.term() == Some(Term::FirstSize) || varies_within(second, size))
        });
        self.take(Label::SecondSize, second, Evidence::of(0.0, "its header says so, and it varies within the sizes"));
        Ok(())
    }

    /// Every way to give the likeliest columns their labels.
    fn readings(&self) -> Vec<Reading<'t, 'a>> {
        let weigh =
            |column, label, is_down| self.setting.weigh(column, label, is_down).filter(|own| own.score > -CLEAR_LEAD);
        let is_down = self.setting.has_code
            || self.labels[Label::Size].is_some()
            || self.open.iter().any(|own| weigh(own, Label::Size, true).is_some_and(|own| own.score >= CLEAR_LEAD));
        let has_no_store = self.options.one_order || self.setting.wanted == Wanted::Items;
        let mut readings = vec![Reading { columns: self.labels, evidence: self.evidence.clone(), score: 0.0 }];
        for (label, _) in
            WEIGHED.into_iter().filter(|&(own, _)| self.labels[own].is_none() && !(own == Label::Store && has_no_store))
        {
            let mut candidates: Vec<_> =
                self.open.iter().filter_map(|&own| Some((own, weigh(own, label, is_down)?))).collect();
            // No guess competes with a header that plainly names the stores.
            let is_plain = candidates.iter().any(|own| own.1.is_headed && own.1.score > 4.0);
            if label == Label::Store && (is_plain || (is_down && self.are_plainly_stores())) {
                candidates.retain(|own| own.1.is_headed);
            }
            candidates.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
            let before = std::mem::take(&mut readings);
            for (column, evidence) in candidates.into_iter().take(MOST_CANDIDATES) {
                for mut reading in before
                    .iter()
                    .filter(|own| own.columns.0.iter().flatten().all(|own| own.index != column.index))
                    .cloned()
                {
                    reading.score += evidence.score;
                    (reading.columns[label], reading.evidence[label]) = (Some(column), Some(evidence.clone()));
                    readings.push(reading);
                }
            }
            readings.extend(before);
        }
        let periods = self.periods();
        readings.iter_mut().for_each(|reading| self.weigh_together(reading, &periods));
        readings
    }

    /// Adds what shows only in how the reading's columns vary with each other.
    fn weigh_together(&self, reading: &mut Reading<'t, 'a>, periods: &[&Column<'_>]) {
        let [store, style, colour, size] = WEIGHED.map(|own| reading.columns[own.0]);
        let is_guess = |label: Label| reading.evidence[label].as_ref().is_some_and(|own| !own.is_headed);
        let mut against = 0.0;
        if let Some(style) = style.filter(|_| self.labels[Label::Style].is_none()) {
            let is_by_size =
                size.is_some_and(|size| size.distinct > 1 && style.determines(size.values.iter().copied()));
            let is_code = style.term() == Some(Term::Code);
            let is_of_no_use = if self.setting.is_sized {
                colour.is_some()
            } else {
                is_by_size || size.is_none_or(|own| own.term() == Some(Term::Code))
            };
            against += if is_code && is_of_no_use {
                4.0
            } else if is_by_size {
                1.2
            } else {
                0.0
            };
        }
        let Some(store) = store else {
            // A system that has a column for the store, and leaves it blank, knows of none.
            let is_blank = self.open.iter().any(|own| own.filled == 0 && own.term() == Some(Term::Store));
            reading.score += 2.8 * f64::from(is_blank) - against;
            return;
        };
        // With a row for each store, a column of colours only describes the stores, as a grade does.
        if !store.repeats && store.values.iter().all(|&value| value > 0) {
            let is_unheaded = |&label: &Label| {
                is_guess(label)
                    && reading.columns[label].is_some_and(|own| {
                        own.part().is_none() && own.phrase.known.iter().all(|word| !word.term.is_label())
                    })
            };
            against += 6.0 * [Label::Colour, Label::Size].into_iter().filter(is_unheaded).count() as f64;
        }
        // What goes with the style, as its brand or type does, names no store.
        let is_of_style = |style: &Column<'_>| {
            style.repeats && style.distinct > 2 * store.distinct && style.determines(store.values.iter().copied())
        };
        against += 1.5 * f64::from(is_guess(Label::Store) && style.is_some_and(is_of_style));
        // After a cluster's name, "Stores" is how many it has.
        let is_place = |own: &&Column<'_>| own.term() == Some(Term::Descriptive) && own.is_text();
        against += 8.0 * f64::from(store.is_named("stores") && !store.is_text() && self.open.iter().any(is_place));
        // Numbers amid the columns tell rows apart as well if they are an item's or a line's.
        let is_any_number = is_guess(Label::Store)
            && store.term().is_none()
            && !store.is_text()
            && store.index != self.setting.first_column;
        if !is_any_number && (is_guess(Label::Store) || store.meaning.is_some_and(|own| own.tier > 1)) {
            let others: Vec<&Column<'_>> = [style, colour, size, self.labels[Label::Code]]
                .into_iter()
                .flatten()
                .chain(periods.iter().copied())
                .collect();
            let (without, with) = (classes(&others), classes(&[&others[..], &[store]].concat()));
            let (rows, is_guess_of_store) = (store.values.len(), is_guess(Label::Store));
            // Blank labels and totals leave a few rows alike.
            if count(&with) > count(&without).max(1)
                && 10 * count(&with) >= 9 * rows
                && (store.repeats || size.is_none() || rows < 6)
            {
                let own = reading.evidence[Label::Store].take().unwrap_or_default();
                reading.evidence[Label::Store] = Some(own.plus(true, 0.0, "it tells the rows apart"));
                reading.score += if is_guess_of_store { 2.5 } else { 1.0 };
            }
        }
        reading.score -= against;
    }

    fn question(&self, label: Label, option: &'static str, rivals: &[&Reading<'t, 'a>]) -> Error {
        let mut seen = FxHashSet::default();
        let columns: Vec<&Column<'_>> =
            rivals.iter().filter_map(|own| own.columns[label]).filter(|own| seen.insert(own.index)).collect();
        let shown: Vec<String> = columns.iter().map(|own| own.with_examples()).collect();
        let cause = format!("{} might name the {}s", shown.join(" or "), label.word());
        let advice = [
            "name the column with {store_column}",
            "name the column with {style_column}",
            "name the column with {colour_column}",
            "name the column with {size_column}",
        ];
        let error = self.table.error_at(columns[0], cause).advise(advice[label as usize]);
        let error = error.or_choose_among(option, columns.iter().map(|own| own.name()), |name| {
            format!("The {}s are in {name:?}", label.word())
        });
        match label {
            Label::Store => error.advise("give {one_order=true} if no column does").or_choose(
                "It is one order, with no stores",
                "one_order",
                true,
            ),
            _ => error,
        }
    }
}

impl Reading<'_, '_> {
    /// Whether the other has another column for the label, and that would give another demand.
    fn differs_from(&self, other: &Self, label: Label) -> bool {
        let item = Vec::from_iter(self.columns.0[1..].iter().flatten().copied());
        match (self.columns[label], other.columns[label]) {
            (own, theirs) if own.map(|own| own.index) == theirs.map(|own| own.index) => false,
            // Two stores may have one name, but not one number.
            (Some(own), Some(theirs))
                if label == Label::Store
                    && own.meaning.is_some()
                    && own.meaning == theirs.meaning
                    && own.determines(theirs.values.iter().copied()) =>
            {
                false
            }
            (own, theirs) if label == Label::Store => classes(own.as_slice()) != classes(theirs.as_slice()),
            // Without a column of sizes it is read in another shape, or asked about there.
            (None, _) | (_, None) => false,
            // Sizes in another scale tell hardly any more items apart.
            (_, Some(theirs)) if label == Label::Size => {
                50 * count(&classes(&[&item[..], &[theirs]].concat())) > 51 * count(&classes(&item))
            }
            // A style's code and its name may differ a little in how finely they divide the range.
            (Some(own), Some(theirs)) => {
                !own.determines(theirs.values.iter().copied()) && !theirs.determines(own.values.iter().copied())
            }
        }
    }
}

/// Numbers the sampled rows so that those that agree in all the columns get the same number. It is empty if all do.
fn classes(columns: &[&Column<'_>]) -> Vec<u32> {
    let mut classes = vec![0; columns.first().map_or(0, |own| own.values.len())];
    for column in columns {
        let mut seen = FxHashMap::default();
        for (class, &value) in classes.iter_mut().zip(&column.values) {
            let next = seen.len() as u32;
            *class = *seen.entry((*class, value)).or_insert(next);
        }
    }
    if count(&classes) > 1 { classes } else { Vec::new() }
}

fn count(classes: &[u32]) -> usize {
    classes.iter().max().map_or(1, |&last| last as usize + 1)
}

fn varies_within(column: &Column<'_>, size: &Column<'_>) -> bool {
    let mut seen = FxHashMap::default();
    size.values
        .iter()
        .zip(&column.values)
        .any(|(&size, &own)| size.min(own) > 0 && *seen.entry(size).or_insert(own) != own)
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
