//! Builds the linearised MILP: first the packs, then each store, and last the rows that tie the stores.

use prepack_mip::Model;
use prepack_race::Halt;

use super::columns::Formulation;
use super::restriction::Restriction;
use crate::chain::Chain;
use crate::meter::Meter;

impl<'a> Formulation<'a> {
    /// The model of the part of the problem that `restriction` leaves open.
    pub fn new(chain: &'a Chain, restriction: Restriction<'a>, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let mut formulation = Self {
            model: Model::default(),
            chain,
            restriction,
            meanings: Vec::new(),
            fills: Vec::new(),
            is_used: Vec::new(),
            shipments: vec![Vec::new(); chain.item_count()],
            orders: vec![Vec::new(); restriction.pack_count()],
        };
        formulation.add_packs();
        for store in chain.stores() {
            let columns_before = formulation.meanings.len();
            formulation.add_store(store);
            let new_columns = formulation.meanings.len() - columns_before;
            meter.spend(1 + new_columns as u64 / 4)?;
        }
        formulation.add_shared_rows();
        Ok(formulation)
    }
}
