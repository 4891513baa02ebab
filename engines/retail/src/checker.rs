//! The plain checker, which every plan must pass. It reads the definition directly and shares no code with the
//! evaluator, so that a bug there cannot let a wrong plan through.

use std::collections::BTreeMap;

use prepack_race::{Decimal, Fault, Objective};

use crate::model::{Definition, Expectations, FixedPack, Plan, Scales, Store};

/// Quantities are compared in millionths, where every one of them is whole.
const MILLION: u64 = 1_000_000;

/// Decides what becomes of the rules that a plan breaks: the first ends the check, or all are collected.
pub(crate) struct Audit<'a> {
    /// The faults found so far, or `None` if the check stops at the first.
    pub faults: Option<Vec<Fault>>,
    /// What messages call the packs. Without names they go by their indices.
    pub pack_names: &'a [String],
}

impl Audit<'_> {
    /// An audit that stops at the first fault.
    pub fn first_fault() -> Self {
        Self { faults: None, pack_names: &[] }
    }

    /// Collects the fault, or returns it as an error if the check is to stop.
    pub fn add(&mut self, fault: Fault) -> Result<(), Fault> {
        let Some(faults) = &mut self.faults else { return Err(fault) };
        faults.push(fault);
        Ok(())
    }

    /// Adds a fault with this message.
    fn report(&mut self, message: String) -> Result<(), Fault> {
        self.add(Fault::new(message))
    }

    /// What messages call the pack at `index`.
    pub fn pack(&self, index: usize) -> String {
        self.pack_names.get(index).map_or_else(|| format!("packs[{index}]"), |name| format!("pack {name}"))
    }
}

/// Checks a plan against every rule, and returns its cost in the whole numbers of `scales`.
pub(crate) fn check(
    definition: &Definition,
    scales: Scales,
    expectations: &Expectations,
    plan: &Plan,
    audit: &mut Audit<'_>,
) -> Result<Objective, Fault> {
    check_shape(definition, plan)?;
    let fixed_packs = definition.match_fixed_packs(&plan.packs);
    check_packs(definition, &plan.packs, audit)?;
    let loose_units: i128 = plan.loose.iter().flatten().flatten().map(|&units| i128::from(units)).sum();
    if loose_units > 0 && definition.loose_cost.is_none() {
        audit.add(Fault::new("the plan ships loose units, but there is no loose_cost"))?;
    }

    let orders: Vec<Order<'_>> = (0..plan.packs.len())
        .map(|pack| Order { fixed: fixed_packs[pack], copies: plan.ordered(pack).into() })
        .collect();
    let mut cost = delivery_cost(definition, scales, &orders, loose_units);
    let mismatch_costs = MismatchCosts::new(definition, scales, expectations);
    let mut item_totals = vec![0_i128; definition.items.len()];
    for (index, store) in definition.stores.iter().enumerate() {
        check_copies(definition, store, &plan.allocation[index], audit)?;
        for (item, units) in plan.shipped(index, item_totals.len()).into_iter().enumerate() {
            check_limits(definition, store, item, units, audit)?;
            item_totals[item] += i128::from(units);
            cost = cost.saturating_add(mismatch_costs.of(index, item, units));
        }
    }
    check_totals(definition, &item_totals, audit)?;
    check_orders(definition, &orders, audit)?;
    cost.try_into().map_err(|_| Fault::new("the plan's cost is too large to count"))
}

/// Checks the number of pack types and the contents of each designed pack. The packs must have the right shape.
pub(crate) fn check_packs(definition: &Definition, packs: &[Vec<u32>], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let fixed_packs = definition.match_fixed_packs(packs);
    let designed: Vec<usize> = (0..packs.len()).filter(|&pack| fixed_packs[pack].is_none()).collect();
    let types = designed.len() + definition.fixed_packs.len();
    if types > definition.max_pack_types {
        audit.report(format!("the plan has {types} pack types; max_pack_types is {}", definition.max_pack_types))?;
    }
    for index in designed {
        check_designed_pack(definition, &packs[index], index, audit)?;
    }
    Ok(())
}

/// One pack type of a plan, with its copies over all stores.
struct Order<'a> {
    /// `None` for a designed pack.
    fixed: Option<&'a FixedPack>,
    copies: i128,
}

/// The cost of handling the packs, of the pack types that are shipped, and of the loose units.
fn delivery_cost(definition: &Definition, scales: Scales, orders: &[Order<'_>], loose_units: i128) -> i128 {
    let scaled = |cost: Decimal| i128::from(cost.scaled(scales.cost)) * i128::from(scales.quantity);
    let mut cost = loose_units * scaled(definition.loose_cost.unwrap_or_default());
    for order in orders.iter().filter(|order| order.copies > 0) {
        let handling = order.fixed.and_then(|pack| pack.cost).unwrap_or(definition.handling_cost);
        cost += order.copies * scaled(handling) + scaled(definition.pack_type_cost);
    }
    cost
}

/// Prices understock and overstock.
struct MismatchCosts<'a> {
    definition: &'a Definition,
    scales: Scales,
    expectations: &'a Expectations,
    /// For each item, the scaled cost of a unit short.
    under: Vec<i128>,
    /// For each item, the scaled cost of a unit over.
    over: Vec<i128>,
}

impl<'a> MismatchCosts<'a> {
    fn new(definition: &'a Definition, scales: Scales, expectations: &'a Expectations) -> Self {
        let items = 0..definition.items.len();
        let under = items.clone().map(|item| definition.understock_cost_of(item).scaled(scales.cost).into()).collect();
        let over = items.map(|item| definition.overstock_cost_of(item).scaled(scales.cost).into()).collect();
        Self { definition, scales, expectations, under, over }
    }

    /// The cost if a store gets `units` of an item.
    fn of(&self, store: usize, item: usize, units: u64) -> i128 {
        if self.expectations.is_empty() {
            let need = self.definition.stores[store].need(item).scaled(self.scales.quantity);
            let excess = i128::from(units) * i128::from(self.scales.quantity) - i128::from(need);
            let unit_cost = if excess > 0 { self.over[item] } else { self.under[item] };
            return excess.abs().saturating_mul(unit_cost);
        }
        let expected = self.expectations.mismatch(self.definition, store, item, units);
        expected.short.saturating_mul(self.under[item]).saturating_add(expected.over.saturating_mul(self.over[item]))
    }
}

/// Checks that the plan's tables have the right numbers of rows and columns. No other rule can be checked until they
/// do, so this always stops at the first fault.
pub(crate) fn check_shape(definition: &Definition, plan: &Plan) -> Result<(), Fault> {
    let items = definition.items.len();
    check_shape_of_packs(definition, &plan.packs)?;
    check_row_per_store(definition, "allocation", &plan.allocation, plan.packs.len(), "pack types")?;
    if let Some(loose) = &plan.loose {
        check_row_per_store(definition, "loose", loose, items, "items")?;
    }
    Ok(())
}

/// Checks that each pack has an entry for each item.
pub(crate) fn check_shape_of_packs(definition: &Definition, packs: &[Vec<u32>]) -> Result<(), Fault> {
    let items = definition.items.len();
    for (index, pack) in packs.iter().enumerate() {
        if pack.len() != items {
            return Err(Fault::new(format!("packs[{index}] has {} entries for {items} items", pack.len())));
        }
    }
    Ok(())
}

/// The plan's table `field` must have a row of `width` entries for each store. `columns` says what the entries are for.
fn check_row_per_store(
    definition: &Definition,
    field: &str,
    rows: &[Vec<u32>],
    width: usize,
    columns: &str,
) -> Result<(), Fault> {
    let stores = definition.stores.len();
    if rows.len() != stores {
        return Err(Fault::new(format!("{field} has {} rows for {stores} stores", rows.len())));
    }
    for (row, store) in rows.iter().zip(&definition.stores) {
        if row.len() != width {
            let message = format!("{field} of {:?} has {} entries for {width} {columns}", store.name, row.len());
            return Err(Fault::new(message));
        }
    }
    Ok(())
}

/// Checks the size, groups, weight and contents of the designed pack at `index` in the plan.
pub(crate) fn check_designed_pack(
    definition: &Definition,
    pack: &[u32],
    index: usize,
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let label = audit.pack(index);
    let size: u64 = pack.iter().map(|&units| u64::from(units)).sum();
    if !definition.capacities.iter().any(|&capacity| u64::from(capacity) == size) {
        audit.report(format!("{label} holds {size} units, which is not an allowed capacity"))?;
    }
    let contents = || definition.items.iter().zip(pack);
    let mut groups: Vec<_> = contents().filter(|&(_, &units)| units > 0).map(|(item, _)| &item.group).collect();
    groups.sort();
    groups.dedup();
    if definition.single_group_packs && groups.len() != 1 {
        audit.report(format!("{label} mixes groups; mix_groups is false"))?;
    }
    let weight: i128 = contents().map(|(item, &units)| millionths(item.weight) * i128::from(units)).sum();
    if let Some(most) = definition.max_pack_weight
        && weight > millionths(most)
    {
        audit.report(format!("{label} weighs {}; max_pack_weight is {most}", weight as f64 / MILLION as f64))?;
    }
    for (item, &units) in contents() {
        let name = &item.name;
        if let Some(most) = item.max_per_pack
            && units > most
        {
            audit.report(format!("{label} holds {units} of {name:?}; its max_per_pack is {most}"))?;
        }
        if units < item.min_per_pack && groups.contains(&&item.group) {
            audit.report(format!("{label} holds {units} of {name:?}; its min_per_pack is {}", item.min_per_pack))?;
        }
    }
    Ok(())
}

/// Checks a store's `copies` of each pack type against `max_types_per_store` and `max_copies`.
fn check_copies(definition: &Definition, store: &Store, copies: &[u32], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let name = &store.name;
    let types = copies.iter().filter(|&&count| count > 0).count();
    if let Some(allowed) = definition.max_types_per_store
        && types > allowed
    {
        audit.report(format!("store {name:?} gets {types} pack types; max_types_per_store is {allowed}"))?;
    }
    let most_copies = copies.iter().copied().max().unwrap_or(0);
    if let Some(allowed) = definition.max_copies
        && most_copies > allowed
    {
        audit.report(format!("store {name:?} gets {most_copies} packs of one type; max_copies is {allowed}"))?;
    }
    Ok(())
}

/// Checks that a store may get `units` of an item.
pub(crate) fn check_limits(
    definition: &Definition,
    store: &Store,
    item: usize,
    units: u64,
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let demand = store.need(item);
    let excess = i128::from(units) * i128::from(MILLION) - millionths(demand);
    let gets = || format!("store {:?} gets {units} of {:?}", store.name, definition.items[item].name);
    if units > 0 && millionths(demand) == 0 && !definition.ship_without_demand {
        audit.report(format!("{}, without demand", gets()))?;
    }
    let overstock_limit =
        store.overstock_limit.as_ref().map_or(definition.items[item].overstock_limit, |row| row[item]);
    if let Some(limit) = overstock_limit
        && excess > millionths(limit)
    {
        audit.report(format!("{} for a demand of {demand}; the overstock_limit is {limit}", gets()))?;
    }
    if let Some(limit) = definition.items[item].understock_limit
        && -excess > millionths(limit)
    {
        audit.report(format!("{} for a demand of {demand}; the understock_limit is {limit}", gets()))?;
    }
    if let Some(minimum) = &store.minimum
        && units < u64::from(minimum[item])
    {
        audit.report(format!("{}; its minimum is {}", gets(), minimum[item]))?;
    }
    if let Some(kept) = &store.kept
        && units != u64::from(kept[item])
    {
        audit.report(format!("{}; it is to keep {}", gets(), kept[item]))?;
    }
    let on_hand = store.held(item);
    let least = definition.items[item].presentation_minimum;
    if units + u64::from(on_hand) < least.into() {
        audit.report(format!("{} and has {on_hand}; the presentation_minimum is {least}", gets()))?;
    }
    Ok(())
}

/// Checks the limits on units over all stores. `item_totals` are each item's units.
fn check_totals(definition: &Definition, item_totals: &[i128], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let units: i128 = item_totals.iter().sum();
    if let Some(least) = definition.min_total_units
        && units < least.into()
    {
        audit.report(format!("the plan ships {units} units in all; the min of total_units is {least}"))?;
    }
    if let Some(most) = definition.max_total_units
        && units > most.into()
    {
        audit.report(format!("the plan ships {units} units in all; the max of total_units is {most}"))?;
    }
    let mut shipped_from_supply = 0;
    let mut total_supply = 0;
    for (item, &total) in definition.items.iter().zip(item_totals) {
        let Some(supply) = item.supply.map(i128::from) else { continue };
        if total > supply {
            audit.report(format!("the plan ships {total} of {:?}; its supply is {supply}", item.name))?;
        }
        shipped_from_supply += total;
        total_supply += supply;
    }
    check_group_minimums(definition, item_totals, audit)?;
    check_budget(definition, item_totals, audit)?;
    check_reserve(definition, shipped_from_supply, total_supply, "of the supply", audit)
}

fn check_group_minimums(definition: &Definition, item_totals: &[i128], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let Some(least) = definition.min_group_units else { return Ok(()) };
    let mut group_totals = BTreeMap::<_, i128>::new();
    for (item, &total) in definition.items.iter().zip(item_totals) {
        *group_totals.entry(item.group.as_deref()).or_default() += total;
    }
    for (group, total) in group_totals {
        if total > 0 && total < least.into() {
            let name = group.map_or("the items without a group".into(), |name| format!("{name:?}"));
            audit.report(format!("the plan ships {total} of {name}; min_group_units is {least}"))?;
        }
    }
    Ok(())
}

fn check_budget(definition: &Definition, item_totals: &[i128], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let Some(budget) = definition.budget else { return Ok(()) };
    let mut spent = 0_i128;
    for (item, total) in item_totals.iter().enumerate() {
        let unit_cost = millionths(definition.unit_cost_of(item).unwrap_or_default());
        spent = spent.saturating_add(total.saturating_mul(unit_cost));
    }
    if spent > millionths(budget) {
        audit.report(format!("the plan spends {}; the budget is {budget}", spent as f64 / MILLION as f64))?;
    }
    Ok(())
}

/// Checks each pack type's copies against the cartons that are available, or else against the minimum order.
fn check_orders(definition: &Definition, orders: &[Order<'_>], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let min_order = definition.min_order.unwrap_or(0);
    let size = |pack: &FixedPack| pack.units.iter().map(|&units| i128::from(units)).sum::<i128>();
    let mut shipped_in_cartons = 0;
    for (index, &Order { fixed, copies }) in orders.iter().enumerate() {
        if let Some(pack) = fixed
            && let Some(available) = pack.available
        {
            if copies > available.into() {
                audit.report(format!("the plan ships {copies} of {:?}; {available} are available", pack.name))?;
            }
            shipped_in_cartons += copies * size(pack);
        } else if copies > 0 && copies < min_order.into() {
            audit.report(format!("the plan ships {copies} of {}; min_order is {min_order}", audit.pack(index)))?;
        }
    }
    let stock = definition.fixed_packs.iter().map(|pack| size(pack) * i128::from(pack.available.unwrap_or(0))).sum();
    check_reserve(definition, shipped_in_cartons, stock, "in available cartons", audit)
}

/// Checks that `shipped` units leave enough of a `stock` in the warehouse. `kind` tells the message which stock it is.
fn check_reserve(
    definition: &Definition,
    shipped: i128,
    stock: i128,
    kind: &str,
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let left = stock - shipped;
    let reserve = definition.reserve.unwrap_or_default();
    if left * i128::from(MILLION) < stock * millionths(reserve) {
        audit
            .report(format!("the plan leaves {left} of the {stock} units {kind}; the reserve is {reserve} of them"))?;
    }
    Ok(())
}

fn millionths(quantity: Decimal) -> i128 {
    quantity.scaled(MILLION).into()
}
