//! Reads a spreadsheet of demand into an instance that has no rules yet.

use super::read::count;
use crate::error::{FileOutline, Note, Notes, Result};
use crate::io::source::Source;
use crate::reader::item_list::ItemList;
use crate::reader::words::labels::Wanted;
use crate::reader::words::terms::names_stock;
use crate::request::{DEMAND, Request};
use crate::schema::WireInstance;

/// Demand as it was read or forecast, before any rules are set.
#[derive(Clone)]
pub(crate) struct Reading {
    pub wire: WireInstance,
    /// The style of all its items, if it names one.
    pub style: Option<String>,
    /// Whether it is a forecast made from several styles for one without a name. Its items then get no codes.
    pub is_nameless: bool,
}

impl Reading {
    pub fn new(wire: WireInstance, style: Option<String>) -> Self {
        Self { wire, style, is_nameless: false }
    }
}

/// Reads the `source` with the request's options for the demand. `list` explains its codes.
pub(crate) fn read_demand(
    source: &Source,
    request: &Request,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Reading> {
    let counts = request.read_file(DEMAND, source, notes, |request, notes| {
        count(source, &request.sheet_options(DEMAND), Wanted::Demand, list, notes)
    })?;
    if counts.stores.is_none() {
        notes.push("no column names a store, so it is one order");
    }
    if counts.units.iter().flatten().all(|&units| units == 0) {
        notes.push(Note::warning("there is no demand: every quantity is blank or 0"));
    }
    if notes.outlines[DEMAND].is_dated && !request.has("forecast") {
        let note = Note::assumption("took the units of all its dates for the demand");
        notes.push(note.advise("if they are past sales, {forecast=true} plans on a forecast"));
    }
    if !request.has("stock") {
        notes.extend(unused_sheet_of_stock(&notes.outlines[DEMAND], source));
    }
    let style = counts.style().map(str::to_owned);
    let mut wire = counts.to_wire();
    if request.sheet_options(DEMAND).style.is_some() {
        wire.name.clone_from(&style);
    }
    Ok(Reading::new(wire, style))
}

/// Warns if the demand's workbook has another sheet that is called stock.
fn unused_sheet_of_stock(workbook: &FileOutline, source: &Source) -> Option<Note> {
    let name = workbook.sheets.iter().find(|name| names_stock(name))?;
    if Some(name) == workbook.sheet.as_ref() {
        return None;
    }
    let note = Note::warning(format!("the sheet {name:?} is not taken off the demand"))
        .advise("give this workbook as {stock} too, if it should be")
        .or_choose(format!("Take the sheet {name:?} for the stock"), "stock", source.path.display());
    Some(note)
}
