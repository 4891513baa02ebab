//! Reads a plan's workbook as the cartons that a later allocation may ship.

use rustc_hash::FxHashMap;

use super::contents::{ListedPack, ListedPacks, read_contents};
use super::picks::{PackSizes, Picks};
use super::recount::{PackCartons, recount};
use super::sheets::{OpenSheet, open};
use super::tally::{Columns, Tally};
use crate::error::{Note, Notes, Result};
use crate::family::retail::report::tables::{
    ALLOCATION, DELIVERIES, ORDER_BY_PACK, PICK_BY_PACK, PICK_LIST, PICK_LIST_BY_STORE,
};
use crate::io::numbers::Count;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::words::counted;
use crate::schema::{PACK_CONTENTS, WireFixedPack};

/// The workbook's packs, each with one number of cartons. None if the file is not a season's workbook.
///
/// In an order's workbook, those are the cartons ordered. In an allocation's, they are the cartons left, corrected for
/// any edit of its pick list.
pub(crate) fn cartons_left(source: &Source, notes: &mut Notes) -> Result<Option<ListedPacks>> {
    let Ok(OpenSheet { sheet, sheet_names }) = open(source, PACK_CONTENTS) else { return Ok(None) };
    if !is_of_season(&sheet, &sheet_names) {
        return Ok(None);
    }
    let mut listed = read_contents(&sheet)?;
    let mut packs = Vec::new();
    for pack in listed.values().flatten() {
        let cartons = stated_cartons(pack).map_err(|cause| sheet.error(cause))?;
        packs.push(PackCartons { code: pack.code.clone(), cartons, picked: pack.picked });
    }
    let picks = Picks::of_list(PICK_LIST, source, &sheet_names)?;
    let pack_sizes = pack_sizes(&sheet);
    recount(&mut packs, &picks, &pack_sizes, source, notes)?;
    for (listed_pack, pack) in listed.values_mut().flatten().zip(packs) {
        listed_pack.cartons = Vec::from_iter(pack.cartons);
    }

    let loose_picks = picks.totals().into_iter().filter(|(code, _)| !pack_sizes.contains_key(*code));
    let loose_units: u64 = loose_picks.map(|(_, units)| units).sum();
    if loose_units > 0 {
        notes.push(Note::warning(format!(
            "left out the {} of {}, since only its cartons are allocated",
            counted(loose_units, "loose units"),
            source.path.display()
        )));
    }
    Ok(Some(listed))
}

/// Corrects the `given` packs, which were read from the sheet of contents as from any sheet of packs, for the edits of
/// the workbook's pick list. A workbook that is no plan's leaves them as they are.
pub(crate) fn take_edits_of_workbook(given: &mut [WireFixedPack], source: &Source, notes: &mut Notes) -> Result<()> {
    let OpenSheet { sheet, sheet_names } = open(source, PACK_CONTENTS)?;
    let (picks, picked) = match list_of_picks(&sheet_names) {
        Some(title) => (Picks::of_list(title, source, &sheet_names)?, cartons_picked(&sheet, source)?),
        None => match Picks::of_grids(source) {
            Some(picks) => (picks, FxHashMap::default()),
            None => return Ok(()),
        },
    };
    let as_stated = |pack: &WireFixedPack| PackCartons {
        code: pack.name.clone(),
        cartons: pack.available.map(|Count(cartons)| cartons),
        picked: picked.get(&pack.name.to_lowercase()).copied(),
    };
    let mut packs: Vec<PackCartons> = given.iter().map(as_stated).collect();
    recount(&mut packs, &picks, &pack_sizes(&sheet), source, notes)?;
    for (given_pack, pack) in given.iter_mut().zip(packs) {
        given_pack.available = pack.cartons.map(Count);
    }
    Ok(())
}

/// Whether a workbook with this sheet of `contents`, and these sheets in all, is a season's.
fn is_of_season(contents: &Sheet, sheet_names: &[String]) -> bool {
    // A single style's workbook has a pick list and deliveries too, but its packs are a grid with no column of styles.
    let has_grids = sheet_names.iter().any(|name| name == ALLOCATION);
    list_of_picks(sheet_names) == Some(PICK_LIST) && (lists_styles(contents) || !has_grids)
}

/// Whether the sheet of `contents` is a season's list, and not a single style's grid.
fn lists_styles(contents: &Sheet) -> bool {
    contents.rows().take(1).flat_map(|header| header.cells()).any(|cell| cell.text == "style")
}

/// The title of the sheet with a row for each store and pack, if there is one among these.
fn list_of_picks(sheet_names: &[String]) -> Option<&'static str> {
    let has_sheet = |name: &str| sheet_names.iter().any(|other| other == name);
    if has_sheet(PICK_LIST_BY_STORE) {
        return Some(PICK_LIST_BY_STORE);
    }
    // In a workbook without deliveries, the sheet that is called the pick list is by size.
    (has_sheet(PICK_LIST) && has_sheet(DELIVERIES)).then_some(PICK_LIST)
}

fn pack_sizes(contents: &Sheet) -> PackSizes {
    if lists_styles(contents) {
        return Tally::of_sheet(contents, &Columns::of_list(&["pack"], &["units"])).by_row();
    }
    let mut grid = Tally::of_sheet(contents, &Columns::of_grid(&["pack"]));
    grid.figures.retain(|spot, _| spot.column != "cartons left");
    grid.row_sums().by_row()
}

/// The cartons of each pack that the pick list took when the workbook was written. The keys are in lower case.
fn cartons_picked(contents: &Sheet, source: &Source) -> Result<FxHashMap<String, u32>> {
    if lists_styles(contents) {
        let packs = read_contents(contents)?.into_values().flatten();
        return Ok(packs.filter_map(|pack| Some((pack.code.to_lowercase(), pack.picked?))).collect());
    }
    let Ok(by_pack) = open(source, PICK_BY_PACK).or_else(|_| open(source, ORDER_BY_PACK)) else {
        return Ok(FxHashMap::default());
    };
    // They are worked out from the units, since a buyer may have changed this sheet's cartons along with the pick list.
    let units = Tally::of_sheet(&by_pack.sheet, &Columns::of_list(&["pack"], &["units"])).by_row();
    let mut sizes = Tally::of_sheet(&by_pack.sheet, &Columns::of_list(&["pack"], &["units per pack"])).by_row();
    sizes.retain(|_, size| *size > 0.0);
    let cartons_of = |(code, units): (String, f64)| {
        let cartons = units / sizes.get(&code)?;
        Some((code, cartons as u32))
    };
    Ok(units.into_iter().filter_map(cartons_of).collect())
}

/// The cartons that each of a pack's rows repeats. A single row that differs from several others is a correction.
fn stated_cartons(pack: &ListedPack) -> std::result::Result<Option<u32>, String> {
    let mut counts = pack.cartons.clone();
    counts.sort_unstable();
    let mut equal_counts: Vec<&[u32]> = counts.chunk_by(|a, b| a == b).collect();
    equal_counts.sort_by_key(|rows| rows.len());
    match equal_counts[..] {
        [] => Ok(None),
        [all] => Ok(Some(all[0])),
        [&[corrected], others] if others.len() > 1 => Ok(Some(corrected)),
        _ => Err(format!("the rows of the pack {:?} differ in their cartons; give all of them the same", pack.code)),
    }
}
