//! A sheet with a row for each style: what it is expected to sell, its prices, and its own rules.

use prepack_race::Decimal;
use rustc_hash::FxHashSet;

use crate::error::{Note, Notes, Result};
use crate::io::sheet::{Cell, LooseCell, LooseRow, Quantities, Records, Role, Row, Sheet};
use crate::io::source::Source;
use crate::reader::words::lookup::{Finder, did_you_mean};
use crate::reader::words::names::Key;
use crate::request::Request;

// The headers that each column may have, best first, without spaces or capitals.
const STYLE: &[&str] = &["style", "model", "article", "product"];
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

/// The possible headers of every known column.
const COLUMNS: [&[&str]; 9] = [STYLE, TOTAL, PRICE, COST, SALVAGE, LIKE, COLOURS, BUDGET, MIN_ORDER];

/// The usual header of each of the [`COLUMNS`].
pub(crate) const HEADERS: [&str; 9] =
    ["Style", "Total", "Price", "Cost", "Salvage", "Like", "Colours", "Budget", "Min order"];

#[derive(Clone, Default)]
pub(crate) struct StyleRow {
    pub name: String,
    /// The units that it is expected to sell.
    pub total: Option<u64>,
    pub price: Option<Decimal>,
    pub cost: Option<Decimal>,
    /// What a unit fetches if it is left over.
    pub salvage: Option<Decimal>,
    /// The styles whose sales its forecast is made from, as they were typed.
    pub like: String,
    pub colours: Vec<String>,
    pub budget: Option<Decimal>,
    pub min_order: Option<u32>,
}

/// The rows of the request's sheet of `styles`, if it has one.
pub(crate) fn style_rows(request: &Request, notes: &mut Notes) -> Result<Option<Vec<StyleRow>>> {
    let Some(source) = request.open("styles")? else { return Ok(None) };
    request.read_file("styles", &source, notes, |request, notes| {
        let sheet = open_sheet(&source, request, "styles", notes)?;
        let table = StyleSheet::of(&sheet, request, notes)?;
        let mut seen = FxHashSet::default();
        let rows: Vec<StyleRow> =
            table.records.rows.iter().map(|&row| table.read_row(row, &mut seen)).collect::<Result<_>>()?;
        if rows.is_empty() { Err(sheet.error("there are no styles below the header")) } else { Ok(Some(rows)) }
    })
}

/// Whether the column at this place among the [`HEADERS`] holds numbers, and not names.
pub(crate) fn holds_numbers(place: usize) -> bool {
    ![STYLE, LIKE, COLOURS].contains(&COLUMNS[place])
}

/// How many of the known columns the row heads. None if it has no header for the styles themselves.
pub(crate) fn known_style_headers(row: Row<'_>) -> Option<usize> {
    Role::of(STYLE).find(row)?;
    Some(COLUMNS.iter().filter(|headers| Role::of(headers).find(row).is_some()).count())
}

/// A sheet of styles with its header and columns found.
pub(crate) struct StyleSheet<'a> {
    pub records: Records<'a>,
    /// For each of the [`HEADERS`], its column if the sheet has one.
    pub columns: [Option<u32>; COLUMNS.len()],
}

impl<'a> StyleSheet<'a> {
    /// Finds the known columns, and notes that any others are left out.
    pub fn of(sheet: &'a Sheet, request: &Request, notes: &mut Notes) -> Result<Self> {
        let options = request.sheet_options("styles");
        let records = Records::list(sheet, Role::of(STYLE), &options, notes)?;
        let is_ignored =
            |cell: &Cell<'_>| options.ignore_columns.iter().any(|name| Key::of_name(name) == Key::of_name(cell.text));
        let headings: Vec<Cell<'_>> = records.header.row.cells().filter(|cell| !is_ignored(cell)).collect();
        let mut columns = [None; COLUMNS.len()];
        for (place, column) in columns.iter_mut().enumerate() {
            *column = find_column(sheet, &headings, place)?;
        }
        let lacking =
            || HEADERS.into_iter().zip(columns).filter(|(_, column)| column.is_none()).map(|(header, _)| header);
        for unknown in headings.iter().filter(|cell| !columns.contains(&Some(cell.column))) {
            let hint = did_you_mean(unknown.text, lacking());
            let text = format!("left out the column {:?}{hint}", unknown.text);
            notes.push(if hint.is_empty() { Note::assumption(text) } else { Note::warning(text) });
        }
        Ok(Self { records, columns })
    }

    /// Reads and checks one style, whose name must not be among those `seen`. It is added to them.
    fn read_row(&self, row: Row<'a>, seen: &mut FxHashSet<Key>) -> Result<StyleRow> {
        let records = &self.records;
        let [style, total, price, cost, salvage, like, colours, budget, min_order] = self.columns;
        let fault =
            |column: Option<u32>, cause: &str| records.header.sheet.error_at(row.number, column.unwrap_or(0), cause);
        let name = records.name(row, style)?.ok_or_else(|| fault(style, "the style is missing"))?;
        if !seen.insert(Key::of_name(&name)) {
            return Err(fault(style, &format!("the style {name:?} is repeated")));
        }
        let style_row = StyleRow {
            name: name.clone(),
            colours: split_colours(&records.name(row, colours)?.unwrap_or_default()),
            total: records.count(row, total)?.map(u64::from),
            price: records.optional_number(row, price)?,
            cost: records.optional_number(row, cost)?,
            salvage: records.optional_number(row, salvage)?,
            like: records.name(row, like)?.unwrap_or_default(),
            budget: records.optional_number(row, budget)?,
            min_order: records.count(row, min_order)?,
        };
        let distinct_colours: FxHashSet<Key> = style_row.colours.iter().map(|colour| Key::of_name(colour)).collect();
        if distinct_colours.len() < style_row.colours.len() {
            return Err(fault(colours, &format!("{name:?} has a colour twice")));
        }
        match (style_row.price, style_row.cost, style_row.salvage) {
            (Some(sells_for), Some(costs), _) if sells_for <= costs => {
                let cause =
                    format!("{name:?} sells for {sells_for} and costs {costs}, so no unit of it is worth buying");
                Err(fault(price, &cause))
            }
            (_, Some(costs), Some(clears_for)) if costs <= clears_for => {
                let cause =
                    format!("{name:?} costs {costs} and is cleared for {clears_for}, so no number of it is too many");
                Err(fault(salvage, &cause))
            }
            (None, _, Some(_)) | (_, None, Some(_)) => {
                Err(fault(salvage, &format!("{name:?} needs a price and a cost beside this")))
            }
            _ => Ok(style_row),
        }
    }
}

/// The column of the heading that best fits the one at this `place` among the [`COLUMNS`]. If two fit a column of
/// numbers, the user must choose, since a "Total" beside "Units" is often money.
fn find_column(sheet: &Sheet, headings: &[Cell<'_>], place: usize) -> Result<Option<u32>> {
    let role = Role::of(COLUMNS[place]);
    let mut fitting: Vec<&Cell<'_>> = headings.iter().filter(|cell| role.rank(cell.text).is_some()).collect();
    fitting.sort_by_key(|cell| role.rank(cell.text));
    if let [best, second, ..] = fitting[..]
        && (holds_numbers(place) || best.text == second.text)
    {
        let cause = format!("both {:?} and {:?} could be the column {}", best.text, second.text, HEADERS[place]);
        let error = sheet.error_at(second.row, second.column, cause).advise("leave one out with {ignore_columns}");
        return Err(
            error.or_choose_among("ignore_columns", [best.text, second.text], |name| format!("Leave out {name:?}"))
        );
    }
    Ok(fitting.first().map(|cell| cell.column))
}

fn split_colours(list: &str) -> Vec<String> {
    list.split([',', ';', '|', '\n']).map(str::trim).filter(|colour| !colour.is_empty()).map(str::to_owned).collect()
}

/// Each of the `styles`' total, if the request has a sheet of `totals` that gives one.
pub(crate) fn style_totals(styles: &[String], request: &Request, notes: &mut Notes) -> Result<Vec<Option<u64>>> {
    let Some(source) = request.open("totals")? else { return Ok(vec![None; styles.len()]) };
    request.read_file("totals", &source, notes, |request, notes| {
        let sheet = open_sheet(&source, request, "totals", notes)?;
        let mut records = Records::new(&sheet, Role::of(STYLE), &request.sheet_options("totals"), notes)?;
        let name_column = records.required(STYLE)?;
        let total_column = records.required(TOTAL)?;
        let finder = Finder::new(styles.iter().map(String::as_str));
        let mut totals = vec![None; styles.len()];
        for &row in &records.rows {
            let name = records.name(row, Some(name_column))?.unwrap_or_default();
            let fault = |cause: &str| sheet.error_at(row.number, name_column, format!("the style {name:?} {cause}"));
            let style = finder.find(&name).ok_or_else(|| fault("has no sales"))?;
            let total = records.whole(row, total_column, 1.0, 0)?;
            if totals[style].is_some() {
                return Err(fault("is repeated"));
            }
            totals[style] = Some(u64::from(total));
        }
        Ok(totals)
    })
}

/// Reads the sheet that has a column of styles and most other known ones, and drops any currency signs from its
/// numbers. `file` is the option that gave the `source`.
pub(crate) fn open_sheet(source: &Source, request: &Request, file: &str, notes: &mut Notes) -> Result<Sheet> {
    if !Sheet::is_spreadsheet(source) {
        return Err(source.error("styles are read from a spreadsheet or CSV file, and this is neither"));
    }
    let most_known_headers = |sheet: &Sheet| sheet.rows().take(50).filter_map(known_style_headers).max();
    let sheet = Sheet::read(source, &request.sheet_options(file), most_known_headers, notes)?;
    let mut plain = sheet.emptied();
    for row in sheet.rows() {
        let cells = row.cells().map(|cell| LooseCell { text: without_currency(cell), ..cell.into() });
        plain.append(LooseRow { number: row.number, fields: row.fields, cells: cells.collect() });
    }
    Ok(plain)
}

/// The cell's text, without a currency sign if it is then a number.
fn without_currency(cell: Cell<'_>) -> &str {
    let bare = cell.text.trim_matches(['$', '€', '£', '¥', ' ', '\u{a0}']);
    if Quantities::is_number(Cell { text: bare, ..cell }) { bare } else { cell.text }
}
