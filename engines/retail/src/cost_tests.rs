//! One table of the costs that `search` must reach on seeded instances and seasons, within a work limit.
//!
//! Each figure is the best cost known, also from longer runs with other seeds. Every case has the same
//! [`MARGIN`], so none can be excused alone. Lower a figure when a run beats it, and never raise one unless its instance has changed.

use prepack_race::{Ending, Entrant, Problem, Race};
use rayon::prelude::*;

use crate::generate::{Mix, Recipe};
use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Uncertainty};
use crate::season::{self, Season};

/// How far any one cost may be from the best known, either way.
const MARGIN: f64 = 0.02;

/// How far the costs may be above the best known on average.
const MEAN_MARGIN: f64 = 0.005;

/// About what a race of one second does on two cores.
const WORK: u64 = 2_000_000;

enum Case {
    /// What `generate everyday` makes of this seed and these rules.
    Everyday(u64, &'static str),
    /// What `generate season` makes of this seed and these rules, with six styles.
    Season(u64, &'static str),
    Made(fn() -> Definition),
}

const BEST_KNOWN: &[(Case, f64)] = &[
    (Case::Everyday(1, ""), 838.0),
    (Case::Everyday(2, "supply"), 4_249.0),
    (Case::Everyday(3, "fixed_packs"), 1_269.0),
    (Case::Everyday(4, "fixed_packs supply reserve"), 1_991.0),
    (Case::Everyday(5, "supply total_units budget"), 2_423.5),
    (Case::Everyday(6, "min_order total_units"), 3_113.0),
    (Case::Everyday(7, "min_order min_group_units budget"), 6_095.0),
    (Case::Everyday(8, "supply loose_cost"), 2_180.9),
    (Case::Everyday(9, "overbuy handling_cost"), 494.1),
    (Case::Everyday(10, "supply max_types_per_store"), 1_923.0),
    (Case::Everyday(11, "fixed_packs presentation_minimum max_copies"), 6_068.0),
    (Case::Everyday(12, "pack_type_cost item_costs budget"), 2_904.0),
    (Case::Made(|| total_beside_a_supply_and_a_budget(None)), 9_818.7),
    (Case::Made(|| total_beside_a_supply_and_a_budget(Some(3))), 9_785.7),
    (Case::Made(large_chain_with_a_short_supply), 62_185.0),
    (Case::Made(given_packs_in_three_colours), 4_401.0),
    (Case::Season(1, "budget shared_packs"), 86_323.9),
    (Case::Season(2, "budget shared_packs supply total_units"), 124_234.6),
    (Case::Season(3, "budget shared_packs supply min_order"), 35_995.3),
    (Case::Season(4, "budget shared_packs min_order min_group_units"), 211_095.3),
    (Case::Season(5, "budget shared_packs loose_cost supply"), 68_519.0),
    (Case::Season(6, "shared_packs fixed_packs presentation_minimum"), 123_596.1),
    (Case::Season(7, "budget shared_packs pack_type_cost max_types_per_store"), 87_879.7),
    (Case::Season(8, "budget supply"), 136_426.9),
    (Case::Season(9, "budget min_order"), 48_322.0),
];

fn total_beside_a_supply_and_a_budget(loose_cost: Option<u32>) -> Definition {
    let shape = Recipe { stores: 60, colours: 3, pack_types: 6, ..Recipe::default() };
    let base = Recipe { supply: Some(0.95), overstock_limit: None, ..shape }.chain().unwrap().definition().clone();
    let supply: u32 = base.items.iter().filter_map(|item| item.supply).sum();
    Definition {
        ship_without_demand: true,
        uncertainty: Some(Uncertainty::Poisson),
        min_total_units: Some(u64::from(supply) * 90 / 100),
        unit_cost: Some("2.5".parse().unwrap()),
        budget: Some((supply * 96 / 40).into()),
        loose_cost: loose_cost.map(Into::into),
        ..base
    }
}

fn large_chain_with_a_short_supply() -> Definition {
    let recipe = Recipe { stores: 700, colours: 2, pack_types: 6, supply: Some(0.8), ..Recipe::default() };
    recipe.chain().unwrap().definition().clone()
}

fn given_packs_in_three_colours() -> Definition {
    let recipe = Recipe { stores: 200, colours: 3, pack_types: 9, ..Recipe::default() };
    let mut definition = recipe.chain().unwrap().definition().clone();
    for colour in 0..2 {
        let mut units = vec![0; definition.items.len()];
        units[6 * colour..][..6].copy_from_slice(&[1, 1, 2, 2, 1, 1]);
        definition.fixed_packs.push(FixedPack::new(format!("given {colour}"), units));
    }
    definition
}

fn mix(seed: u64, rules: &str) -> Mix {
    Mix { seed, rules: Some(rules.split_whitespace().map(str::to_owned).collect()), ..Mix::default() }
}

/// The cost that the family's `search` reaches, in the user's units. It is infinite without a plan.
fn searched_cost<P: Problem>(problem: P, engines: Vec<Entrant<P>>) -> f64 {
    let scale = problem.scale() as f64;
    let search = engines.into_iter().filter(|entrant| entrant.engine().name() == "search");
    let standings = Race::new(problem, search).threads(1).work_limit(WORK).run().standings;
    assert!(!matches!(standings.engines[0].ending, Ending::Failed(_)), "{standings:?}");
    standings.objective.map_or(f64::INFINITY, |cost| cost as f64 / scale)
}

impl Case {
    fn cost(&self) -> f64 {
        match *self {
            Self::Everyday(seed, rules) => searched_cost(mix(seed, rules).everyday().unwrap(), crate::engines()),
            Self::Made(definition) => searched_cost(Instance::new(definition()).unwrap(), crate::engines()),
            Self::Season(seed, rules) => {
                let season: Season = Mix { styles: Some(6), ..mix(seed, rules) }.season().unwrap();
                searched_cost(season, season::engines())
            }
        }
    }
}

#[test]
fn search_comes_close_to_every_best_known_cost() {
    let excesses: Vec<f64> = BEST_KNOWN.par_iter().map(|(case, best)| case.cost() / best - 1.0).collect();
    let mean_excess = excesses.iter().sum::<f64>() / excesses.len() as f64;
    assert!(excesses.iter().all(|excess| excess.abs() <= MARGIN) && mean_excess <= MEAN_MARGIN, "{excesses:.4?}");
}

#[test]
fn a_season_has_a_plan_even_if_loose_units_cannot_reach_a_colours_minimum() {
    let season = mix(2017, "loose_cost min_group_units overstock_limit shared_packs").season().unwrap();
    let cost = searched_cost(season, season::engines());
    assert!(cost < 640_000.0, "{cost}");
}
