//! Corrects a workbook's cartons for the edits of its pick list, and warns of the edits that do not count.

use super::picks::{Disagreement, PackSizes, Picks};
use super::sheets::tally;
use super::tally::Columns;
use crate::error::{Note, Notes, Result};
use crate::family::retail::report::tables::{ORDER_BY_PACK, PICK_BY_PACK, PURCHASE_ORDER};
use crate::io::source::Source;
use crate::report::words::first_few;
use crate::schema::PACK_CONTENTS;

/// A pack's cartons, as its workbook states them.
pub(super) struct PackCartons {
    pub code: String,
    /// Those that are ordered, or else left. None if there is no limit on the pack.
    pub cartons: Option<u32>,
    /// Those that the pick list took when the workbook was written. None if an edit of that changes nothing.
    pub picked: Option<u32>,
}

/// Corrects the cartons of the `packs` for what the `picks` now take.
pub(super) fn recount(
    packs: &mut [PackCartons],
    picks: &Picks,
    pack_sizes: &PackSizes,
    source: &Source,
    notes: &mut Notes,
) -> Result<()> {
    let totals = picks.totals();
    let sent_of = |pack: &PackCartons| totals.get(pack.code.to_lowercase().as_str()).copied().unwrap_or(0);
    let other_cartons = warn_of_other_cartons(packs, sent_of, source);
    let mut recounted = Vec::new();
    for pack in packs.iter_mut() {
        let Some((stated, picked)) = pack.cartons.zip(pack.picked) else { continue };
        let code = &pack.code;
        let sent = sent_of(pack);
        let before_picking = u64::from(stated) + u64::from(picked);
        let Some(left) = before_picking.checked_sub(sent) else {
            let cause = format!("its pick list takes {sent} cartons of {code:?}, of which there are {before_picking}");
            return Err(source.error(cause));
        };
        if left != u64::from(stated) {
            recounted.push(format!("{code:?}"));
        }
        pack.cartons = Some(u32::try_from(left).unwrap_or(u32::MAX));
    }
    if !recounted.is_empty() {
        notes.push(format!("counted the cartons left of {} by the edited pick list", first_few(&recounted)));
    }
    notes.extend(other_cartons);
    notes.extend(warn_of_disagreement(packs, picks, pack_sizes, source));
    Ok(())
}

/// A warning about the first sheet of totals by pack that has a number which neither the picks nor the contents have.
fn warn_of_other_cartons(
    packs: &[PackCartons],
    sent_of: impl Fn(&PackCartons) -> u64,
    source: &Source,
) -> Option<Note> {
    let columns = Columns::of_list(&["pack"], &["cartons", "packs", "cartons to pick"]);
    [PURCHASE_ORDER, ORDER_BY_PACK, PICK_BY_PACK].into_iter().find_map(|title| {
        let on_sheet = tally(source, title, &columns)?.by_row();
        let is_edited = |pack: &&PackCartons| {
            let as_written = pack.picked.or(pack.cartons).map(f64::from);
            let total = on_sheet.get(&pack.code.to_lowercase());
            total.is_some_and(|&total| total != sent_of(pack) as f64 && Some(total) != as_written)
        };
        let edited: Vec<String> = packs.iter().filter(is_edited).map(|pack| format!("{:?}", pack.code)).collect();
        if edited.is_empty() {
            return None;
        }
        let codes = first_few(&edited);
        Some(Note::warning(format!(
            "the sheet {title:?} has other cartons of {codes}, but those on {PACK_CONTENTS:?} count"
        )))
    })
}

/// A warning if some sheet sends a store something else than the `picks` do. Either may be the one that was edited.
fn warn_of_disagreement(packs: &[PackCartons], picks: &Picks, pack_sizes: &PackSizes, source: &Source) -> Option<Note> {
    let Disagreement { title, quoted_stores } = picks.disagreement(pack_sizes, source)?;
    let do_picks_count = packs.iter().any(|pack| pack.cartons.is_some() && pack.picked.is_some());
    let read =
        if do_picks_count { format!("{PACK_CONTENTS:?} and {:?}", picks.title) } else { format!("{PACK_CONTENTS:?}") };
    Some(Note::warning(format!(
        "the sheet {title:?} differs from {:?} in {}; the packs and their cartons go only by {read}",
        picks.title,
        first_few(&quoted_stores)
    )))
}
