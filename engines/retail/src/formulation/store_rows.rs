//! The columns and rows of the linearised MILP that say what one store gets, and what that costs. Equation numbers and
//! letters are those of Fischetti et al.

use prepack_mip::Var;

use super::columns::{Fill, Formulation, Sum};
use super::meaning::Meaning;
use super::restriction::binary_digits;
use crate::chain::Run;
use crate::packs::size;

/// The copies of one pack that one store gets.
struct Copies {
    sum: Sum,
    /// An upper bound on `sum`.
    most: f64,
}

impl Formulation<'_> {
    pub(super) fn add_store(&mut self, store: usize) {
        let packed_units = self.add_allocation(store);
        let mut deviations = Sum::new();
        for (item, mut units) in packed_units.into_iter().enumerate() {
            if let Some(loose) = self.add_loose_units(store, item) {
                units.push((loose, 1.0));
            }
            if self.chain.ties_stores() {
                self.shipments[item].extend(&units);
            }
            let is_uncertain = self.chain.cells[store][item].table > 0;
            if is_uncertain {
                self.add_expected_cost(store, item, units);
            } else {
                deviations.extend(self.add_balance(store, item, units));
            }
        }
        // (18), the parity cut: even packs miss an odd demand by at least one unit.
        if self.cannot_match_parity(store) {
            self.model.at_least(deviations, 1.0);
        }
    }

    /// Adds the store's copies of every pack. Returns, for each item, the units that those copies hold.
    fn add_allocation(&mut self, store: usize) -> Vec<Sum> {
        let mut units = vec![Sum::new(); self.chain.item_count()];
        let mut types_sent = Sum::new();
        for pack in 0..self.restriction.pack_count() {
            let copies = if pack < self.restriction.given.len() {
                self.add_given_pack(store, pack, &mut units)
            } else {
                self.add_designed_pack(store, pack, &mut units)
            };
            if self.chain.terms.types_per_store.is_some() {
                let is_sent = self.binary(Meaning::Sent { pack, store }, 0.0);
                self.allow_only_if(&copies, is_sent);
                types_sent.push((is_sent, 1.0));
            }
            if let Some(&Some(is_used)) = self.is_used.get(pack) {
                self.allow_only_if(&copies, is_used);
            }
            if self.chain.ties_stores() {
                self.orders[pack].extend(copies.sum);
            }
        }
        if let Some(most_types) = self.chain.terms.types_per_store {
            self.model.at_most(types_sent, most_types as f64);
        }
        units
    }

    /// Forces the copies to 0 unless the binary variable `condition` is 1.
    fn allow_only_if(&mut self, copies: &Copies, condition: Var) {
        self.model.at_most(copies.sum.iter().copied().chain([(condition, -copies.most)]), 0.0);
    }

    /// Adds the store's copies of a pack whose contents are known, and adds what they hold to each item's `units`.
    fn add_given_pack(&mut self, store: usize, pack: usize, units: &mut [Sum]) -> Copies {
        let contents = &self.restriction.given[pack];
        let most = self.chain.most_copies(store, contents) as f64;
        if most == 0.0 {
            return Copies { sum: Sum::new(), most };
        }
        let cost = (self.chain.weights[store] * self.chain.handling(pack)) as f64;
        let copies = self.integer(Meaning::Copies { pack, store }, most, cost);
        for (item_units, &per_pack) in units.iter_mut().zip(contents) {
            if per_pack > 0 {
                item_units.push((copies, per_pack.into()));
            }
        }
        Copies { sum: vec![(copies, 1.0)], most }
    }

    /// Adds the store's copies of a designed pack, and adds what they hold to each item's `units`.
    ///
    /// By (10) to (12), the copies are written in binary digits v, and the units are a sum of products w of a digit and
    /// the pack's contents y.
    fn add_designed_pack(&mut self, store: usize, pack: usize, units: &mut [Sum]) -> Copies {
        let chain = self.chain;
        let designed = pack - self.restriction.given.len();
        let most = self.restriction.copies_bound(chain, store);
        let mut sum = Sum::new();
        for bit in 0..binary_digits(most) {
            let place_value = f64::from(1_u32 << bit);
            let cost = place_value * (chain.weights[store] * chain.terms.handling) as f64;
            let digit = self.binary(Meaning::Digit { pack, store, bit }, cost);
            sum.push((digit, place_value));
            for (item, item_units) in units.iter_mut().enumerate() {
                let fill = self.fills[designed][item];
                let most_fitting = fill.most.min((chain.cells[store][item].ceiling >> bit) as f64);
                if most_fitting == 0.0 {
                    // The store has no room for this many copies of a pack that holds the item.
                    self.model.at_most([(fill.var, 1.0), (digit, fill.most)], fill.most);
                } else {
                    let product =
                        self.add_product(Meaning::Product { pack, store, bit, item }, digit, fill, most_fitting);
                    item_units.push((product, place_value));
                }
            }
        }
        let largest_in_digits = (1 << binary_digits(most)) - 1;
        if most < largest_in_digits {
            self.model.at_most(sum.clone(), most as f64);
        }
        Copies { sum, most: most as f64 }
    }

    /// (13) to (16): adds a variable that equals `digit × fill`, and is at most `most`.
    fn add_product(&mut self, meaning: Meaning, digit: Var, fill: Fill, most: f64) -> Var {
        let product = self.continuous(meaning, 0.0..=most, 0.0);
        self.model.at_most([(product, 1.0), (digit, -most)], 0.0);
        self.model.at_most([(product, 1.0), (fill.var, -1.0)], 0.0);
        self.model.at_least([(product, 1.0), (fill.var, -1.0), (digit, -fill.most)], -fill.most);
        product
    }

    /// Adds the store's loose units of an item, if the instance allows any.
    fn add_loose_units(&mut self, store: usize, item: usize) -> Option<Var> {
        let chain = self.chain;
        let cost = chain.weights[store] as f64 * chain.terms.loose? as f64;
        Some(self.integer(Meaning::Loose { store, item }, chain.most_loose(store, item) as f64, cost))
    }

    /// (3) and (6): `units + under - over = demand`, for a certain demand. Returns the terms of `under + over`.
    fn add_balance(&mut self, store: usize, item: usize, units: Sum) -> Sum {
        let chain = self.chain;
        let cell = chain.cells[store][item];
        let costs = chain.items[item];
        let weight = chain.weights[store] as f64;
        let demand = cell.demand as f64 / chain.terms.quantity_scale as f64;
        // The bounds on the two variables keep the units between the required number and the ceiling.
        let required = cell.required as f64;
        let ceiling = cell.ceiling as f64;
        let shortage = (demand - ceiling).max(0.0)..=(demand - required).max(0.0);
        let excess = (required - demand).max(0.0)..=(ceiling - demand).max(0.0);
        let under = self.continuous(Meaning::Under { store, item }, shortage, weight * costs.under as f64);
        let over = self.continuous(Meaning::Over { store, item }, excess, weight * costs.over as f64);
        self.model.equal(units.into_iter().chain([(under, 1.0), (over, -1.0)]), demand);
        vec![(under, 1.0), (over, 1.0)]
    }

    /// Prices the `units` for an uncertain demand, with a variable for each straight stretch of the expected cost
    /// beyond the required units. The cost is convex, so the stretches fill in order without being made to.
    fn add_expected_cost(&mut self, store: usize, item: usize, mut units: Sum) {
        let chain = self.chain;
        let weight = chain.weights[store] as f64;
        let curve = chain.curve_without_loose(store, item);
        let required = chain.cells[store][item].required;
        self.continuous(Meaning::Base { store, item }, 1.0..=1.0, weight * curve.at(required).unwrap_or(0) as f64);
        // If any units are required, the curve's first run is the penalty for lacking them.
        let penalty_runs = usize::from(required > 0);
        let mut start = required;
        for Run { length, slope } in curve.runs().skip(penalty_runs) {
            let meaning = Meaning::Stretch { store, item, start, length };
            let stretch = self.continuous(meaning, 0.0..=length as f64, weight * slope as f64);
            units.push((stretch, -1.0));
            start += length;
        }
        self.model.equal(units, required as f64);
    }

    /// Whether the store's total demand is odd, and it can only be sent an even number of units.
    fn cannot_match_parity(&self, store: usize) -> bool {
        let chain = self.chain;
        let given_sizes = self.restriction.given.iter().map(|pack| size(pack));
        given_sizes.chain(chain.rules.capacities.iter().copied()).all(|size| size % 2 == 0)
            && chain.terms.loose.is_none()
            && chain.terms.quantity_scale == 1
            && chain.cells[store].iter().map(|cell| cell.demand).sum::<i64>() % 2 == 1
    }
}
