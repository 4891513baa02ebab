//! Seasons against an enumeration that goes through the plain checker alone.

use std::collections::BTreeMap;

use prepack_race::{Decimal, Ending, Outcome, Problem, Race, Status};
use rand::prelude::*;

use super::check::spending;
use super::{Season, SeasonPlan, engines};
use crate::generate::Recipe;
use crate::instance::Instance;
use crate::model::{Definition, MILLION, Plan, Uncertainty};
use crate::packs::{Pack, Random};
use crate::testing::{TERMS, add_rule, product, random_definition};

/// The most copies of a pack that the enumeration tries.
const COPIES: u32 = 3;

fn label_sizes(definition: &mut Definition) {
    for place in 0..definition.items.len() {
        let earlier = definition.items[..place].iter().filter(|own| own.group == definition.items[place].group);
        definition.items[place].size = Some(earlier.count().to_string());
    }
}

fn tiny_season(seed: u64) -> Season {
    let mut random = Random::seed_from_u64(seed);
    let mut style = |name: u64| {
        let (stores, types) = (random.random_range(1..=2), random.random_range(1..=2));
        let items = *[2, 2, 2, 3].choose(&mut random).unwrap();
        let mut own = random_definition(&mut random, stores, items, types, 3);
        (own.name, own.capacities) =
            (name.to_string(), [vec![2], vec![3], vec![2, 3]].choose(&mut random).unwrap().clone());
        own.unit_cost = Some(random.random_range(1..4).into());
        own.items[items - 1].group = (items == 3).then(|| "other".to_owned());
        // Loose units would make the enumeration too long.
        let rules = (0..TERMS.end).filter(|&rule| rule != 2).sample(&mut random, seed as usize % 3);
        rules.into_iter().for_each(|rule| add_rule(&mut own, rule, &mut random));
        if own.is_uncertain() || own.min_order.or(own.min_group_units).is_some() || own.min_total_units.is_some() {
            own.max_copies = Some(COPIES);
        }
        label_sizes(&mut own);
        Instance::new(own).unwrap()
    };
    let season = Season::new("tiny", (0..2 + seed % 2).map(&mut style).collect()).unwrap();
    let budget = random.random_bool(0.8).then(|| Decimal::from(random.random_range(0..30)));
    season
        .with_budget(budget)
        .with_shared_packs(*[None, Some(1), Some(1), Some(2)].choose(&mut random).unwrap())
        .unwrap()
}

/// For each set of designed packs that is shipped, and each spending, the cheapest valid plan.
fn plans_of(style: &Instance) -> Vec<Plan> {
    let definition = style.definition();
    let contents = product(vec![(0..=3).collect(); definition.items.len()]);
    let designs: Vec<Pack> =
        contents.into_iter().filter(|pack| definition.capacities.contains(&pack.iter().sum())).collect();
    let (fixed, mut best) = (style.chain.fixed_packs(), BTreeMap::new());
    let picks = (0..=style.chain.free_types).flat_map(|count| product(vec![designs.clone(); count]));
    for picks in picks.filter(|picks| picks.is_sorted()) {
        let packs = [fixed.clone(), picks.clone()].concat();
        let rows = product(vec![(0..=COPIES + 1).collect(); packs.len()]);
        for allocation in product(vec![rows; definition.stores.len()]) {
            let plan = Plan::new(packs.clone(), allocation);
            let is_lean = (fixed.len()..packs.len()).all(|pack| plan.ordered(pack) > 0);
            if let Some(cost) = is_lean.then(|| style.check(&plan).ok()).flatten() {
                let known = best.entry((picks.clone(), spending(style, &plan))).or_insert((cost, plan.clone()));
                *known = if cost < known.0 { (cost, plan) } else { known.clone() };
            }
        }
    }
    best.into_values().map(|own| own.1).collect()
}

/// A dynamic programme over the styles, whose states are the ratios in use and the spending.
fn optimum(season: &Season) -> Option<i64> {
    let mut states = BTreeMap::from([((Vec::new(), 0), (0, Vec::<Plan>::new()))]);
    for style in season.styles() {
        let (items, plans) = (&style.definition().items, plans_of(style));
        let mut sizes: Vec<_> = items.iter().map(|item| item.size.clone()).collect();
        sizes.sort();
        sizes.dedup();
        let factor = (season.scale() / style.scale()) as i64;
        let before = std::mem::take(&mut states);
        for plan in plans {
            let designed = plan.packs.iter().filter(|pack| !style.chain.fixed_packs().contains(pack));
            let held = |pack: &Pack| (0..items.len()).filter(|&item| pack[item] > 0).collect::<Vec<_>>();
            let designed: Vec<&Pack> = designed.filter(|_| season.shared_packs().is_some()).collect();
            if designed
                .iter()
                .any(|pack| held(pack).iter().any(|&item| items[item].group != items[held(pack)[0]].group))
            {
                continue;
            }
            let ratio = |pack: &&Pack| {
                (
                    sizes.clone(),
                    held(pack)
                        .into_iter()
                        .map(|item| (items[item].size.clone(), pack[item]))
                        .collect::<BTreeMap<_, _>>(),
                )
            };
            let (ratios, cost): (Vec<_>, _) =
                (designed.iter().map(ratio).collect(), factor * style.check(&plan).unwrap());
            let money = season.budget().map_or(0, |_| spending(style, &plan));
            for ((used, spent), (sum, earlier)) in &before {
                let mut used = [&used[..], &ratios].concat();
                used.sort();
                used.dedup();
                let is_within = season.budget().is_none_or(|most| spent + money <= most.scaled(MILLION as u64).into());
                let count = used.iter().filter(|own| own.0 == sizes).count();
                let key = (used, spent + money);
                if is_within
                    && count <= season.shared_packs().unwrap_or(0)
                    && states.get(&key).is_none_or(|known: &(i64, _)| sum + cost < known.0)
                {
                    states.insert(key, (sum + cost, [&earlier[..], std::slice::from_ref(&plan)].concat()));
                }
            }
        }
    }
    let (cost, plans) = states.into_values().min_by_key(|own| own.0)?;
    assert_eq!(season.check(&SeasonPlan::new(plans)), Ok(cost));
    Some(cost)
}

fn solve(season: &Season, names: &[&str], work: u64) -> Outcome<SeasonPlan> {
    let entrants = engines().into_iter().filter(|entrant| names.contains(&entrant.engine().name()));
    let outcome = Race::new(season.clone(), entrants).threads(1).work_limit(work).run();
    assert!(
        outcome.standings.engines.iter().all(|own| !matches!(own.ending, Ending::Failed(_))),
        "{:?}",
        outcome.standings
    );
    outcome
}

#[test]
fn tiny_seasons_get_their_optima_and_no_false_claim() {
    let count = std::env::var("PREPACK_SEASONS").map_or(120, |text| text.parse().unwrap());
    let (mut feasible, mut found_by_search) = (0, 0);
    for seed in 0..count {
        let season = tiny_season(seed);
        let (best, exact) = (optimum(&season), solve(&season, &["enumeration"], 5_000_000));
        assert_eq!(exact.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        assert_eq!(exact.standings.objective, best, "seed {seed}");
        let Some(best) = best else { continue };
        let search = solve(&season, &["search"], 100_000).standings;
        assert!(search.bound.is_some_and(|bound| bound <= best), "seed {seed}: {search:?} against {best}");
        (feasible, found_by_search) = (feasible + 1, found_by_search + u64::from(search.objective == Some(best)));
    }
    assert!(2 * feasible > count && 2 * found_by_search > feasible, "{found_by_search} of {feasible}");
}

/// Four styles of two colours in 40 stores, under a budget that binds.
fn forecast_season(change: impl Fn(&mut Definition)) -> Season {
    let style = |seed: u64| {
        let recipe = Recipe { stores: 40, colours: 2, sizes: 4, seed, ..Recipe::default() };
        let mut own = recipe.chain().unwrap().definition().clone();
        (own.name, own.capacities, own.max_pack_types) = (seed.to_string(), vec![4, 6, 8], 4);
        (own.uncertainty, own.ship_without_demand) = (Some(Uncertainty::NegativeBinomial(2.into())), true);
        (own.unit_cost, own.understock_cost) = (Some((2 + seed as u32).into()), (4 + 3 * seed as u32).into());
        own.items.iter_mut().for_each(|item| item.overstock_limit = None);
        label_sizes(&mut own);
        change(&mut own);
        Instance::new(own).unwrap()
    };
    let styles: Vec<Instance> = (0..4).map(style).collect();
    let worth =
        |own: &Instance| own.chain.total_demand().iter().sum::<f64>() * own.definition().unit_cost.unwrap().to_f64();
    let budget = Decimal::from((0.6 * styles.iter().map(worth).sum::<f64>()) as u32);
    Season::new("forecast", styles).unwrap().with_budget(Some(budget)).with_shared_packs(Some(2)).unwrap()
}

fn gap(outcome: &Outcome<SeasonPlan>) -> f64 {
    1.0 - outcome.standings.bound.unwrap() as f64 / outcome.standings.objective.unwrap() as f64
}

#[test]
fn a_forecast_season_ends_near_its_bound_under_each_styles_own_rules() {
    type Rule = fn(&mut Definition);
    // Each with its widest gap. The bound allows any ratio, so it is looser where a rule leaves fewer.
    let rules: [(Rule, f64); 7] = [
        (|_| {}, 0.045),
        (|own| own.min_order = Some(30), 0.045),
        (|own| own.max_pack_types = 2, 0.12),
        (|own| own.budget = Some(900.into()), 0.01),
        (|own| own.loose_cost = Some(1.into()), 0.04),
        (|own| own.items.iter_mut().for_each(|item| item.presentation_minimum = 1), 0.09),
        (|own| own.items[1].supply = Some(20), 0.16),
    ];
    for (index, (rule, widest)) in rules.into_iter().enumerate() {
        let season = forecast_season(rule);
        for season in [season.clone(), season.with_shared_packs(None).unwrap()] {
            let gap = gap(&solve(&season, &["search"], 400_000));
            assert!((0.0..widest).contains(&gap), "rule {index}, {:?} shared: {gap}", season.shared_packs());
        }
    }
}

#[test]
fn what_is_kept_stays_while_the_rest_makes_room_for_it() {
    for shared in [Some(2), None] {
        let season = forecast_season(|_| {}).with_shared_packs(shared).unwrap();
        let mut edited = SeasonPlan::clone(&solve(&season, &["search"], 200_000).plan.unwrap());
        edited.styles[0].allocation[3][0] += 9;
        let faults = season.audit(&edited, &[]).unwrap().1;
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
    let season = forecast_season(|own| own.min_order = Some(10));
    let (plan, budget) = (solve(&season, &["search"], 200_000).plan.unwrap(), season.budget().unwrap().to_f64());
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
    let season = forecast_season(|own| {
        if own.name == "2" {
            (own.items[0].presentation_minimum, own.items[0].max_per_pack) = (1, Some(0));
        }
    });
    let fault = season.bound().unwrap_err().to_string();
    assert!(fault.starts_with("style \"2\": ") && fault.ends_with("its max_per_pack is 0"), "{fault}");
}
