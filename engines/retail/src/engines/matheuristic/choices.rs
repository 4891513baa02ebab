//! Presolve for the one-configuration neighbourhood, in which one pack is *free* to change and the others are *fixed*.
//!
//! It lists, depth first, the ways in which a store could use the fixed packs beside some copies of the free one.

use crate::chain::Chain;
use crate::packs::Pack;

/// Listing gives up on a store after this many allocations.
const MOST_VISITS: u64 = 30_000;

/// A store that wants more units than this is not listed, since listing recurses once for each pack that it ships.
const MOST_UNITS: i64 = 4_000;

/// One store's allocation of the fixed packs, with a number of copies of the free pack.
pub(super) struct Choice {
    pub store: usize,
    /// The copies of the free pack.
    pub copies: i64,
    /// The units of each item in the fixed packs.
    pub shipped: Vec<i64>,
    /// The store's cost if it gets only `shipped`.
    pub cost: i64,
    /// A cost that this choice cannot beat, whatever the free pack holds.
    bound: i64,
}

/// The range in which the free pack can put one store's cost.
#[derive(Clone, Copy)]
pub(super) struct CostRange {
    /// A cost that no packs can beat.
    pub bound: i64,
    /// The store's least cost with the fixed packs alone. A choice is of use only if it could cost less.
    pub without_free_pack: i64,
}

/// Which store's choices to list, and their limits.
pub(super) struct Request<'a> {
    pub store: usize,
    pub costs: CostRange,
    /// The most copies of the free pack.
    pub most_copies: i64,
    /// The units of each item that the fixed packs ship to the store in the current solution.
    pub current: &'a [i64],
    pub most_choices: usize,
}

/// The units of one item in a fixed pack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Content {
    item: usize,
    units: i64,
}

/// How one more pack changes a store's cost.
struct Effect {
    understock_saved: i64,
    overstock_added: i64,
}

pub(super) struct Lister<'a> {
    chain: &'a Chain,
    /// The contents of each distinct fixed pack, without the items that it lacks.
    packs: Vec<Vec<Content>>,
    /// The highest cost of a unit short, over all items.
    dearest_under: i64,
    /// The choices found so far for the store that is being listed.
    choices: Vec<Choice>,
    /// The allocations that the last call of [`list`](Self::list) went through.
    pub visits: u64,
}

impl<'a> Lister<'a> {
    pub fn new(chain: &'a Chain, fixed: &[Pack]) -> Self {
        let contents = |pack: &Pack| {
            let held = pack.iter().enumerate().filter(|&(_, &units)| units > 0);
            held.map(|(item, &units)| Content { item, units: units.into() }).collect()
        };
        let mut packs: Vec<Vec<Content>> = fixed.iter().map(contents).collect();
        packs.sort();
        packs.dedup();
        let dearest_under = chain.items.iter().map(|item| item.under).max().unwrap_or(0);
        Self { chain, packs, dearest_under, choices: Vec::new(), visits: 0 }
    }

    /// The choices that could beat the store's cost without the free pack. If there are more than were asked for, it
    /// keeps the current one and the most promising. None if there are too many allocations to list.
    pub fn list(&mut self, request: &Request<'_>) -> Option<Vec<Choice>> {
        self.visits = 0;
        if request.costs.bound >= request.costs.without_free_pack {
            return Some(Vec::new());
        }
        let cells = &self.chain.cells[request.store];
        if cells.iter().map(|cell| cell.demand).sum::<i64>() > MOST_UNITS {
            return None;
        }
        let cost_of_nothing = cells.iter().zip(&self.chain.items).map(|(cell, item)| cell.demand * item.under).sum();
        let is_complete = self.visit(request, 0, &mut vec![0; self.chain.item_count()], cost_of_nothing, 0);
        let mut choices = std::mem::take(&mut self.choices);
        if !is_complete {
            return None;
        }
        if choices.len() > request.most_choices {
            choices.sort_by_cached_key(|choice| {
                (choice.shipped != request.current, choice.bound, choice.copies, choice.cost)
            });
            choices.truncate(request.most_choices);
        }
        Some(choices)
    }

    /// Records the allocation that ships `shipped` at `cost`, and then extends it by each pack from `first_pack` on.
    /// `overstock_cost` is the part of `cost` that more packs cannot lower. Returns false if it gave up.
    fn visit(
        &mut self,
        request: &Request<'_>,
        first_pack: usize,
        shipped: &mut [i64],
        cost: i64,
        overstock_cost: i64,
    ) -> bool {
        self.visits += 1;
        self.record_choices(request, shipped, cost);
        for pack in first_pack..self.packs.len() {
            let Some(effect) = self.effect(request.store, shipped, pack) else { continue };
            let new_cost = cost - effect.understock_saved + effect.overstock_added;
            let new_overstock_cost = overstock_cost + effect.overstock_added;
            // The costs are convex, so a pack that saves nothing here saves nothing beside more units either.
            if new_cost >= cost || new_overstock_cost >= request.costs.without_free_pack {
                continue;
            }
            for content in &self.packs[pack] {
                shipped[content.item] += content.units;
            }
            if !self.visit(request, pack, shipped, new_cost, new_overstock_cost) {
                return false;
            }
            for content in &self.packs[pack] {
                shipped[content.item] -= content.units;
            }
        }
        self.visits < MOST_VISITS
    }

    /// Adds a choice for each number of copies of the free pack that could pay beside `shipped`.
    fn record_choices(&mut self, request: &Request<'_>, shipped: &[i64], cost: i64) {
        let store = request.store;
        for copies in 1..=request.most_copies {
            let quick_bound = cost - self.dearest_under * copies * self.chain.terms.largest_pack;
            if quick_bound >= request.costs.without_free_pack {
                continue;
            }
            let bound = (cost - self.most_saved(store, shipped, copies)).max(request.costs.bound);
            if bound < request.costs.without_free_pack {
                self.choices.push(Choice { store, copies, shipped: shipped.to_vec(), cost, bound });
            }
        }
    }

    /// The effect of one more copy of a fixed pack on a store that has `shipped`. None if it breaks an overstock limit.
    fn effect(&self, store: usize, shipped: &[i64], pack: usize) -> Option<Effect> {
        let mut effect = Effect { understock_saved: 0, overstock_added: 0 };
        for &Content { item, units } in &self.packs[pack] {
            let cell = &self.chain.cells[store][item];
            if shipped[item] + units > cell.ceiling {
                return None;
            }
            let costs = &self.chain.items[item];
            let useful = (cell.demand - shipped[item]).clamp(0, units);
            effect.understock_saved += useful * costs.under;
            effect.overstock_added += (units - useful) * costs.over;
        }
        Some(effect)
    }

    /// An upper bound on what `copies` of any one pack could save a store that has `shipped`.
    fn most_saved(&self, store: usize, shipped: &[i64], copies: i64) -> i64 {
        let mut saving = 0;
        let mut room_in_pack = 0;
        for ((&units, cell), item) in shipped.iter().zip(&self.chain.cells[store]).zip(&self.chain.items) {
            // One copy is the usual case, and division is slow.
            let fitting = if copies == 1 { cell.ceiling - units } else { (cell.ceiling - units) / copies };
            saving += item.under * (cell.demand - units).clamp(0, fitting * copies);
            room_in_pack += fitting;
        }
        let capacity = self.chain.rules.capacities.iter().rfind(|&&capacity| i64::from(capacity) <= room_in_pack);
        capacity.map_or(0, |&capacity| saving.min(self.dearest_under * copies * i64::from(capacity)))
    }
}
