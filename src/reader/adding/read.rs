//! Reads a sheet of units by store and item, a part at a time.

use super::collect::Collector;
use super::counts::Counts;
use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Chunks, DecimalMark, Quantities, Row, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader::item_list::ItemList;
use crate::reader::layout::columns::Layout;
use crate::reader::rows::lines::{Line, Lines};
use crate::reader::tables::header::names_stores;
use crate::reader::words::labels::Wanted;
use crate::reader::words::terms::meaning;
use crate::reader::words::vocabulary::Term;
use crate::request::{DEMAND, Request};
use crate::schema::WireInstance;

/// Demand as it was read or forecast, before any rules are set.
#[derive(Clone)]
pub(crate) struct Reading {
    pub wire: WireInstance,
    /// The style of all its items, if it names one.
    pub style: Option<String>,
    /// Whether other styles stand in for one without a name, which so has no codes.
    pub is_nameless: bool,
}

impl Reading {
    pub fn new(wire: WireInstance, style: Option<String>) -> Self {
        Self { wire, style, is_nameless: false }
    }
}

/// A spreadsheet of demand. `list` explains its codes.
pub(crate) fn read_demand(
    source: &Source,
    request: &Request,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Reading> {
    let counts = request.read_file(DEMAND, source, notes, |request, notes| {
        count(source, &request.sheet_options(DEMAND), Wanted::Demand, list, notes)
    })?;
    notes.extend(counts.stores.is_none().then_some("no column names a store, so it is one order"));
    if counts.units.iter().flatten().all(|&units| units == 0) {
        notes.push(Note::warning("there is no demand: every quantity is blank or 0"));
    }
    let outline = notes.outlines[DEMAND].clone();
    if outline.is_dated && !request.has("forecast") {
        let note = Note::assumption("took the units of all its dates for the demand");
        notes.push(note.advise("if they are past sales, {forecast=true} plans on a forecast"));
    }
    if let Some(name) = outline
        .sheets
        .iter()
        .find(|name| names_stock(name))
        .filter(|&name| Some(name) != outline.sheet.as_ref() && !request.has("stock"))
    {
        let note = Note::warning(format!("the sheet {name:?} is not taken off the demand"));
        let label = format!("Take the sheet {name:?} for the stock");
        notes.push(note.advise("give this workbook as {stock} too, if it should be").or_choose(
            label,
            "stock",
            source.path.display(),
        ));
    }
    let (mut wire, style) = (counts.to_wire(), counts.style().map(str::to_owned));
    wire.name = style.clone().filter(|_| request.sheet_options(DEMAND).style.is_some());
    Ok(Reading::new(wire, style))
}

/// Whether a sheet's or a file's name says that it is stock, as "Inventory" or "Stock on hand" does.
pub(crate) fn names_stock(name: &str) -> bool {
    meaning(name).is_some_and(|meaning| meaning.term == Term::Stock)
}

/// The first rows of the likeliest sheet, and the means to read the rest.
pub(crate) fn open<'a>(
    source: &'a Source,
    options: &SheetOptions,
    wanted: Wanted,
    notes: &mut Notes,
) -> Result<(Sheet, Option<Chunks<'a>>)> {
    let fit = |sheet: &Sheet| {
        let layout = Layout::of(sheet, options, wanted, None, &mut Notes::default());
        // A sheet that leaves a doubt may still be the one that is meant.
        let has_figures = layout.as_ref().map_or_else(|error| !error.choices().is_empty(), |layout| layout.has_figures);
        let is_table = layout.map_or(names_stores(sheet, options), |layout| layout.is_recognised);
        let (is_stock, wants_stock) = (sheet.name().is_some_and(names_stock), wanted != Wanted::Demand);
        (is_stock && wants_stock, has_figures, names_stores(sheet, options), is_table, !is_stock)
    };
    Sheet::read_in_parts(source, options, fit, notes)
}

pub(crate) fn count(
    source: &Source,
    options: &SheetOptions,
    wanted: Wanted,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Counts> {
    let (sheet, rest) = open(source, options, wanted, notes)?;
    count_sheet(&sheet, rest.map(|chunks| (chunks, source)), options, wanted, list, notes)
}

pub(crate) fn numbers<'a>(
    sheet: &'a Sheet,
    rows: &[Row<'a>],
    layout: &Layout,
    options: &SheetOptions,
    notes: &mut Notes,
) -> Quantities<'a> {
    let cells = rows.iter().flat_map(|row| row.cells()).filter(|cell| layout.is_quantity(cell.column));
    let mut numbers = Quantities::new(sheet, cells, options.decimal, notes);
    numbers.places = options.round;
    numbers
}

/// A number anywhere in a long file may prove its decimal mark, so it takes a pass of its own.
fn proven_mark(source: &Source, layout: &Layout, options: &SheetOptions) -> Result<Option<DecimalMark>> {
    let (mut sheet, mut rest) = open(source, options, Wanted::Demand, &mut Notes::default())?;
    loop {
        let mark =
            numbers(&sheet, &sheet.rows().collect::<Vec<_>>(), layout, options, &mut Notes::default()).certain_mark;
        match rest.as_mut().filter(|chunks| mark.is_none() && !chunks.is_done()) {
            Some(chunks) => sheet = chunks.next()?,
            None => return Ok(mark),
        }
    }
}

pub(crate) fn count_sheet(
    first: &Sheet,
    rest: Option<(Chunks<'_>, &Source)>,
    options: &SheetOptions,
    wanted: Wanted,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Counts> {
    let layout = Layout::of(first, options, wanted, list, notes)?;
    let mut collector = Collector::new(&layout, options, wanted);
    let read = each_line(first, rest, &layout, options, list, notes, |sheet, numbers, line| {
        collector.add(sheet, numbers, line)
    });
    notes.outline.is_past_limits = collector.is_past_limits;
    read.and_then(|()| collector.finish(first, notes))
}

/// Visits the lines of a file's `first` part, and of the `rest` of it.
pub(crate) fn each_line(
    first: &Sheet,
    rest: Option<(Chunks<'_>, &Source)>,
    layout: &Layout,
    options: &SheetOptions,
    list: Option<&ItemList>,
    notes: &mut Notes,
    mut visit: impl FnMut(&Sheet, &Quantities<'_>, Line<'_>) -> Result<()>,
) -> Result<()> {
    let (mut lines, mut options) = (Lines::new(layout, list), options.clone());
    let ((mut rest, mut unsearched), mut later, mut guesses) = (rest.unzip(), None, Notes::default());
    loop {
        let (sheet, is_last) = (later.as_ref().unwrap_or(first), rest.as_ref().is_none_or(Chunks::is_done));
        let unfolded = lines.unfold(sheet);
        let sheet = unfolded.as_ref().unwrap_or(sheet);
        let rows = lines.rows(sheet, is_last)?;
        let found = numbers(sheet, &rows, layout, &options, &mut Notes::default());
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
    notes.extend(guesses.list.into_iter().take(1));
    lines.finish(notes);
    Ok(())
}
