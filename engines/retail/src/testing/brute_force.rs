//! The optima of tiny instances, by enumeration through the plain checker alone.
//!
//! Every allocation of every choice of packs is tried at each store. A dynamic programme then combines the stores,
//! within the limits on all of them together.

use std::collections::BTreeMap;

use prepack_race::Decimal;

use crate::checker::{Audit, check};
use crate::instance::Instance;
use crate::model::{Definition, Expectations, Plan};
use crate::packs::{Pack, size};

/// Every way to take one value from each list.
pub fn product<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(|value| [row.clone(), vec![value.clone()]].concat())).collect()
    })
}

/// The least cost of any valid plan whose packs hold at most 5 units of each item.
pub fn optimum(instance: &Instance) -> Option<i64> {
    let definition = instance.definition();
    let type_cost = definition.pack_type_cost.scaled(instance.scales.cost) * instance.scales.quantity as i64;
    let fixed_choices = product(vec![vec![false, true]; definition.fixed_packs.len()]);
    let mut costs = Vec::new();
    for designed in designed_choices(definition) {
        // A design that copies a fixed pack is only a design when that pack is listed before it, shipped or not.
        let lists_all_fixed = definition.fixed_packs.iter().any(|pack| designed.contains(&pack.units));
        for is_shipped in &fixed_choices {
            let listed: Vec<usize> =
                (0..is_shipped.len()).filter(|&pack| lists_all_fixed || is_shipped[pack]).collect();
            let idle_places: Vec<usize> = (0..listed.len()).filter(|&place| !is_shipped[listed[place]]).collect();
            let mut packs: Vec<Pack> = listed.iter().map(|&pack| definition.fixed_packs[pack].units.clone()).collect();
            packs.extend(designed.iter().cloned());
            if let Some(cost) = optimum_without(instance, &packs, &idle_places) {
                costs.push(cost + type_cost * (packs.len() - idle_places.len()) as i64);
            }
        }
    }
    costs.into_iter().min()
}

/// Every set of designed packs that the capacities and the limit on types allow. Under a limit on copies, the same
/// contents may come more than once.
fn designed_choices(definition: &Definition) -> Vec<Vec<Pack>> {
    let mut designs: Vec<Pack> = product(vec![(0..=5).collect(); definition.items.len()]);
    designs.retain(|pack| definition.capacities.contains(&size(pack)));
    let free_types = definition.max_pack_types - definition.fixed_packs.len();
    let may_repeat = definition.max_copies.is_some();
    (0..=free_types)
        .flat_map(|count| product(vec![(0..designs.len()).collect(); count]))
        .filter(|picks| picks.is_sorted_by(|a, b| a < b || (a == b && may_repeat)))
        .map(|picks| picks.iter().map(|&pick| designs[pick].clone()).collect())
        .collect()
}

/// The least cost with these packs, leaving out the pack type cost; `None` if they allow no valid plan.
pub fn allocation_optimum(instance: &Instance, packs: &[Pack]) -> Option<i64> {
    optimum_without(instance, packs, &[])
}

/// The least cost for each list of sums, which has one sum for each [`Total`].
type CostBySums = BTreeMap<Vec<u64>, i64>;

/// The [`allocation_optimum`] if the packs at the `idle_places` are listed but not shipped.
fn optimum_without(instance: &Instance, packs: &[Pack], idle_places: &[usize]) -> Option<i64> {
    let mut totals = totals(instance.definition(), packs);
    totals.push(Total::of_packs(packs, |place| idle_places.contains(&place).into(), Some(0)));
    let mut states = CostBySums::from([(vec![0; totals.len()], 0)]);
    for store in 0..instance.definition().stores.len() {
        let options = store_options(instance, store, packs, &totals);
        for (sums, cost) in std::mem::take(&mut states) {
            for (added, store_cost) in &options {
                keep_least(&mut states, &totals, sums.iter().zip(added).map(|(a, b)| a + b), cost + store_cost);
            }
        }
    }
    let is_reached = |(&sum, total): (&u64, &Total)| sum >= total.least || (sum == 0 && total.may_be_zero);
    states.into_iter().filter(|(sums, _)| sums.iter().zip(&totals).all(is_reached)).map(|(_, cost)| cost).min()
}

/// A limit on all stores together, worked out apart from the engines' rows.
#[derive(Default)]
struct Total {
    /// What a unit of each item adds to the sum. Empty if none adds anything.
    per_unit: Vec<u64>,
    /// What a copy of each pack adds to the sum. Empty if none adds anything.
    per_copy: Vec<u64>,
    least: u64,
    most: Option<u64>,
    /// Whether a sum of 0 is allowed in spite of `least`.
    may_be_zero: bool,
}

impl Total {
    fn of_items(definition: &Definition, per_unit: impl Fn(usize) -> u64, most: Option<u64>) -> Self {
        Self { per_unit: (0..definition.items.len()).map(per_unit).collect(), most, ..Self::default() }
    }

    fn of_packs(packs: &[Pack], per_copy: impl Fn(usize) -> u64, most: Option<u64>) -> Self {
        Self { per_copy: (0..packs.len()).map(per_copy).collect(), most, ..Self::default() }
    }

    /// The sum for these `units` of each item and `copies` of each pack.
    fn sum(&self, units: &[u64], copies: &[u32]) -> u64 {
        let by_units: u64 = self.per_unit.iter().zip(units).map(|(added, units)| added * units).sum();
        let by_copies: u64 = self.per_copy.iter().zip(copies).map(|(added, &count)| added * u64::from(count)).sum();
        by_units + by_copies
    }
}

/// Every limit that the definition sets on all stores together, for a plan with these packs.
fn totals(definition: &Definition, packs: &[Pack]) -> Vec<Total> {
    let items = &definition.items;
    let fixed_packs = definition.match_fixed_packs(packs);
    let hundredths = |number: Decimal| number.scaled(100) as u64;
    let unreserved = |stock: u64| definition.reserve.map(|part| stock * (100 - hundredths(part)) / 100);
    let cartons = |pack: usize| fixed_packs[pack].and_then(|fixed| fixed.available).map(u64::from);
    let carton_size = |pack: usize| if cartons(pack).is_some() { size(&packs[pack]).into() } else { 0 };
    let units_in_cartons =
        definition.fixed_packs.iter().map(|pack| u64::from(size(&pack.units) * pack.available.unwrap_or(0))).sum();
    let units_in_supply = items.iter().filter_map(|item| item.supply).map(u64::from).sum();
    let unit_cost = |item: usize| definition.unit_cost_of(item).map_or(0, hundredths);

    let all_units = Total::of_items(definition, |_| 1, definition.max_total_units);
    let mut totals = vec![
        Total { least: definition.min_total_units.unwrap_or(0), ..all_units },
        Total::of_items(definition, unit_cost, definition.budget.map(hundredths)),
        Total::of_items(definition, |item| items[item].supply.is_some().into(), unreserved(units_in_supply)),
        Total::of_packs(packs, carton_size, unreserved(units_in_cartons)),
    ];
    for (index, item) in items.iter().enumerate() {
        totals.push(Total::of_items(definition, |other| (other == index).into(), item.supply.map(u64::from)));
        let group = Total::of_items(definition, |other| (items[other].group == item.group).into(), None);
        totals.push(Total { least: definition.min_group_units.unwrap_or(0).into(), may_be_zero: true, ..group });
    }
    for pack in 0..packs.len() {
        let least = if cartons(pack).is_some() { 0 } else { definition.min_order.unwrap_or(0).into() };
        let order = Total::of_packs(packs, |other| (other == pack).into(), cartons(pack));
        totals.push(Total { least, may_be_zero: true, ..order });
    }
    totals.retain(|total| total.least > 0 || total.most.is_some());
    totals
}

/// The definition of one store alone, without the pack type cost or any limit on all stores together.
fn store_alone(whole: &Definition, store: usize) -> Definition {
    let mut alone = Definition {
        stores: vec![whole.stores[store].clone()],
        pack_type_cost: 0.into(),
        min_total_units: None,
        max_total_units: None,
        budget: None,
        reserve: None,
        min_order: None,
        min_group_units: None,
        ..whole.clone()
    };
    alone.items.iter_mut().for_each(|item| item.supply = None);
    alone.fixed_packs.iter_mut().for_each(|pack| pack.available = None);
    alone
}

/// One store's valid allocations of `packs`: what each adds to the totals, and its cost without the pack type cost.
fn store_options(instance: &Instance, store: usize, packs: &[Pack], totals: &[Total]) -> CostBySums {
    let whole = instance.definition();
    let alone = store_alone(whole, store);
    let expectations = Expectations::new(&alone, instance.scales).unwrap();

    let deepest = whole.stores[store].demand.iter().map(|demand| demand.to_f64().ceil() as u32).fold(2, u32::max);
    let most_wanted = if whole.is_uncertain() { 3 * deepest } else { deepest };
    let most_useful = totals.iter().map(|total| total.least as u32).fold(most_wanted, u32::max);
    let most_loose = if whole.loose_cost.is_some() { most_useful } else { 0 };
    let most_copies = most_useful.min(whole.max_copies.unwrap_or(u32::MAX));

    let loose_rows = product(vec![(0..=most_loose).collect(); whole.items.len()]);
    let mut plan = Plan { packs: packs.to_vec(), ..Plan::default() };
    let mut options = CostBySums::new();
    for copies in product(vec![(0..=most_copies).collect(); packs.len()]) {
        plan.allocation = vec![copies];
        for loose in &loose_rows {
            plan.loose = Some(vec![loose.clone()]);
            if let Ok(cost) = check(&alone, instance.scales, &expectations, &plan, &mut Audit::first_fault()) {
                let units = plan.shipped(0, whole.items.len());
                let sums = totals.iter().map(|total| total.sum(&units, &plan.allocation[0]));
                keep_least(&mut options, totals, sums, cost);
            }
        }
    }
    options
}

/// Records `cost` for these `sums` if it is the least so far, and no sum is above its limit. Where a total has no upper
/// limit, all sums that reach its minimum count as the same.
fn keep_least(costs: &mut CostBySums, totals: &[Total], sums: impl Iterator<Item = u64>, cost: i64) {
    let mut key = Vec::with_capacity(totals.len());
    for (sum, total) in sums.zip(totals) {
        match total.most {
            Some(most) if sum > most => return,
            Some(_) => key.push(sum),
            None => key.push(sum.min(total.least)),
        }
    }
    let least = costs.entry(key).or_insert(cost);
    *least = cost.min(*least);
}
