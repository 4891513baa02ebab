//! One store's copies, and what small changes to them cost.

use crate::chain::{Chain, Curve};
use crate::packs::{Pack, size};

/// So many more copies of two packs. A change to one pack leaves the other's number at 0.
pub(super) type Step = [(usize, i64); 2];

pub(super) struct Shipment<'a> {
    chain: &'a Chain,
    packs: Vec<Pack>,
    prices: Vec<i64>,
    curves: Vec<Curve<'a>>,
    pub copies: Vec<i64>,
    pub units: Vec<i64>,
    /// For each item; the largest value above its ceiling.
    costs: Vec<i64>,
    types: usize,
}

impl<'a> Shipment<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        let (packs, prices, curves, copies, units, costs) = Default::default();
        Self { chain, packs, prices, curves, copies, units, costs, types: 0 }
    }

    pub fn set_packs(&mut self, packs: &[Pack]) {
        packs.clone_into(&mut self.packs);
        self.prices = (0..packs.len()).map(|pack| self.chain.handling(pack)).collect();
    }

    pub fn load(&mut self, store: usize, copies: impl Iterator<Item = i64>) {
        self.curves.clear();
        self.curves.extend((0..self.chain.item_count()).map(|item| self.chain.curve(store, item)));
        self.copies.clear();
        self.copies.extend(copies);
        self.units.clear();
        self.units.resize(self.curves.len(), 0);
        for (pack, &copies) in self.packs.iter().zip(&self.copies).filter(|&(_, &copies)| copies > 0) {
            self.units.iter_mut().zip(pack).for_each(|(units, &each)| *units += copies * i64::from(each));
        }
        self.recount();
    }

    fn recount(&mut self) {
        self.costs.clear();
        self.costs.extend(self.curves.iter().zip(&self.units).map(|(own, &units)| own.at(units).unwrap_or(i64::MAX)));
        self.types = self.copies.iter().filter(|&&copies| copies > 0).count();
    }

    /// Whether it keeps to the ceilings and to the limit on types.
    pub fn is_allowed(&self) -> bool {
        !self.costs.contains(&i64::MAX) && self.chain.terms.types_per_store.is_none_or(|most| self.types <= most)
    }

    pub fn cost(&self) -> i64 {
        let handling = self.copies.iter().zip(&self.prices).map(|(copies, price)| copies * price);
        self.costs.iter().copied().chain(handling).fold(0, i64::saturating_add)
    }

    /// The units of each item that a step adds.
    #[inline]
    fn added(&self, [(a, m), (b, n)]: Step) -> impl Iterator<Item = i64> {
        self.packs[a].iter().zip(&self.packs[b]).map(move |(&x, &y)| m * i64::from(x) + n * i64::from(y))
    }

    /// What a step adds to the cost of an allowed shipment; none if the result would not be allowed.
    #[inline]
    pub fn change(&self, step: Step) -> Option<i64> {
        let (mut change, mut types) = (0_i64, self.types);
        for (pack, more) in step.into_iter().filter(|&(_, more)| more != 0) {
            let (before, after) = (self.copies[pack], self.copies[pack] + more);
            if after < 0 || after > self.chain.terms.most_copies() {
                return None;
            }
            types = types + usize::from(after > 0) - usize::from(before > 0);
            change += more * self.prices[pack];
        }
        if self.chain.terms.types_per_store.is_some_and(|most| types > most) {
            return None;
        }
        for (item, more) in self.added(step).enumerate().filter(|&(_, more)| more != 0) {
            change = change.saturating_add(self.curves[item].at(self.units[item] + more)? - self.costs[item]);
        }
        Some(change)
    }

    pub fn apply(&mut self, step: Step) {
        for (pack, more) in step {
            self.copies[pack] += more;
            self.units.iter_mut().zip(&self.packs[pack]).for_each(|(units, &each)| *units += more * i64::from(each));
        }
        self.recount();
    }

    /// Shows `visit` the steps among these packs: one more, one fewer, one for another, and all for as many units.
    #[inline]
    pub fn for_each_step(&self, packs: &[usize], mut visit: impl FnMut(Step)) {
        for &from in packs {
            visit([(from, 1), (from, 0)]);
            let copies = self.copies[from];
            if copies == 0 {
                continue;
            }
            visit([(from, -1), (from, 0)]);
            for &to in packs.iter().filter(|&&to| to != from) {
                visit([(from, -1), (to, 1)]);
                let [old, new] = [from, to].map(|pack| i64::from(size(&self.packs[pack])));
                let many = if self.chain.terms.types_per_store.is_some() { copies } else { (new + old / 2) / old };
                let (fewer, more) = (many.max(1), (many.max(1) * old + new / 2) / new);
                if (fewer, more) != (1, 1) && more > 0 {
                    visit([(from, -fewer), (to, more.min(self.chain.terms.most_copies()))]);
                }
            }
        }
    }
}
