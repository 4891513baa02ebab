//! The sheet that gives the units that each style's forecast is to add up to.

use super::names::Finder;
use crate::error::{Notes, Result};
use crate::family::options::Request;
use crate::io::sheet::{Records, Role, Sheet};
use crate::io::source::Source;

/// Each of the `styles`' total, if the request has a sheet that gives one.
pub(crate) fn style_totals(styles: &[String], request: &Request, notes: &mut Notes) -> Result<Vec<Option<u64>>> {
    let Some(source) = request.open("totals")? else { return Ok(vec![None; styles.len()]) };
    request.read_file("totals", &source, notes, |request, notes| read_totals(&source, styles, request, notes))
}

fn read_totals(source: &Source, styles: &[String], request: &Request, notes: &mut Notes) -> Result<Vec<Option<u64>>> {
    const STYLE: &[&str] = &["style", "model", "article", "product"];
    let options = request.sheet_options("totals");
    let sheet = Sheet::read(source, &options, |_| true, notes)?;
    let mut records = Records::new(&sheet, Role::of(STYLE), &options, notes)?;
    let (names, units) = (records.required(STYLE)?, records.required(&["total", "units", "quantity", "qty", "buy"])?);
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
}
