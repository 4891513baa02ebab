//! A sheet with a row for each style: what it is expected to sell, its prices, and its own rules.

use prepack_race::Decimal;
use rustc_hash::FxHashSet;

use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Cell, Quantities, Records, Role, Row, Sheet};
use crate::io::source::Source;
use crate::reader::words::names::{Finder, Key, did_you_mean};
use crate::request::Request;

/// The headers that each column may have.
pub(crate) const STYLE: &[&str] = &["style", "model", "article", "product"];
const TOTAL: &[&str] = &[
    "total",
    "expectedsales",
    "units",
    "quantity",
    "qty",
    "buy",
    "forecast",
    "totalunits",
    "forecastunits",
    "salesforecast",
    "plannedsales",
];
const PRICE: &[&str] = &["price", "sellingprice", "retailprice", "retail", "unitprice", "rrp", "msrp"];
const COST: &[&str] = &["cost", "unitcost", "costprice", "buyingprice", "landedcost"];
const SALVAGE: &[&str] = &["salvage", "salvagevalue", "clearance", "clearanceprice", "markdownprice"];
const LIKE: &[&str] = &["like", "likestyle", "likestyles", "similarto"];
const COLOURS: &[&str] = &["colours", "colors", "colour", "color"];
const BUDGET: &[&str] = &["budget"];
const MIN_ORDER: &[&str] = &["minorder", "minimumorder", "moq"];
pub(crate) const COLUMNS: [&[&str]; 9] = [STYLE, TOTAL, PRICE, COST, SALVAGE, LIKE, COLOURS, BUDGET, MIN_ORDER];
pub(crate) const HEADERS: [&str; 9] =
    ["Style", "Total", "Price", "Cost", "Salvage", "Like", "Colours", "Budget", "Min order"];

#[derive(Clone, Default)]
pub(crate) struct StyleRow {
    pub name: String,
    pub total: Option<u64>,
    pub price: Option<Decimal>,
    pub cost: Option<Decimal>,
    pub salvage: Option<Decimal>,
    /// The styles that stand in for it, as they were typed.
    pub like: String,
    pub colours: Vec<String>,
    pub budget: Option<Decimal>,
    pub min_order: Option<u32>,
}

/// The rows of the request's sheet of `styles`, if it has one.
pub(crate) fn style_rows(request: &Request, notes: &mut Notes) -> Result<Option<Vec<StyleRow>>> {
    let Some(source) = request.open("styles")? else { return Ok(None) };
    request.read_file("styles", &source, notes, |request, notes| {
        let sheet = open(&source, request, "styles", notes)?;
        let records = Records::list(&sheet, Role::of(STYLE), &request.sheet_options("styles"), notes)?;
        let columns = columns(&records, request, notes)?;
        let mut seen = FxHashSet::default();
        let rows =
            records.rows.iter().map(|&row| read_row(&records, row, &columns, &mut seen)).collect::<Result<Vec<_>>>()?;
        if rows.is_empty() { Err(sheet.error("there are no styles below the header")) } else { Ok(Some(rows)) }
    })
}

pub(crate) fn holds_numbers(column: usize) -> bool {
    ![STYLE, LIKE, COLOURS].contains(&COLUMNS[column])
}

/// The place of each of the [`COLUMNS`] that the sheet has.
pub(crate) fn columns(records: &Records<'_>, request: &Request, notes: &mut Notes) -> Result<Vec<Option<u32>>> {
    let ignored = request.sheet_options("styles").ignore_columns;
    let is_open = |cell: &Cell<'_>| !ignored.iter().any(|name| Key::of_name(name) == Key::of_name(cell.text));
    let (headers, mut columns) = (Vec::from_iter(records.header.row.cells().filter(is_open)), Vec::new());
    for (place, words) in COLUMNS.iter().enumerate() {
        let mut fitting = Vec::from_iter(headers.iter().filter(|cell| Role::of(words).rank(cell.text).is_some()));
        fitting.sort_by_key(|cell| Role::of(words).rank(cell.text));
        // Beside "Units", a "Total" is often money.
        if let [one, other, ..] = fitting[..]
            && (holds_numbers(place) || one.text == other.text)
        {
            let cause = format!("both {:?} and {:?} could be the column {}", one.text, other.text, HEADERS[place]);
            let error = records.header.sheet.error_at(other.row, other.column, cause);
            let error = error.advise("leave one out with {ignore_columns}");
            return Err(
                error.or_choose_among("ignore_columns", [one.text, other.text], |name| format!("Leave out {name:?}"))
            );
        }
        columns.push(fitting.first().map(|cell| cell.column));
    }
    let lacking = || HEADERS.into_iter().zip(&columns).filter(|(_, place)| place.is_none()).map(|(header, _)| header);
    for cell in headers.iter().filter(|cell| !columns.contains(&Some(cell.column))) {
        let hint = did_you_mean(cell.text, lacking());
        let text = format!("left out the column {:?}{hint}", cell.text);
        notes.push(if hint.is_empty() { Note::assumption(text) } else { Note::warning(text) });
    }
    Ok(columns)
}

fn read_row<'a>(
    records: &Records<'a>,
    row: Row<'a>,
    columns: &[Option<u32>],
    seen: &mut FxHashSet<Key>,
) -> Result<StyleRow> {
    let &[style, total, price, cost, salvage, like, colours, budget, min_order] = columns else {
        unreachable!("it has them all")
    };
    let fault =
        |column: Option<u32>, cause: &str| records.header.sheet.error_at(row.number, column.unwrap_or(0), cause);
    let name = records.name(row, style)?.ok_or_else(|| fault(style, "the style is missing"))?;
    if !seen.insert(Key::of_name(&name)) {
        return Err(fault(style, &format!("the style {name:?} is repeated")));
    }
    let listed = records.name(row, colours)?.unwrap_or_default();
    let listed = listed.split([',', ';', '|', '\n']).map(str::trim).filter(|colour| !colour.is_empty());
    let own = StyleRow {
        total: records.count(row, total)?.map(u64::from),
        price: records.maybe(row, price)?,
        cost: records.maybe(row, cost)?,
        salvage: records.maybe(row, salvage)?,
        like: records.name(row, like)?.unwrap_or_default(),
        colours: listed.map(str::to_owned).collect(),
        budget: records.maybe(row, budget)?,
        min_order: records.count(row, min_order)?,
        name,
    };
    let distinct: FxHashSet<Key> = own.colours.iter().map(|colour| Key::of_name(colour)).collect();
    let name = &own.name;
    match (own.price, own.cost, own.salvage) {
        _ if distinct.len() < own.colours.len() => Err(fault(colours, &format!("{name:?} has a colour twice"))),
        (Some(high), Some(low), _) if high <= low => {
            Err(fault(price, &format!("{name:?} sells for {high} and costs {low}, so no unit of it is worth buying")))
        }
        (_, Some(high), Some(low)) if high <= low => Err(fault(
            salvage,
            &format!("{name:?} costs {high} and is cleared for {low}, so no number of it is too many"),
        )),
        (None, _, Some(_)) | (_, None, Some(_)) => {
            Err(fault(salvage, &format!("{name:?} needs a price and a cost beside this")))
        }
        _ => Ok(own),
    }
}

/// Each of the `styles`' total, if the request has a sheet of `totals` that gives one.
pub(crate) fn style_totals(styles: &[String], request: &Request, notes: &mut Notes) -> Result<Vec<Option<u64>>> {
    let Some(source) = request.open("totals")? else { return Ok(vec![None; styles.len()]) };
    request.read_file("totals", &source, notes, |request, notes| {
        let sheet = open(&source, request, "totals", notes)?;
        let mut records = Records::new(&sheet, Role::of(STYLE), &request.sheet_options("totals"), notes)?;
        let (names, units) = (records.required(STYLE)?, records.required(TOTAL)?);
        let (finder, mut totals) = (Finder::new(styles.iter().map(String::as_str)), vec![None; styles.len()]);
        for &row in &records.rows {
            let name = records.name(row, Some(names))?.unwrap_or_default();
            let fault = |cause: &str| sheet.error_at(row.number, names, format!("the style {name:?} {cause}"));
            let style = finder.find(&name).ok_or_else(|| fault("has no sales"))?;
            if totals[style].replace(records.whole(row, units, 1.0, 0)?.into()).is_some() {
                return Err(fault("is repeated"));
            }
        }
        Ok(totals)
    })
}

/// The sheet with a column of styles and most other known ones, with no sign of a currency on its numbers.
pub(crate) fn open(source: &Source, request: &Request, file: &str, notes: &mut Notes) -> Result<Sheet> {
    if !Sheet::is_spreadsheet(source) {
        return Err(source.error("styles are read from a spreadsheet or CSV file, and this is neither"));
    }
    let known = |row: Row<'_>| COLUMNS.iter().filter(|words| Role::of(words).find(row).is_some()).count();
    let fit = |sheet: &Sheet| sheet.rows().take(50).filter(|&row| Role::of(STYLE).find(row).is_some()).map(known).max();
    let sheet = Sheet::read(source, &request.sheet_options(file), fit, notes)?;
    let mut plain = sheet.emptied();
    for row in sheet.rows() {
        let cells = row.cells().map(|cell| Some(bare(cell)).filter(|&own| Quantities::is_number(own)).unwrap_or(cell));
        plain.append((row.number, row.fields, cells.map(|cell| (cell.column, cell.kind, cell.text)).collect()));
    }
    Ok(plain)
}

fn bare(cell: Cell<'_>) -> Cell<'_> {
    Cell { text: cell.text.trim_matches(['$', '€', '£', '¥', ' ', '\u{a0}']), ..cell }
}
