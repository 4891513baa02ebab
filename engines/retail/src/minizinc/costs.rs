//! The costs of the MiniZinc model, on a scale at which they fit Gecode's 32 bits.

use prepack_race::Problem;

use super::file::{File, LARGEST, fitting, literal};
use crate::chain::Chain;
use crate::instance::Instance;

/// Expected costs are never rounded to fewer steps in a cost of 1 than this.
const COARSEST_SCALE: i64 = 10_000;

/// A table of more expected costs would make a file of some hundred megabytes.
const MOST_TABLE_ENTRIES: u64 = 20_000_000;

/// Adds the cost of shortage and excess to the model, and every cost to its data. `chain` has a store for each of the
/// instance's.
pub(super) fn add_costs(file: &mut File, instance: &Instance, chain: &Chain) -> Result<(), String> {
    let mut most_cost = instance.check(&instance.chain.empty_plan()).unwrap_or_else(|_| dearest_plan(instance, chain));
    let divisor = rounding_divisor(instance, most_cost);
    most_cost /= divisor;
    if divisor > 1 {
        // Each cell's cost may be rounded up.
        most_cost += chain.cell_count() as i64;
    }

    if instance.definition().is_uncertain() {
        add_expected_costs(file, instance, chain, divisor)?;
    } else {
        add_certain_costs(file, chain)?;
    }
    if most_cost > LARGEST {
        fitting("the cost of any plan", instance.bound().unwrap_or(0) / divisor)?;
        file.section("capped cost");
    }
    let pack_types = instance.definition().max_pack_types;
    file.assign("cost_scale", instance.scale() as i64 / divisor);
    file.list("handling_cost", (0..pack_types).map(|pack| chain.handling(pack) / divisor))?;
    file.number("pack_type_cost", chain.terms.pack_type / divisor)?;
    file.number("loose_cost", chain.terms.loose.unwrap_or(0) / divisor)?;
    file.number("most_cost", most_cost.min(LARGEST))?;
    file.assign("cost_field", literal(if divisor == 1 { "objective" } else { "rounded_objective" }));
    Ok(())
}

/// The power of ten by which the instance's whole costs are divided. It is above 1 only for expected costs, which are
/// rounded in any case. The costs that the user gave stay exact.
fn rounding_divisor(instance: &Instance, most_cost: i64) -> i64 {
    let mut divisor = 1;
    if instance.definition().is_uncertain() {
        let largest_divisor = instance.scale() as i64 / COARSEST_SCALE.max(instance.scales.cost as i64);
        while most_cost / divisor > LARGEST / 2 && divisor < largest_divisor {
            divisor *= 10;
        }
    }
    divisor
}

/// A cost that no plan within the chain's limits exceeds.
fn dearest_plan(instance: &Instance, chain: &Chain) -> i64 {
    let pack_types = instance.definition().max_pack_types as f64;
    let mut cost = pack_types * chain.terms.pack_type as f64;
    for store in chain.stores() {
        cost += pack_types * chain.most_copies_of_any(store) as f64 * chain.dearest_handling() as f64;
        for (item, cell) in chain.cells[store].iter().enumerate() {
            // The cost is convex, so it is greatest at one end.
            let at_least_units = mismatch_cost(instance, store, item, cell.required);
            cost += at_least_units.max(mismatch_cost(instance, store, item, cell.ceiling));
            cost += chain.most_loose(store, item) as f64 * chain.terms.loose.unwrap_or(0) as f64;
        }
    }
    cost.ceil() as i64
}

/// The cost of a store's shortage and excess of an item, in the instance's whole numbers.
fn mismatch_cost(instance: &Instance, store: usize, item: usize, units: i64) -> f64 {
    let [short, over] = instance.short_and_over(store, item, units as u64);
    let terms = instance.chain.items[item];
    short * terms.under as f64 + over * terms.over as f64
}

fn add_certain_costs(file: &mut File, chain: &Chain) -> Result<(), String> {
    let steps = chain.terms.quantity_scale;
    let highest_ceiling = chain.stores().flat_map(|store| &chain.cells[store]).map(|cell| cell.ceiling).max();
    fitting("a delivery for decimal demand", highest_ceiling.unwrap_or(0).saturating_mul(steps))?;
    file.section("certain demand");
    file.number("steps_per_unit", steps)?;
    let demands = chain.stores().map(|store| chain.cells[store].iter().map(|cell| cell.demand).collect());
    file.table("demand", &["STORES", "ITEMS"], demands)?;
    file.list("understock_cost", chain.items.iter().map(|item| item.under / steps))?;
    file.list("overstock_cost", chain.items.iter().map(|item| item.over / steps))
}

fn add_expected_costs(file: &mut File, instance: &Instance, chain: &Chain, divisor: i64) -> Result<(), String> {
    let mut table_units = 0;
    for store in chain.stores() {
        for (item, cell) in chain.cells[store].iter().enumerate() {
            let may_sell = chain.wanted(store, item).max(chain.expectations.table(cell.table).len() as i64);
            table_units = table_units.max(may_sell.min(cell.ceiling));
        }
    }
    if chain.cell_count() * table_units as u64 > MOST_TABLE_ENTRIES {
        return Err(format!("its uncertainty would take a table of more than {MOST_TABLE_ENTRIES} expected costs"));
    }
    let mut rows = Vec::new();
    for store in chain.stores() {
        for item in 0..chain.item_count() {
            let rounded = |units: i64| (mismatch_cost(instance, store, item, units) / divisor as f64).round() as i64;
            // A cost that is too large to write is above `most_cost` even so.
            rows.push((0..=table_units).map(|units| rounded(units).min(LARGEST)).collect());
        }
    }
    file.section("uncertain demand");
    file.number("table_units", table_units)?;
    file.table("expected_cost", &["STORES", "ITEMS", "0..table_units"], rows)?;
    file.list("overstock_cost", chain.items.iter().map(|item| item.over / divisor))
}
