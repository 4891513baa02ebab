//! A sheet of given packs. It is laid out like demand, with packs for stores, or has each pack's ratio in one cell.
//! It may say how many cartons exist.

use super::cartons::{Cartons, overlooked};
use super::companions::Companions;
use super::matching::Matcher;
use crate::error::{Note, Notes, Result};
use crate::io::numbers::Count;
use crate::io::sheet::{Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader::adding::counts::{Counts, Parts, UNIT};
use crate::reader::adding::read::count_sheet;
use crate::reader::item_list::ItemList;
use crate::reader::tables::profile::Column;
use crate::reader::tables::table::Table;
use crate::reader::words::labels::Wanted;
use crate::reader::words::sizes::{Size, size_name, sort_by_size};
use crate::reader::words::terms::exactly;
use crate::reader::words::vocabulary::Term;
use crate::schema::PACK_CONTENTS;
use crate::schema::{WireFixedPack, WireItem};

/// The sheet's packs, over `items`. They are matched by name. It may have none of their style.
pub(crate) fn read_packs(
    source: &Source,
    items: &[WireItem],
    style: Option<&str>,
    companions: &Companions,
    mut options: SheetOptions,
    notes: &mut Notes,
) -> Result<Vec<WireFixedPack>> {
    let has_packs = |sheet: &Sheet| {
        let is_table =
            Table::find(sheet, &options, &mut Notes::default()).is_ok_and(|table| name_column(&table).is_some());
        // A buy plan that was made here has several sheets of packs.
        (is_table, sheet.name() == Some(PACK_CONTENTS))
    };
    let sheet = Sheet::read(source, &options, has_packs, notes)?;
    if sheet.rows().any(|row| row.cells().map(|cell| cell.text).eq([PACK_CONTENTS])) && sheet.name().is_none() {
        return Err(sheet.error("it is a report of several tables; give the plan's workbook or its JSON"));
    }
    if options.store_column.is_none() && Table::find(&sheet, &options, &mut Notes::default()).is_err() {
        // Under "Pack" and "Ratio" there is no number to show where the header ends.
        let mut cells = sheet.rows().take(10).flat_map(|row| row.cells());
        options.store_column =
            cells.find(|cell| exactly(cell.text) == Some(Term::Pack)).map(|cell| cell.text.to_owned());
    }
    let mut seen = Notes::default();
    let table = Table::find(&sheet, &options, &mut seen);
    notes.outline.headers = seen.outline.headers;
    let table = table?;
    options.store_column = options.store_column.or(name_column(&table).map(|column| column.name().to_owned()));
    let names =
        table.columns.iter().find(|column| options.store_column.as_ref().is_some_and(|name| column.is_named(name)));
    let names = names.or(table.columns.first().filter(|column| column.is_text() && !column.holds_sizes()));
    let cartons = names
        .filter(|_| !options.stores_across)
        .map(|names| Cartons::read(&table, names, &options, notes))
        .transpose()?
        .flatten();
    options.ignore_columns.extend(cartons.iter().flat_map(|cartons| cartons.headers.clone()));
    // The packs of the style that is planned are picked out below, but a sheet may call it something else.
    let style = style.filter(|_| options.style.is_none());
    let counts = match table.columns.iter().find(|column| {
        column.is_text() && column.mostly(|cell| ratio(cell.text).is_some() && column.term() != Some(Term::Size))
    }) {
        Some(ratios) => of_ratios(&table, ratios, items)?,
        None => of_grid(&sheet, &table, options.clone(), companions.list.as_ref(), notes)?,
    };
    let packs = by_colour(&counts, cartons.as_ref(), (items, style), &sheet, notes)?;
    let doubt = cartons.map_or_else(|| overlooked(&table, &options, notes), |cartons| cartons.doubts(&packs));
    notes.extend(doubt);
    Ok(packs)
}

/// The packs over the items of a style. One that names no colour is made in each.
fn by_colour(
    counts: &Counts,
    cartons: Option<&Cartons>,
    (items, style): (&[WireItem], Option<&str>),
    sheet: &Sheet,
    notes: &mut Notes,
) -> Result<Vec<WireFixedPack>> {
    let (matcher, names) = (Matcher::new(items, style), counts.stores.clone().unwrap_or_else(|| vec!["P1".to_owned()]));
    let mut colours: Vec<&str> = Vec::new();
    for colour in items.iter().filter_map(|item| item.group.as_deref()) {
        colours.extend((!colours.contains(&colour)).then_some(colour));
    }
    let (mut packs, mut are_repeated) = (Vec::new(), false);
    for (name, row) in names.into_iter().zip(&counts.units) {
        let held: Vec<_> = counts
            .items
            .iter()
            .zip(row)
            .filter(|(parts, count)| **count > 0 && !matcher.is_foreign(parts.borrow()))
            .collect();
        let in_colour = |colour: Option<&str>| {
            let mut units = vec![Count(0); items.len()];
            let is_own =
                |parts: &Parts<String>| parts.colour.is_empty() || colour.is_none_or(|own| own == parts.colour);
            for &(parts, &count) in held.iter().filter(|own| is_own(own.0)) {
                let fault = |cause: &str| sheet.error(format!("pack {name:?} holds {:?}, {cause}", parts.name()));
                let place = matcher.find(Parts { colour: colour.unwrap_or(&parts.colour), ..parts.borrow() });
                let place = place.ok_or_else(|| fault("which is not among the instance's items"))?;
                if count % UNIT != 0 {
                    return Err(fault("but not a whole number of it"));
                }
                units[place].0 += (count / UNIT) as u32;
            }
            let counted = held.first().map_or("", |own| &own.0.colour);
            let available = cartons.and_then(|own| own.of(&name, colour.unwrap_or(counted))).map(Count);
            let name = colour.map_or(name.clone(), |colour| format!("{name} {colour}"));
            Ok(WireFixedPack { name, units, cost: None, available })
        };
        let mut named: Vec<&str> = held.iter().map(|own| own.0.colour.as_str()).collect();
        named.sort_unstable();
        named.dedup();
        match (in_colour(None), cartons.filter(|_| named.len() > 1)) {
            _ if held.is_empty() => {}
            (Ok(_), Some(cartons)) if cartons.are_by_colour => {
                packs.extend(named.iter().map(|&own| in_colour(Some(own))).collect::<Result<Vec<_>>>()?);
            }
            (Ok(pack), counted) => {
                let doubt = format!(
                    "pack {name:?} is read as one carton that holds {}; if each colour is a carton of its own, give each a name of its own",
                    named.join(" and ")
                );
                notes.extend(counted.filter(|_| sheet.name() != Some(PACK_CONTENTS)).map(|_| Note::warning(doubt)));
                packs.push(pack);
            }
            (Err(error), _) if held.iter().any(|own| !own.0.colour.is_empty()) => return Err(error),
            (Err(error), _) => {
                let (made, lacking): (Vec<_>, Vec<_>) =
                    colours.iter().map(|&own| (own, in_colour(Some(own)))).partition(|own| own.1.is_ok());
                if made.is_empty() {
                    return Err(error);
                }
                notes.extend(
                    lacking
                        .iter()
                        .map(|own| format!("made no pack {name:?} of {:?}, which lacks one of its sizes", own.0)),
                );
                packs.extend(made.into_iter().filter_map(|own| own.1.ok()));
                are_repeated = true;
            }
        }
    }
    if are_repeated {
        let each = if cartons.is_some() { ", each with the cartons that the sheet gives" } else { "" };
        notes.push(format!("its packs name no colour, so there is one of each for every colour{each}"));
    }
    Ok(packs)
}

pub(crate) fn name_column<'t, 'a>(table: &'t Table<'a>) -> Option<&'t Column<'a>> {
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
