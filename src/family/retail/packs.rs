//! What a plan's packs are called, and which of them are cartons that exist in the warehouse.

use prepack_retail::{Definition, Plan};

use crate::io::claims::Restriction;

/// For each of the plan's packs, how many go to all stores together.
pub(super) fn packs_ordered(plan: &Plan) -> Vec<u64> {
    (0..plan.packs.len()).map(|pack| plan.ordered(pack)).collect()
}

/// A name for each of the plan's packs. A given pack keeps its name, and designed ones are P1, P2 and so on.
pub(super) fn pack_names(style: &Definition, plan: &Plan) -> Vec<String> {
    let is_free = |name: &String| style.fixed_packs.iter().all(|pack| pack.name != *name);
    let mut numbered = (1..).map(|number| format!("P{number}")).filter(is_free);
    let mut names = Vec::new();
    for given in style.match_fixed_packs(&plan.packs) {
        match given {
            Some(pack) => names.push(pack.name.clone()),
            None => names.extend(numbered.next()),
        }
    }
    names
}

/// Whether any given pack is a number of cartons in the warehouse.
pub(super) fn has_cartons(style: &Definition) -> bool {
    style.fixed_packs.iter().any(|pack| pack.available.is_some())
}

/// Whether every pack that can be shipped is in the warehouse, so that nothing is ordered.
pub(super) fn is_picked(style: &Definition) -> bool {
    style.max_pack_types == style.fixed_packs.len() && style.fixed_packs.iter().all(|pack| pack.available.is_some())
}

/// For each of the plan's packs, the cartons that stay in the warehouse. None for a pack that is made to order.
pub(super) fn cartons_left(style: &Definition, plan: &Plan) -> Vec<Option<u32>> {
    let mut left = Vec::new();
    for (given, picked) in style.match_fixed_packs(&plan.packs).into_iter().zip(packs_ordered(plan)) {
        let available = given.and_then(|pack| pack.available);
        left.push(available.map(|cartons| u64::from(cartons).saturating_sub(picked) as u32));
    }
    left
}

/// How far given packs restrict the plans of these styles, if any of them has some.
pub(super) fn given_packs_restriction<'a>(styles: impl Iterator<Item = &'a Definition>) -> Option<Restriction> {
    let mut has_given_packs = false;
    let mut designs_packs = false;
    for style in styles {
        has_given_packs |= !style.fixed_packs.is_empty();
        designs_packs |= style.max_pack_types > style.fixed_packs.len();
    }
    has_given_packs.then_some(if designs_packs { Restriction::SomeGivenPacks } else { Restriction::OnlyGivenPacks })
}
