//! Reads a season's workbook as the cartons that a later allocation may ship.

use rustc_hash::FxHashMap;

use super::contents::{ListedPack, ListedPacks, read_contents};
use super::sheets::{OpenSheet, open, pick_list_names, records};
use crate::error::{Note, Notes, Result};
use crate::family::retail::report::tables::{ALLOCATION, DELIVERIES, PICK_LIST, PURCHASE_ORDER};
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::words::{counted, first_few};
use crate::schema::PACK_CONTENTS;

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
    let mut picks = quantities_picked(source, &sheet_names)?;
    let ordered = cartons_ordered(source).unwrap_or_default();

    let mut recounted = Vec::new();
    let mut edited_on_order = Vec::new();
    for pack in listed.values_mut().flatten() {
        let code = &pack.code;
        let sent = picks.remove(&code.to_lowercase()).unwrap_or(0);
        let Some(stated) = stated_cartons(pack).map_err(|cause| sheet.error(cause))? else { continue };
        let stated = u64::from(stated);
        if ordered.get(code).is_some_and(|&cartons| cartons != sent && cartons != stated) {
            edited_on_order.push(format!("{code:?}"));
        }
        // An order has picked nothing yet, so its stated cartons stand whatever its pick list sends.
        let before_picking = stated + pack.picked.map_or(sent, u64::from);
        let Some(left) = before_picking.checked_sub(sent) else {
            let cause = format!("its pick list takes {sent} cartons of {code:?}, of which there are {before_picking}");
            return Err(source.error(cause));
        };
        if left != stated {
            recounted.push(format!("{code:?}"));
        }
        pack.cartons = vec![u32::try_from(left).unwrap_or(u32::MAX)];
    }

    if !recounted.is_empty() {
        notes.push(format!("counted the cartons left of {} by the edited pick list", first_few(&recounted)));
    }
    if !edited_on_order.is_empty() {
        notes.push(Note::warning(format!(
            "the sheet {PURCHASE_ORDER:?} has other cartons of {}, but those on {PACK_CONTENTS:?} count",
            first_few(&edited_on_order)
        )));
    }
    // The packs' codes have been removed, so the picks that remain are of loose units.
    let loose_units: u64 = picks.values().sum();
    if loose_units > 0 {
        notes.push(Note::warning(format!(
            "left out the {} of {}, since only its cartons are allocated",
            counted(loose_units, "loose units"),
            source.path.display()
        )));
    }
    Ok(Some(listed))
}

/// Whether a workbook with this sheet of `contents`, and these sheets in all, is a season's.
fn is_of_season(contents: &Sheet, sheet_names: &[String]) -> bool {
    let has_sheet = |name: &str| sheet_names.iter().any(|other| other == name);
    // A single style's workbook has a pick list and deliveries too, but its packs are a grid with no column of styles.
    let lists_styles = contents.rows().take(1).flat_map(|header| header.cells()).any(|cell| cell.text == "style");
    has_sheet(PICK_LIST) && has_sheet(DELIVERIES) && (lists_styles || !has_sheet(ALLOCATION))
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

/// The cartons of each pack on the purchase order. A row that cannot be read is passed over.
fn cartons_ordered(source: &Source) -> Result<FxHashMap<String, u64>> {
    let sheet = open(source, PURCHASE_ORDER)?.sheet;
    let mut records = records(&sheet, &["pack"])?;
    let code_column = records.required(&["pack"])?;
    let cartons_column = records.required(&["cartons"])?;
    let mut ordered = FxHashMap::default();
    for &row in &records.rows {
        if let Ok(Some(code)) = records.name(row, Some(code_column))
            && let Ok(Some(cartons)) = records.count(row, Some(cartons_column))
        {
            ordered.insert(code, u64::from(cartons));
        }
    }
    Ok(ordered)
}

/// The quantity of each code on the pick list, over all stores. The keys are in lower case.
fn quantities_picked(source: &Source, sheet_names: &[String]) -> Result<FxHashMap<String, u64>> {
    let mut quantities = FxHashMap::<String, u64>::default();
    for name in pick_list_names(sheet_names) {
        let sheet = open(source, &name)?.sheet;
        let mut records = records(&sheet, &["store"])?;
        let code_column = records.required(&["pack"])?;
        let quantity_column = records.required(&["quantity"])?;
        for &row in &records.rows {
            let code = records.name(row, Some(code_column))?.unwrap_or_default().to_lowercase();
            let quantity = records.count(row, Some(quantity_column))?.unwrap_or(0);
            *quantities.entry(code).or_default() += u64::from(quantity);
        }
    }
    Ok(quantities)
}
