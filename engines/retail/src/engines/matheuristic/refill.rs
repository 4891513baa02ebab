//! N_y of Fischetti et al., section 3.1: the MILP that chooses what every pack holds (y), with the stores' copies (x)
//! fixed. Equation numbers are the paper's.

use prepack_mip::{Solution, Var};
use rustc_hash::FxHashMap;

use crate::chain::Chain;
use crate::formulation::{Demand, StartedModel};
use crate::grid::Grid;
use crate::packs::{Pack, size};

pub(super) struct Refill {
    /// The model, which starts from the current contents.
    pub milp: StartedModel,
    /// Only the packs that some store gets are in the model.
    shipped_packs: Vec<ShippedPack>,
}

struct ShippedPack {
    /// The pack's position among all the packs.
    index: usize,
    /// The variable y of each item.
    fills: Vec<Var>,
}

impl Refill {
    pub fn new(chain: &Chain, packs: &[Pack], allocation: &Grid<u32>) -> Self {
        let mut milp = StartedModel::default();
        let mut shipped_packs = Vec::new();
        for (index, contents) in packs.iter().enumerate() {
            if chain.stores().any(|store| allocation[store][index] > 0) {
                shipped_packs.push(ShippedPack { index, fills: add_pack(&mut milp, chain, contents) });
            }
        }
        // (3) and (6): the units shipped balance the demand, within the overstock limit.
        for demand in distinct_demands(chain, allocation) {
            let copies = &allocation[demand.store];
            let units = shipped_packs.iter().map(|pack| (pack.fills[demand.item], f64::from(copies[pack.index])));
            let units_now =
                packs.iter().zip(copies).map(|(pack, &count)| i64::from(pack[demand.item]) * i64::from(count)).sum();
            milp.add_balance(chain, &demand, units, units_now);
        }
        Self { milp, shipped_packs }
    }

    /// Gives the shipped packs the contents that they have in the solution.
    pub fn apply(&self, solution: &Solution, packs: &mut [Pack]) {
        for pack in &self.shipped_packs {
            packs[pack.index] = pack.fills.iter().map(|&fill| solution.count(fill)).collect();
        }
    }
}

/// Adds a pack that starts with `contents`, and returns its variable y for each item.
fn add_pack(milp: &mut StartedModel, chain: &Chain, contents: &[u32]) -> Vec<Var> {
    let add_fill = |item| milp.integer(chain.most_per_pack(item).into(), contents[item].into());
    let fills: Vec<Var> = (0..chain.item_count()).map(add_fill).collect();
    let capacities = &chain.rules.capacities;
    let has_capacity: Vec<Var> = capacities.iter().map(|&units| milp.binary(units == size(contents))).collect();
    // (4) and (5): the contents fill exactly one of the capacities.
    let less_capacity = has_capacity.iter().zip(capacities).map(|(&chosen, &units)| (chosen, -f64::from(units)));
    milp.model.equal(fills.iter().map(|&fill| (fill, 1.0)).chain(less_capacity), 0.0);
    milp.model.equal(has_capacity.iter().map(|&chosen| (chosen, 1.0)), 1.0);
    fills
}

/// The demands that need a row each. Stores with the same copies and the same demand for an item share one.
fn distinct_demands(chain: &Chain, allocation: &Grid<u32>) -> Vec<Demand> {
    let mut demands = Vec::new();
    let mut index_of = FxHashMap::default();
    for store in chain.stores() {
        for item in 0..chain.item_count() {
            let index = *index_of.entry((&allocation[store], item, chain.cells[store][item])).or_insert(demands.len());
            if index == demands.len() {
                demands.push(Demand { store, item, weight: 0.0 });
            }
            demands[index].weight += chain.weights[store] as f64;
        }
    }
    demands
}
