//! Seasons against an enumeration that goes through the plain checker alone.

use std::collections::{BTreeMap, BTreeSet};

use prepack_race::{Decimal, Ending, Outcome, Problem, Race, Status};
use rand::prelude::*;

use super::check::spending;
use super::{Season, SeasonPlan, engines};
use crate::generate::Recipe;
use crate::instance::Instance;
use crate::model::{Definition, MILLION, Plan, Uncertainty};
use crate::packs::{Pack, Random};
use crate::testing::{TestRule, add_rule, all_rules, product, random_definition, sample_rules};

/// The most copies of a pack that the enumeration tries.
const COPIES: u32 = 3;

/// Calls the items of each group size 0, size 1 and so on.
fn label_sizes(definition: &mut Definition) {
    for place in 0..definition.items.len() {
        let earlier = definition.items[..place].iter().filter(|item| item.group == definition.items[place].group);
        definition.items[place].size = Some(earlier.count().to_string());
    }
}

fn tiny_style(name: u64, rule_count: usize, random: &mut Random) -> Instance {
    let stores = random.random_range(1..=2);
    let types = random.random_range(1..=2);
    let items = *[2, 2, 2, 3].choose(random).unwrap();
    let mut definition = random_definition(random, stores, items, types, 3);
    definition.name = name.to_string();
    definition.capacities = [vec![2], vec![3], vec![2, 3]].choose(random).unwrap().clone();
    definition.unit_cost = Some(random.random_range(1..4).into());
    definition.items[items - 1].group = (items == 3).then(|| "other".to_owned());
    // Loose units would make the enumeration too long.
    let mut rules = all_rules();
    rules.retain(|&rule| rule != TestRule::LooseUnits);
    for rule in sample_rules(&rules, rule_count, random) {
        add_rule(&mut definition, rule, random);
    }
    let has_minimum =
        definition.min_order.or(definition.min_group_units).is_some() || definition.min_total_units.is_some();
    if definition.is_uncertain() || has_minimum {
        definition.max_copies = Some(COPIES);
    }
    label_sizes(&mut definition);
    Instance::new(definition).unwrap()
}

pub(super) fn tiny_season(seed: u64) -> Season {
    let mut random = Random::seed_from_u64(seed);
    let styles = (0..2 + seed % 2).map(|name| tiny_style(name, seed as usize % 3, &mut random)).collect();
    let budget = random.random_bool(0.8).then(|| Decimal::from(random.random_range(0..30)));
    let shared_packs = *[None, Some(1), Some(1), Some(2)].choose(&mut random).unwrap();
    Season::new("tiny", styles).unwrap().with_budget(budget).with_shared_packs(shared_packs).unwrap()
}

/// For each set of designed packs that is shipped, and each spending, the cheapest valid plan.
fn plans_of(style: &Instance) -> Vec<Plan> {
    let definition = style.definition();
    let contents = product(vec![(0..=3).collect(); definition.items.len()]);
    let designs: Vec<Pack> =
        contents.into_iter().filter(|pack| definition.capacities.contains(&pack.iter().sum())).collect();
    let fixed = style.chain.fixed_packs();
    let mut cheapest: BTreeMap<_, Costed<Plan>> = BTreeMap::new();
    let designed_lists = (0..=style.chain.free_types).flat_map(|count| product(vec![designs.clone(); count]));
    for designed in designed_lists.filter(|designed| designed.is_sorted()) {
        let packs = [fixed.clone(), designed.clone()].concat();
        let store_copies = product(vec![(0..=COPIES + 1).collect(); packs.len()]);
        for allocation in product(vec![store_copies; definition.stores.len()]) {
            let plan = Plan::new(packs.clone(), allocation);
            if (fixed.len()..packs.len()).any(|pack| plan.ordered(pack) == 0) {
                continue;
            }
            let Ok(cost) = style.check(&plan) else { continue };
            let key = (designed.clone(), spending(style, &plan));
            if cheapest.get(&key).is_none_or(|known| cost < known.cost) {
                cheapest.insert(key, Costed { cost, plan });
            }
        }
    }
    cheapest.into_values().map(|costed| costed.plan).collect()
}

struct Costed<P> {
    cost: i64,
    plan: P,
}

/// A ratio, with the set of sizes whose styles share it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct SharedRatio {
    sizes: BTreeSet<Option<String>>,
    units: BTreeMap<Option<String>, u32>,
}

/// What the styles so far have used up.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Usage {
    ratios: BTreeSet<SharedRatio>,
    spent: i128,
}

impl Usage {
    /// What one style's plan uses of the season's limits. None if a shared pack mixes groups.
    fn of(season: &Season, style: &Instance, plan: &Plan) -> Option<Self> {
        let spent = if season.budget().is_some() { spending(style, plan) } else { 0 };
        let mut ratios = BTreeSet::new();
        if season.shared_packs().is_some() {
            let items = &style.definition().items;
            for pack in plan.packs.iter().filter(|pack| !style.chain.fixed_packs().contains(pack)) {
                let held: Vec<usize> = (0..items.len()).filter(|&item| pack[item] > 0).collect();
                if held.iter().any(|&item| items[item].group != items[held[0]].group) {
                    return None;
                }
                ratios.insert(SharedRatio {
                    sizes: items.iter().map(|item| item.size.clone()).collect(),
                    units: held.iter().map(|&item| (items[item].size.clone(), pack[item])).collect(),
                });
            }
        }
        Some(Self { ratios, spent })
    }

    fn is_allowed(&self, season: &Season) -> bool {
        let ratios_like = |ratio: &SharedRatio| self.ratios.iter().filter(|other| other.sizes == ratio.sizes).count();
        season.budget().is_none_or(|budget| self.spent <= budget.scaled(MILLION as u64).into())
            && self.ratios.iter().all(|ratio| ratios_like(ratio) <= season.shared_packs().unwrap_or(0))
    }
}

/// A dynamic programme over the styles, whose states are the ratios in use and the spending.
pub(super) fn optimum(season: &Season) -> Option<i64> {
    let mut states = BTreeMap::from([(Usage::default(), Costed { cost: 0, plan: SeasonPlan::default() })]);
    for style in season.styles() {
        let scale_factor = (season.scale() / style.scale()) as i64;
        let earlier_states = std::mem::take(&mut states);
        for style_plan in plans_of(style) {
            let Some(added) = Usage::of(season, style, &style_plan) else { continue };
            let added_cost = scale_factor * style.check(&style_plan).unwrap();
            for (used, earlier) in &earlier_states {
                let usage = Usage { ratios: &used.ratios | &added.ratios, spent: used.spent + added.spent };
                let cost = earlier.cost + added_cost;
                if usage.is_allowed(season) && states.get(&usage).is_none_or(|known| cost < known.cost) {
                    let mut plan = earlier.plan.clone();
                    plan.styles.push(style_plan.clone());
                    states.insert(usage, Costed { cost, plan });
                }
            }
        }
    }
    let best = states.into_values().min_by_key(|costed| costed.cost)?;
    assert_eq!(season.check(&best.plan), Ok(best.cost));
    Some(best.cost)
}

/// Races the engines of these names, none of which may fail.
pub(super) fn solve(season: &Season, names: &[&str], work: u64) -> Outcome<SeasonPlan> {
    let entrants = engines().into_iter().filter(|entrant| names.contains(&entrant.engine().name()));
    let outcome = Race::new(season.clone(), entrants).threads(1).work_limit(work).run();
    let standings = &outcome.standings;
    assert!(standings.engines.iter().all(|engine| !matches!(engine.ending, Ending::Failed(_))), "{standings:?}");
    outcome
}

#[test]
fn tiny_seasons_get_their_optima_and_no_false_claim() {
    let count = std::env::var("PREPACK_SEASONS").map_or(120, |text| text.parse().unwrap());
    let mut feasible = 0;
    let mut found_by_search = 0;
    for seed in 0..count {
        let season = tiny_season(seed);
        let best = optimum(&season);
        let exact = solve(&season, &["enumeration"], 5_000_000);
        assert_eq!(exact.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        assert_eq!(exact.standings.objective, best, "seed {seed}");
        let Some(best) = best else { continue };
        let search = solve(&season, &["search"], 100_000).standings;
        assert!(search.bound.is_some_and(|bound| bound <= best), "seed {seed}: {search:?} against {best}");
        feasible += 1;
        found_by_search += u64::from(search.objective == Some(best));
    }
    assert!(2 * feasible > count && 100 * found_by_search >= 95 * feasible, "{found_by_search} of {feasible}");
}

#[test]
fn no_season_with_a_plan_is_called_infeasible_by_counting() {
    let mut over_budget = 0;
    for seed in 0..150 {
        let drawn = tiny_season(seed);
        let obliged = |style: &Instance| {
            let mut definition = Definition { ship_without_demand: true, ..style.definition().clone() };
            definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
            definition.items[0].presentation_minimum = 1;
            definition.items.last_mut().unwrap().presentation_minimum = 1;
            Instance::new(definition).unwrap()
        };
        let season = Season::new("obliged", drawn.styles().map(obliged).collect()).unwrap();
        let season = season.with_budget(drawn.budget()).with_shared_packs(drawn.shared_packs()).unwrap();
        if let Err(fault) = season.bound() {
            assert_eq!(optimum(&season), None, "seed {seed}: {fault}");
            over_budget += usize::from(fault.to_string().starts_with("what the styles must ship"));
        }
    }
    assert!(over_budget >= 10, "{over_budget}");
}

#[test]
fn the_styles_minimums_are_counted_against_the_budget_and_shared_packs() {
    let season = |types: usize, budget: u32| {
        let mut presented = crate::testing::definition(types, &[4], &[&[2, 2], &[2, 2]]);
        presented.unit_cost = Some(2.into());
        let mut committed = Definition { name: "committed".to_owned(), min_total_units: Some(9), ..presented.clone() };
        presented.name = "presented".to_owned();
        for item in &mut presented.items {
            item.group = Some(item.name.clone());
            item.presentation_minimum = 1;
        }
        label_sizes(&mut presented);
        label_sizes(&mut committed);
        let styles = [presented, committed].map(|definition| Instance::new(definition).unwrap());
        Season::new("two", styles.into()).unwrap().with_budget(Some(budget.into())).with_shared_packs(Some(2)).unwrap()
    };
    // Two stores get a pack of 4 of each of two colours, and a total of 9 takes three packs. That is 28 units.
    assert_eq!(
        season(2, 55).bound().unwrap_err().to_string(),
        "what the styles must ship (presentation_minimum, shared_packs, total_units) costs at least 56 to buy, but the \
         budget is 55"
    );
    assert!(season(2, 56).bound().is_ok());
    assert_eq!(
        season(1, 56).bound().unwrap_err().to_string(),
        "style \"presented\": 2 items must be shipped (presentation_minimum), which takes 2 pack types (shared_packs), \
         but max_pack_types is 1"
    );
}

/// Four styles of two colours in 40 stores, under a budget that binds.
fn forecast_season(change: impl Fn(&mut Definition)) -> Season {
    let style = |seed: u64| {
        let recipe = Recipe { stores: 40, colours: 2, sizes: 4, seed, ..Recipe::default() };
        let mut definition = recipe.chain().unwrap().definition().clone();
        definition.name = seed.to_string();
        definition.capacities = vec![4, 6, 8];
        definition.max_pack_types = 4;
        definition.uncertainty = Some(Uncertainty::NegativeBinomial(2.into()));
        definition.ship_without_demand = true;
        definition.unit_cost = Some((2 + seed as u32).into());
        definition.understock_cost = (4 + 3 * seed as u32).into();
        definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
        label_sizes(&mut definition);
        change(&mut definition);
        Instance::new(definition).unwrap()
    };
    let styles: Vec<Instance> = (0..4).map(style).collect();
    let worth = |style: &Instance| {
        style.chain.total_demand().iter().sum::<f64>() * style.definition().unit_cost.unwrap().to_f64()
    };
    let budget = Decimal::from((0.6 * styles.iter().map(worth).sum::<f64>()) as u32);
    Season::new("forecast", styles).unwrap().with_budget(Some(budget)).with_shared_packs(Some(2)).unwrap()
}

fn gap(outcome: &Outcome<SeasonPlan>) -> f64 {
    1.0 - outcome.standings.bound.unwrap() as f64 / outcome.standings.objective.unwrap() as f64
}

#[test]
fn a_budget_below_what_minimum_orders_cost_at_the_price_still_buys_something() {
    let season = forecast_season(|definition| definition.min_order = Some(60));
    let nothing = SeasonPlan::new(season.styles().map(|style| style.chain.empty_plan()).collect());
    // This pays for the smallest order of the cheapest style, and for no order of those whose units are worth more.
    let season = season.with_budget(Some(600.into()));
    let outcome = solve(&season, &["search"], 300_000);
    let plan = outcome.plan.unwrap();
    assert!(outcome.standings.objective < season.check(&nothing).ok());
    assert_eq!(plan.styles.iter().map(|style| style.packs.len()).collect::<Vec<_>>(), [1, 0, 0, 0]);
}

#[test]
fn a_price_at_which_nothing_pays_does_not_make_exact_packs_look_free() {
    // Styles are worth the same for their money, so no price buys only some of them.
    let season = forecast_season(|definition| {
        definition.uncertainty = None;
        definition.unit_cost = Some(2.into());
        definition.understock_cost = 4.into();
        definition.min_order = Some(20);
    });
    let season = season.with_shared_packs(None).unwrap().with_budget(Some(1_000.into()));
    let plan = solve(&season, &["search"], 300_000).plan.unwrap();
    let spent: i128 = season.styles().zip(&plan.styles).map(|(style, plan)| spending(style, plan)).sum();
    assert!(spent >= 950 * i128::from(MILLION), "{spent}");
}

#[test]
fn styles_that_have_no_capacity_in_common_each_get_a_shared_ratio() {
    let season = forecast_season(|definition| {
        definition.capacities = vec![if definition.name == "0" { 4 } else { 6 }];
        definition.items[1].presentation_minimum = 1;
    });
    assert!(solve(&season.with_budget(None), &["search"], 300_000).plan.is_some());
}

#[test]
fn what_is_kept_stays_while_the_rest_makes_room_for_it() {
    for shared in [Some(2), None] {
        let season = forecast_season(|_| {}).with_shared_packs(shared).unwrap();
        let mut edited = SeasonPlan::clone(&solve(&season, &["search"], 200_000).plan.unwrap());
        edited.styles[0].allocation[3][0] += 9;
        let (_, faults) = season.audit(&edited, &[]).unwrap();
        assert!(faults.len() == 1 && faults[0].to_string().contains("the season's budget"), "{faults:?}");

        let kept = season.clone().keeping(&edited, |style, store| style == 2 || store == 3).unwrap();
        let outcome = solve(&kept, &["search", "enumeration"], 300_000);
        let plan = outcome.plan.as_deref().unwrap();
        assert!(season.check(plan).is_ok() && gap(&outcome) < 0.04, "{}", gap(&outcome));
        let units = |plan: &SeasonPlan, style: usize, store| plan.styles[style].shipped(store, 8);
        assert!((0..4).all(|style| units(plan, style, 3) == units(&edited, style, 3)));
        assert!((0..40).all(|store| units(plan, 2, store) == units(&edited, 2, store)));
    }
}

#[test]
fn more_budget_costs_less_and_each_plan_keeps_to_its_own() {
    let season = forecast_season(|definition| definition.min_order = Some(10));
    let plan = solve(&season, &["search"], 200_000).plan.unwrap();
    let budget = season.budget().unwrap().to_f64();
    let budgets = [0.8, 0.9, 1.1, 1.2].map(|part| (part * budget).round());
    let cost = |(plan, money): (Option<SeasonPlan>, f64)| {
        season.clone().with_budget(money.try_into().ok()).check(&plan.unwrap()).unwrap()
    };
    let mut costs: Vec<i64> = season.with_other_budgets(&plan, &budgets).into_iter().zip(budgets).map(cost).collect();
    costs.insert(2, season.check(&plan).unwrap());
    assert!(costs.is_sorted_by(|a, b| a > b), "{costs:?}");
}

#[test]
fn a_style_that_cannot_be_planned_is_named_before_the_search() {
    let season = forecast_season(|definition| {
        if definition.name == "2" {
            definition.items[0].presentation_minimum = 1;
            definition.items[0].max_per_pack = Some(0);
        }
    });
    let fault = season.bound().unwrap_err().to_string();
    assert!(fault.starts_with("style \"2\": ") && fault.ends_with("its max_per_pack is 0"), "{fault}");
}
