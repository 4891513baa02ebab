//! Reads a season's own workbook back, perhaps edited, as a plan.

use std::collections::BTreeMap;

use prepack_retail::Plan;
use prepack_retail::season::{Season, SeasonPlan};
use rustc_hash::FxHashMap;

use crate::error::{Note, Notes, Result};
use crate::family::retail::codes::skus;
use crate::family::retail::report::Buy;
use crate::family::retail::report::tables::{self, PICK_LIST};
use crate::io::numbers::Count;
use crate::io::sheet::{Hidden, Quantities, Records, Role, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::reader::sizes::{size_name, size_of};
use crate::reader::{Finder, did_you_mean};
use crate::report::table::{Cell, Table};
use crate::report::words::first_few;
use crate::schema::PACK_CONTENTS;
use crate::schema::{WireFixedPack, WireItem};

/// A pack as the sheet of contents has it.
#[derive(Default)]
pub(crate) struct ListedPack {
    pub code: String,
    /// Each colour and size with its units, and the row that gives them.
    contents: Vec<(String, String, u32, u32)>,
    /// What its rows say of the cartons that are ordered, or else left, and of those that were picked.
    pub cartons: Vec<u32>,
    pub picked: Option<u32>,
}

/// By the style's name.
pub(crate) type ListedPacks = BTreeMap<String, Vec<ListedPack>>;

/// A buyer may well have filtered the rows to find those to edit, so the hidden ones count.
fn options(sheet: &str) -> SheetOptions {
    SheetOptions { sheet: Some(sheet.to_owned()), hidden: Some(Hidden::Include), ..SheetOptions::default() }
}

pub(crate) fn open(source: &Source, sheet: &str) -> Result<(Sheet, Vec<String>)> {
    let mut notes = Notes::default();
    let sheet = Sheet::read(source, &options(sheet), |_| true, &mut notes).map_err(|error| {
        match notes.outline.sheets.iter().any(|own| own == sheet) {
            true => error,
            false => source.error(format!("it has no sheet {sheet:?}, so it is not a season's workbook")),
        }
    })?;
    Ok((sheet, notes.outline.sheets))
}

pub(crate) fn records<'a>(sheet: &'a Sheet, key: &'static [&'static str]) -> Result<Records<'a>> {
    Records::list(sheet, Role::of(key), &options(""), &mut Notes::default())
}

/// Calls `read` with each sheet of the pick list. The workbook has these `sheets`.
pub(crate) fn each_pick_list(
    source: &Source,
    sheets: &[String],
    mut read: impl FnMut(&Sheet) -> Result<()>,
) -> Result<()> {
    let further = (2..).map(|number| format!("{PICK_LIST} {number}")).take_while(|name| sheets.contains(name));
    [PICK_LIST.to_owned()].into_iter().chain(further).try_for_each(|name| read(&open(source, &name)?.0))
}

pub(crate) fn read_contents(sheet: &Sheet) -> Result<ListedPacks> {
    let (mut records, mut styles) = (records(sheet, &["pack"])?, ListedPacks::new());
    let (code, style, size) =
        (records.required(&["pack"])?, records.required(&["style"])?, records.required(&["size"])?);
    let (colour, units, cartons) =
        (records.optional(&["colour"])?, records.required(&["units"])?, records.optional(&["cartonsleft", "cartons"])?);
    let picked = records.optional(&["cartonspicked"])?;
    for &row in &records.rows {
        let name = |column: u32| {
            records.name(row, Some(column))?.ok_or_else(|| sheet.error_at(row.number, column, "it is blank"))
        };
        let (packs, code) = (styles.entry(name(style)?).or_default(), name(code)?);
        let place = packs.iter().position(|pack| pack.code == code).unwrap_or(packs.len());
        packs.extend((place == packs.len()).then(|| ListedPack { code, ..ListedPack::default() }));
        packs[place].contents.push((
            records.name(row, colour)?.unwrap_or_default(),
            name(size)?,
            records.whole(row, units, 1.0, 0)?,
            row.number,
        ));
        packs[place].cartons.extend(records.count(row, cartons)?);
        packs[place].picked = packs[place].picked.or(records.count(row, picked)?);
    }
    Ok(styles)
}

impl ListedPack {
    /// `items` are the style's colours and sizes.
    fn units<'a>(&self, items: impl Iterator<Item = (&'a str, &'a str)> + Clone, source: &Source) -> Result<Vec<u32>> {
        let mut units = vec![0_u32; items.clone().count()];
        for (colour, size, count, row) in &self.contents {
            let is_it = |own: (&str, &str)| {
                own.0.to_lowercase() == colour.to_lowercase() && own.1.to_lowercase() == size.to_lowercase()
            };
            let unknown = || {
                source
                    .error(format!("sheet {PACK_CONTENTS:?}, row {row}: the style has no size {size:?} in {colour:?}"))
            };
            let place = items.clone().position(is_it).ok_or_else(unknown)?;
            units[place] = units[place].saturating_add(*count);
        }
        Ok(units)
    }

    pub fn to_fixed(&self, items: &[WireItem], source: &Source) -> Result<WireFixedPack> {
        let labels = items.iter().map(|item| {
            let group = item.group.as_deref();
            (group.unwrap_or_default(), item.size.as_deref().unwrap_or_else(|| size_name(&item.name, group)))
        });
        let (units, available) = (Count::wrap(&self.units(labels, source)?), self.cartons.first().copied().map(Count));
        Ok(WireFixedPack { name: self.code.clone(), units, cost: None, available })
    }
}

/// Where a code of the pick list leads.
#[derive(Clone, Copy)]
enum Parcel {
    Pack(usize),
    Loose(usize),
}

/// The plan of its sheets of pack contents and pick lists. It need not be valid.
pub(crate) fn read_plan(season: &Season, source: &Source, notes: &mut Notes) -> Result<SeasonPlan> {
    let (sheet, sheets) = open(source, PACK_CONTENTS)?;
    let (listed, mut codes, styles) =
        (read_contents(&sheet)?, FxHashMap::default(), Vec::from_iter(season.styles().map(|own| own.definition())));
    let (finder, mut plans) =
        (Finder::new(styles.iter().map(|own| own.name.as_str())), vec![Plan::default(); styles.len()]);
    for (name, packs) in &listed {
        let style = finder.find(name).ok_or_else(|| sheet.error(format!("the season has no style {name:?}")))?;
        if styles[style].fixed_packs.is_empty() && packs.iter().any(|pack| pack.picked.is_some()) {
            let error = source.error("it delivers cartons that exist, and is no order");
            return Err(error.advise("give the workbook that they came from as the {packs}, with {only_packs}"));
        }
        for pack in packs {
            let items =
                styles[style].items.iter().map(|item| (item.group.as_deref().unwrap_or_default(), size_of(item)));
            if codes.insert(pack.code.to_lowercase(), (style, Parcel::Pack(plans[style].packs.len()))).is_some() {
                return Err(sheet.error(format!("the pack {:?} stands under two styles", pack.code)));
            }
            plans[style].packs.push(pack.units(items, source)?);
        }
    }
    for (style, (plan, skus)) in plans.iter_mut().zip(skus(&styles)).enumerate() {
        plan.allocation = vec![vec![0; plan.packs.len()]; styles[style].stores.len()];
        plan.loose = styles[style].loose_cost.map(|_| vec![vec![0; skus.len()]; plan.allocation.len()]);
        skus.iter()
            .enumerate()
            .for_each(|(item, sku)| _ = codes.entry(sku.to_lowercase()).or_insert((style, Parcel::Loose(item))));
    }
    let mut odd_rows = Vec::new();
    each_pick_list(source, &sheets, |picks| {
        read_picks(season, picks, &codes, &mut plans).map(|rows| odd_rows.extend(rows))
    })?;
    let is_recounted = |pack: &&ListedPack| match codes[&pack.code.to_lowercase()] {
        (style, Parcel::Pack(place)) => {
            pack.picked.is_none() && pack.cartons.iter().any(|&count| u64::from(count) != plans[style].ordered(place))
        }
        _ => false,
    };
    let recounted =
        listed.values().flatten().find(is_recounted).map(|pack| format!("the cartons of {:?} were changed", pack.code));
    let unread =
        odd_rows.first().map(|row| format!("the units in row {row} of the pick list were changed")).or(recounted);
    for (plan, definition) in plans.iter_mut().zip(styles) {
        let given = definition.match_fixed_packs(&plan.packs);
        let idle: Vec<usize> =
            (0..given.len()).filter(|&pack| given[pack].is_none() && plan.ordered(pack) == 0).collect();
        for pack in idle.into_iter().rev() {
            plan.packs.remove(pack);
            plan.allocation.iter_mut().for_each(|row| _ = row.remove(pack));
        }
    }
    let plan = SeasonPlan::new(plans);
    // If the other sheets still agree with the plan, then a figure that does not was edited in vain.
    let unread = unread.map(|change| {
        Note::warning(format!("{change}, but the plan goes by the column \"quantity\" of the sheet {PICK_LIST:?}"))
    });
    notes.extend(stale_sheet(&Buy::of_season(season, &plan), source).or(unread));
    Ok(plan)
}

/// Gives the rows whose units are not those of their quantity.
fn read_picks(
    season: &Season,
    sheet: &Sheet,
    codes: &FxHashMap<String, (usize, Parcel)>,
    plans: &mut [Plan],
) -> Result<Vec<u32>> {
    let (mut records, styles) =
        (records(sheet, &["store"])?, Vec::from_iter(season.styles().map(|own| own.definition())));
    let (stores, packs, counts) =
        (records.required(&["store"])?, records.required(&["pack"])?, records.required(&["quantity"])?);
    let (named_styles, units, mut odd_rows) =
        (records.optional(&["style"])?, records.optional(&["units"])?, Vec::new());
    let places: Vec<FxHashMap<String, usize>> =
        styles.iter().map(|own| own.stores.iter().map(|store| store.name.to_lowercase()).zip(0..).collect()).collect();
    for &row in &records.rows {
        let Some(count) = records.count(row, Some(counts))?.filter(|&count| count > 0) else { continue };
        let fault = |column: u32, cause: String| sheet.error_at(row.number, column, cause);
        let (store, code) =
            (records.name(row, Some(stores))?.unwrap_or_default(), records.name(row, Some(packs))?.unwrap_or_default());
        let unknown = || fault(packs, format!("{code:?} is neither a pack on the sheet {PACK_CONTENTS:?} nor an SKU"));
        let (style, parcel) = *codes.get(&code.to_lowercase()).ok_or_else(unknown)?;
        let name = &styles[style].name;
        if let Some((column, other)) = named_styles.zip(records.name(row, named_styles)?)
            && other != *name
            && Finder::new([name.as_str()].into_iter()).find(&other).is_none()
        {
            return Err(fault(column, format!("the pack {code:?} is of {name:?}, and not of {other:?}")));
        }
        let known = || did_you_mean(&store, styles[style].stores.iter().map(|own| own.name.as_str()));
        let uncarried = || fault(stores, format!("{store:?} is not among the stores that carry {name:?}{}", known()));
        let (store, plan) = (*places[style].get(&store.to_lowercase()).ok_or_else(uncarried)?, &mut plans[style]);
        let each: u32 = if let Parcel::Pack(pack) = parcel {
            plan.packs[pack].iter().fold(0, |sum, &units| sum.saturating_add(units))
        } else {
            1
        };
        let stated = units.and_then(|column| row.get(column)).and_then(Quantities::roughly);
        odd_rows.extend(stated.filter(|&units| units != f64::from(each) * f64::from(count)).map(|_| row.number));
        let blank = || vec![vec![0; styles[style].items.len()]; styles[style].stores.len()];
        let own = match parcel {
            Parcel::Pack(pack) => &mut plan.allocation[store][pack],
            Parcel::Loose(item) => &mut plan.loose.get_or_insert_with(blank)[store][item],
        };
        *own = own.saturating_add(count);
    }
    Ok(odd_rows)
}

/// Says so if a sheet that only follows from the plan differs from it, since an edit there would be lost.
fn stale_sheet(buy: &Buy<'_>, source: &Source) -> Option<Note> {
    let differing = |table: Table, keys: &[usize], figure: usize| {
        let (sheet, _) = open(source, &table.title).ok()?;
        let mut sums = FxHashMap::<String, f64>::default();
        for row in &table.rows[..table.rows.len() - table.totals] {
            let key = Vec::from_iter(keys.iter().map(|&column| row[column].to_string())).join(" ");
            *sums.entry(key).or_default() += if let Cell::Number(own) = row[figure] { own } else { 0.0 };
        }
        for row in sheet.rows().skip(1) {
            let key: Option<Vec<&str>> = keys.iter().map(|&column| Some(row.get(column as u32)?.name())).collect();
            let own = row.get(figure as u32).and_then(Quantities::roughly);
            key.into_iter().for_each(|key| *sums.entry(key.join(" ")).or_default() -= own.unwrap_or(0.0));
        }
        let mut names: Vec<String> =
            sums.into_iter().filter(|own| own.1 != 0.0).map(|own| format!("{:?}", own.0)).collect();
        names.sort_unstable();
        (!names.is_empty()).then(|| (table.title, first_few(&names)))
    };
    let (title, names) =
        differing(tables::purchase_order(buy), &[2], 5).or_else(|| differing(tables::deliveries(buy), &[0, 1], 2))?;
    Some(Note::warning(format!(
        "the sheet {title:?} differs from the plan in {names}; only the sheets {PICK_LIST:?} and {PACK_CONTENTS:?} are read, and a workbook that is written from this one follows them"
    )))
}
