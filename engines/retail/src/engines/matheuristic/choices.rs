//! Presolve for the one-configuration neighbourhood: the ways in which a store could use the fixed packs beside the
//! free one.

use crate::chain::Chain;
use crate::packs::Pack;

/// Listing gives up on a store after this many allocations.
const MOST_VISITS: u64 = 30_000;

/// It does not begin on a store that wants more units, since it recurses once for each pack that it ships.
const MOST_UNITS: i64 = 4_000;

/// An allocation of the fixed packs, with some copies of the free one.
pub(super) struct Choice {
    pub store: usize,
    pub copies: i64,
    /// The units of each item in the fixed packs.
    pub shipped: Vec<i64>,
    /// The store's cost with those alone.
    pub cost: i64,
    /// No contents of the free pack bring the cost below this.
    estimate: i64,
}

/// What is asked for one store.
pub(super) struct Request<'a> {
    pub store: usize,
    /// No allocation costs less than the first, and the best without the free pack costs the second.
    pub costs: std::ops::Range<i64>,
    pub most_copies: i64,
    /// What the fixed packs ship to it now.
    pub current: &'a [i64],
    pub most_choices: usize,
}

pub(super) struct Lister<'a> {
    chain: &'a Chain,
    /// Each fixed pack's items, with their units.
    contents: Vec<Vec<(usize, i64)>>,
    choices: Vec<Choice>,
    /// For the last store.
    pub visits: u64,
}

impl<'a> Lister<'a> {
    pub fn new(chain: &'a Chain, fixed: &[Pack]) -> Self {
        let held = |pack: &Pack| pack.iter().map(|&units| units.into()).enumerate().filter(|own| own.1 > 0).collect();
        let mut contents: Vec<Vec<(usize, i64)>> = fixed.iter().map(held).collect();
        contents.sort();
        contents.dedup();
        Self { chain, contents, choices: Vec::new(), visits: 0 }
    }

    /// The choices that could beat the store's cost without the free pack. If there are more than were asked for, it
    /// keeps the current one and the most promising. None if there are too many allocations to list.
    pub fn list(&mut self, request: &Request<'_>) -> Option<Vec<Choice>> {
        self.visits = 0;
        if request.costs.is_empty() {
            return Some(Vec::new());
        } else if self.chain.cells[request.store].iter().map(|cell| cell.demand).sum::<i64>() > MOST_UNITS {
            return None;
        }
        let cells = self.chain.cells[request.store].iter().zip(&self.chain.items);
        let cost = cells.map(|(cell, item)| cell.demand * item.under).sum();
        let listed = self.visit(request, 0, &mut vec![0; self.chain.item_count()], cost, 0);
        let mut choices = std::mem::take(&mut self.choices);
        listed?;
        if choices.len() > request.most_choices {
            choices.sort_by_cached_key(|own| (own.shipped != request.current, own.estimate, own.copies, own.cost));
            choices.truncate(request.most_choices);
        }
        Some(choices)
    }

    /// Notes an allocation, and adds each pack from `first` on. `excess` is the part of its `cost` that is overstock.
    fn visit(
        &mut self,
        request: &Request<'_>,
        first: usize,
        shipped: &mut [i64],
        cost: i64,
        excess: i64,
    ) -> Option<()> {
        self.visits += 1;
        let (chain, store) = (self.chain, request.store);
        let dearest = chain.items.iter().map(|item| item.under).max().unwrap_or(0);
        for copies in 1..=request.most_copies {
            if cost - dearest * copies * chain.terms.largest_pack < request.costs.end {
                let estimate = (cost - self.most_saved(store, shipped, copies)).max(request.costs.start);
                if estimate < request.costs.end {
                    self.choices.push(Choice { store, copies, shipped: shipped.to_vec(), cost, estimate });
                }
            }
        }
        for pack in first..self.contents.len() {
            // The costs are convex, so a pack that saves nothing here saves nothing beside more units either.
            let Some((saving, more)) = self.effect(store, shipped, pack).filter(|&(saving, more)| saving > more) else {
                continue;
            };
            if excess + more < request.costs.end {
                self.contents[pack].iter().for_each(|&(item, units)| shipped[item] += units);
                self.visit(request, pack, shipped, cost - saving + more, excess + more)?;
                self.contents[pack].iter().for_each(|&(item, units)| shipped[item] -= units);
            }
        }
        (self.visits < MOST_VISITS).then_some(())
    }

    /// The understock cost that one more pack saves and the overstock cost that it adds, if it fits.
    fn effect(&self, store: usize, shipped: &[i64], pack: usize) -> Option<(i64, i64)> {
        self.contents[pack].iter().try_fold((0, 0), |(saving, more), &(item, units)| {
            let (cell, costs) = (&self.chain.cells[store][item], &self.chain.items[item]);
            let useful = (cell.demand - shipped[item]).clamp(0, units);
            (shipped[item] + units <= cell.ceiling)
                .then(|| (saving + useful * costs.under, more + (units - useful) * costs.over))
        })
    }

    /// At least what `copies` of any one pack could save.
    fn most_saved(&self, store: usize, shipped: &[i64], copies: i64) -> i64 {
        let (mut saving, mut dearest, mut room) = (0, 0, 0);
        for ((&units, cell), item) in shipped.iter().zip(&self.chain.cells[store]).zip(&self.chain.items) {
            let fitting = if copies == 1 { cell.ceiling - units } else { (cell.ceiling - units) / copies };
            saving += item.under * (cell.demand - units).clamp(0, fitting * copies);
            (dearest, room) = (dearest.max(item.under), room + fitting);
        }
        let capacity = self.chain.rules.capacities.iter().rfind(|&&capacity| i64::from(capacity) <= room);
        capacity.map_or(0, |&capacity| saving.min(dearest * copies * i64::from(capacity)))
    }
}
