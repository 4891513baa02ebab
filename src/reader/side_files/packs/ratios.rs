//! Packs whose contents stand in one cell, as a ratio such as "1-2-2-1".

use crate::error::Result;
use crate::reader::adding::counts::{Counts, Parts, UNIT};
use crate::reader::tables::column::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::sizes::{Size, size_name, sort_by_size};
use crate::reader::words::vocabulary::Term;
use crate::schema::WireItem;

/// A size such as "8/10" looks like a ratio too, so a column of sizes is passed over.
pub(super) fn column_of_ratios<'t, 'a>(table: &'t Table<'a>) -> Option<&'t Column<'a>> {
    table.columns.iter().find(|column| {
        column.is_text() && column.term() != Some(Term::Size) && column.mostly(|cell| parse_ratio(cell.text).is_some())
    })
}

/// The packs' contents, with the packs as stores. Without a column of `names`, the first column names them. Without a
/// column such as "S-M-L-XL", a ratio covers all the sizes of the `items`, in wearing order.
pub(super) fn read_ratios(
    table: &Table<'_>,
    names: Option<&Column<'_>>,
    ratios: &Column<'_>,
    items: &[WireItem],
) -> Result<Counts> {
    let name_column = names.unwrap_or(&table.columns[0]).index;
    let lists_sizes =
        |column: &&Column<'_>| column.index != ratios.index && column.mostly(|cell| is_list_of_sizes(cell.text));
    let size_column = table.columns.iter().find(lists_sizes).map(|column| column.index);
    let colour_column = table.column_about(Term::Colour).map(|column| column.index);
    let all_sizes = distinct_sizes(items);

    let mut pack_names: Vec<String> = Vec::new();
    let mut units_by_pack: Vec<Vec<i64>> = Vec::new();
    // Each row adds items of its own, even if an earlier row has the same ones.
    let mut parts = Vec::new();
    for row in table.body().filter(|row| row.cells().len() > 1) {
        let text_at = |column: u32| row.get(column).map(|cell| cell.name());
        let sizes = size_column.and_then(text_at).map_or_else(|| all_sizes.clone(), split_list);
        let Some(ratio) = text_at(ratios.index).and_then(parse_ratio).filter(|ratio| ratio.len() == sizes.len()) else {
            let cause = format!("expected a whole number for each of {}", sizes.join(", "));
            return Err(table.sheet.error_at(row.number, ratios.index, cause));
        };
        let name = text_at(name_column).unwrap_or_default();
        let pack = pack_names.iter().position(|known| known == name).unwrap_or(pack_names.len());
        if pack == pack_names.len() {
            pack_names.push(name.to_owned());
            units_by_pack.push(Vec::new());
        }
        units_by_pack[pack].resize(parts.len(), 0);
        let colour = colour_column.and_then(text_at).unwrap_or_default();
        for (size, units) in sizes.into_iter().zip(ratio) {
            parts.push(Parts { style: String::new(), colour: colour.to_owned(), size: size.to_owned() });
            units_by_pack[pack].push(i64::from(units.min(1_000_000)) * UNIT);
        }
    }
    Ok(Counts { stores: Some(pack_names), items: parts, units: units_by_pack })
}

/// The items' sizes in wearing order, each once.
fn distinct_sizes(items: &[WireItem]) -> Vec<&str> {
    let mut sizes = Vec::new();
    for item in items {
        let size = size_name(&item.name, item.group.as_deref());
        if !sizes.contains(&size) {
            sizes.push(size);
        }
    }
    sort_by_size(&mut sizes, |size| size);
    sizes
}

fn split_list(text: &str) -> Vec<&str> {
    text.split(['-', ':', '/', ',', ';', '|', ' ', '–']).filter(|part| !part.is_empty()).collect()
}

/// None unless the text is a list of several whole numbers.
fn parse_ratio(text: &str) -> Option<Vec<u32>> {
    let units: Vec<u32> = split_list(text).into_iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
    (units.len() > 1).then_some(units)
}

fn is_list_of_sizes(text: &str) -> bool {
    let parts = split_list(text);
    parts.len() > 1 && parts.iter().all(|part| Size::parse(part).is_some())
}
