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
            orders: vec![Vec::new(); restriction.given.len() + restriction.designed],
        };
        formulation.add_packs();
        for store in chain.stores() {
            let before = formulation.meanings.len();
            formulation.add_store(store);
            meter.spend(1 + (formulation.meanings.len() - before) as u64 / 4)?;
        }
        formulation.add_shared_rows();
        Ok(formulation)
    }
}
