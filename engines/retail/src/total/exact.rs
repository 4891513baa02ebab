//! The best allocation within limits on the total. A price on each unit rules out all but a few choices of each store.

use std::collections::BTreeMap;

use prepack_race::Halt;

use super::knapsack::{Choice, Found, cheapest};
use crate::chain::{Chain, Curve};
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::meter::{Meter, Tally};
use crate::packs::Pack;
use crate::root_bound::total_credit;
use crate::supply::Exact;

/// It gives up after pricing about so many items for one set of packs.
const MOST_OPERATIONS: u64 = 20_000_000;

/// An enumeration of one store's copies and loose units, at the price.
struct Listing<'a> {
    /// Without loose units.
    chain: &'a Chain,
    loose: Option<i64>,
    packs: &'a [Pack],
    store: usize,
    curves: Vec<Curve<'a>>,
    /// Only what costs less is listed.
    limit: i64,
    /// For each number of units, the least cost with its copies and loose units.
    found: BTreeMap<i64, (i64, Vec<u32>, Vec<u32>)>,
    operations: u64,
    tally: Tally,
}

/// The best allocation that costs less than `limit`, without the cost of types. `priced` has a unit price, and no
/// supply.
pub(crate) fn allocate_exactly(
    priced: &Chain,
    packs: &[Pack],
    limit: i64,
    evaluator: &mut Evaluator<'_>,
    meter: &mut dyn Meter,
) -> Result<Exact, Halt> {
    let slack = limit.saturating_sub(evaluator.allocate(packs, meter)? - total_credit(priced));
    let mut chain = priced.clone();
    let (loose, found, tally) = (chain.terms.loose.take(), BTreeMap::new(), Tally::per_work(150));
    let mut listing =
        Listing { chain: &chain, loose, packs, store: 0, curves: Vec::new(), limit, found, operations: 0, tally };
    let (mut lists, mut least) = (Vec::new(), vec![0_i64]);
    for store in chain.stores() {
        let own = priced.store_cost(store, packs, &evaluator.allocation()[store]).unwrap_or(0);
        (listing.store, listing.limit) = (store, own.saturating_add(slack));
        listing.curves = (0..chain.item_count()).map(|item| chain.curve(store, item)).collect();
        listing.list(&mut vec![0; packs.len()], 0, meter)?;
        if listing.operations > MOST_OPERATIONS {
            return Ok(Exact::TooLarge);
        }
        lists.push(std::mem::take(&mut listing.found).into_iter().collect::<Vec<_>>());
        least.push(least[store] + own);
    }

    let (price, offset) = (chain.terms.unit_price, chain.price_offset());
    let choice = |(units, (cost, ..)): &(i64, (i64, _, _))| Choice { units: *units, cost: cost - price * units };
    let choices: Vec<Vec<Choice>> = lists.iter().map(|list| list.iter().map(choice).collect()).collect();
    let is_promising = |stores: usize, sum: Choice| sum.cost + price * sum.units - least[stores] < slack;
    let taken = match cheapest(&choices, &chain.terms.total.clone().unwrap_or(0..=i64::MAX), is_promising, meter)? {
        Found::Best(cost, taken) if cost - offset < limit => taken,
        Found::TooLarge => return Ok(Exact::TooLarge),
        _ => return Ok(Exact::NoneBelow),
    };
    let (mut allocation, mut singles) = (Grid::new(0, packs.len()), Grid::new(0, chain.item_count()));
    for (_, (_, copies, own)) in lists.iter().zip(taken).map(|(list, place)| &list[place]) {
        allocation.push(copies);
        singles.push(own);
    }
    Ok(Exact::Best { allocation, loose: loose.map(|_| singles) })
}

impl Listing<'_> {
    /// Lists these copies, and those with more of the packs from `first` on.
    fn list(&mut self, copies: &mut [u32], first: usize, meter: &mut dyn Meter) -> Result<(), Halt> {
        let (chain, before) = (self.chain, self.operations);
        let packed = chain.packed_units(self.packs, copies);
        let handling: i64 = copies.iter().enumerate().map(|(pack, &n)| chain.handling(pack) * i64::from(n)).sum();
        let lasting = self.curves.iter().zip(&packed).map(|(curve, &units)| curve.at(units.max(curve.ideal())));
        let is_hopeful = lasting.sum::<Option<i64>>().is_some_and(|cost| cost + handling < self.limit)
            && chain.terms.total.as_ref().is_none_or(|total| packed.iter().sum::<i64>() <= *total.end());
        self.operations += 10 + 4 * packed.len() as u64;
        if is_hopeful {
            self.top_up(copies, &packed, handling);
        }
        self.tally.add(self.operations - before, meter)?;
        let has_room = chain.terms.types_per_store != Some(copies.iter().filter(|&&n| n > 0).count());
        for pack in (first..copies.len()).filter(|_| is_hopeful) {
            // The recursion is as deep as the store has packs.
            self.operations += if copies.iter().sum::<u32>() > 500 { MOST_OPERATIONS } else { 0 };
            if (has_room || copies[pack] > 0)
                && i64::from(copies[pack]) < chain.most_copies(self.store, &self.packs[pack])
                && self.operations <= MOST_OPERATIONS
            {
                copies[pack] += 1;
                self.list(copies, pack, meter)?;
                copies[pack] -= 1;
            }
        }
        Ok(())
    }

    /// Notes the copies with each number of loose units, each unit going where it costs least.
    fn top_up(&mut self, copies: &[u32], packed: &[i64], handling: i64) {
        let cells = &self.chain.cells[self.store];
        let mut units: Vec<i64> = packed.iter().zip(cells).map(|(&units, cell)| units.max(cell.required)).collect();
        let extra = units.iter().zip(packed).map(|(all, packed)| all - packed).sum::<i64>();
        let items: Option<i64> = self.curves.iter().zip(&units).map(|(curve, &units)| curve.at(units)).sum();
        let Some(items) = items.filter(|_| extra == 0 || self.loose.is_some()) else { return };
        let mut cost = items + handling + extra * self.loose.unwrap_or(0);
        while self.operations <= MOST_OPERATIONS {
            let total = units.iter().sum();
            if cost < self.found.get(&total).map_or(self.limit, |known| known.0) {
                let singles = units.iter().zip(packed).map(|(all, packed)| (all - packed) as u32).collect();
                self.found.insert(total, (cost, copies.to_vec(), singles));
            }
            let next = |(item, curve): (usize, &Curve<'_>)| {
                Some((self.loose? + curve.at(units[item] + 1)? - curve.at(units[item])?, item))
            };
            let best = self.curves.iter().enumerate().filter_map(next).min();
            let Some((change, item)) = best.filter(|&(change, _)| change < 0 || cost + change < self.limit) else {
                break;
            };
            (cost, units[item]) = (cost + change, units[item] + 1);
            self.operations += 10 + 2 * units.len() as u64;
        }
    }
}
