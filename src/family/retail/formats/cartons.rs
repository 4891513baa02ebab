//! Reads a season's workbook, perhaps edited, as the cartons that a later allocation may ship.

use rustc_hash::FxHashMap;

use super::workbook::{ListedPack, ListedPacks, each_pick_list, open, read_contents, records};
use crate::error::{Note, Notes, Result};
use crate::family::retail::report::tables::{ALLOCATION, DELIVERIES, PICK_LIST, PURCHASE_ORDER};
use crate::io::source::Source;
use crate::report::words::{counted, first_few};
use crate::schema::PACK_CONTENTS;

/// Its packs, each with one number of cartons. None if the file is not a season's workbook.
pub(crate) fn cartons_left(source: &Source, notes: &mut Notes) -> Result<Option<ListedPacks>> {
    let is_seasons =
        |sheets: &[String]| [PICK_LIST, DELIVERIES].iter().all(|name| sheets.iter().any(|sheet| sheet == name));
    let Some((sheet, sheets)) = open(source, PACK_CONTENTS).ok().filter(|(_, sheets)| is_seasons(sheets)) else {
        return Ok(None);
    };
    // The workbook of a style alone has those sheets too, but its packs are a grid without a column of styles.
    let lists_styles = sheet.rows().take(1).flat_map(|header| header.cells()).any(|cell| cell.text == "style");
    if !lists_styles && sheets.iter().any(|name| name == ALLOCATION) {
        return Ok(None);
    }
    let (mut listed, mut picks, mut changed) = (read_contents(&sheet)?, picks(source, &sheets)?, Vec::new());
    let (ordered, mut unread) = (ordered(source).unwrap_or_default(), Vec::new());
    for pack in listed.values_mut().flatten() {
        let sent = picks.remove(&pack.code.to_lowercase()).unwrap_or(0);
        let Some(stated) = stated(pack).map_err(|cause| sheet.error(cause))? else { continue };
        let is_edited = ordered.get(&pack.code).is_some_and(|count| ![sent, stated.into()].contains(count));
        unread.extend(is_edited.then(|| format!("{:?}", pack.code)));
        let before = u64::from(stated) + pack.picked.map_or(sent, u64::from);
        let too_many = || {
            source.error(format!("its pick list takes {sent} cartons of {:?}, of which there are {before}", pack.code))
        };
        let left = before.checked_sub(sent).ok_or_else(too_many)?;
        changed.extend((left != u64::from(stated)).then(|| format!("{:?}", pack.code)));
        pack.cartons = vec![u32::try_from(left).unwrap_or(u32::MAX)];
    }
    notes.extend(
        (!changed.is_empty())
            .then(|| format!("counted the cartons left of {} by the edited pick list", first_few(&changed))),
    );
    notes.extend((!unread.is_empty()).then(|| {
        Note::warning(format!(
            "the sheet {PURCHASE_ORDER:?} has other cartons of {}, but those on {PACK_CONTENTS:?} count",
            first_few(&unread)
        ))
    }));
    let loose: u64 = picks.values().sum();
    let text = || {
        format!(
            "left out the {} of {}, since only its cartons are allocated",
            counted(loose, "loose units"),
            source.path.display()
        )
    };
    notes.extend((loose > 0).then(|| Note::warning(text())));
    Ok(Some(listed))
}

/// Each of a pack's rows repeats its cartons. A single row that differs from several others has been corrected.
fn stated(pack: &ListedPack) -> std::result::Result<Option<u32>, String> {
    let mut counts = pack.cartons.clone();
    counts.sort_unstable();
    match Vec::from_iter(counts.chunk_by(|a, b| a == b))[..] {
        [] => Ok(None),
        [&[count, ..]] | [&[count], &[_, _, ..]] | [&[_, _, ..], &[count]] => Ok(Some(count)),
        _ => Err(format!("the rows of the pack {:?} differ in their cartons; give all of them the same", pack.code)),
    }
}

/// The cartons of each pack on the purchase order, if there is one that can be read.
fn ordered(source: &Source) -> Result<FxHashMap<String, u64>> {
    let (sheet, _) = open(source, PURCHASE_ORDER)?;
    let mut records = records(&sheet, &["pack"])?;
    let (codes, counts) = (records.required(&["pack"])?, records.required(&["cartons"])?);
    let line = |&row| Some((records.name(row, Some(codes)).ok()??, records.count(row, Some(counts)).ok()??.into()));
    Ok(records.rows.iter().filter_map(line).collect())
}

/// The quantity of each code, in small letters, over all stores.
fn picks(source: &Source, sheets: &[String]) -> Result<FxHashMap<String, u64>> {
    let mut sums = FxHashMap::<String, u64>::default();
    each_pick_list(source, sheets, |sheet| {
        let mut records = records(sheet, &["store"])?;
        let (codes, counts) = (records.required(&["pack"])?, records.required(&["quantity"])?);
        for &row in &records.rows {
            let code = records.name(row, Some(codes))?.unwrap_or_default().to_lowercase();
            *sums.entry(code).or_default() += u64::from(records.count(row, Some(counts))?.unwrap_or(0));
        }
        Ok(())
    })?;
    Ok(sums)
}
