//! Translates between the model's columns and packs with their allocation.

use prepack_mip::Solution;

use super::columns::Formulation;
use super::meaning::Meaning;
use crate::grid::Grid;
use crate::model::Plan;
use crate::packs::{Pack, size};

/// A solution in the chain's terms, with a pack for every place in the model. A pack that is not used may be empty.
pub(crate) struct Assignment {
    pub packs: Vec<Pack>,
    /// The copies, by merged store and then pack.
    pub allocation: Grid<u32>,
    /// The loose units, by merged store and then item.
    pub loose: Grid<u32>,
}

impl Formulation<'_> {
    /// The assignment that has the given packs, leaves the designed ones empty, and ships nothing.
    fn blank(&self) -> Assignment {
        let stores = self.chain.stores().len();
        let items = self.chain.item_count();
        let mut packs = self.restriction.given.to_vec();
        packs.resize(self.restriction.pack_count(), vec![0; items]);
        Assignment { allocation: Grid::new(stores, packs.len()), packs, loose: Grid::new(stores, items) }
    }

    /// Reads the packs and their allocation from a solution, rounding each value.
    pub fn decode(&self, solution: &Solution) -> Assignment {
        let mut assignment = self.blank();
        let Assignment { packs, allocation, loose } = &mut assignment;
        for (meaning, value) in self.meanings.iter().zip(solution.values().iter().map(|value| value.round() as u32)) {
            match *meaning {
                Meaning::Fill { pack, item } => packs[pack][item] = value,
                Meaning::Copies { pack, store } => allocation[store][pack] = value,
                // Copies of an empty pack are dropped. A pack's contents come before its digits among the columns.
                Meaning::Digit { pack, store, bit } if size(&packs[pack]) > 0 => {
                    allocation[store][pack] += value << bit
                }
                Meaning::Loose { store, item } => loose[store][item] = value,
                _ => {}
            }
        }
        assignment
    }

    /// A solution as a plan for every store of the instance.
    pub fn decode_plan(&self, solution: &Solution) -> Plan {
        let Assignment { packs, allocation, loose } = self.decode(solution);
        let loose = self.chain.terms.loose.is_some().then_some(&loose);
        self.chain.plan_with_loose(&packs, &allocation, loose)
    }

    /// The columns' values for a valid plan, in the unrestricted model. A merged store follows its last member.
    pub fn encode_plan(&self, plan: &Plan) -> Vec<f64> {
        let mut assignment = self.blank();
        let mut is_taken = vec![false; assignment.packs.len()];
        for (column, pack) in plan.packs.iter().enumerate() {
            if plan.allocation.iter().all(|row| row[column] == 0) {
                continue;
            }
            // The pack takes the place of an equal given pack if it can, and otherwise that of a designed one.
            let suits = |place: usize| self.restriction.given.get(place).is_none_or(|given| given == pack);
            let Some(place) = (0..is_taken.len()).find(|&place| !is_taken[place] && suits(place)) else { continue };
            is_taken[place] = true;
            assignment.packs[place].clone_from(pack);
            for (row, &store) in plan.allocation.iter().zip(&self.chain.merged_into) {
                assignment.allocation[store][place] = row[column];
            }
        }
        for (row, &store) in plan.loose.iter().flatten().zip(&self.chain.merged_into) {
            assignment.loose[store].copy_from_slice(row);
        }
        self.encode(&assignment)
    }

    /// The value of every column for an assignment.
    pub fn encode(&self, assignment: &Assignment) -> Vec<f64> {
        let chain = self.chain;
        let Assignment { packs, allocation, loose } = assignment;
        let packed: Vec<Vec<i64>> = chain.stores().map(|store| chain.packed_units(packs, &allocation[store])).collect();
        let shipped = |store: usize, item: usize| packed[store][item] + i64::from(loose[store][item]);
        let excess = |store: usize, item: usize| {
            let demand = chain.cells[store][item].demand as f64 / chain.terms.quantity_scale as f64;
            shipped(store, item) as f64 - demand
        };
        let digit = |pack: usize, store: usize, bit: u32| allocation[store][pack] >> bit & 1;
        let total_units: Vec<i64> =
            (0..chain.item_count()).map(|item| chain.stores().map(|store| shipped(store, item)).sum()).collect();
        let total_copies: Vec<i64> =
            (0..packs.len()).map(|pack| chain.stores().map(|store| i64::from(allocation[store][pack])).sum()).collect();
        let value = |meaning: &Meaning| match *meaning {
            Meaning::Fill { pack, item } => packs[pack][item].into(),
            Meaning::Capacity { pack, units } => (size(&packs[pack]) == units).into(),
            Meaning::Holds { pack, group } => {
                (0..chain.item_count()).any(|item| chain.rules.group_of[item] == group && packs[pack][item] > 0).into()
            }
            Meaning::Used { pack } => chain.stores().any(|store| allocation[store][pack] > 0).into(),
            Meaning::Copies { pack, store } => allocation[store][pack].into(),
            Meaning::Digit { pack, store, bit } => digit(pack, store, bit).into(),
            Meaning::Product { pack, store, bit, item } => (digit(pack, store, bit) * packs[pack][item]).into(),
            Meaning::Sent { pack, store } => (allocation[store][pack] > 0).into(),
            Meaning::Loose { store, item } => loose[store][item].into(),
            Meaning::Stretch { store, item, start, length } => (shipped(store, item) - start).clamp(0, length) as f64,
            Meaning::Base { .. } => 1.0,
            Meaning::AboveZero { row } => (chain.rows[row].sum(&total_units, &total_copies) > 0).into(),
            Meaning::Under { store, item } => (-excess(store, item)).max(0.0),
            Meaning::Over { store, item } => excess(store, item).max(0.0),
        };
        self.meanings.iter().map(value).collect()
    }
}
