//! Keeps some deliveries of an earlier plan as they are, while the rest is planned again.

use std::sync::Arc;

use prepack_race::{Fault, Problem};

use super::check::in_style;
use super::model::{Kept, Season, SeasonPlan};
use crate::checker::{Audit, check_limits, check_shape};
use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Plan};

impl Season {
    /// The same season, in which a store gets the same packs of a style as in the `earlier` plan wherever
    /// `is_kept(style, store)`. The rest of that plan need not be valid.
    pub fn keeping(mut self, earlier: &SeasonPlan, is_kept: impl Fn(usize, usize) -> bool) -> Result<Self, Fault> {
        if earlier.styles.len() != self.styles.len() {
            let message = format!("it has {} styles, and the season {}", earlier.styles.len(), self.styles.len());
            return Err(Fault::new(message));
        }
        for (index, (style, plan)) in self.styles.iter().zip(&earlier.styles).enumerate() {
            let store_count = style.definition().stores.len();
            let stores: Vec<usize> = (0..store_count).filter(|&store| is_kept(index, store)).collect();
            if !stores.is_empty() {
                let restricted = Arc::new(restricted(style, plan, &stores).map_err(|fault| in_style(style, &fault))?);
                self.kept[index] = Some(Arc::new(Kept { restricted, stores, earlier: plan.clone() }));
            }
        }
        let most = self.shared_packs().unwrap_or(usize::MAX);
        for range in &self.ranges {
            let count = self.kept_ratios(range).len();
            if count > most {
                let fault = Fault::new(format!("what is kept has {count} ratios for one set of sizes, "));
                return Err(fault.naming("and {shared_packs} is ").text(most.to_string()));
            }
        }
        self.kept_from = Some(Arc::new(earlier.clone()));
        Ok(self)
    }
}

/// The style in which the kept `stores` must get exactly their units of the `plan`, and their packs are fixed.
fn restricted(style: &Instance, plan: &Plan, stores: &[usize]) -> Result<Instance, Fault> {
    let mut definition = style.definition().clone();
    check_shape(&definition, plan)?;
    let keeps_every_store = stores.len() == definition.stores.len();
    if keeps_every_store {
        style.check(plan)?;
    }
    for &store in stores {
        keep_units(&mut definition, plan, store)?;
    }
    for (place, pack) in plan.packs.iter().enumerate() {
        let is_fixed = definition.fixed_packs.iter().any(|fixed| fixed.units == *pack);
        if is_fixed || stores.iter().all(|&store| plan.allocation[store][place] == 0) {
            continue;
        }
        if !style.chain.rules.allows(pack) {
            return Err(Fault::new(format!("the rules for packs do not allow the kept pack {pack:?}")));
        }
        definition.fixed_packs.push(FixedPack::new(format!("kept {pack:?}"), pack.clone()));
    }
    if definition.fixed_packs.len() > definition.max_pack_types {
        let fault = Fault::new(format!("what is kept has {} pack types, ", definition.fixed_packs.len()));
        return Err(fault.naming("and {max_pack_types} is ").text(definition.max_pack_types.to_string()));
    }
    if keeps_every_store {
        definition.max_pack_types = definition.fixed_packs.len().max(1);
    }
    Instance::new(definition).map_err(|invalid| Fault::new(invalid.to_string()))
}

/// Makes the store's units in the plan the only ones that it may get. It fails if they break the store's limits.
fn keep_units(definition: &mut Definition, plan: &Plan, store: usize) -> Result<(), Fault> {
    let shipped = plan.shipped(store, definition.items.len());
    for (item, &units) in shipped.iter().enumerate() {
        check_limits(definition, &definition.stores[store], item, units, &mut Audit::first_fault())?;
    }
    let kept = shipped.into_iter().map(|units| u32::try_from(units).unwrap_or(u32::MAX));
    definition.stores[store].kept = Some(kept.collect());
    Ok(())
}

impl Kept {
    /// Gives the kept stores their earlier packs. A plan of the restricted style may bring the same units in others.
    pub(super) fn restore(&self, plan: &mut Plan) {
        for &store in &self.stores {
            plan.allocation[store].fill(0);
            for (earlier_pack, &copies) in self.earlier.packs.iter().zip(&self.earlier.allocation[store]) {
                if let Some(place) = plan.packs.iter().position(|pack| pack == earlier_pack) {
                    plan.allocation[store][place] += copies;
                }
            }
            if let Some(loose) = &mut plan.loose {
                match &self.earlier.loose {
                    Some(earlier_loose) => loose[store].copy_from_slice(&earlier_loose[store]),
                    None => loose[store].fill(0),
                }
            }
        }
    }
}
