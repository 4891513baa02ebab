//! Under a limit on a store's types, a store may gain only by giving up all its copies of one pack for some of another.
//! No small step does that, so such switches are tried store by store.

use fearless_simd::dispatch;

use super::allocator::Augmented;
use super::assignment::{Assignment, update_groups};

/// A store gives up all its copies of the pack at one place, and takes some of a pack that it had none of.
#[derive(Clone, Copy)]
struct Switch {
    from: usize,
    given_up: i32,
    to: usize,
    taken: i32,
}

impl Augmented<'_> {
    /// Makes the best switch of each store that has all the types that it may, if that lowers the value. Says whether
    /// any store switched.
    pub(super) fn switch_types(&mut self, assignment: &mut Assignment) -> bool {
        let Some(most_types) = self.chain.terms.types_per_store else { return false };
        let mut has_switched = false;
        for store in self.chain.stores() {
            let types = (0..assignment.packs.len()).filter(|&place| assignment.copies[place][store] > 0).count();
            if types < most_types {
                continue;
            }
            let Some((switch, added_cost)) = self.best_switch(assignment, store) else { continue };
            assignment.cost += added_cost;
            assignment.add_copies(switch.from, store, -switch.given_up);
            assignment.add_copies(switch.to, store, switch.taken);
            dispatch!(self.level, simd => {
                self.count_rows(simd, assignment);
                self.price_store(simd, assignment, store);
                update_groups(simd, assignment);
            });
            has_switched = true;
        }
        has_switched
    }

    /// The switch that lowers the value most, with what it adds to the store's cost. The store takes about as many units
    /// as it gives up.
    fn best_switch(&mut self, assignment: &Assignment, store: usize) -> Option<(Switch, f64)> {
        let copies = |place: usize| assignment.copies[place][store];
        let places = 0..assignment.packs.len();
        let mut best = None;
        let mut best_change = -f64::from(self.tables.least_gain());
        for from in places.clone().filter(|&from| copies(from) > 0) {
            for to in places.clone().filter(|&to| copies(to) == 0 && assignment.sizes[to] > 0) {
                let rounded_down = copies(from) * assignment.sizes[from] as i32 / assignment.sizes[to] as i32;
                for taken in rounded_down.max(1)..=rounded_down + 1 {
                    let switch = Switch { from, given_up: copies(from), to, taken };
                    self.operations += 20 + 3 * self.chain.item_count() as u64;
                    let Some(added_cost) = self.added_cost(assignment, store, switch) else { continue };
                    let change = added_cost + added_penalty(assignment, switch);
                    if change < best_change {
                        best = Some((switch, added_cost));
                        best_change = change;
                    }
                }
            }
        }
        best
    }

    /// None if the store may not get that much.
    fn added_cost(&self, assignment: &Assignment, store: usize, switch: Switch) -> Option<f64> {
        let chain = self.chain;
        let Switch { from, given_up, to, taken } = switch;
        if i64::from(taken) > chain.terms.most_copies() {
            return None;
        }
        let handling = i64::from(taken) * chain.handling(to) - i64::from(given_up) * chain.handling(from);
        let mut added_cost = (handling * chain.weights[store]) as f32;
        for (item, (&old_units, &new_units)) in assignment.packs[from].iter().zip(&assignment.packs[to]).enumerate() {
            let before = assignment.positions[item][store];
            let after = before + taken * new_units as i32 - given_up * old_units as i32;
            if after > self.tables.full[item][store] {
                return None;
            }
            added_cost += self.tables.at(after) - self.tables.at(before);
        }
        Some(added_cost.into())
    }
}

fn added_penalty(assignment: &Assignment, Switch { from, given_up, to, taken }: Switch) -> f64 {
    let mut added_penalty = 0.0;
    for (row, penalty) in assignment.penalties.iter().enumerate() {
        let amounts = &assignment.amounts[row];
        let added = i64::from(taken) * amounts[to] - i64::from(given_up) * amounts[from];
        added_penalty += penalty.value_after(added as f64) - penalty.value_after(0.0);
    }
    added_penalty
}
