//! Which columns count units, and what their headers say of them: a size, a colour, a store or a week.

use rustc_hash::FxHashSet;

use super::labels::{Label, Labels, Roles};
use super::sums::is_sum_of;
use super::table::{Column, is_dated, names_size};
use super::terms::{Term, exactly, is_period, meaning};
use crate::error::{Notes, Result};
use crate::family::retail::colours::is_colour;
use crate::family::retail::sizes::Size;
use crate::io::sheet::{Cell, is_total};

/// What is to be read from a sheet that may hold both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Demand,
    Stock,
    /// Counts of stock, perhaps on several dates.
    DatedStock,
}

#[derive(Clone)]
pub(super) struct Quantity {
    pub column: u32,
    /// What its header gives in place of the row's labels.
    pub labels: Labels<String>,
    /// Its week or date, if it is one of several that are added up.
    pub period: Option<String>,
}

impl Quantity {
    fn of(column: &Column<'_>) -> Self {
        Self { column: column.index, labels: Labels::default(), period: None }
    }

    fn with(mut self, label: Label, name: &str) -> Self {
        self.labels[label] = Some(name.to_owned());
        self
    }
}

/// A header such as "Leeds stock" as its measure and the rest. Either may stand in the row above.
fn measure_and_name<'a>(column: &Column<'a>) -> (Option<Term>, &'a str) {
    let measure =
        |text: &str| exactly(text).filter(|&term| term <= Term::Total || matches!(term, Term::Quantity | Term::Sales));
    let (name, above) = (column.name(), column.above.map(Cell::name));
    if let Some(term) = measure(name) {
        return (Some(term), above.unwrap_or(""));
    }
    let tidy = |text: &'a str| text.trim_matches([' ', '_', '-', ':', '/', '(', ')']);
    let splits = name.match_indices([' ', '_', '-']).map(|(at, _)| (tidy(&name[..at]), tidy(&name[at..])));
    let split = splits.flat_map(|(a, b)| [(a, b), (b, a)]).find_map(|(word, rest)| Some((Some(measure(word)?), rest)));
    let over_sizes =
        above.and_then(meaning).map(|own| own.term).filter(|&term| term <= Term::Total || term == Term::Sales);
    split.unwrap_or((over_sizes, name))
}

fn is_counted(measure: Option<Term>) -> bool {
    matches!(measure, None | Some(Term::Quantity | Term::Sales))
}

fn quoted(columns: &[&Column<'_>]) -> String {
    columns.iter().take(8).map(|column| format!("{:?}", column.name())).collect::<Vec<_>>().join(", ")
}

impl<'t, 'a> Roles<'t, 'a> {
    /// None at all if each row is one unit.
    pub fn quantities(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<Quantity>> {
        let is_listed = |column: &&Column<'_>| self.options.item_columns.iter().any(|name| column.is_named(name));
        let listed: Vec<&Column<'_>> = self.open.iter().copied().filter(is_listed).collect();
        let size = self.labels[Label::Size].or(self.labels[Label::Code]);
        let is_matrix = |size: &Column<'_>| {
            size.term() == Some(Term::FirstSize)
                || self.labels[Label::Store].is_some()
                || self.labels[Label::Size].is_none()
        };
        match size {
            None if listed.is_empty() && self.is_sized => self.sizes_across(self.sized(wanted, notes)?),
            None if listed.is_empty() => self.sizes_across(self.freely_named()?),
            None => self.sizes_across(listed),
            Some(_) if self.options.stores_across => self.stores_across(wanted),
            Some(size)
                if self.is_sized
                    && self.options.quantity_column.is_none()
                    && is_matrix(size)
                    && self.labels[Label::Size].is_some() =>
            {
                let columns = if listed.is_empty() { self.sized(wanted, notes)? } else { listed };
                Ok(columns.into_iter().map(|own| Quantity::of(own).with(Label::SecondSize, own.name())).collect())
            }
            Some(_) if listed.len() == 1 => Ok(vec![Quantity::of(listed[0])]),
            Some(_) if listed.is_empty() => self.sizes_down(wanted, notes),
            Some(_) => Ok(listed.into_iter().map(|own| Quantity::of(own).with(Label::Colour, own.name())).collect()),
        }
    }

    /// Of columns that each have a measure, those of the one that is wanted.
    fn of_measure(columns: Vec<&'t Column<'a>>, wanted: Wanted) -> Vec<&'t Column<'a>> {
        let is_stock = |column: &Column<'_>| measure_and_name(column).0 == Some(Term::Stock);
        match wanted != Wanted::Demand && columns.iter().any(|column| is_stock(column)) {
            true => columns.into_iter().filter(|column| is_stock(column)).collect(),
            false => columns.into_iter().filter(|column| is_counted(measure_and_name(column).0)).collect(),
        }
    }

    /// The items of a table whose headers are sizes. Any other column of numbers must be known to be something else.
    fn sized(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<&'t Column<'a>>> {
        // "Sq m" ends in a size too, but "navy-M" has a "navy-S" or a "red-M" beside it.
        let parts = |column: &Column<'a>| {
            column.name().rsplit_once(['-', '_', '/', ' ']).filter(|own| Size::parse(own.1).is_some())
        };
        let has_kin = |column: &Column<'a>, own: (&str, &str)| {
            let others = self.open.iter().filter(|other| other.index != column.index && other.meaning.is_none());
            is_colour(own.0)
                || others.filter_map(|other| parts(other)).any(|other| other.0 == own.0 || other.1 == own.1)
        };
        let is_item = |column: &&Column<'a>| {
            let is_grouped = column.meaning.is_none()
                && parts(column).is_some_and(|own| has_kin(column, own) && !is_period(column.name()));
            is_grouped || [column.name(), measure_and_name(column).1].iter().any(|name| Size::parse(name).is_some())
        };
        let (items, others): (Vec<&Column<'_>>, Vec<_>) = self.open.iter().copied().partition(is_item);
        let (mut items, mut doubtful) = (Self::of_measure(items, wanted), Vec::new());
        let span = items.first().zip(items.last()).map_or(0..0, |(first, last)| first.index..last.index);
        for column in others.into_iter().filter(|column| column.numbers > 0 && column.heading.is_some()) {
            column.heading.map(|cell| self.table.sheet.label(cell)).transpose()?;
            match column.term() {
                None if is_sum_of(self.table, column, &items) => {
                    notes.push(format!("{:?} is the sum of the other items", column.name()));
                }
                None if span.contains(&column.index) && !column.is_text() && Self::are_distinct(&items) => {
                    notes.push(format!("read {:?} as an item, since it stands among the sizes", column.name()));
                    items.insert(items.partition_point(|item| item.index < column.index), column);
                }
                None | Some(Term::Descriptive) if !column.is_text() || column.name().len() <= 3 => {
                    doubtful.push(column)
                }
                _ => {}
            }
        }
        match doubtful[..] {
            [] => Ok(items),
            _ => Err(self.might_be_items(&doubtful, &items)),
        }
    }

    /// Whether the items are one run of sizes. Between the runs of two colours, anything may stand.
    fn are_distinct(items: &[&Column<'_>]) -> bool {
        let sizes: FxHashSet<_> = items.iter().map(|item| item.name().rsplit(['-', '_', ' ']).next()).collect();
        sizes.len() == items.len()
    }

    fn might_be_items(&self, columns: &[&Column<'_>], items: &[&Column<'_>]) -> crate::error::Error {
        let (holds, it) = if columns.len() == 1 { ("holds", "it") } else { ("hold", "each") };
        let cause = format!("{} {holds} numbers, so {it} might be an item", quoted(columns));
        let names = |columns: &[&Column<'_>]| columns.iter().map(|own| own.name().to_owned()).collect::<Vec<_>>();
        let [ignored, listed] = [self.options.ignore_columns.clone(), names(items)]
            .map(|before| serde_json::Value::from([before, names(columns)].concat()));
        let error = self
            .table
            .error_at(columns[0], cause)
            .advise("leave it out with {ignore_columns}")
            .advise("list the items with {item_columns}")
            .or_choose(format!("Leave out {}", quoted(columns)), "ignore_columns", ignored);
        error.or_choose(format!("Plan {} like a size", quoted(columns)), "item_columns", listed)
    }

    /// Adds a choice of each of the columns for the units, and of their all being something else.
    fn or_choose_units(&self, error: crate::error::Error, columns: &[&Column<'_>]) -> crate::error::Error {
        let names = || columns.iter().map(|own| own.name());
        let label = |name: &str| format!("The units are in {name:?}");
        let mut error = match columns.is_empty() {
            true => error,
            false => {
                error.advise("name the units with {quantity_column}").or_choose_among("quantity_column", names(), label)
            }
        };
        if columns.len() > 1 {
            error = error.advise("list them with {item_columns} if they are colours").or_choose(
                "These columns are colours",
                "item_columns",
                serde_json::Value::from_iter(names()),
            );
        }
        match (self.labels[Label::Store].is_none() || self.store_is_guessed) && !columns.is_empty() {
            true => error.advise("give {stores_across=true} if they are stores").or_choose(
                "These columns are stores",
                "stores_across",
                true,
            ),
            false => error,
        }
    }

    /// The items of a table whose headers are any names: all columns that are not known to be something else.
    fn freely_named(&self) -> Result<Vec<&'t Column<'a>>> {
        let mut items = Vec::new();
        for &column in self.open.iter().filter(|column| column.heading.is_some()) {
            let (name, term) = (column.name(), column.exact_term());
            let describes =
                term.is_some_and(|term| term != Term::Quantity && term != Term::Pack && term < Term::SecondSize);
            let is_short = name.len() <= 3 || name.contains(|c: char| c.is_ascii_digit());
            let is_text = column.numbers == 0 && (describes || !(column.filled == 0 || is_short));
            if is_total(name) || is_text || matches!(term, Some(Term::Total | Term::Store)) {
                continue;
            } else if describes {
                return {
                    let is_item = |own: &&Column<'_>| own.heading.is_some() && own.numbers > 0 && own.meaning.is_none();
                    Err(self.might_be_items(&[column], &self.open.iter().copied().filter(is_item).collect::<Vec<_>>()))
                };
            } else if term == Some(Term::Quantity)
                || self.options.quantity_column.iter().any(|own| column.is_named(own))
            {
                let cause = "suggests a row per size, but there is no size column";
                let others = self.open.iter().map(|own| own.name()).filter(|&own| own != name && !own.is_empty());
                let error =
                    self.table.error_at(column, format!("{name:?} {cause}")).advise("name it with {size_column}");
                return Err(error.or_choose_among("size_column", others, |name| format!("The sizes are in {name:?}")));
            }
            items.push(column);
        }
        Ok(items)
    }

    /// A row above the sizes may name their colours, or else their stores or weeks.
    fn sizes_across(&self, columns: Vec<&Column<'_>>) -> Result<Vec<Quantity>> {
        let Some(first) = columns.first() else { return Err(self.table.error("no column holds an item's demand")) };
        let repeats =
            columns.iter().map(|own| own.name().to_lowercase()).collect::<FxHashSet<_>>().len() < columns.len();
        let mut above: Vec<Cell<'_>> = columns.iter().filter_map(|column| column.above).collect();
        above.dedup_by_key(|cell| cell.column);
        let is_band = |cell: &Cell<'_>| {
            cell.row + 1 == self.table.header().number && meaning(cell.text).is_none() && !names_size(cell.text)
        };
        let has_bands = above.len() >= 2
            && above[0].column == first.index
            && above.iter().all(is_band)
            && (above.iter().any(|cell| is_colour(cell.text)) || 2 * above.len() <= columns.len());
        let are_stores =
            self.options.stores_across || (self.labels[Label::Store].is_none() && self.labels[Label::Colour].is_some());
        let (mut quantities, mut seen) = (Vec::new(), FxHashSet::default());
        for column in columns {
            let size = column.heading.map_or(Ok(""), |cell| self.table.sheet.label(cell))?;
            let (quantity, band) =
                (Quantity::of(column).with(Label::Size, size), column.above.filter(|_| repeats || has_bands));
            if !seen.insert((size.to_lowercase(), band.map(|cell| cell.text.to_lowercase()))) {
                return Err(self.table.error_at(column, format!("the item {size:?} is repeated")));
            }
            quantities.push(match band {
                None => quantity,
                Some(cell) if is_dated(cell) => Quantity { period: Some(cell.text.to_owned()), ..quantity },
                Some(cell) if !are_stores && self.labels[Label::Colour].is_some() => {
                    quantity.with(Label::Style, self.table.sheet.label(cell)?)
                }
                Some(cell) => {
                    quantity.with(if are_stores { Label::Store } else { Label::Colour }, self.table.sheet.label(cell)?)
                }
            });
        }
        Ok(quantities)
    }

    fn counting(&self) -> Vec<&'t Column<'a>> {
        self.open.iter().copied().filter(|column| column.heading.is_some() && !column.is_text()).collect()
    }

    fn stores_across(&self, wanted: Wanted) -> Result<Vec<Quantity>> {
        let is_store = |column: &&Column<'_>| {
            let name = measure_and_name(column).1;
            let is_other = |term| term <= Term::Remark || (term >= Term::Quantity && term != Term::Store);
            !name.is_empty() && !exactly(name).is_some_and(is_other)
        };
        let columns = Self::of_measure(self.counting().into_iter().filter(is_store).collect(), wanted);
        if columns.is_empty() {
            return Err(self.table.error("no column holds a store's demand"));
        }
        Ok(columns.into_iter().map(|own| Quantity::of(own).with(Label::Store, measure_and_name(own).1)).collect())
    }

    /// Whether the headers say that they are stores: by that word, or by a column of sales and one of stock for each.
    fn are_plainly_stores(&self) -> bool {
        let columns = self.counting();
        let has_word = |column: &&&Column<'_>| {
            let first_word = column.name().split([' ', '_', '-', '#']).next();
            column.meaning.is_none()
                && first_word
                    .into_iter()
                    .chain(column.above.map(Cell::name))
                    .any(|text| exactly(text) == Some(Term::Store))
        };
        let parts: Vec<(Option<Term>, &str)> = columns.iter().map(|column| measure_and_name(column)).collect();
        let is_paired = |own: &&(Option<Term>, &str)| {
            own.0.is_some() && is_counted(own.0) && parts.contains(&(Some(Term::Stock), own.1))
        };
        columns.iter().filter(has_word).count() >= 2 || parts.iter().filter(is_paired).count() >= 2
    }

    /// With a row for each size, there is one column of units, or one for each colour, week or store, or none.
    fn sizes_down(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<Quantity>> {
        if let Some(name) = &self.options.quantity_column {
            return Ok(vec![Quantity::of(self.table.named("quantity_column", name)?)]);
        }
        let (counting, has_stores) = (self.counting(), self.labels[Label::Store].is_some());
        let those =
            |test: &dyn Fn(&Column<'_>) -> bool| counting.iter().copied().filter(|own| test(own)).collect::<Vec<_>>();
        let (weeks, colours) = (those(&|own| own.heading.is_some_and(is_dated)), those(&|own| is_colour(own.name())));
        let unknown = those(&|own| own.meaning.is_none() && own.filled > 0);
        let is_band = self.labels[Label::Size].is_some_and(|size| size.term() == Some(Term::FirstSize));
        if is_band && unknown.len() >= 2 && unknown.iter().all(|own| own.name().len() <= 2) {
            return Ok(unknown.into_iter().map(|own| Quantity::of(own).with(Label::SecondSize, own.name())).collect());
        } else if weeks.len() >= 2 && unknown.iter().all(|own| own.heading.is_some_and(is_dated)) {
            notes.push(format!("added up the {} columns from {:?} on", weeks.len(), weeks[0].name()));
            return Ok(weeks
                .into_iter()
                .map(|own| Quantity { period: Some(own.name().to_owned()), ..Quantity::of(own) })
                .collect());
        } else if self.labels[Label::Colour].is_none() && unknown.len() >= 2 && 2 * colours.len() >= unknown.len() {
            return Ok(unknown.into_iter().map(|own| Quantity::of(own).with(Label::Colour, own.name())).collect());
        } else if !has_stores && self.are_plainly_stores() {
            return self.stores_across(wanted);
        }
        let with_term =
            |test: &dyn Fn(&Column<'_>) -> bool| self.open.iter().copied().filter(|own| test(own)).collect::<Vec<_>>();
        let likeliest = [
            with_term(&|own| wanted != Wanted::Demand && own.term() == Some(Term::Stock)),
            with_term(&|own| own.exact_term() == Some(Term::Quantity)),
            those(&|own| own.term() == Some(Term::Quantity)),
            those(&|own| own.term() == Some(Term::Sales) && !own.has_fractions),
            those(&|own| own.term() == Some(Term::Total) && unknown.is_empty() && !own.has_fractions),
            with_term(&|own| {
                self.open.len() == 1 && matches!(own.term(), None | Some(Term::Amount | Term::Total)) && !own.is_text()
            }),
        ];
        let what = if wanted == Wanted::Demand { "demand" } else { "stock" };
        let may_count = those(&|own| {
            matches!(own.term(), None | Some(Term::Sales)) || (own.term() == Some(Term::Amount) && !own.has_fractions)
        });
        let found =
            likeliest.iter().enumerate().find(|(_, columns)| !columns.is_empty()).map(|(tier, own)| (tier, &own[..]));
        match found {
            Some((tier, &[only])) if has_stores || unknown.len() < 2 => {
                notes.extend((tier > 2 && only.meaning.is_some()).then(|| format!("read {:?} as units", only.name())));
                Ok(vec![Quantity::of(only)])
            }
            Some((_, columns @ &[first, second, ..])) => {
                let cause = format!("both {:?} and {:?} could be the {what}", first.name(), second.name());
                Err(self.or_choose_units(self.table.error_at(second, cause), columns))
            }
            _ if may_count.is_empty() && (self.options.sum_repeats || !self.periods().is_empty()) => {
                notes.push("no column holds quantities, so each row counts as one unit".to_owned());
                Ok(Vec::new())
            }
            _ if may_count.is_empty() => {
                let error = self.table.error("found no column of quantities");
                Err(self.or_choose_units(error, &counting).advise("count the rows with {sum_repeats=true}").or_choose(
                    "Each row is one unit sold",
                    "sum_repeats",
                    true,
                ))
            }
            _ => Err(self.or_choose_units(
                self.table.error_at(may_count[0], format!("{} might hold the {what}", quoted(&may_count))),
                &may_count,
            )),
        }
    }

    /// The columns of dates, weeks or orders.
    pub fn periods(&self) -> Vec<&'t Column<'a>> {
        let is_period = |own: &&Column<'_>| {
            (own.term() == Some(Term::Period) && !own.heading.is_some_and(is_dated)) || own.holds_dates()
        };
        self.open.iter().copied().filter(is_period).collect()
    }
}
