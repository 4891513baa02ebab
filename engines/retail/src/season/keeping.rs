//! Keeps some deliveries of an earlier plan as they are, while the rest is planned again.

use std::sync::Arc;

use prepack_race::{Fault, Problem};

use super::check::of_style;
use super::model::{Kept, Season, SeasonPlan};
use crate::checker::{Audit, check_limits, check_shape};
use crate::instance::Instance;
use crate::model::{FixedPack, Plan};

impl Season {
    /// The same season, in which a store gets the same packs of a style as in the `earlier` plan wherever
    /// `is_kept(style, store)`. The rest of that plan need not be valid.
    pub fn keeping(mut self, earlier: &SeasonPlan, is_kept: impl Fn(usize, usize) -> bool) -> Result<Self, Fault> {
        if earlier.styles.len() != self.styles.len() {
            return Err(Fault::new(format!(
                "it has {} styles, and the season {}",
                earlier.styles.len(),
                self.styles.len()
            )));
        }
        for (index, (style, plan)) in self.styles.iter().zip(&earlier.styles).enumerate() {
            let stores: Vec<usize> = (0..style.definition().stores.len()).filter(|&own| is_kept(index, own)).collect();
            if !stores.is_empty() {
                let restricted = Arc::new(restricted(style, plan, &stores).map_err(|fault| of_style(style, &fault))?);
                self.kept[index] = Some(Arc::new(Kept { restricted, stores, earlier: plan.clone() }));
            }
        }
        let most = self.shared_packs().unwrap_or(usize::MAX);
        if let Some(count) = self.ranges.iter().map(|range| self.kept_ratios(range).len()).find(|&count| count > most) {
            let fault = Fault::new(format!("what is kept has {count} ratios for one set of sizes, "));
            return Err(fault.naming("and {shared_packs} is ").text(most.to_string()));
        }
        Ok(self)
    }
}

fn restricted(style: &Instance, plan: &Plan, stores: &[usize]) -> Result<Instance, Fault> {
    let mut definition = style.definition().clone();
    check_shape(&definition, plan)?;
    if stores.len() == definition.stores.len() {
        style.check(plan)?;
    }
    for &store in stores {
        let units = plan.shipped(store, definition.items.len());
        for (item, &units) in units.iter().enumerate() {
            check_limits(&definition, &definition.stores[store], item, units, &mut Audit::first_fault())?;
        }
        definition.stores[store].kept = Some(units.into_iter().map(|own| own.min(u32::MAX.into()) as u32).collect());
    }
    for (place, pack) in plan.packs.iter().enumerate() {
        let is_known = definition.fixed_packs.iter().any(|fixed| fixed.units == *pack);
        if is_known || stores.iter().all(|&store| plan.allocation[store][place] == 0) {
            continue;
        } else if !style.chain.rules.allows(pack) {
            return Err(Fault::new(format!("the rules for packs do not allow the kept pack {pack:?}")));
        }
        definition.fixed_packs.push(FixedPack::new(format!("kept {pack:?}"), pack.clone()));
    }
    if definition.fixed_packs.len() > definition.max_pack_types {
        let fault = Fault::new(format!("what is kept has {} pack types, ", definition.fixed_packs.len()));
        return Err(fault.naming("and {max_pack_types} is ").text(definition.max_pack_types.to_string()));
    } else if stores.len() == definition.stores.len() {
        definition.max_pack_types = definition.fixed_packs.len().max(1);
    }
    Instance::new(definition).map_err(|invalid| Fault::new(invalid.to_string()))
}

impl Kept {
    /// Gives the kept stores their very packs, where a plan of the restricted style has their units in others.
    pub(super) fn restore(&self, plan: &mut Plan) {
        for &store in &self.stores {
            plan.allocation[store].fill(0);
            for (pack, &copies) in self.earlier.packs.iter().zip(&self.earlier.allocation[store]) {
                let place = plan.packs.iter().position(|own| own == pack);
                place.into_iter().for_each(|place| plan.allocation[store][place] += copies);
            }
            if let Some(loose) = &mut plan.loose {
                loose[store].fill(0);
                self.earlier.loose.iter().for_each(|earlier| loose[store].copy_from_slice(&earlier[store]));
            }
        }
    }
}
