//! One store's copies of each pack, and what small changes to them cost: the neighbourhood of a local search.

use crate::chain::{Chain, Curve};
use crate::packs::{Pack, size};

/// A change in the copies of one pack.
#[derive(Clone, Copy)]
struct Shift {
    pack: usize,
    copies: i64,
}

/// A move of the local search, which changes the copies of one pack or two.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// A change to one pack has 0 copies in its second shift.
    shifts: [Shift; 2],
}

impl Step {
    /// Adds `copies` of a pack, or takes some away if that is negative.
    fn add(pack: usize, copies: i64) -> Self {
        Self { shifts: [Shift { pack, copies }, Shift { pack, copies: 0 }] }
    }

    /// Replaces `removed` copies of the pack `from` with `added` copies of the pack `to`.
    fn swap(from: usize, removed: i64, to: usize, added: i64) -> Self {
        Self { shifts: [Shift { pack: from, copies: -removed }, Shift { pack: to, copies: added }] }
    }

    /// The same step, twice as far.
    pub fn doubled(self) -> Self {
        Self { shifts: self.shifts.map(|shift| Shift { copies: 2 * shift.copies, ..shift }) }
    }
}

/// What one store gets, with its cost kept up to date.
pub(super) struct Shipment<'a> {
    chain: &'a Chain,
    packs: Vec<Pack>,
    /// Each pack's handling cost.
    handling: Vec<i64>,
    /// The store's cost curve for each item.
    curves: Vec<Curve<'a>>,
    /// The store's copies of each pack.
    pub copies: Vec<i64>,
    /// The units of each item that those copies bring.
    units: Vec<i64>,
    /// Each item's cost, which is `i64::MAX` above its ceiling.
    costs: Vec<i64>,
    /// How many packs have any copies.
    types: usize,
}

impl<'a> Shipment<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        Self {
            chain,
            packs: Vec::new(),
            handling: Vec::new(),
            curves: Vec::new(),
            copies: Vec::new(),
            units: Vec::new(),
            costs: Vec::new(),
            types: 0,
        }
    }

    pub fn set_packs(&mut self, packs: &[Pack]) {
        packs.clone_into(&mut self.packs);
        self.handling = (0..packs.len()).map(|pack| self.chain.handling(pack)).collect();
    }

    /// Becomes the shipment of `copies` of each pack to `store`.
    pub fn load(&mut self, store: usize, copies: impl Iterator<Item = i64>) {
        self.curves.clear();
        self.curves.extend((0..self.chain.item_count()).map(|item| self.chain.curve(store, item)));
        self.copies.clear();
        self.copies.extend(copies);
        self.units.clear();
        self.units.resize(self.curves.len(), 0);
        for (pack, &copies) in self.packs.iter().zip(&self.copies).filter(|&(_, &copies)| copies > 0) {
            add_units(&mut self.units, pack, copies);
        }
        self.recount();
    }

    /// Brings `costs` and `types` up to date.
    fn recount(&mut self) {
        self.costs.clear();
        self.costs
            .extend(self.curves.iter().zip(&self.units).map(|(curve, &units)| curve.at(units).unwrap_or(i64::MAX)));
        self.types = self.copies.iter().filter(|&&copies| copies > 0).count();
    }

    /// Whether the shipment keeps to the ceilings and to the limit on types.
    pub fn is_allowed(&self) -> bool {
        !self.costs.contains(&i64::MAX) && self.chain.terms.types_per_store.is_none_or(|most| self.types <= most)
    }

    /// The store's cost, without its weight.
    pub fn cost(&self) -> i64 {
        let handling = self.copies.iter().zip(&self.handling).map(|(copies, cost)| copies * cost);
        self.costs.iter().copied().chain(handling).fold(0, i64::saturating_add)
    }

    /// The units of each item that a step adds.
    #[inline]
    fn added_units(&self, step: Step) -> impl Iterator<Item = i64> {
        let [first, second] = step.shifts;
        let contents = self.packs[first.pack].iter().zip(&self.packs[second.pack]);
        contents.map(move |(&in_first, &in_second)| {
            first.copies * i64::from(in_first) + second.copies * i64::from(in_second)
        })
    }

    /// What a step adds to the cost of an allowed shipment; `None` if the result would not be allowed.
    #[inline]
    pub fn change(&self, step: Step) -> Option<i64> {
        let mut change = 0_i64;
        let mut types = self.types;
        for Shift { pack, copies } in step.shifts.into_iter().filter(|shift| shift.copies != 0) {
            let before = self.copies[pack];
            let after = before + copies;
            if after < 0 || after > self.chain.terms.most_copies() {
                return None;
            }
            types = types + usize::from(after > 0) - usize::from(before > 0);
            change += copies * self.handling[pack];
        }
        if self.chain.terms.types_per_store.is_some_and(|most| types > most) {
            return None;
        }
        for (item, added) in self.added_units(step).enumerate().filter(|&(_, added)| added != 0) {
            change = change.saturating_add(self.curves[item].at(self.units[item] + added)? - self.costs[item]);
        }
        Some(change)
    }

    pub fn apply(&mut self, step: Step) {
        for Shift { pack, copies } in step.shifts {
            self.copies[pack] += copies;
            add_units(&mut self.units, &self.packs[pack], copies);
        }
        self.recount();
    }

    /// Shows `visit` the steps among these packs: one copy more, one fewer, one swapped for another, and some swapped
    /// for about as many units in another pack.
    #[inline]
    pub fn for_each_step(&self, packs: &[usize], mut visit: impl FnMut(Step)) {
        for &from in packs {
            visit(Step::add(from, 1));
            if self.copies[from] == 0 {
                continue;
            }
            visit(Step::add(from, -1));
            for &to in packs.iter().filter(|&&to| to != from) {
                visit(Step::swap(from, 1, to, 1));
                if let Some(step) = self.swap_of_equal_units(from, to) {
                    visit(step);
                }
            }
        }
    }

    /// The step that swaps copies of `from` for about as many units in copies of `to`, unless that is one for one or
    /// for none.
    #[inline]
    fn swap_of_equal_units(&self, from: usize, to: usize) -> Option<Step> {
        let from_size = i64::from(size(&self.packs[from]));
        let to_size = i64::from(size(&self.packs[to]));
        let removed = if self.chain.terms.types_per_store.is_some() {
            // Only a swap of all copies frees a type.
            self.copies[from]
        } else {
            ((to_size + from_size / 2) / from_size).max(1)
        };
        let added = (removed * from_size + to_size / 2) / to_size;
        let is_new = added > 0 && (removed, added) != (1, 1);
        is_new.then(|| Step::swap(from, removed, to, added.min(self.chain.terms.most_copies())))
    }
}

#[inline]
fn add_units(units: &mut [i64], pack: &[u32], copies: i64) {
    for (total, &per_pack) in units.iter_mut().zip(pack) {
        *total += copies * i64::from(per_pack);
    }
}
