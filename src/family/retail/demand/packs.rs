//! A sheet of given packs. It is laid out like demand, with packs for stores, or has each pack's ratio in one cell.

use super::companions::Companions;
use super::counts::{Counts, Parts, UNIT};
use super::item_list::ItemList;
use super::matching::Matcher;
use super::quantities::Wanted;
use super::read::count_sheet;
use super::table::{Column, Table};
use super::terms::Term;
use crate::error::{Notes, Result};
use crate::family::retail::sizes::{Size, size_name, sort_by_size};
use crate::family::retail::wire::{WireFixedPack, WireItem};
use crate::io::numbers::Count;
use crate::io::sheet::{Sheet, SheetOptions};
use crate::io::source::Source;

/// The sheet's packs, over `items`. They are matched by name.
pub(crate) fn read_packs(
    source: &Source,
    items: &[WireItem],
    style: Option<&str>,
    companions: &Companions,
    mut options: SheetOptions,
    notes: &mut Notes,
) -> Result<Vec<WireFixedPack>> {
    let has_packs = |sheet: &Sheet| {
        Table::find(sheet, &options, &mut Notes::default()).is_ok_and(|table| name_column(&table).is_some())
    };
    let sheet = Sheet::read(source, &options, has_packs, notes)?;
    let mut seen = Notes::default();
    let table = Table::find(&sheet, &options, &mut seen);
    notes.outline.headers = seen.outline.headers;
    let table = table?;
    options.store_column = options.store_column.or(name_column(&table).map(|column| column.name().to_owned()));
    // The packs of the style that is planned are picked out below, but a sheet may call it something else.
    let style = style.filter(|_| options.style.is_none());
    let counts = match table.columns.iter().find(|column| {
        column.is_text() && column.mostly(|cell| ratio(cell.text).is_some() && column.term() != Some(Term::Size))
    }) {
        Some(ratios) => of_ratios(&table, ratios, items)?,
        None => of_grid(&sheet, &table, options, companions.list.as_ref(), notes)?,
    };
    let (matcher, names) = (Matcher::new(items, style), counts.stores.clone().unwrap_or_else(|| vec!["P1".to_owned()]));
    let mut packs = Vec::new();
    for (name, row) in names.into_iter().zip(&counts.units) {
        let mut units = vec![Count(0); items.len()];
        for (parts, &count) in
            counts.items.iter().zip(row).filter(|(parts, count)| **count > 0 && !matcher.is_foreign(parts.borrow()))
        {
            let fault = |cause: &str| sheet.error(format!("pack {name:?} holds {:?}, {cause}", parts.name()));
            let place = matcher.find(parts.borrow()).ok_or_else(|| fault("which is not among the instance's items"))?;
            units[place].0 += if count % UNIT == 0 {
                (count / UNIT) as u32
            } else {
                return Err(fault("but not a whole number of it"));
            };
        }
        packs.extend(units.iter().any(|count| count.0 > 0).then_some(WireFixedPack { name, units, cost: None }));
    }
    if packs.is_empty() { Err(sheet.error("it has no pack of the instance's items")) } else { Ok(packs) }
}

pub(super) fn name_column<'t, 'a>(table: &'t Table<'a>) -> Option<&'t Column<'a>> {
    let is_pack = |column: &&Column<'_>| {
        column.term() == Some(Term::Pack) && (column.is_text() || column.index == table.columns[0].index)
    };
    table.columns.iter().find(is_pack)
}

fn of_grid(
    sheet: &Sheet,
    table: &Table<'_>,
    mut options: SheetOptions,
    list: Option<&ItemList>,
    notes: &mut Notes,
) -> Result<Counts> {
    let has_sizes =
        table.columns.iter().any(|own| own.term() == Some(Term::Size) || (own.is_text() && own.holds_sizes()));
    options.stores_across |= options.store_column.is_none() && has_sizes;
    if has_sizes && !options.stores_across {
        let ratios = table.columns.iter().find(|own| own.is_named("ratio"));
        options.quantity_column = options.quantity_column.or(ratios.map(|column| column.name().to_owned()));
    }
    count_sheet(sheet, None, &options, Wanted::Demand, list, notes)
}

fn split(text: &str) -> Vec<&str> {
    text.split(['-', ':', '/', ',', ';', '|', ' ', '–']).filter(|part| !part.is_empty()).collect()
}

/// Such as "1-2-2-1".
fn ratio(text: &str) -> Option<Vec<u32>> {
    split(text).into_iter().map(|part| part.parse().ok()).collect::<Option<Vec<_>>>().filter(|units| units.len() > 1)
}

/// Without a column of sizes, a ratio covers all of the instance's in wearing order.
fn of_ratios(table: &Table<'_>, ratios: &Column<'_>, items: &[WireItem]) -> Result<Counts> {
    let is_sizes = |own: &&Column<'_>| {
        own.index != ratios.index
            && own.mostly(|cell| {
                split(cell.text).len() > 1 && split(cell.text).iter().all(|size| Size::parse(size).is_some())
            })
    };
    let (sizes, colours) =
        (table.columns.iter().find(is_sizes), table.columns.iter().find(|own| own.term() == Some(Term::Colour)));
    let mut all: Vec<&str> = Vec::new();
    for size in items.iter().map(|item| size_name(&item.name, item.group.as_deref())) {
        all.extend((!all.contains(&size)).then_some(size));
    }
    sort_by_size(&mut all, |size| size);
    let (mut names, mut parts, mut rows) = (Vec::<String>::new(), Vec::new(), Vec::<Vec<i64>>::new());
    for row in table.body().filter(|row| row.cells().len() > 1) {
        let text = |column: Option<&Column<'_>>| row.get(column?.index).map(|cell| cell.name());
        let own = text(sizes).map_or(all.clone(), split);
        let units = text(Some(ratios)).and_then(ratio).filter(|units| units.len() == own.len()).ok_or_else(|| {
            table.sheet.error_at(
                row.number,
                ratios.index,
                format!("expected a whole number for each of {}", own.join(", ")),
            )
        })?;
        let name = text(name_column(table).or(table.columns.first())).unwrap_or_default().to_owned();
        let pack = names.iter().position(|known| *known == name).unwrap_or(names.len());
        names.extend((pack == names.len()).then_some(name));
        rows.resize(names.len(), Vec::new());
        rows[pack].resize(parts.len(), 0);
        rows[pack].extend(units.into_iter().map(|units| i64::from(units.min(1_000_000)) * UNIT));
        let colour = text(colours).unwrap_or_default();
        parts.extend(own.into_iter().map(|size| Parts {
            style: String::new(),
            colour: colour.to_owned(),
            size: size.to_owned(),
        }));
    }
    Ok(Counts { stores: Some(names), items: parts, units: rows })
}
