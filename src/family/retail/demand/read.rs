//! Reads a demand sheet, with the item list and the stock that go with it.

use super::collect::Collector;
use super::counts::{Contents, Counts, Parts};
use super::item_list::ItemList;
use super::labels::Label;
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::matching::Matcher;
use super::quantities::Wanted;
use super::stock::net_off;
use super::table::names_stores;
use crate::error::{Error, Result};
use crate::family::options::ReadOptions;
use crate::family::retail::wire::WireInstance;
use crate::io::sheet::{Chunks, DecimalMark, Quantities, Row, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::report::table::Table;

/// The files that go with the demand.
pub(crate) struct Companions<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) list: Option<ItemList>,
    stock: Option<Counts>,
}

/// A sheet of demand, as it was understood.
pub(crate) struct Reading {
    pub wire: WireInstance,
    /// The style of all its items, if it names one.
    pub style: Option<String>,
    pub columns: Option<Table>,
    pub contents: Contents,
}

impl Reading {
    pub fn of(wire: WireInstance, style: Option<String>) -> Self {
        Self { wire, style, columns: None, contents: Contents::default() }
    }
}

impl<'a> Companions<'a> {
    pub(super) fn without_stock(options: &'a ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        let other = options.sheet.for_another_file();
        let list = options.item_list.as_deref().map(|path| {
            noting(&*options.open("item_list", path)?, notes, |source, notes| ItemList::read(source, &other, notes))
        });
        Ok(Self { options, list: list.transpose()?, stock: None })
    }

    pub fn read(options: &'a ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        let (list, other) = (Self::without_stock(options, notes)?.list, options.sheet.for_another_file());
        let stock = options.stock.as_deref().map(|path| {
            noting(&*options.open("stock", path)?, notes, |source, notes| {
                // It may be the demand's own file, or one like it.
                let own = SheetOptions { style: None, quantity_column: None, ..options.sheet.clone() };
                let mut own_notes = Vec::new();
                match count(source, &own, Wanted::Stock, list.as_ref(), &mut own_notes) {
                    Ok((counts, _)) => Ok(counts).inspect(|_| notes.append(&mut own_notes)),
                    Err(_) => Ok(count(source, &other, Wanted::Stock, list.as_ref(), notes)?.0),
                }
            })
        });
        Ok(Self { options, stock: stock.transpose()?, list })
    }

    pub fn demand(&self, source: &Source, notes: &mut Vec<String>) -> Result<Reading> {
        let (counts, layout) = count(source, &self.options.sheet, Wanted::Demand, self.list.as_ref(), notes)?;
        notes.extend(counts.stores.is_none().then(|| "no column names a store, so it is one order".to_owned()));
        let (mut wire, style) = (counts.to_wire(), counts.style().map(str::to_owned));
        wire.name = style.clone().filter(|_| self.options.sheet.style.is_some());
        Ok(Reading { wire, style, columns: Some(layout.listing), contents: counts.contents })
    }

    /// Gives the items their codes.
    pub fn add_codes(&self, wire: &mut WireInstance, style: Option<&str>) {
        let Some((items, list)) = wire.items.as_mut().zip(self.list.as_ref()) else { return };
        let (matcher, mut codes) = (Matcher::new(items, style), vec![Vec::new(); items.len()]);
        for labels in list.entries.iter().map(|entry| &entry.labels) {
            let [style, colour, size, code] =
                [Label::Style, Label::Colour, Label::Size, Label::Code].map(|own| labels[own].as_deref().unwrap_or(""));
            matcher.find(Parts { style, colour, size }).into_iter().for_each(|item| codes[item].push(code));
        }
        for (item, mut codes) in items.iter_mut().zip(codes).filter(|(_, codes)| !codes.is_empty()) {
            codes.dedup();
            item.code = Some(codes.join(", "));
        }
    }

    /// Nets the stock off the demand, or makes it `on_hand` where that is uncertain.
    pub fn add_stock(&self, wire: &mut WireInstance, style: Option<&str>, notes: &mut Vec<String>) -> Result<()> {
        let (Some(items), Some(stores)) = (&wire.items, &mut wire.stores) else { return Ok(()) };
        let Some((stock, path)) = self.stock.as_ref().zip(self.options.stock.as_ref()) else { return Ok(()) };
        let is_on_hand = wire.uncertainty.is_some()
            || stores.iter().any(|store| store.scenarios.is_some() || store.on_hand.is_some());
        net_off(stock, stores, is_on_hand, &Matcher::new(items, style), notes)
            .map_err(|cause| Error::in_file(path, cause))
    }
}

/// Reads another file than the demand's, whose notes then say which it was.
pub(super) fn noting<T>(
    source: &Source,
    notes: &mut Vec<String>,
    read: impl FnOnce(&Source, &mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let mut own = Vec::new();
    let result = read(source, &mut own).map_err(Error::without_choices)?;
    notes.extend(own.into_iter().map(|note| format!("in {}, {note}", source.path.display())));
    Ok(result)
}

/// The first rows of the likeliest sheet, and the means to read the rest.
pub(super) fn open<'a>(
    source: &'a Source,
    options: &SheetOptions,
    notes: &mut Vec<String>,
) -> Result<(Sheet, Option<Chunks<'a>>)> {
    let fit = |sheet: &Sheet| {
        let layout = Layout::of(sheet, options, Wanted::Demand, None, &mut Vec::new());
        // A sheet that leaves a doubt may still be the one that is meant.
        (names_stores(sheet, options), layout.map_or(names_stores(sheet, options), |layout| layout.is_recognised))
    };
    Sheet::read_in_parts(source, options, fit, notes)
}

fn count(
    source: &Source,
    options: &SheetOptions,
    wanted: Wanted,
    list: Option<&ItemList>,
    notes: &mut Vec<String>,
) -> Result<(Counts, Layout)> {
    let (sheet, rest) = open(source, options, notes)?;
    count_sheet(&sheet, rest.map(|chunks| (chunks, source)), options, wanted, list, notes)
}

pub(super) fn numbers<'a>(
    sheet: &'a Sheet,
    rows: &[Row<'a>],
    layout: &Layout,
    options: &SheetOptions,
    notes: &mut Vec<String>,
) -> Quantities<'a> {
    let cells = rows.iter().flat_map(|row| row.cells()).filter(|cell| layout.is_quantity(cell.column));
    let mut numbers = Quantities::new(sheet, cells, options.decimal, notes);
    numbers.places = options.round;
    numbers
}

/// A number anywhere in a long file may prove its decimal mark, so it takes a pass of its own.
fn proven_mark(source: &Source, layout: &Layout, options: &SheetOptions) -> Result<Option<DecimalMark>> {
    let (mut sheet, mut rest) = open(source, options, &mut Vec::new())?;
    loop {
        let mark = numbers(&sheet, &sheet.rows().collect::<Vec<_>>(), layout, options, &mut Vec::new()).certain_mark;
        match rest.as_mut().filter(|chunks| mark.is_none() && !chunks.is_done()) {
            Some(chunks) => sheet = chunks.next()?,
            None => return Ok(mark),
        }
    }
}

pub(super) fn count_sheet(
    first: &Sheet,
    rest: Option<(Chunks<'_>, &Source)>,
    options: &SheetOptions,
    wanted: Wanted,
    list: Option<&ItemList>,
    notes: &mut Vec<String>,
) -> Result<(Counts, Layout)> {
    let layout = Layout::of(first, options, wanted, list, notes)?;
    let mut collector = Collector::new(&layout, options, wanted);
    each_line(first, rest, &layout, options, list, notes, |sheet, numbers, line| collector.add(sheet, numbers, line))?;
    let counts = collector.finish(first, notes)?;
    Ok((counts, layout))
}

/// Visits the lines of a file's `first` part, and of the `rest` of it.
pub(super) fn each_line(
    first: &Sheet,
    rest: Option<(Chunks<'_>, &Source)>,
    layout: &Layout,
    options: &SheetOptions,
    list: Option<&ItemList>,
    notes: &mut Vec<String>,
    mut visit: impl FnMut(&Sheet, &Quantities<'_>, Line<'_>) -> Result<()>,
) -> Result<()> {
    let (mut lines, mut options) = (Lines::new(layout, list), options.clone());
    let ((mut rest, mut unsearched), mut later, mut guesses) = (rest.unzip(), None, Vec::new());
    loop {
        let (sheet, is_last) = (later.as_ref().unwrap_or(first), rest.as_ref().is_none_or(Chunks::is_done));
        let rows = lines.rows(sheet, is_last)?;
        let found = numbers(sheet, &rows, layout, &options, &mut Vec::new());
        options.decimal = match unsearched.take_if(|_| found.is_in_doubt) {
            Some(source) => proven_mark(source, layout, &options)?,
            None => found.certain_mark,
        };
        let numbers = if found.is_in_doubt { numbers(sheet, &rows, layout, &options, &mut guesses) } else { found };
        lines.each(sheet, &rows, is_last, |line| visit(sheet, &numbers, line))?;
        match rest.as_mut().filter(|_| !is_last) {
            Some(chunks) => later = Some(chunks.next()?),
            None => break,
        }
    }
    notes.extend(guesses.into_iter().take(1));
    lines.finish(notes);
    Ok(())
}
