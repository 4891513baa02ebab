//! Tiny instances under a random mix of rules, and their optima by trying every plan on the checker.

use prepack::Problem;
use prepack::planning::{self, Instance, ReadOptions, Source};
use prepack::retail::{self, Plan};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

/// Demands, minimums and costs are so small that no optimal plan needs more copies of a pack, or more loose units.
const MOST_COPIES: u32 = 4;

/// The rules, by the field that shows each.
pub const RULES: [&str; 27] = [
    "demand",
    "handling_cost",
    "pack_type_cost",
    "loose_cost",
    "fixed_packs",
    "available",
    "max_types_per_store",
    "mix_groups",
    "ship_without_demand",
    "understock_cost",
    "understock_limit",
    "overstock_limit",
    "min_per_pack",
    "max_per_pack",
    "max_pack_weight",
    "supply",
    "reserve",
    "minimum",
    "presentation_minimum",
    "on_hand",
    "scenarios",
    "uncertainty",
    "total_units",
    "max_copies",
    "min_order",
    "min_group_units",
    "budget",
];

/// The JSON of an instance with three rules. Successive seeds take every rule in turn.
pub fn instance_json(seed: u64) -> Value {
    let random = &mut Random::seed_from_u64(seed);
    let mut rules = RULES;
    rules.swap(0, seed as usize % RULES.len());
    rules[1..].shuffle(random);
    let rules = &rules[..3];

    // Loose units multiply the plans to try, so they come with the smallest shape.
    let has_loose_units = rules.contains(&"loose_cost");
    let item_count = if has_loose_units { 2 } else { random.random_range(2..=3) };
    let pack_types = *[1, 2, 2].choose(random).unwrap();
    let store_count = if has_loose_units { 1 } else { 4 - pack_types };
    let items: Vec<Value> =
        (0..item_count).map(|item| json!({"name": format!("i{item}"), "group": format!("g{}", item % 2)})).collect();
    let mut stores = Vec::new();
    for store in 0..store_count {
        stores.push(json!({"name": format!("s{store}"), "demand": row(item_count, 3, random)}));
    }
    if store_count == 3 {
        // Equal stores are merged inside the engines, and must come apart again.
        stores[2]["demand"] = stores[0]["demand"].clone();
    }
    let capacities: [&[u32]; 4] = [&[2], &[3], &[2, 3], &[2, 4]];
    let mut instance = json!({
        "name": format!("tiny-{seed}"),
        "max_pack_types": pack_types,
        "capacities": capacities.choose(random),
        "understock_cost": ([2.0, 2.5, 3.0].choose(random)),
        "overstock_cost": random.random_range(1..=2),
        "items": items,
        "stores": stores,
    });
    for rule in rules {
        add_rule(&mut instance, rule, random);
    }
    instance
}

fn row(length: usize, most: u32, random: &mut Random) -> Vec<u32> {
    (0..length).map(|_| random.random_range(0..=most)).collect()
}

/// A multiple of a quarter, above 0 and up to `most`.
fn quarters(most: u32, random: &mut Random) -> Value {
    json!(f64::from(random.random_range(1..=4 * most)) / 4.0)
}

fn add_rule(instance: &mut Value, rule: &str, random: &mut Random) {
    let items = instance["items"].as_array().unwrap().len();
    let item = random.random_range(0..items);
    match rule {
        "demand" => instance["stores"][0][rule][item] = quarters(3, random),
        "handling_cost" | "pack_type_cost" | "loose_cost" => instance[rule] = quarters(2, random),
        "fixed_packs" => {
            let mut units = row(items, 2, random);
            units[item] = units[item].max(1);
            instance[rule] = json!([{"name": "given", "units": units, "cost": quarters(1, random)}]);
        }
        "available" => {
            add_rule(instance, "fixed_packs", random);
            instance["fixed_packs"][0][rule] = json!(random.random_range(1..=3));
        }
        "max_types_per_store" | "max_copies" => instance[rule] = json!(1),
        "mix_groups" => instance[rule] = json!(false),
        "ship_without_demand" => instance[rule] = json!(true),
        "understock_cost" => {
            instance["items"][item][rule] = quarters(3, random);
            instance["items"][0]["overstock_cost"] = json!(3);
        }
        "understock_limit" | "overstock_limit" => instance["items"][item][rule] = quarters(1, random),
        "min_per_pack" | "max_per_pack" | "presentation_minimum" => instance["items"][item][rule] = json!(1),
        "max_pack_weight" => {
            (0..items).for_each(|item| instance["items"][item]["weight"] = quarters(2, random));
            instance[rule] = quarters(5, random);
        }
        "supply" => instance["items"][item][rule] = json!(random.random_range(0..=4)),
        "reserve" => {
            add_rule(instance, ["supply", "available"].choose(random).unwrap(), random);
            instance[rule] = json!(0.3);
        }
        "minimum" | "on_hand" => instance["stores"][0][rule] = json!(row(items, 1, random)),
        "scenarios" => instance["stores"][0][rule] = (0..3).map(|_| json!(row(items, 4, random))).collect(),
        "uncertainty" => {
            let kinds = [json!({"distribution": "poisson"}), json!({"distribution": "negative-binomial", "shape": 8})];
            instance[rule] = json!(kinds.choose(random));
        }
        "total_units" => instance[rule] = json!({"min": random.random_range(2..=4), "max": random.random_range(4..=7)}),
        "min_order" | "min_group_units" => instance[rule] = json!(random.random_range(2..=MOST_COPIES)),
        "budget" => {
            instance["unit_cost"] = json!(1.5);
            instance["items"][item]["unit_cost"] = quarters(3, random);
            instance[rule] = quarters(12, random);
        }
        _ => unreachable!("{rule}"),
    }
}

pub fn file(name: &str, contents: impl AsRef<[u8]>) -> Source {
    Source::read(name, contents.as_ref()).unwrap()
}

pub fn read(instance: &Value) -> Instance {
    planning::read(&file("tiny.json", instance.to_string()), &ReadOptions::default()).unwrap()
}

/// A plan of least cost with that cost, or `None` if the instance is infeasible.
pub fn optimum(instance: &Instance) -> Option<(Plan, f64)> {
    let instance: &retail::Instance = instance.get().unwrap();
    let definition = instance.definition();
    let (stores, items) = (definition.stores.len(), definition.items.len());
    let mut designs = all_rows(items, *definition.capacities.last().unwrap());
    designs.retain(|pack| definition.capacities.contains(&pack.iter().sum()));
    let fixed: Vec<Vec<u32>> = definition.fixed_packs.iter().map(|pack| pack.units.clone()).collect();
    let loose_tables = if definition.loose_cost.is_some() { all_tables(stores, items) } else { Vec::new() };
    let mut loose_choices: Vec<_> = loose_tables.into_iter().map(Some).collect();
    loose_choices.push(None);

    let mut best: Option<(Plan, i64)> = None;
    for designed in 0..=definition.max_pack_types - fixed.len() {
        let allocations = all_tables(stores, fixed.len() + designed);
        for picks in all_rows(designed, designs.len() as u32 - 1).into_iter().filter(|picks| picks.is_sorted()) {
            let mut plan = Plan::new(fixed.clone(), Vec::new());
            plan.packs.extend(picks.iter().map(|&pick| designs[pick as usize].clone()));
            for allocation in &allocations {
                plan.allocation.clone_from(allocation);
                for loose in &loose_choices {
                    plan.loose.clone_from(loose);
                    if let Ok(cost) = instance.check(&plan)
                        && best.as_ref().is_none_or(|&(_, least)| cost < least)
                    {
                        best = Some((plan.clone(), cost));
                    }
                }
            }
        }
    }
    best.map(|(plan, cost)| (plan, cost as f64 / instance.scale() as f64))
}

/// Every row of this length whose entries are from 0 to `most`.
fn all_rows(length: usize, most: u32) -> Vec<Vec<u32>> {
    let mut rows = vec![Vec::new()];
    for _ in 0..length {
        rows = rows.iter().flat_map(|row| (0..=most).map(move |last| [&row[..], &[last]].concat())).collect();
    }
    rows
}

/// Every table of this shape whose entries are from 0 to [`MOST_COPIES`].
fn all_tables(rows: usize, columns: usize) -> Vec<Vec<Vec<u32>>> {
    let in_rows = |entries: Vec<u32>| (0..rows).map(|row| entries[row * columns..][..columns].to_vec()).collect();
    all_rows(rows * columns, MOST_COPIES).into_iter().map(in_rows).collect()
}
