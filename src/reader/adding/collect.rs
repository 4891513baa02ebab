//! Adds up a sheet's lines by store and item.

use prepack_retail::limits;
use rustc_hash::FxHashMap;

use super::counts::{Counts, Parts, UNIT, amount, join};
use super::dating::Dates;
use crate::error::{Error, Note, Notes, Result};
use crate::io::sheet::{Quantities, Sheet, SheetOptions};
use crate::reader::layout::columns::Layout;
use crate::reader::layout::signs::Signs;
use crate::reader::roles::quantities::Quantity;
use crate::reader::rows::lines::Line;
use crate::reader::tables::profile::names_size;
use crate::reader::words::labels::{Label, Labels, Wanted};
use crate::reader::words::names::{Key, Names, has_twins, no_such_style, note_near_pairs};
use crate::reader::words::sizes::Size;
use crate::reader::words::terms::is_period;
use crate::report::words::counted;

#[derive(Clone, Copy, Default)]
struct Sum {
    units: i64,
    /// The first row that gave any, or 0, and how it spelled the size.
    row: u32,
    spelling: u32,
}

pub(crate) struct Collector<'l> {
    layout: &'l Layout,
    options: &'l SheetOptions,
    wanted: Wanted,
    /// For the store, the style and the colour.
    names: [Names; 3],
    /// Wanted or not.
    all_styles: Names,
    sizes: Names,
    spellings: Names,
    items: Vec<[usize; 3]>,
    places: FxHashMap<[usize; 3], usize>,
    /// Store by item.
    sums: Vec<Vec<Sum>>,
    /// For each label, the fault of the first line that lacks it. That is none if all do.
    missing: Labels<Error>,
    /// The count of repeats and the first one's fault, which is none if a date explains them.
    repeats: (usize, Option<Error>),
    first_negative: Option<Error>,
    first_periods: Vec<String>,
    /// The place among the layout's periods of one that varies.
    varying: Option<usize>,
    signs: Signs,
    /// Whether it has failed for having more stores or items than an instance may.
    pub is_past_limits: bool,
}

impl<'l> Collector<'l> {
    pub fn new(layout: &'l Layout, options: &'l SheetOptions, wanted: Wanted) -> Self {
        // Two columns were meant to be two items, whatever their headers.
        let has_size_columns = layout.quantities.iter().any(|own| own.labels[Label::Size].is_some());
        Self {
            layout,
            options,
            wanted,
            names: [(); 3].map(|()| Names::new(Key::of_name)),
            sizes: Names::new(if has_size_columns { Key::of_name } else { Key::of_size }),
            all_styles: Names::new(Key::of_name),
            spellings: Names::new(Key::of_name),
            items: Vec::new(),
            places: FxHashMap::default(),
            sums: Vec::new(),
            missing: Labels::default(),
            repeats: (0, None),
            first_negative: None,
            first_periods: Vec::new(),
            varying: None,
            signs: Signs::default(),
            is_past_limits: false,
        }
    }

    pub fn add(&mut self, sheet: &Sheet, numbers: &Quantities<'_>, line: Line<'_>) -> Result<()> {
        let (layout, row) = (self.layout, line.row);
        line.labels[Label::Style].into_iter().for_each(|style| _ = self.all_styles.number(style));
        if line.labels[Label::Style].is_some_and(|style| !self.is_wanted(style)) {
            return Ok(());
        }
        line.check(sheet, layout)?;
        self.watch_periods(line);
        let signed = self.signs.of(row, &layout.markers);
        if layout.quantities.is_empty() {
            return self.count(sheet, line, None, signed(UNIT));
        }
        for quantity in &layout.quantities {
            let cell = row.get(quantity.column);
            let units = cell.map(|cell| numbers.signed(cell)).transpose()?.unwrap_or(0);
            if let Some(cell) = cell.filter(|_| units < 0 && self.first_negative.is_none()) {
                let error = sheet.error_at(cell.row, cell.column, format!("{} is negative", cell.text));
                self.first_negative =
                    Some(error.advise("if it is a return, {sum_repeats=true} nets it off").or_choose(
                        "It is a return: net it off",
                        "sum_repeats",
                        true,
                    ));
            }
            self.count(sheet, line, Some(quantity), signed(units))?;
        }
        Ok(())
    }

    fn is_wanted(&self, style: &str) -> bool {
        let is_same = |wanted: &str| {
            wanted.eq_ignore_ascii_case(style) || (!style.is_ascii() && Key::of_name(wanted) == Key::of_name(style))
        };
        self.options.style.as_deref().is_none_or(|wanted| is_same(wanted.trim()))
    }

    fn watch_periods(&mut self, line: Line<'_>) {
        if self.varying.is_none() {
            let texts = self.layout.periods.iter().map(|period| line.row.get(period.0).map_or("", |cell| cell.text));
            if self.first_periods.is_empty() {
                self.first_periods = texts.clone().map(str::to_owned).collect();
            }
            self.varying = texts.zip(&self.first_periods).position(|(own, first)| own != first && !own.is_empty());
        }
    }

    fn count(&mut self, sheet: &Sheet, line: Line<'_>, quantity: Option<&Quantity>, units: i64) -> Result<()> {
        let (layout, row) = (self.layout, line.row.number);
        let label = |label: Label| line.label(quantity, label);
        if self.options.style.is_some() && !label(Label::Style).is_some_and(|style| self.is_wanted(style)) {
            return Ok(());
        }
        let column = |label: Label| layout.labels[label].or(quantity.map(|own| own.column)).unwrap_or(0);
        for own in [Label::Store, Label::Style, Label::Colour, Label::Size] {
            if label(own).is_none() && self.missing[own].is_none() {
                let missing = sheet.error_at(row, column(own), format!("the {} is missing", own.word()));
                if own == Label::Size || (own == Label::Store && layout.labels[own].is_some()) {
                    return Err(missing);
                }
                self.missing[own] = Some(missing);
            }
        }
        let [store, style, colour] = [Label::Store, Label::Style, Label::Colour]
            .map(|own| self.names[own as usize].number(label(own).unwrap_or("")));
        let size = &*line.size(quantity).unwrap_or_default();
        let (key, spelling) = ([style, colour, self.sizes.number(size)], self.spellings.number(size) as u32);
        let item = *self.places.entry(key).or_insert(self.items.len());
        self.items.extend((item == self.items.len()).then_some(key));
        self.sums.resize(self.names[0].names.len(), Vec::new());
        let (stores, items) = (self.sums.len(), self.items.len());
        self.is_past_limits = stores > limits::STORES || items > limits::ITEMS || stores * items > limits::CELLS;
        if self.is_past_limits {
            let limits =
                format!("{} stores, {} items and {} of both multiplied", limits::STORES, limits::ITEMS, limits::CELLS);
            let cause = format!("{stores} stores and {items} items are past the limits of {limits}");
            let styles = self.names[1].names.iter().map(String::as_str).filter(|name| !name.is_empty());
            let error = sheet.error_at(row, column(Label::Store), cause);
            let error = if self.names[1].names.len() > 1 { error.advise("{style} reads one style") } else { error };
            return Err(error.or_choose_among("style", styles.filter(|_| self.names[1].names.len() > 1), |name| {
                format!("Read only {name:?}")
            }));
        }

        let sums = &mut self.sums[store];
        sums.resize(sums.len().max(item + 1), Sum::default());
        let (sum, earlier) = (sums[item].units + units, sums[item]);
        if sum.abs() > i64::from(limits::DEMAND) * UNIT {
            let cause = format!("{} is past the limit of {}", amount(sum.abs()).0, limits::DEMAND);
            return Err(sheet.error_at(row, quantity.map_or(0, |own| own.column), cause));
        }
        sums[item] = if earlier.row == 0 { Sum { units: sum, row, spelling } } else { Sum { units: sum, ..earlier } };
        let is_another_week = earlier.row == row && quantity.is_some_and(|own| own.period.is_some());
        if earlier.row > 0 && earlier.spelling == spelling && !is_another_week {
            self.repeats.0 += 1;
            self.repeats.1.get_or_insert_with(|| {
                let item = join(&[label(Label::Colour).unwrap_or(""), size]);
                let what =
                    label(Label::Store).map_or(format!("{item:?}"), |store| format!("store {store:?} with {item:?}"));
                let place = layout.labels[Label::Store].unwrap_or(column(Label::Size));
                let error = sheet
                    .error_at(row, place, format!("{what} is repeated from row {}", earlier.row))
                    .advise("{sum_repeats=true} adds them up");
                let is_spare = |column: u32| !layout.is_label(column) && !layout.is_quantity(column);
                let spare = layout.header.iter().filter(|own| is_spare(own.0)).map(|own| own.1.as_str());
                let error = error.or_choose("Add such rows up", "sum_repeats", true);
                let size_header = layout.header.iter().find(|own| Some(own.0) == layout.labels[Label::Size]);
                match (layout.labels[Label::Colour], size_header) {
                    _ if spare.clone().next().is_none() => error,
                    (None, _) => error.advise("{colour_column} names what tells them apart").or_choose_among(
                        "colour_column",
                        spare,
                        |name| format!("{name:?} tells them apart, as a colour does"),
                    ),
                    (Some(_), None) => error,
                    (Some(_), Some((_, size))) => spare.fold(
                        error.advise("{size_column=A,B} names two columns that make one size"),
                        |error, name| {
                            error.or_choose(
                                format!("{name:?} is a part of the size"),
                                "size_column",
                                format!("{size},{name}"),
                            )
                        },
                    ),
                }
            });
        }
        Ok(())
    }

    pub fn finish(mut self, sheet: &Sheet, notes: &mut Notes) -> Result<Counts> {
        notes.outline.styles.clone_from(&self.all_styles.names);
        if self.items.is_empty() {
            let styles = self.all_styles.names.iter().map(String::as_str);
            return Err(match &self.options.style {
                Some(wanted) => {
                    no_such_style(sheet.error(format!("no row has the style {wanted:?}")), styles, &notes.outline)
                }
                None => sheet.error("there are no rows of demand below the header"),
            });
        }
        // A label may be blank throughout, but not here and there.
        for label in [Label::Store, Label::Style, Label::Colour] {
            self.missing[label].take().filter(|_| self.names[label as usize].names.len() > 1).map_or(Ok(()), Err)?;
        }
        let are_summed = self.varying.is_some()
            || self.options.sum_repeats
            || self.options.one_order
            || self.layout.lists_transactions
            || self.layout.unfolding.is_some();
        let are_sales = are_summed || self.layout.quantities.iter().all(|own| own.period.is_some());
        self.repeats.1.take().filter(|_| !are_summed && !self.layout.quantities.is_empty()).map_or(Ok(()), Err)?;
        self.first_negative.take().filter(|_| !are_sales && self.wanted == Wanted::Demand).map_or(Ok(()), Err)?;
        self.note_sums(notes);
        self.note_names(notes);

        let row = |sums: &Vec<Sum>| {
            sums.iter().map(|sum| sum.units.max(0)).chain(std::iter::repeat(0)).take(self.items.len()).collect()
        };
        notes.outline.is_dated = self.layout.quantities.iter().any(|own| own.period.is_some())
            || (self.varying.is_some() && Dates::new(sheet, self.layout).are_of_sales());
        let [stores, styles, colours] = self.names.map(|names| names.names);
        let parts = |&[style, colour, size]: &[usize; 3]| Parts {
            style: styles[style].clone(),
            colour: colours[colour].clone(),
            size: self.sizes.names[size].clone(),
        };
        let (items, units) = (self.items.iter().map(parts).collect(), self.sums.iter().map(row).collect());
        Ok(Counts { stores: Some(stores).filter(|names| !names[0].is_empty()), items, units })
    }

    fn note_sums(&self, notes: &mut Notes) {
        if let Some(period) = self.varying.filter(|_| self.repeats.0 > 0) {
            notes.push(format!("added up each store's rows over {:?}", self.layout.periods[period].1));
        } else if self.repeats.0 > 0 && self.layout.unfolding.is_some() {
            notes.push(format!("added up {} that repeat a store and an item's name", counted(self.repeats.0, "rows")));
        }
        notes.extend(self.signs.notes());
        let mut negative = self.sums.iter().flatten().filter(|sum| sum.units < 0);
        if let Some(first) = negative.next() {
            let what =
                if self.wanted.is_undated_stock() { "negative stock" } else { "negative sales, net of returns," };
            notes.push(format!("counted {what} as 0 in {} places, from row {}", 1 + negative.count(), first.row));
        }
    }

    fn note_names(&self, notes: &mut Notes) {
        let has = |store: usize, item: usize| self.sums[store].get(item).is_some_and(|sum| sum.row > 0);
        let complement = |a: usize, b: usize| (0..self.items.len()).all(|item| !(has(a, item) && has(b, item)));
        let mut styles = self.all_styles.near_pairs(|_, _| false);
        styles.retain(|(a, b)| self.is_wanted(a) || self.is_wanted(b));
        note_near_pairs("stores", &self.names[0].near_pairs(complement), notes);
        note_near_pairs("styles", &styles, notes);
        note_near_pairs("colours", &self.names[2].near_pairs(|_, _| false), notes);
        notes.extend(
            self.sizes
                .respellings()
                .iter()
                .take(10)
                .map(|(first, own)| format!("read {own:?} as the same size as {first:?}")),
        );
        if let Some(twin) = has_twins(self.sizes.names.iter().map(String::as_str)) {
            notes.push(format!("kept {twin:?} as an item, though another column looks like the same size"));
        }
        // "W 34" reads as a week too, but no spreadsheet writes one.
        let is_date = |name: &str| is_period(name) && !name.starts_with(['w', 'W']) && Size::parse(name).is_none();
        if let Some(date) = self.sizes.names.iter().find(|name| is_date(name)) {
            notes.push(format!(
                "the item {date:?} looks like a date, which a spreadsheet may have made of a size such as 8-10"
            ));
        }
        let is_prose = |name: &&String| name.split(' ').count() > 4 && !names_size(name);
        let (mut prose, sizes) = (self.sizes.names.iter().filter(is_prose), self.sizes.names.iter());
        if let Some(first) = prose.next().filter(|_| sizes.filter(|name| Size::parse(name).is_some()).count() > 2) {
            let count = counted(1 + prose.count(), "sentences");
            notes.push(Note::warning(format!("took {count} among the sizes for items, such as {first:?}")));
        }
        let styles = self.names[1].names.len();
        if styles > 1 && self.wanted == Wanted::Demand {
            notes.push(
                Note::assumption(format!("its {styles} styles share the packs")).advise("{style} plans one of them"),
            );
        }
    }
}
