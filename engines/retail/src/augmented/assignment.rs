//! Packs with each store's copies of them, and all that a descent needs to know of those.

use fearless_simd::{Select, Simd, SimdBase, dispatch, f32x16};
use prepack_race::audit::{Finding, same};

use super::allocator::Augmented;
use super::lanes::{BothWays, DIRECTIONS, Lanes};
use super::penalty::Penalty;
use super::steps::{self, Block, GROUP_STORES, price_terms};
use crate::grid::Grid;
use crate::packs::{Pack, size};

/// Packs and their allocation, which keeps to every store's limits but may break the rows.
#[derive(Debug, Default)]
pub(crate) struct Assignment {
    pub(super) packs: Vec<Pack>,
    /// The units in each pack.
    pub(super) sizes: Vec<u32>,
    /// Pack by store: the copies.
    pub(super) copies: Grid<i32>,
    /// For each pack, its copies in all stores.
    pub(super) totals: Vec<i32>,
    /// Item by store: the position in the tables of the units that the store gets.
    pub(super) positions: Grid<i32>,
    /// The cost of the stores, their handling and the pack types, counted from the tables' least.
    pub(super) cost: f64,
    /// Row by pack: what one copy adds to the row's sum.
    pub(super) amounts: Grid<i64>,
    /// One for each of the chain's rows.
    pub(super) penalties: Vec<Penalty>,
    pub(super) blocks: Vec<Block>,
}

impl Clone for Assignment {
    fn clone(&self) -> Self {
        let mut assignment = Self::default();
        assignment.clone_from(self);
        assignment
    }

    /// Keeps the memory, since a search copies an assignment for every move.
    fn clone_from(&mut self, source: &Self) {
        self.packs.clone_from(&source.packs);
        self.sizes.clone_from(&source.sizes);
        self.copies.clone_from(&source.copies);
        self.totals.clone_from(&source.totals);
        self.positions.clone_from(&source.positions);
        self.cost = source.cost;
        self.amounts.clone_from(&source.amounts);
        self.penalties.clone_from(&source.penalties);
        self.blocks.clone_from(&source.blocks);
    }
}

impl Assignment {
    pub fn packs(&self) -> &[Pack] {
        &self.packs
    }

    /// A store's copies of the pack at `place`.
    pub fn copies_of(&self, place: usize, store: usize) -> u32 {
        self.copies[place][store] as u32
    }

    /// The copies that all stores together get of the pack at `place`.
    pub fn total_copies(&self, place: usize) -> u32 {
        self.totals[place] as u32
    }

    pub(super) fn meets_rows(&self) -> bool {
        self.penalties.iter().all(|penalty| penalty.is_share || penalty.fine() == 0.0)
    }

    /// The augmented Lagrangian: the cost with the rows' penalties.
    pub(super) fn value(&self) -> f64 {
        self.cost + self.penalties.iter().map(|penalty| penalty.value_after(0.0)).sum::<f64>()
    }
}

impl Augmented<'_> {
    /// The assignment of these packs that ships nothing.
    pub fn unshipped(&mut self, packs: &[Pack]) -> Assignment {
        let chain = self.chain;
        let mut assignment = Assignment {
            packs: packs.to_vec(),
            sizes: packs.iter().map(|pack| size(pack)).collect(),
            copies: Grid::new(packs.len(), chain.weights.len()),
            totals: vec![0; packs.len()],
            positions: self.tables.empty.clone(),
            amounts: Grid::new(chain.rows.len(), packs.len()),
            penalties: chain.rows.iter().map(|row| Penalty::new(chain, row)).collect(),
            ..Assignment::default()
        };
        self.choose_steps(&mut assignment);
        assignment
    }

    /// Chooses the steps that suit the packs as they are now. It prices everything afresh, which also clears any errors
    /// of rounding that have built up.
    pub fn choose_steps(&mut self, assignment: &mut Assignment) {
        let chain = self.chain;
        assignment.blocks = steps::choose(&assignment.packs);
        assignment.cost = self.plain_cost(assignment);
        dispatch!(self.level, simd => {
            for block in &mut assignment.blocks {
                block.costs = vec![BothWays::default(); chain.weights.len()];
                block.least_costs = vec![BothWays::default(); chain.weights.len().div_ceil(GROUP_STORES)];
                for item in 0..chain.item_count() {
                    block.add_terms(simd, item, &assignment.packs);
                }
            }
            self.count_rows(simd, assignment);
            for store in chain.stores() {
                self.price_store(simd, assignment, store);
            }
            update_groups(simd, assignment);
        });
        self.operations += 3 * chain.cell_count() + 100 * assignment.packs.len().pow(3) as u64;
    }

    /// Store by pack: the copies.
    pub fn allocation(&self, assignment: &Assignment) -> Grid<u32> {
        let mut allocation = Grid::new(self.chain.weights.len(), assignment.packs.len());
        for store in self.chain.stores() {
            for (place, copies) in allocation[store].iter_mut().enumerate() {
                *copies = assignment.copies_of(place, store);
            }
        }
        allocation
    }

    /// The cost that the assignments' costs and values are counted from.
    pub fn least_cost(&self) -> f64 {
        self.tables.least_cost
    }

    fn plain_cost(&self, assignment: &Assignment) -> f64 {
        let chain = self.chain;
        let mut cost = self.type_cost(assignment);
        for item in 0..chain.item_count() {
            cost += assignment.positions[item].iter().map(|&at| f64::from(self.tables.at(at))).sum::<f64>();
        }
        for place in 0..assignment.packs.len() {
            let weighted_copies = assignment.copies[place].iter().zip(&chain.weights);
            let copies: i64 = weighted_copies.map(|(&copies, weight)| i64::from(copies) * weight).sum();
            cost += copies as f64 * chain.handling(place) as f64;
        }
        cost
    }

    pub(super) fn type_cost(&self, assignment: &Assignment) -> f64 {
        self.chain.terms.pack_type as f64 * assignment.sizes.iter().filter(|&&units| units > 0).count() as f64
    }

    /// Works out each row's sum, and what each step adds to it.
    #[inline(always)]
    pub(super) fn count_rows<S: Simd>(&mut self, simd: S, assignment: &mut Assignment) {
        let Assignment { packs, sizes, totals, amounts, penalties, blocks, .. } = assignment;
        for block in blocks.iter_mut() {
            block.row_amounts.clear();
        }
        for (index, (row, penalty)) in self.chain.rows.iter().zip(penalties).enumerate() {
            let amounts = &mut amounts[index];
            penalty.sum = 0.0;
            for place in 0..packs.len() {
                amounts[place] = if sizes[place] > 0 { row.amount_of(place, &packs[place]) } else { 0 };
                penalty.sum += amounts[place] as f64 * f64::from(totals[place]);
            }
            penalty.fit_to_packs(row, amounts);
            for block in blocks.iter_mut() {
                let step_amounts = block.amounts(simd, |place| amounts[place] as f32);
                block.row_amounts.push(Lanes::of(step_amounts));
            }
            self.operations += (packs.len() * (8 + row.units.len())) as u64;
        }
    }

    /// Prices every step for one store afresh. The groups' least costs are left stale.
    #[inline(always)]
    pub(super) fn price_store<S: Simd>(&mut self, simd: S, assignment: &mut Assignment, store: usize) {
        let chain = self.chain;
        let Assignment { sizes, copies, positions, blocks, .. } = assignment;
        let most_types = chain.terms.types_per_store.unwrap_or(sizes.len()) as f32;
        for block in blocks {
            let item_costs = price_terms(simd, &block.terms, &self.tables, positions, store);
            let handling = block.amounts(simd, |place| (chain.handling(place) * chain.weights[store]) as f32);
            for (way, direction) in DIRECTIONS.into_iter().enumerate() {
                // The least room that any limit has after a step. It is negative if the step is not allowed.
                let mut room = f32x16::splat(simd, 0.0);
                let mut types = f32x16::splat(simd, 0.0);
                for (place, added) in block.copies.iter().enumerate() {
                    let after = added.load(simd) * direction + copies[place][store] as f32;
                    let most_copies = if sizes[place] == 0 { 0 } else { chain.terms.most_copies() };
                    room = room.min(after).min(f32x16::splat(simd, most_copies as f32) - after);
                    types += after.min(1.0);
                }
                room = room.min(f32x16::splat(simd, most_types) - types);
                let cost = item_costs[way] + handling * direction;
                block.costs[store][way] = Lanes::of(room.simd_lt(0.0).select(cost + self.tables.wall, cost));
            }
            self.operations += (5 * block.terms.len() + 10 * sizes.len()) as u64;
        }
    }

    /// The positions, sums and costs that were kept up to date must be those that the copies give afresh.
    pub(super) fn audit(&mut self, assignment: &Assignment) -> Finding {
        let chain = self.chain;
        let allocation = self.allocation(assignment);
        for store in chain.stores() {
            let units = |item: usize| i64::from(assignment.positions[item][store] - self.tables.empty[item][store]);
            let kept: Vec<i64> = (0..chain.item_count()).map(units).collect();
            same("a store's units", kept, chain.packed_units(&assignment.packs, &allocation[store]))?;
        }
        let mut fresh = assignment.clone();
        let operations = self.operations;
        dispatch!(self.level, simd => {
            self.count_rows(simd, &mut fresh);
            for store in chain.stores() {
                self.price_store(simd, &mut fresh, store);
            }
        });
        self.operations = operations;
        fresh.cost = self.plain_cost(assignment);
        let tolerance = 100.0 * self.tables.least_gain();
        let step_costs = |assignment: &Assignment| -> Vec<f32> {
            assignment.blocks.iter().flat_map(|block| block.costs.as_flattened()).flat_map(|lanes| lanes.0).collect()
        };
        let wrong_steps = step_costs(assignment).into_iter().zip(step_costs(&fresh));
        same("the steps with a wrong cost", wrong_steps.filter(|(a, b)| (a - b).abs() > tolerance).count(), 0)?;
        let error = (assignment.value() - fresh.value()).abs();
        same("whether the value is right", error <= f64::from(tolerance) + 1e-4 * fresh.value().abs(), true)
    }
}

#[inline(always)]
pub(super) fn update_groups<S: Simd>(simd: S, assignment: &mut Assignment) {
    for block in &mut assignment.blocks {
        for group in 0..block.least_costs.len() {
            block.update_group(simd, group);
        }
    }
}
