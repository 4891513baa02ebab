//! Translates between the model's columns and packs with their allocation.

use prepack_mip::Solution;

use super::columns::Formulation;
use super::meaning::Meaning;
use crate::grid::Grid;
use crate::model::Plan;
use crate::packs::{Pack, size};

/// A solution in the chain's terms, with a pack for every place in the model. One that is not used may be empty.
pub(crate) struct Assignment {
    pub packs: Vec<Pack>,
    pub allocation: Grid<u32>,
    pub loose: Grid<u32>,
}

impl Formulation<'_> {
    fn blank(&self) -> Assignment {
        let (stores, items) = (self.chain.weights.len(), self.chain.item_count());
        let mut packs = self.restriction.given.to_vec();
        packs.resize(packs.len() + self.restriction.designed, vec![0; items]);
        Assignment { allocation: Grid::new(stores, packs.len()), packs, loose: Grid::new(stores, items) }
    }

    pub fn decode(&self, solution: &Solution) -> Assignment {
        let mut assignment = self.blank();
        let Assignment { packs, allocation, loose } = &mut assignment;
        for (meaning, value) in self.meanings.iter().zip(solution.values().iter().map(|value| value.round() as u32)) {
            match *meaning {
                Meaning::Fill { pack, item } => packs[pack][item] = value,
                Meaning::Copies { pack, store } => allocation[store][pack] = value,
                // Copies of an empty pack are nothing.
                Meaning::Digit { pack, store, bit } if size(&packs[pack]) > 0 => {
                    allocation[store][pack] += value << bit
                }
                Meaning::Loose { store, item } => loose[store][item] = value,
                _ => {}
            }
        }
        assignment
    }

    pub fn decode_plan(&self, solution: &Solution) -> Plan {
        let Assignment { packs, allocation, loose } = self.decode(solution);
        self.chain.plan_with_loose(&packs, &allocation, self.chain.terms.loose.map(|_| &loose))
    }

    /// The columns' values for a valid plan, in the unrestricted model. A merged store follows its last member.
    pub fn encode_plan(&self, plan: &Plan) -> Vec<f64> {
        let mut assignment = self.blank();
        let (given, mut taken) = (self.restriction.given, vec![false; assignment.packs.len()]);
        for (column, pack) in plan.packs.iter().enumerate() {
            let place = (0..taken.len()).find(|&place| !taken[place] && given.get(place).is_none_or(|own| own == pack));
            let Some(place) = place.filter(|_| plan.allocation.iter().any(|row| row[column] > 0)) else { continue };
            taken[place] = true;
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

    pub fn encode(&self, assignment: &Assignment) -> Vec<f64> {
        let (chain, Assignment { packs, allocation, loose }) = (self.chain, assignment);
        let packed: Vec<Vec<i64>> = chain.stores().map(|store| chain.packed_units(packs, &allocation[store])).collect();
        let excess = |store: usize, item: usize| {
            let demand = chain.cells[store][item].demand as f64 / chain.terms.quantity_scale as f64;
            packed[store][item] as f64 + f64::from(loose[store][item]) - demand
        };
        let digit = |pack: usize, store: usize, bit: u32| allocation[store][pack] >> bit & 1;
        let units = |item: usize| chain.stores().map(|store| packed[store][item] + i64::from(loose[store][item])).sum();
        let copies = |pack: usize| chain.stores().map(|store| i64::from(allocation[store][pack])).sum();
        let (units, copies): (Vec<i64>, Vec<i64>) =
            ((0..chain.item_count()).map(units).collect(), (0..packs.len()).map(copies).collect());
        let value = |meaning: &Meaning| match *meaning {
            Meaning::Fill { pack, item } => packs[pack][item].into(),
            Meaning::Capacity { pack, units } => (size(&packs[pack]) == units).into(),
            Meaning::Holds { pack, group } => {
                packs[pack].iter().zip(&chain.rules.group_of).any(|(&units, &own)| units > 0 && own == group).into()
            }
            Meaning::Used { pack } => chain.stores().any(|store| allocation[store][pack] > 0).into(),
            Meaning::Copies { pack, store } => allocation[store][pack].into(),
            Meaning::Digit { pack, store, bit } => digit(pack, store, bit).into(),
            Meaning::Product { pack, store, bit, item } => (digit(pack, store, bit) * packs[pack][item]).into(),
            Meaning::Sent { pack, store } => (allocation[store][pack] > 0).into(),
            Meaning::Loose { store, item } => loose[store][item].into(),
            Meaning::Stretch { store, item, start, length } => {
                (packed[store][item] + i64::from(loose[store][item]) - start).clamp(0, length) as f64
            }
            Meaning::Base { .. } => 1.0,
            Meaning::AboveZero { row } => (chain.rows[row].sum(&units, &copies) > 0).into(),
            Meaning::Under { store, item } => (-excess(store, item)).max(0.0),
            Meaning::Over { store, item } => excess(store, item).max(0.0),
        };
        self.meanings.iter().map(value).collect()
    }
}
