//! Changes an assignment's packs. The stores keep their copies as far as they can, and only what changed is priced.

use fearless_simd::{Simd, dispatch};

use super::allocator::Augmented;
use super::assignment::{Assignment, update_groups};
use super::lanes::Lanes;
use super::steps::price_terms;
use crate::packs::{Pack, size};

impl Augmented<'_> {
    /// About what other `packs` add to the value if no store changes its copies. It takes a fraction of the time of
    /// [`repack`](Self::repack), and ranks moves of one kind well.
    pub fn change_at_same_copies(&mut self, assignment: &Assignment, packs: &[Pack]) -> f64 {
        let chain = self.chain;
        self.list_changed_items(assignment, packs);
        let mut change = 0.0;
        for &item in &self.changed_items {
            let before = &assignment.positions[item];
            self.positions.clear();
            self.positions.extend_from_slice(before);
            shift_positions(&mut self.positions, item, assignment, packs);
            let mut item_change = 0.0;
            for ((&after, &before), &full) in self.positions.iter().zip(before).zip(&self.tables.full[item]) {
                let allowed = after.min(full);
                let cost_above_ceiling = (after - allowed) as f32 * self.tables.unit_worth;
                item_change += self.tables.at(allowed) - self.tables.at(before) + cost_above_ceiling;
            }
            change += f64::from(item_change);
        }
        for (row, penalty) in chain.rows.iter().zip(&assignment.penalties) {
            let mut added = 0;
            for term in row.units.iter().filter(|term| self.changed_items.contains(&term.index)) {
                for (place, (old, new)) in assignment.packs.iter().zip(packs).enumerate() {
                    let units = i64::from(new[term.index]) - i64::from(old[term.index]);
                    added += term.coefficient * units * i64::from(assignment.totals[place]);
                }
            }
            if added != 0 {
                change += penalty.value_after(added as f64) - penalty.value_after(0.0);
            }
        }
        self.operations += 550 + 4 * (self.changed_items.len() * chain.weights.len()) as u64;
        change
    }

    /// Makes `trial` the assignment `from` with other `packs`, before any store has taken a step.
    pub fn repack(&mut self, from: &Assignment, packs: &[Pack], trial: &mut Assignment) {
        dispatch!(self.level, simd => self.repack_in(simd, from, packs, trial));
    }

    #[inline(always)]
    fn repack_in<S: Simd>(&mut self, simd: S, from: &Assignment, packs: &[Pack], trial: &mut Assignment) {
        let chain = self.chain;
        trial.clone_from(from);
        trial.packs.clone_from_slice(packs);
        self.list_changed_items(from, packs);
        // Pricing the changed items takes two passes, one for the old packs and one for the new.
        let mut prices_all_afresh = 2 * self.changed_items.len() > chain.item_count();
        for &item in &self.changed_items {
            shift_positions(&mut trial.positions[item], item, from, packs);
        }
        for (place, pack) in packs.iter().enumerate() {
            trial.sizes[place] = size(pack);
            let (old_size, new_size) = (from.sizes[place], trial.sizes[place]);
            if 3 * old_size.abs_diff(new_size) > old_size.max(new_size) {
                self.rescale_copies(trial, place, old_size);
                prices_all_afresh = true;
            }
        }
        self.is_store_changed.clear();
        self.is_store_changed.resize(chain.weights.len(), prices_all_afresh);
        self.shed_above_ceilings(from, trial);
        self.update_cost(from, trial);
        self.count_rows(simd, trial);
        self.reprice_steps(simd, from, trial);
        update_groups(simd, trial);
        self.operations += 500 + (chain.weights.len() * (10 * trial.blocks.len() + chain.item_count())) as u64;
    }

    fn list_changed_items(&mut self, from: &Assignment, packs: &[Pack]) {
        self.changed_items.clear();
        for (old, new) in from.packs.iter().zip(packs).filter(|(old, new)| old != new) {
            for item in (0..old.len()).filter(|&item| old[item] != new[item]) {
                if !self.changed_items.contains(&item) {
                    self.changed_items.push(item);
                }
            }
        }
    }

    /// Gives each store as many copies of a resized pack as bring about the units that it had.
    fn rescale_copies(&mut self, trial: &mut Assignment, place: usize, old_size: u32) {
        let new_size = trial.sizes[place] as i32;
        let most_copies = self.chain.terms.most_copies().min(i32::MAX.into()) as i32;
        for store in self.chain.stores() {
            let copies = trial.copies[place][store];
            let rescaled = if new_size == 0 { 0 } else { (copies * old_size as i32 + new_size / 2) / new_size };
            trial.add_copies(place, store, rescaled.min(most_copies) - copies);
        }
        self.operations += 2 * self.chain.cell_count();
    }

    /// Takes copies from each store that is above a ceiling, those of changed packs first.
    #[inline(always)]
    fn shed_above_ceilings(&mut self, from: &Assignment, trial: &mut Assignment) {
        for item in 0..self.chain.item_count() {
            let full = &self.tables.full[item];
            // This loop has no early exit, so that it runs in vectors.
            if !trial.positions[item].iter().zip(full).fold(false, |is_over, (now, full)| is_over | (now > full)) {
                continue;
            }
            for store in self.chain.stores() {
                while trial.positions[item][store] > full[store] {
                    let brings_item = |&place: &usize| trial.copies[place][store] > 0 && trial.packs[place][item] > 0;
                    let rank = |&place: &usize| (trial.packs[place] != from.packs[place], trial.packs[place][item]);
                    let Some(place) = (0..trial.packs.len()).filter(brings_item).max_by_key(rank) else { break };
                    trial.add_copies(place, store, -1);
                    self.is_store_changed[store] = true;
                    self.operations += 100;
                }
            }
        }
    }

    #[inline(always)]
    fn update_cost(&mut self, from: &Assignment, trial: &mut Assignment) {
        let chain = self.chain;
        trial.cost += self.type_cost(trial) - self.type_cost(from);
        for item in 0..chain.item_count() {
            let (before, after) = (&from.positions[item], &trial.positions[item]);
            if before != after {
                let change = |(&before, &after): (&i32, &i32)| self.tables.at(after) - self.tables.at(before);
                trial.cost += f64::from(before.iter().zip(after).map(change).sum::<f32>());
                self.operations += 3 * before.len() as u64;
            }
        }
        for place in (0..trial.packs.len()).filter(|&place| trial.totals[place] != from.totals[place]) {
            let added = |store: usize| i64::from(trial.copies[place][store] - from.copies[place][store]);
            let added_copies: i64 = chain.stores().map(|store| chain.weights[store] * added(store)).sum();
            trial.cost += added_copies as f64 * chain.handling(place) as f64;
        }
    }

    /// A store that has kept its copies loses the old terms of the changed items, and gains the new ones.
    #[inline(always)]
    fn reprice_steps<S: Simd>(&mut self, simd: S, from: &Assignment, trial: &mut Assignment) {
        let Assignment { packs, positions, blocks, .. } = trial;
        for block in blocks {
            self.old_terms.clear();
            self.old_terms.extend(block.terms.extract_if(.., |term| self.changed_items.contains(&term.item)));
            let first_new = block.terms.len();
            for &item in &self.changed_items {
                block.add_terms(simd, item, packs);
            }
            let new_terms = &block.terms[first_new..];
            for store in self.chain.stores().filter(|&store| !self.is_store_changed[store]) {
                let old = price_terms(simd, &self.old_terms, &self.tables, &from.positions, store);
                let new = price_terms(simd, new_terms, &self.tables, positions, store);
                for (way, cost) in block.costs[store].iter_mut().enumerate() {
                    *cost = Lanes::of(cost.load(simd) + (new[way] - old[way]));
                }
                self.operations += 10 + 5 * (self.old_terms.len() + new_terms.len()) as u64;
            }
        }
        for store in self.chain.stores() {
            if self.is_store_changed[store] {
                self.price_store(simd, trial, store);
            }
        }
    }
}

impl Assignment {
    /// Gives a store `count` more copies of a pack, which may be negative. No cost or row's sum is changed.
    #[inline(always)]
    pub(super) fn add_copies(&mut self, place: usize, store: usize, count: i32) {
        if count == 0 {
            return;
        }
        self.copies[place][store] += count;
        self.totals[place] += count;
        for (item, &units) in self.packs[place].iter().enumerate() {
            self.positions[item][store] += count * units as i32;
        }
    }
}

/// Moves the stores' `positions` for one item from the packs of `from` to other `packs`, at the same copies.
#[inline(always)]
fn shift_positions(positions: &mut [i32], item: usize, from: &Assignment, packs: &[Pack]) {
    for (place, (old, new)) in from.packs.iter().zip(packs).enumerate() {
        let added = new[item] as i32 - old[item] as i32;
        if added != 0 {
            for (position, copies) in positions.iter_mut().zip(&from.copies[place]) {
                *position += added * copies;
            }
        }
    }
}
