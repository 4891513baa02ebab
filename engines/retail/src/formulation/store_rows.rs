//! What one store gets, and what that costs.

use prepack_mip::Var;

use super::columns::Formulation;
use super::meaning::Meaning;
use super::restriction::bits;
use crate::packs::size;

type Terms = Vec<(Var, f64)>;

impl Formulation<'_> {
    pub(super) fn add_store(&mut self, store: usize) {
        let given = self.restriction.given.len();
        let mut units: Vec<Terms> = vec![Vec::new(); self.chain.item_count()];
        let mut types_sent = Vec::new();
        for pack in 0..given + self.restriction.designed {
            let (copies, most) = match pack < given {
                true => self.add_given_pack(store, pack, &mut units),
                false => self.add_designed_pack(store, pack, &mut units),
            };
            let sent = self.chain.terms.types_per_store.map(|_| self.integer(Meaning::Sent { pack, store }, 1.0, 0.0));
            for switch in sent.into_iter().chain(self.used.get(pack).copied().flatten()) {
                self.model.at_most(copies.iter().copied().chain([(switch, -most)]), 0.0);
            }
            types_sent.extend(sent.map(|sent| (sent, 1.0)));
            if self.chain.ties_stores() {
                self.orders[pack].extend(copies);
            }
        }
        if let Some(most) = self.chain.terms.types_per_store {
            self.model.at_most(types_sent, most as f64);
        }
        let balance = |(item, units)| self.add_balance(store, item, units);
        let deviations: Terms = units.into_iter().enumerate().flat_map(balance).map(|var| (var, 1.0)).collect();
        if self.cannot_match_parity(store) {
            // (18)
            self.model.at_least(deviations, 1.0);
        }
    }

    /// Returns the terms that count the pack's copies, and their bound.
    fn add_given_pack(&mut self, store: usize, pack: usize, units: &mut [Terms]) -> (Terms, f64) {
        let contents = &self.restriction.given[pack];
        let most = self.chain.most_copies(store, contents) as f64;
        if most == 0.0 {
            return (Vec::new(), most);
        }
        let cost = (self.chain.weights[store] * self.chain.handling(pack)) as f64;
        let copies = self.integer(Meaning::Copies { pack, store }, most, cost);
        for (terms, &each) in units.iter_mut().zip(contents).filter(|&(_, &each)| each > 0) {
            terms.push((copies, each.into()));
        }
        (vec![(copies, 1.0)], most)
    }

    /// (10) to (16), with x and q substituted out.
    fn add_designed_pack(&mut self, store: usize, pack: usize, units: &mut [Terms]) -> (Terms, f64) {
        let (chain, designed) = (self.chain, pack - self.restriction.given.len());
        let most = self.restriction.copies_bound(chain, store);
        let mut copies = Vec::new();
        for bit in 0..bits(most) {
            let place = f64::from(1_u32 << bit);
            let cost = place * (chain.weights[store] * chain.terms.handling) as f64;
            let digit = self.integer(Meaning::Digit { pack, store, bit }, 1.0, cost);
            copies.push((digit, place));
            for (item, terms) in units.iter_mut().enumerate() {
                let (fill, fill_bound) = self.fills[designed][item];
                let fits = fill_bound.min((chain.cells[store][item].ceiling >> bit) as f64);
                if fits == 0.0 {
                    self.model.at_most([(fill, 1.0), (digit, fill_bound)], fill_bound);
                    continue;
                }
                let product = self.continuous(Meaning::Product { pack, store, bit, item }, 0.0..=fits, 0.0);
                self.model.at_most([(product, 1.0), (digit, -fits)], 0.0);
                self.model.at_most([(product, 1.0), (fill, -1.0)], 0.0);
                self.model.at_least([(product, 1.0), (fill, -1.0), (digit, -fill_bound)], -fill_bound);
                terms.push((product, place));
            }
        }
        if most + 1 < 1 << bits(most) {
            self.model.at_most(copies.clone(), most as f64);
        }
        (copies, most as f64)
    }

    /// (3) and (6). Returns the shortage and the excess of a certain demand.
    fn add_balance(&mut self, store: usize, item: usize, mut units: Terms) -> Vec<Var> {
        let (chain, cell, costs) = (self.chain, self.chain.cells[store][item], self.chain.items[item]);
        let weight = chain.weights[store] as f64;
        if let Some(cost) = chain.terms.loose {
            let most = chain.most_loose(store, item) as f64;
            units.push((self.integer(Meaning::Loose { store, item }, most, weight * cost as f64), 1.0));
        }
        if chain.ties_stores() {
            self.shipments[item].extend(&units);
        }
        if cell.table > 0 {
            self.add_expected_cost(store, item, units);
            return Vec::new();
        }
        let demand = cell.demand as f64 / chain.terms.quantity_scale as f64;
        let (required, ceiling) = (cell.required as f64, cell.ceiling as f64);
        let shortage = (demand - ceiling).max(0.0)..=(demand - required).max(0.0);
        let excess = (required - demand).max(0.0)..=(ceiling - demand).max(0.0);
        let under = self.continuous(Meaning::Under { store, item }, shortage, weight * costs.under as f64);
        let over = self.continuous(Meaning::Over { store, item }, excess, weight * costs.over as f64);
        self.model.equal(units.into_iter().chain([(under, 1.0), (over, -1.0)]), demand);
        vec![under, over]
    }

    /// The cost is convex, so its stretches fill in order without being made to.
    fn add_expected_cost(&mut self, store: usize, item: usize, mut units: Terms) {
        let (chain, weight) = (self.chain, self.chain.weights[store] as f64);
        let (curve, required) = (chain.curve_without_loose(store, item), chain.cells[store][item].required);
        self.continuous(Meaning::Base { store, item }, 1.0..=1.0, weight * curve.at(required).unwrap_or(0) as f64);
        let mut start = required;
        for (length, slope) in curve.runs().skip(usize::from(required > 0)) {
            let meaning = Meaning::Stretch { store, item, start, length };
            units.push((self.continuous(meaning, 0.0..=length as f64, weight * slope as f64), -1.0));
            start += length;
        }
        self.model.equal(units, required as f64);
    }

    /// Whether every pack is even and the store's demand odd.
    fn cannot_match_parity(&self, store: usize) -> bool {
        let chain = self.chain;
        let given = self.restriction.given.iter().map(|pack| size(pack));
        given.chain(chain.rules.capacities.iter().copied()).all(|size| size % 2 == 0)
            && chain.terms.loose.is_none()
            && chain.terms.quantity_scale == 1
            && chain.cells[store].iter().map(|cell| cell.demand).sum::<i64>() % 2 == 1
    }
}
