//! Reads a season's workbook as a plan.

use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Definition, Instance, Plan};

use super::contents::{ListedPack, ListedPacks, read_contents};
use super::pick_list::{Parcel, ParcelKind, Parcels, add_picks};
use super::sheets::{OpenSheet, open, part_names};
use super::stale::warn_of_stale_sheet;
use crate::error::{Note, Notes, Result};
use crate::family::retail::codes::skus;
use crate::family::retail::report::Buy;
use crate::family::retail::report::tables::PICK_LIST;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::Finder;
use crate::schema::PACK_CONTENTS;

/// The plan that the sheet of pack contents and the pick list describe. It need not be valid.
pub(crate) fn read_plan(season: &Season, source: &Source, notes: &mut Notes) -> Result<SeasonPlan> {
    let OpenSheet { sheet, sheet_names } = open(source, PACK_CONTENTS)?;
    let listed = read_contents(&sheet)?;
    let mut draft = DraftPlan::new(season);
    draft.add_packs(&listed, &sheet, source)?;
    draft.prepare_for_picks();

    let mut first_edited_row = None;
    for name in part_names(PICK_LIST, &sheet_names) {
        let picks = open(source, &name)?.sheet;
        let edited_row = add_picks(&picks, &draft.styles, &draft.parcels, &mut draft.plans)?;
        first_edited_row = first_edited_row.or(edited_row);
    }
    let ignored_edit = if let Some(row) = first_edited_row {
        Some(format!("the units in row {row} of the pick list were changed"))
    } else {
        let recounted = listed.values().flatten().find(|pack| draft.has_edited_cartons(pack));
        recounted.map(|pack| format!("the cartons of {:?} were changed", pack.code))
    };

    let plan = draft.finish();
    // An edit of a quantity also puts the units and the cartons out of step. Those were edited themselves only if the
    // other sheets still agree with the plan.
    if let Some(warning) = warn_of_stale_sheet(&Buy::of_season(season, &plan), source) {
        notes.push(warning);
    } else if let Some(edit) = ignored_edit {
        let text = format!("{edit}, but the plan goes by the column \"quantity\" of the sheet {PICK_LIST:?}");
        notes.push(Note::warning(text));
    }
    Ok(plan)
}

/// A season's plan while its workbook is being read.
struct DraftPlan<'a> {
    styles: Vec<&'a Definition>,
    /// A plan for each of the `styles`.
    plans: Vec<Plan>,
    parcels: Parcels,
}

impl<'a> DraftPlan<'a> {
    fn new(season: &'a Season) -> Self {
        let styles: Vec<&Definition> = season.styles().map(Instance::definition).collect();
        Self { plans: vec![Plan::default(); styles.len()], styles, parcels: Parcels::default() }
    }

    /// Adds the packs that are `listed` on the `sheet` of contents to their styles' plans.
    fn add_packs(&mut self, listed: &ListedPacks, sheet: &Sheet, source: &Source) -> Result<()> {
        let finder = Finder::new(self.styles.iter().map(|style| style.name.as_str()));
        for (name, packs) in listed {
            let style = finder.find(name).ok_or_else(|| sheet.error(format!("the season has no style {name:?}")))?;
            let definition = self.styles[style];
            if definition.fixed_packs.is_empty() && packs.iter().any(|pack| pack.picked.is_some()) {
                let error = source.error("it delivers cartons that exist, and is no order");
                return Err(error.advise("give the workbook that they came from as the {packs}, with {only_packs}"));
            }
            let plan = &mut self.plans[style];
            for pack in packs {
                let parcel = Parcel { style, kind: ParcelKind::Pack(plan.packs.len()) };
                if self.parcels.insert(pack.code.to_lowercase(), parcel).is_some() {
                    return Err(sheet.error(format!("the pack {:?} stands under two styles", pack.code)));
                }
                plan.packs.push(pack.units_of(&definition.items, source)?);
            }
        }
        Ok(())
    }

    /// Gives every store an empty delivery, and makes each SKU a code for a loose unit, unless a pack has that code.
    fn prepare_for_picks(&mut self) {
        for (style, skus) in skus(&self.styles).into_iter().enumerate() {
            let definition = self.styles[style];
            let plan = &mut self.plans[style];
            plan.allocation = vec![vec![0; plan.packs.len()]; definition.stores.len()];
            if definition.loose_cost.is_some() {
                plan.loose = Some(vec![vec![0; definition.items.len()]; definition.stores.len()]);
            }
            for (item, sku) in skus.iter().enumerate() {
                self.parcels.entry(sku.to_lowercase()).or_insert(Parcel { style, kind: ParcelKind::Loose(item) });
            }
        }
    }

    /// Whether the sheet of contents orders another number of the pack than the pick list sends.
    fn has_edited_cartons(&self, pack: &ListedPack) -> bool {
        let Parcel { style, kind: ParcelKind::Pack(index) } = self.parcels[&pack.code.to_lowercase()] else {
            return false;
        };
        let sent = self.plans[style].ordered(index);
        pack.picked.is_none() && pack.cartons.iter().any(|&cartons| u64::from(cartons) != sent)
    }

    /// The plan, without the designed packs that no store gets.
    fn finish(mut self) -> SeasonPlan {
        for (plan, definition) in self.plans.iter_mut().zip(self.styles) {
            let fixed = definition.match_fixed_packs(&plan.packs);
            for pack in (0..fixed.len()).rev() {
                if fixed[pack].is_some() || plan.ordered(pack) > 0 {
                    continue;
                }
                plan.packs.remove(pack);
                for copies in &mut plan.allocation {
                    copies.remove(pack);
                }
            }
        }
        SeasonPlan::new(self.plans)
    }
}
