//! The plain checker. It reads the definition directly and shares no code with the evaluator.

use std::collections::BTreeMap;

use prepack_race::{Decimal, Fault, Objective};

use crate::model::{Definition, Expectations, FixedPack, Plan, Scales, Store};

/// Quantities are compared in millionths, where every one of them is whole.
const MILLION: u64 = 1_000_000;

macro_rules! require {
    ($audit:expr, $holds:expr, $($fault:tt)*) => {
        if !$holds {
            $audit.add(Fault::new(format!($($fault)*)))?;
        }
    };
}

/// What becomes of the rules that a plan breaks.
pub(crate) struct Audit<'a> {
    /// Those so far, if the check is to go on after one.
    pub faults: Option<Vec<Fault>>,
    /// What messages call the packs. Without names they go by their places.
    pub pack_names: &'a [String],
}

impl Audit<'_> {
    pub fn first_fault() -> Self {
        Self { faults: None, pack_names: &[] }
    }

    pub fn add(&mut self, fault: Fault) -> Result<(), Fault> {
        let Some(faults) = &mut self.faults else { return Err(fault) };
        faults.push(fault);
        Ok(())
    }

    pub fn pack(&self, index: usize) -> String {
        self.pack_names.get(index).map_or_else(|| format!("packs[{index}]"), |name| format!("pack {name}"))
    }
}

pub(crate) fn check(
    definition: &Definition,
    scales: Scales,
    expectations: &Expectations,
    plan: &Plan,
    audit: &mut Audit<'_>,
) -> Result<Objective, Fault> {
    check_shape(definition, plan)?;
    let given = definition.match_fixed_packs(&plan.packs);
    check_packs(definition, plan, &given, audit)?;

    let price = |cost: Decimal| i128::from(cost.scaled(scales.cost)) * i128::from(scales.quantity);
    let copies = |pack: usize| plan.allocation.iter().map(|row| i128::from(row[pack])).sum::<i128>();
    let (mut cost, ordered) = (0, (0..given.len()).map(copies).collect::<Vec<_>>());
    for (fixed, &count) in given.iter().zip(&ordered) {
        cost += count * price(fixed.and_then(|fixed| fixed.cost).unwrap_or(definition.handling_cost));
        cost += count.min(1) * price(definition.pack_type_cost);
    }
    let loose: i128 = plan.loose.iter().flatten().flatten().map(|&units| i128::from(units)).sum();
    require!(
        audit,
        loose == 0 || definition.loose_cost.is_some(),
        "the plan ships loose units, but there is no loose_cost"
    );
    cost += loose * price(definition.loose_cost.unwrap_or_default());

    let unit_costs: Vec<[i128; 2]> = (0..definition.items.len())
        .map(|item| [definition.understock_cost_of(item), definition.overstock_cost_of(item)])
        .map(|costs| costs.map(|cost| cost.scaled(scales.cost).into()))
        .collect();
    let mut totals = vec![0_i128; definition.items.len()];
    for (index, store) in definition.stores.iter().enumerate() {
        let types = plan.allocation[index].iter().filter(|&&count| count > 0).count();
        let allowed = definition.max_types_per_store.unwrap_or(types);
        require!(
            audit,
            types <= allowed,
            "store {:?} gets {types} pack types; max_types_per_store is {allowed}",
            store.name
        );
        let copies = plan.allocation[index].iter().copied().max().unwrap_or(0);
        let allowed = definition.max_copies.unwrap_or(copies);
        require!(
            audit,
            copies <= allowed,
            "store {:?} gets {copies} packs of one type; max_copies is {allowed}",
            store.name
        );
        for (item, units) in plan.shipped(index, totals.len()).into_iter().enumerate() {
            check_limits(definition, store, item, units, audit)?;
            totals[item] += i128::from(units);
            if !expectations.is_empty() {
                let amounts = expectations.short_and_over(definition, index, item, units).into_iter();
                cost = amounts.zip(unit_costs[item]).fold(cost, |sum, (a, b)| sum.saturating_add(a.saturating_mul(b)));
                continue;
            }
            let demand = store.need(item).scaled(scales.quantity);
            let excess = i128::from(units) * i128::from(scales.quantity) - i128::from(demand);
            cost = cost.saturating_add(excess.abs().saturating_mul(unit_costs[item][usize::from(excess > 0)]));
        }
    }
    check_totals(definition, &totals, audit)?;
    check_order(definition, &given, &ordered, audit)?;
    cost.try_into().map_err(|_| Fault::new("the plan's cost is too large to count"))
}

/// `totals` are each item's units over all stores.
fn check_totals(definition: &Definition, totals: &[i128], audit: &mut Audit<'_>) -> Result<(), Fault> {
    let all: i128 = totals.iter().sum();
    let [least, most] = [definition.min_total_units, definition.max_total_units].map(|n| n.map_or(all, i128::from));
    require!(audit, all >= least, "the plan ships {all} units in all; the min of total_units is {least}");
    require!(audit, all <= most, "the plan ships {all} units in all; the max of total_units is {most}");
    let (mut groups, mut money, mut supplied) = (BTreeMap::<_, i128>::new(), 0_i128, [0, 0]);
    for (index, (item, &total)) in definition.items.iter().zip(totals).enumerate() {
        if let Some(supply) = item.supply.map(i128::from) {
            require!(audit, total <= supply, "the plan ships {total} of {:?}; its supply is {supply}", item.name);
            supplied = [supplied[0] + total, supplied[1] + supply];
        }
        *groups.entry(item.group.as_deref()).or_default() += total;
        money =
            money.saturating_add(total.saturating_mul(millionths(definition.unit_cost_of(index).unwrap_or_default())));
    }
    for (group, total) in groups {
        let (name, least) = (
            group.map_or("the items without a group".into(), |name| format!("{name:?}")),
            definition.min_group_units.unwrap_or(0),
        );
        require!(
            audit,
            total == 0 || total >= least.into(),
            "the plan ships {total} of {name}; min_group_units is {least}"
        );
    }
    if let Some(budget) = definition.budget {
        require!(
            audit,
            money <= millionths(budget),
            "the plan spends {}; the budget is {budget}",
            money as f64 / MILLION as f64
        );
    }
    check_reserve(definition, supplied, "of the supply", audit)
}

/// `ordered` are each pack's copies over all stores.
fn check_order(
    definition: &Definition,
    given: &[Option<&FixedPack>],
    ordered: &[i128],
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let (least, mut picked) = (definition.min_order.unwrap_or(0), 0);
    let size = |pack: &FixedPack| pack.units.iter().map(|&units| i128::from(units)).sum::<i128>();
    for (index, (fixed, &count)) in given.iter().zip(ordered).enumerate() {
        if let Some((pack, available)) = fixed.and_then(|pack| Some((pack, pack.available?))) {
            require!(
                audit,
                count <= available.into(),
                "the plan ships {count} of {:?}; {available} are available",
                pack.name
            );
            picked += count * size(pack);
        } else {
            require!(
                audit,
                count == 0 || count >= least.into(),
                "the plan ships {count} of {}; min_order is {least}",
                audit.pack(index)
            );
        }
    }
    let stock = definition.fixed_packs.iter().map(|pack| size(pack) * i128::from(pack.available.unwrap_or(0))).sum();
    check_reserve(definition, [picked, stock], "in available cartons", audit)
}

fn check_reserve(
    definition: &Definition,
    [shipped, stock]: [i128; 2],
    kind: &str,
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let (left, reserve) = (stock - shipped, definition.reserve.unwrap_or_default());
    let is_enough = left * i128::from(MILLION) >= stock * millionths(reserve);
    require!(audit, is_enough, "the plan leaves {left} of the {stock} units {kind}; the reserve is {reserve} of them");
    Ok(())
}

fn millionths(quantity: Decimal) -> i128 {
    quantity.scaled(MILLION).into()
}

pub(crate) fn check_shape(definition: &Definition, plan: &Plan) -> Result<(), Fault> {
    // Nothing can be said of a plan of another shape.
    let audit = &mut Audit::first_fault();
    let (items, stores, types) = (definition.items.len(), definition.stores.len(), plan.packs.len());
    for (index, pack) in plan.packs.iter().enumerate() {
        require!(audit, pack.len() == items, "packs[{index}] has {} entries for {items} items", pack.len());
    }
    let tables =
        [("allocation", Some(&plan.allocation), types, "pack types"), ("loose", plan.loose.as_ref(), items, "items")];
    for (field, rows, width, columns) in tables {
        let Some(rows) = rows else { continue };
        require!(audit, rows.len() == stores, "{field} has {} rows for {stores} stores", rows.len());
        for (row, store) in rows.iter().zip(&definition.stores) {
            require!(
                audit,
                row.len() == width,
                "{field} of {:?} has {} entries for {width} {columns}",
                store.name,
                row.len()
            );
        }
    }
    Ok(())
}

fn check_packs(
    definition: &Definition,
    plan: &Plan,
    given: &[Option<&FixedPack>],
    audit: &mut Audit<'_>,
) -> Result<(), Fault> {
    let designed = || plan.packs.iter().enumerate().filter(|&(index, _)| given[index].is_none());
    let (types, allowed) = (designed().count() + definition.fixed_packs.len(), definition.max_pack_types);
    require!(audit, types <= allowed, "the plan has {types} pack types; max_pack_types is {allowed}");
    for (index, pack) in designed() {
        let size: u64 = pack.iter().map(|&units| u64::from(units)).sum();
        let fits = definition.capacities.iter().any(|&capacity| u64::from(capacity) == size);
        require!(audit, fits, "{} holds {size} units, which is not an allowed capacity", audit.pack(index));
        let contents = || definition.items.iter().zip(pack);
        let mut groups: Vec<_> = contents().filter(|&(_, &units)| units > 0).map(|(item, _)| &item.group).collect();
        groups.sort();
        groups.dedup();
        require!(
            audit,
            groups.len() == 1 || !definition.single_group_packs,
            "{} mixes groups; mix_groups is false",
            audit.pack(index)
        );
        let weight: i128 = contents().map(|(item, &units)| millionths(item.weight) * i128::from(units)).sum();
        if let Some(most) = definition.max_pack_weight {
            require!(
                audit,
                weight <= millionths(most),
                "{} weighs {}; max_pack_weight is {most}",
                audit.pack(index),
                weight as f64 / MILLION as f64
            );
        }
        for (item, &units) in contents() {
            let (name, least, most) = (&item.name, item.min_per_pack, item.max_per_pack.unwrap_or(units));
            require!(
                audit,
                units <= most,
                "{} holds {units} of {name:?}; its max_per_pack is {most}",
                audit.pack(index)
            );
            let enough = units >= least || !groups.contains(&&item.group);
            require!(audit, enough, "{} holds {units} of {name:?}; its min_per_pack is {least}", audit.pack(index));
        }
    }
    Ok(())
}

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
    require!(
        audit,
        units == 0 || millionths(demand) > 0 || definition.ship_without_demand,
        "{}, without demand",
        gets()
    );
    if let Some(limit) = store.overstock_limit.as_ref().map_or(definition.items[item].overstock_limit, |row| row[item])
    {
        require!(
            audit,
            excess <= millionths(limit),
            "{} for a demand of {demand}; the overstock_limit is {limit}",
            gets()
        );
    }
    if let Some(limit) = definition.items[item].understock_limit {
        require!(
            audit,
            -excess <= millionths(limit),
            "{} for a demand of {demand}; the understock_limit is {limit}",
            gets()
        );
    }
    let minimum = store.minimum.as_ref().map_or(0, |row| row[item]);
    require!(audit, units >= u64::from(minimum), "{}; its minimum is {minimum}", gets());
    let kept = store.kept.as_ref().map_or(units, |row| row[item].into());
    require!(audit, units == kept, "{}; it is to keep {kept}", gets());
    let (held, least) = (store.held(item), definition.items[item].presentation_minimum);
    require!(
        audit,
        units + u64::from(held) >= least.into(),
        "{} and has {held}; the presentation_minimum is {least}",
        gets()
    );
    Ok(())
}
