//! Random tiny instances, and their optima by enumeration through the plain checker alone.

use std::collections::BTreeMap;

use prepack_race::{Context, Decimal, Engine, Entrant, Halt, Outcome, Parameter, Problem, Race};
use proptest::test_runner::{Config, RngSeed};
use rand::prelude::*;

use crate::checker::Audit;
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
/// Then come the vendor's and the warehouse's terms.
pub const TERMS: std::ops::Range<usize> = BUYING_RULES.end..BUYING_RULES.end + 7;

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
        18 => {
            let least = random.random_range(1..12);
            let most = least + random.random_range(0..4);
            let windows = [(Some(least), None), (None, Some(most)), (Some(least), Some(most))];
            (definition.min_total_units, definition.max_total_units) = *windows.choose(random).unwrap();
        }
        19 => definition.items[item].presentation_minimum = random.random_range(1..3),
        20 => {
            if definition.fixed_packs.is_empty() {
                add_rule(definition, 8, random);
            }
            definition.fixed_packs[0].available = Some(random.random_range(0..4));
        }
        21 => definition.min_order = Some(random.random_range(2..6)),
        22 => {
            definition.min_group_units = Some(random.random_range(2..8));
            definition.items[item].group = Some("own".to_owned());
        }
        23 => {
            (definition.unit_cost, definition.items[item].unit_cost) = (Some(quarters(2)), Some(quarters(3)));
            definition.budget = Some(quarters(14));
        }
        24 => {
            definition.items.iter_mut().for_each(|item| item.weight = quarters(2).max("0.25".parse().unwrap()));
            definition.max_pack_weight = Some(quarters(5));
        }
        _ => {
            definition.reserve = Some(quarters(1).max("0.1".parse().unwrap()));
            add_rule(definition, *[10, 20].choose(random).unwrap(), random);
        }
    }
}

/// A limit on all stores together, worked out apart from the engines' rows.
struct Total {
    /// What a unit of each item, and a copy of each pack, adds.
    units: Vec<u64>,
    copies: Vec<u64>,
    least: u64,
    most: Option<u64>,
    may_be_zero: bool,
}

fn totals(definition: &Definition, packs: &[Pack]) -> Vec<Total> {
    let (items, given) = (&definition.items, definition.match_fixed_packs(packs));
    let of_items = |each: &dyn Fn(usize) -> u64, most: Option<u64>| Total {
        units: (0..items.len()).map(each).collect(),
        copies: Vec::new(),
        least: 0,
        most,
        may_be_zero: false,
    };
    let of_packs = |each: &dyn Fn(usize) -> u64, most| Total {
        copies: (0..packs.len()).map(each).collect(),
        ..of_items(&|_| 0, most)
    };
    let cents = |money: Decimal| money.scaled(100) as u64;
    let free = |stock: u64| definition.reserve.map(|part| stock * (100 - cents(part)) / 100);
    let cartons = |pack: usize| given[pack].and_then(|fixed| fixed.available).map(u64::from);
    let size = |pack: &Pack| u64::from(pack.iter().sum::<u32>());
    let stock = definition.fixed_packs.iter().map(|pack| size(&pack.units) * u64::from(pack.available.unwrap_or(0)));
    let mut totals = vec![
        Total { least: definition.min_total_units.unwrap_or(0), ..of_items(&|_| 1, definition.max_total_units) },
        of_items(&|item| definition.unit_cost_of(item).map_or(0, cents), definition.budget.map(cents)),
        of_items(
            &|item| items[item].supply.is_some().into(),
            free(items.iter().filter_map(|item| item.supply).sum::<u32>().into()),
        ),
        of_packs(&|pack| cartons(pack).map_or(0, |_| size(&packs[pack])), free(stock.sum())),
    ];
    for (index, item) in items.iter().enumerate() {
        totals.push(of_items(&|other| (other == index).into(), item.supply.map(u64::from)));
        let group = of_items(&|other| (items[other].group == item.group).into(), None);
        totals.push(Total { least: definition.min_group_units.unwrap_or(0).into(), may_be_zero: true, ..group });
    }
    for pack in 0..packs.len() {
        let least = if cartons(pack).is_some() { 0 } else { definition.min_order.unwrap_or(0).into() };
        totals.push(Total { least, may_be_zero: true, ..of_packs(&|other| (other == pack).into(), cartons(pack)) });
    }
    totals.retain(|total| total.least > 0 || total.most.is_some());
    totals
}

/// One store's valid allocations of `packs`: what each adds to the totals, and its cost without the pack type cost.
fn store_options(instance: &Instance, store: usize, packs: &[Pack], totals: &[Total]) -> BTreeMap<Vec<u64>, i64> {
    let whole = instance.definition();
    let mut alone = Definition { stores: vec![whole.stores[store].clone()], pack_type_cost: 0.into(), ..whole.clone() };
    alone.items.iter_mut().for_each(|item| item.supply = None);
    alone.fixed_packs.iter_mut().for_each(|pack| pack.available = None);
    (alone.min_total_units, alone.max_total_units, alone.budget, alone.reserve) = (None, None, None, None);
    (alone.min_order, alone.min_group_units) = (None, None);
    let expectations = Expectations::new(&alone, instance.scales).unwrap();
    let most = whole.stores[store].demand.iter().map(|demand| demand.to_f64().ceil() as u32).fold(2, u32::max);
    let most = totals
        .iter()
        .map(|total| total.least as u32)
        .fold(if whole.is_uncertain() { 3 * most } else { most }, u32::max);
    let loose_rows =
        product(vec![(0..=if whole.loose_cost.is_some() { most } else { 0 }).collect(); whole.items.len()]);
    let mut plan = Plan { packs: packs.to_vec(), ..Plan::default() };
    let mut options = BTreeMap::new();
    for counts in product(vec![(0..=most.min(whole.max_copies.unwrap_or(most))).collect(); packs.len()]) {
        plan.allocation = vec![counts];
        for loose in &loose_rows {
            plan.loose = Some(vec![loose.clone()]);
            let Ok(cost) =
                crate::checker::check(&alone, instance.scales, &expectations, &plan, &mut Audit::first_fault())
            else {
                continue;
            };
            let units = plan.shipped(0, whole.items.len());
            let added = |total: &Total| {
                let copies = total.copies.iter().zip(&plan.allocation[0]).map(|(each, &count)| each * u64::from(count));
                copies.chain(total.units.iter().zip(&units).map(|(each, units)| each * units)).sum()
            };
            keep_least(&mut options, totals, totals.iter().map(added), cost);
        }
    }
    options
}

/// Keeps the least cost for each set of sums, as far as they matter.
fn keep_least(costs: &mut BTreeMap<Vec<u64>, i64>, totals: &[Total], sums: impl Iterator<Item = u64>, cost: i64) {
    let kept = |(sum, total): (u64, &Total)| {
        total.most.map_or(Some(sum.min(total.least)), |most| (sum <= most).then_some(sum))
    };
    if let Some(sums) = sums.zip(totals).map(kept).collect() {
        let least = costs.entry(sums).or_insert(cost);
        *least = cost.min(*least);
    }
}

/// The least cost with these packs, leaving out the pack type cost; none if they allow no valid plan.
pub fn allocation_optimum(instance: &Instance, packs: &[Pack]) -> Option<i64> {
    optimum_without(instance, packs, &[])
}

/// The same, where the packs at the `idle` places are listed but not shipped.
fn optimum_without(instance: &Instance, packs: &[Pack], idle: &[usize]) -> Option<i64> {
    let mut totals = totals(instance.definition(), packs);
    let copies = (0..packs.len()).map(|place| idle.contains(&place).into()).collect();
    totals.push(Total { units: Vec::new(), copies, least: 0, most: Some(0), may_be_zero: true });
    let mut states = BTreeMap::from([(vec![0; totals.len()], 0)]);
    for store in 0..instance.definition().stores.len() {
        let options = store_options(instance, store, packs, &totals);
        for (sums, cost) in std::mem::take(&mut states) {
            for (added, more) in &options {
                keep_least(&mut states, &totals, sums.iter().zip(added).map(|(a, b)| a + b), cost + more);
            }
        }
    }
    let is_reached = |(&sum, total): (&u64, &Total)| sum >= total.least || (sum == 0 && total.may_be_zero);
    states.into_iter().filter(|(sums, _)| sums.iter().zip(&totals).all(is_reached)).map(|(_, cost)| cost).min()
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
            let listed: Vec<usize> = (0..given.len()).filter(|&pack| copied || given[pack].is_some()).collect();
            let idle: Vec<usize> = (0..listed.len()).filter(|&place| given[listed[place]].is_none()).collect();
            let packs: Vec<Pack> =
                listed.iter().map(|&pack| definition.fixed_packs[pack].units.clone()).chain(designed).collect();
            costs.extend(optimum_without(instance, &packs, &idle).map(|cost| cost + type_cost * paid as i64));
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
