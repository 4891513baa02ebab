//! Random tiny instances, and their optima by enumeration through the plain checker alone.

use prepack_race::{Context, Decimal, Engine, Entrant, Halt, Outcome, Parameter, Problem, Race};
use proptest::test_runner::{Config, RngSeed};
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, Expectations, FixedPack, Item, Plan, Store, Uncertainty};
use crate::packs::{Pack, Random};

/// Seeded, so that a test run repeats.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Every way to take one value from each list.
pub fn product<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(|value| [row.clone(), vec![value.clone()]].concat())).collect()
    })
}

pub fn definition(types: usize, capacities: &[u32], demand: &[&[u32]]) -> Definition {
    Definition {
        max_pack_types: types,
        capacities: capacities.to_vec(),
        understock_cost: 10.into(),
        overstock_cost: 1.into(),
        items: (0..demand[0].len()).map(|item| Item::new(format!("i{item}"))).collect(),
        stores: demand.iter().enumerate().map(|(store, row)| Store::new(format!("s{store}"), row.to_vec())).collect(),
        ..Definition::default()
    }
}

pub fn instance(types: usize, capacities: &[u32], demand: &[&[u32]]) -> Instance {
    Instance::new(definition(types, capacities, demand)).unwrap()
}

/// A base problem with demand of up to `depth` units an item.
pub fn random_definition(random: &mut Random, stores: usize, items: usize, types: usize, depth: u32) -> Definition {
    let rows: Vec<Vec<u32>> =
        (0..stores).map(|_| (0..items).map(|_| random.random_range(0..=depth)).collect()).collect();
    let capacities = *[&[2, 4][..], &[3], &[2, 3], &[4], &[3, 5]].choose(random).unwrap();
    let mut definition = definition(types, capacities, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    definition.understock_cost = [1, 3, 10].choose(random).copied().unwrap().into();
    definition.overstock_cost = [0, 1, 1, 1, 4].choose(random).copied().unwrap().into();
    let limit = |random: &mut Random| [None, Some(0), Some(1), Some(2)].choose(random).unwrap().map(Decimal::from);
    definition.items.iter_mut().for_each(|item| item.overstock_limit = limit(random));
    if random.random_bool(0.3) {
        definition.stores[0].overstock_limit = Some((0..items).map(|_| limit(random)).collect());
    }
    definition
}

pub fn tiny_definition(random: &mut Random) -> Definition {
    let (stores, items, types) = (random.random_range(1..=4), random.random_range(1..=3), random.random_range(1..=2));
    random_definition(random, stores, items, types, 4)
}

/// The rules that concern one store at a time come first, then those that tie stores or shape packs.
pub const STORE_RULES: usize = 9;
pub const RULES: usize = 14;
/// The rules of buying follow: stock, two kinds of uncertainty and a limit on copies, which concern one store, and then
/// the total.
pub const BUYING_RULES: std::ops::Range<usize> = RULES..RULES + 5;

pub fn add_rule(definition: &mut Definition, rule: usize, random: &mut Random) {
    let items = definition.items.len();
    let item = random.random_range(0..items);
    let mut quarters = |most: u32| Decimal::try_from(f64::from(random.random_range(0..=4 * most)) / 4.0).unwrap();
    match rule {
        0 => definition.stores.iter_mut().for_each(|store| store.demand[item] = quarters(4)),
        1 => definition.handling_cost = quarters(4),
        2 => definition.loose_cost = Some(quarters(6)),
        3 => definition.max_types_per_store = Some(1),
        4 => definition.ship_without_demand = true,
        5 => {
            (definition.items[item].understock_cost, definition.items[0].overstock_cost) =
                (Some(quarters(8)), Some(quarters(3)))
        }
        6 => definition.items[item].understock_limit = Some(quarters(2)),
        7 => definition.stores[0].minimum = Some((0..items).map(|other| u32::from(other == item) * 2).collect()),
        8 => {
            let cost = Some(quarters(3)).filter(|&cost| cost > 1.into());
            let units = (0..items).map(|other| random.random_range(u32::from(other == item)..3)).collect();
            definition.fixed_packs = vec![FixedPack { cost, ..FixedPack::new("given", units) }];
        }
        9 => definition.pack_type_cost = quarters(12),
        10 => definition.items[item].supply = Some(random.random_range(0..6)),
        11 => {
            definition.single_group_packs = true;
            definition.items[item].group = Some("own".to_owned());
        }
        12 => definition.items[item].min_per_pack = 1,
        13 => definition.items[item].max_per_pack = Some(random.random_range(1..3)),
        14 => definition.stores[0].on_hand = Some((0..items).map(|_| random.random_range(0..3)).collect()),
        15 => {
            definition.stores[0].scenarios = Some((0..3).map(|_| (0..items).map(|_| quarters(4)).collect()).collect())
        }
        16 => {
            let shapes = [Uncertainty::Poisson, Uncertainty::NegativeBinomial(2.into())];
            definition.uncertainty = shapes.choose(random).copied();
        }
        17 => definition.max_copies = Some(random.random_range(1..3)),
        _ => {
            let least = random.random_range(1..12);
            let most = least + random.random_range(0..4);
            let windows = [(Some(least), None), (None, Some(most)), (Some(least), Some(most))];
            (definition.min_total_units, definition.max_total_units) = *windows.choose(random).unwrap();
        }
    }
}

/// One store's valid allocations of `packs`: the cost of each without the pack type cost, and the units that it ships.
fn store_options(instance: &Instance, store: usize, packs: &[Pack]) -> Vec<(i64, Vec<u64>)> {
    let whole = instance.definition();
    let mut alone = Definition { stores: vec![whole.stores[store].clone()], pack_type_cost: 0.into(), ..whole.clone() };
    alone.items.iter_mut().for_each(|item| item.supply = None);
    (alone.min_total_units, alone.max_total_units) = (None, None);
    let expectations = Expectations::new(&alone).unwrap();
    let most = whole.stores[store].demand.iter().map(|demand| demand.to_f64().ceil() as u32).fold(2, u32::max);
    let most = if whole.is_uncertain() { 3 * most } else { most }.max(whole.min_total_units.unwrap_or(0) as u32);
    let loose_rows =
        product(vec![(0..=if whole.loose_cost.is_some() { most } else { 0 }).collect(); whole.items.len()]);
    let mut plan = Plan { packs: packs.to_vec(), ..Plan::default() };
    let mut options = Vec::new();
    for counts in product(vec![(0..=most.min(whole.max_copies.unwrap_or(most))).collect(); packs.len()]) {
        plan.allocation = vec![counts];
        for loose in &loose_rows {
            plan.loose = Some(vec![loose.clone()]);
            let cost = crate::checker::check(&alone, instance.scales, &expectations, &plan);
            options.extend(cost.ok().map(|cost| (cost, plan.shipped(0, whole.items.len()))));
        }
    }
    options.sort_by(|a, b| a.1.cmp(&b.1).then(a.0.cmp(&b.0)));
    options.dedup_by(|a, b| a.1 == b.1);
    options
}

/// The least cost with these packs, leaving out the pack type cost; none if they allow no valid plan.
pub fn allocation_optimum(instance: &Instance, packs: &[Pack]) -> Option<i64> {
    let supplies: Vec<Option<u32>> = instance.definition().items.iter().map(|item| item.supply).collect();
    let (least, most) = (instance.definition().min_total_units.unwrap_or(0), instance.definition().max_total_units);
    // The least cost so far for each use of the limited items, and each total as far as it matters.
    let mut states = std::collections::BTreeMap::from([((vec![0; supplies.len()], 0), 0)]);
    for store in 0..instance.definition().stores.len() {
        let options = store_options(instance, store, packs);
        for ((used, total), cost) in std::mem::take(&mut states) {
            for (more, units) in &options {
                let used: Vec<u64> = (0..used.len()).map(|i| supplies[i].map_or(0, |_| used[i] + units[i])).collect();
                let total = total + units.iter().sum::<u64>();
                let is_supplied = used.iter().zip(&supplies).all(|(&used, supply)| used <= supply.unwrap_or(0).into());
                if is_supplied && most.is_none_or(|most| total <= most) {
                    let best = states.entry((used, total.min(most.unwrap_or(least)))).or_insert(i64::MAX);
                    *best = (*best).min(cost + more);
                }
            }
        }
    }
    states.into_iter().filter(|((_, total), _)| *total >= least).map(|(_, cost)| cost).min()
}

/// The least cost of any valid plan.
pub fn optimum(instance: &Instance) -> Option<i64> {
    let definition = instance.definition();
    let contents = product(vec![(0..=5).collect(); definition.items.len()]);
    let designs: Vec<Pack> =
        contents.into_iter().filter(|pack| definition.capacities.contains(&pack.iter().sum())).collect();
    // Each choice of packs is a set of fixed ones, and a set of designs in ascending order.
    let fixed = product(definition.fixed_packs.iter().map(|pack| vec![None, Some(pack.units.clone())]));
    let free = definition.max_pack_types - definition.fixed_packs.len();
    let picks = (0..=free).flat_map(|count| product(vec![(0..designs.len()).collect(); count]));
    let type_cost = definition.pack_type_cost.scaled(instance.scales.cost) * instance.scales.quantity as i64;
    let mut costs = Vec::new();
    for picks in picks.filter(|picks| picks.is_sorted_by(|a, b| a < b || (a == b && definition.max_copies.is_some()))) {
        for given in &fixed {
            let designed: Vec<Pack> = picks.iter().map(|&pick| designs[pick].clone()).collect();
            let paid = designed.len() + given.iter().flatten().count();
            // A design that copies a fixed pack is only a design when that pack is listed before it.
            let copied = definition.fixed_packs.iter().any(|pack| designed.contains(&pack.units));
            let packs: Vec<Pack> = given.iter().flatten().cloned().chain(designed).collect();
            if !(copied && given.contains(&None)) {
                costs.extend(allocation_optimum(instance, &packs).map(|cost| cost + type_cost * paid as i64));
            }
        }
    }
    costs.into_iter().min()
}

pub fn engine(name: &str) -> Entrant<Instance> {
    crate::engines().into_iter().find(|entrant| entrant.engine().name() == name).unwrap()
}

/// A repeatable run of one engine.
pub fn solve(definition: &Definition, entrant: Entrant<Instance>, work: u64) -> Outcome<Plan> {
    let outcome = Race::new(Instance::new(definition.clone()).unwrap(), [entrant]).threads(1).work_limit(work).run();
    let ending = &outcome.standings.engines[0].ending;
    assert!(!matches!(ending, prepack_race::Ending::Failed(_)), "{ending} on {definition:?}");
    if let Some(plan) = &outcome.plan {
        assert_eq!(Instance::new(definition.clone()).unwrap().check(plan).ok(), outcome.standings.objective);
    }
    outcome
}

type LaneTest = fn(&Instance, &mut Context<Instance>) -> Result<(), Halt>;

/// Runs `test` as the only engine of a race. A panic in it fails the caller.
pub fn in_a_lane(definition: &Definition, test: LaneTest) {
    in_a_lane_of("milp", definition, test);
}

/// The same, with the parameters of the engine of this name.
pub fn in_a_lane_of(name: &'static str, definition: &Definition, test: LaneTest) {
    struct Test(&'static str, LaneTest);
    impl Engine<Instance> for Test {
        fn name(&self) -> &str {
            "test"
        }
        fn parameters(&self) -> Vec<Parameter> {
            engine(self.0).engine().parameters()
        }
        fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
            self.1(instance, context)
        }
    }
    let outcome = solve(definition, Entrant::new(Test(name, test)), u64::MAX);
    assert_eq!(outcome.standings.engines[0].ending, prepack_race::Ending::Finished);
}
