//! Puts the model together.

use prepack_mip::Model;
use prepack_race::Halt;

use super::columns::Formulation;
use super::restriction::Restriction;
use crate::chain::Chain;
use crate::meter::Meter;

impl<'a> Formulation<'a> {
    pub fn new(chain: &'a Chain, restriction: Restriction<'a>, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut formulation = Self {
            model: Model::default(),
            chain,
            restriction,
            meanings: Vec::new(),
            fills: Vec::new(),
            used: Vec::new(),
            shipments: vec![Vec::new(); chain.item_count()],
        };
        formulation.add_packs();
        for store in chain.stores() {
            let before = formulation.meanings.len();
            formulation.add_store(store);
            meter.spend(1 + (formulation.meanings.len() - before) as u64 / 4)?;
        }
        if let Some(total) = &chain.terms.total {
            formulation.model.at_least(formulation.shipments.concat(), *total.start() as f64);
            if *total.end() < i64::MAX {
                formulation.model.at_most(formulation.shipments.concat(), *total.end() as f64);
            }
        }
        for (item, terms) in chain.items.iter().zip(std::mem::take(&mut formulation.shipments)) {
            if let Some(supply) = item.supply {
                formulation.model.at_most(terms, supply as f64);
            }
        }
        Ok(formulation)
    }
}
