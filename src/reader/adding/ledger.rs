//! Sales or counts of stock with their dates kept, for a forecast.

use prepack_retail::limits;
use rustc_hash::FxHashMap;

use super::counts::{Parts, UNIT};
use super::dating::Dates;
use super::read::{each_line, open};
use crate::error::{Error, Notes, Result};
use crate::forecast::{Entry, History, Item};
use crate::io::calendar::Calendar;
use crate::io::sheet::{Quantities, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader::item_list::ItemList;
use crate::reader::layout::columns::Layout;
use crate::reader::layout::signs::Signs;
use crate::reader::roles::quantities::Quantity;
use crate::reader::rows::lines::Line;
use crate::reader::words::labels::{Label, Labels, Wanted};
use crate::reader::words::names::{Key, Names, note_near_pairs};

/// A name is empty if the file has no such column.
#[derive(Clone)]
pub(crate) struct Ledger {
    pub stores: Vec<String>,
    pub styles: Vec<String>,
    pub colours: Vec<String>,
    pub sizes: Vec<String>,
    pub history: History,
    /// None if the file has no dates.
    pub calendar: Option<Calendar>,
}

struct Recorder<'l> {
    layout: &'l Layout,
    /// For the store, the style, the colour and the size.
    names: [Names; 4],
    /// For each label, the fault of the first line that lacks it.
    missing: Labels<Error>,
    places: FxHashMap<Item, u32>,
    history: History,
    dates: Dates,
    signs: Signs,
}

impl Ledger {
    pub(crate) fn read(
        source: &Source,
        options: &SheetOptions,
        wanted: Wanted,
        list: Option<&ItemList>,
        notes: &mut Notes,
    ) -> Result<Self> {
        if !Sheet::is_spreadsheet(source) {
            return Err(source.error("sales and stock are read from a spreadsheet or CSV file, and this is neither"));
        }
        let (sheet, rest) = open(source, options, wanted, notes)?;
        let layout = Layout::of(&sheet, options, wanted, list, notes)?;
        let mut recorder = Recorder {
            layout: &layout,
            names: [Key::of_name, Key::of_name, Key::of_name, Key::of_size].map(Names::new),
            missing: Labels::default(),
            places: FxHashMap::default(),
            history: History::default(),
            dates: Dates::new(&sheet, &layout),
            signs: Signs::default(),
        };
        let rest = rest.map(|chunks| (chunks, source));
        each_line(&sheet, rest, &layout, options, list, notes, |sheet, numbers, line| {
            recorder.add(sheet, numbers, line)
        })?;
        recorder.finish(&sheet, options, notes)
    }

    pub(crate) fn parts(&self, item: Item) -> Parts<&str> {
        Parts { style: &self.styles[item.style], colour: &self.colours[item.colour], size: &self.sizes[item.size] }
    }
}

impl Recorder<'_> {
    fn add(&mut self, sheet: &Sheet, numbers: &Quantities<'_>, line: Line<'_>) -> Result<()> {
        let layout = self.layout;
        line.check(sheet, layout)?;
        let signed = self.signs.of(line.row, &layout.markers);
        if layout.quantities.is_empty() {
            return self.record(sheet, line, None, signed(UNIT));
        }
        layout.quantities.iter().try_for_each(|quantity| match line.row.get(quantity.column) {
            Some(cell) => self.record(sheet, line, Some(quantity), signed(numbers.signed(cell)?)),
            None => Ok(()),
        })
    }

    fn record(&mut self, sheet: &Sheet, line: Line<'_>, quantity: Option<&Quantity>, units: i64) -> Result<()> {
        let (size, mut numbers) = (line.size(quantity), [0; 4]);
        for (place, label) in [Label::Store, Label::Style, Label::Colour, Label::Size].into_iter().enumerate() {
            let name = if label == Label::Size { size.as_deref() } else { line.label(quantity, label) };
            if name.is_none() && self.missing[label].is_none() {
                let column = self.layout.labels[label].unwrap_or(0);
                self.missing[label] =
                    Some(sheet.error_at(line.row.number, column, format!("the {} is missing", label.word())));
            }
            numbers[place] = self.names[place].number(name.unwrap_or(""));
        }
        let [store, style, colour, size] = numbers;
        let (item, items) = (Item { style, colour, size }, &mut self.history.items);
        let item = *self.places.entry(item).or_insert_with(|| {
            items.push(item);
            items.len() as u32 - 1
        });
        let heading = quantity.and_then(|own| Some((own.column, own.period.as_deref()?)));
        let day = self.dates.number(sheet, line.row, heading)? as i32;
        self.history.entries.push(Entry { day, store: store as u32, item, units: units as f64 / UNIT as f64 });
        Ok(())
    }

    fn finish(mut self, sheet: &Sheet, options: &SheetOptions, notes: &mut Notes) -> Result<Ledger> {
        if self.history.entries.is_empty() {
            return Err(sheet.error("there are no rows with units below the header"));
        }
        // Some styles come in colours and others do not, but every sale has a size.
        let is_mixed = |label: Label| label == Label::Size || self.names[label as usize].names.len() > 1;
        for label in [Label::Store, Label::Style, Label::Size].into_iter().filter(|&label| is_mixed(label)) {
            self.missing[label].take().map_or(Ok(()), Err)?;
        }
        for (what, names) in ["stores", "styles", "colours"].into_iter().zip(&self.names) {
            note_near_pairs(what, &names.near_pairs(|_, _| false), notes);
        }
        notes.extend(self.signs.notes());
        let [stores, styles, colours, sizes] = self.names.map(|names| names.names);
        if stores.len() > limits::STORES || stores.len() * sizes.len() > limits::CELLS {
            let limits = format!("{} stores, and {} of both multiplied", limits::STORES, limits::CELLS);
            return Err(sheet.error(format!(
                "{} stores and {} sizes are past the limits of {limits}",
                stores.len(),
                sizes.len()
            )));
        }
        let (days, calendar) = self.dates.finish(sheet, options.date_order, notes)?;
        self.history.entries.iter_mut().for_each(|entry| entry.day = days[entry.day as usize]);
        notes.outline.styles = styles.iter().filter(|name| !name.is_empty()).cloned().collect();
        notes.outline.is_dated = days.iter().any(|&day| day != days[0]);
        let history = History { stores: stores.len(), ..self.history };
        Ok(Ledger { stores, styles, colours, sizes, history, calendar })
    }
}
