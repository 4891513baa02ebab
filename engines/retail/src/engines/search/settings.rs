//! The parameters that `--set` and irace can change: how they are listed, and how they are read.

use prepack_race::{Parameter, Settings};

use super::operators;
use super::parameters::Parameters;

/// Stored benches rely on the order of the listed numbers. Any that is not named here is listed after these.
const RELEASED_ORDER: [&str; 14] = [
    "continue_rate",
    "run_growth",
    "outdone_weight",
    "elite_size",
    "reshape_work",
    "reshape_temperature",
    "round_temperature",
    "limit_penalty",
    "resize_rate",
    "trade_rate",
    "weight_gain",
    "weight_memory",
    "polish_temperature",
    "freed_packs",
];

/// What an ablation can leave out, beside the operators.
const MECHANISMS: [&str; 5] = ["elite", "sharing", "refit", "restarts", "first-plan"];

/// Operators of an earlier release. Their names are still accepted, and leave nothing out.
const RETIRED: [&str; 2] = ["anneal", "vary"];

/// Every parameter of the engine, with its default.
pub(super) fn listed() -> Vec<Parameter> {
    let mut omissions = vec!["none"];
    omissions.extend(operators::all().iter().map(|operator| operator.name()));
    omissions.extend(MECHANISMS);
    omissions.extend(RETIRED);
    let mut listed = vec![
        Parameter::choice("decompose", "yes", &["yes", "no"], "whether to split the items into parts"),
        Parameter::choice("without", "none", &omissions, "an operator or a mechanism to leave out"),
    ];
    listed.extend(listed_numbers());
    listed
}

/// The tunables of the search and of its operators, each name once.
fn listed_numbers() -> Vec<Parameter> {
    let mut parameters = Parameters::default();
    let mut operators = operators::all();
    let mut tunables = parameters.tunables();
    tunables.extend(operators.iter_mut().flat_map(|operator| operator.tunables()));

    let mut numbers = Vec::new();
    for tunable in tunables {
        let number = tunable.listed();
        if !numbers.contains(&number) {
            numbers.push(number);
        }
    }
    numbers.sort_by_key(|number| RELEASED_ORDER.iter().position(|&name| name == number.name).unwrap_or(usize::MAX));
    numbers
}

/// The search's parameters under the user's settings. The operators read theirs when a `Portfolio` is made.
pub(super) fn read(settings: &Settings) -> Parameters {
    let mut parameters = Parameters { without: settings.get("without"), ..Parameters::default() };
    parameters.grouping.decompose = settings.get::<String>("decompose") == "yes";
    for tunable in parameters.tunables() {
        tunable.set_from(settings);
    }
    match parameters.without.as_str() {
        "elite" => parameters.elite.size = 0,
        "restarts" => parameters.restarts.most_cells = 0,
        "first-plan" => parameters.initial.stages = 0,
        _ => {}
    }
    parameters
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use prepack_race::Domain;

    use super::*;
    use crate::engines::search::portfolio::Portfolio;
    use crate::generate::Recipe;
    use crate::instance::Instance;
    use crate::testing::{engine, solve};

    #[test]
    fn the_listed_defaults_are_the_search_s_own() {
        let search = engine("search");
        assert_eq!(read(search.settings()), Parameters::default());
        let mut portfolio = Portfolio::new(search.settings());
        for (id, mut unset) in operators::all().into_iter().enumerate() {
            assert_eq!(portfolio.operator_mut(id).tunables(), unset.tunables());
        }
    }

    #[test]
    fn no_two_parameters_or_things_to_leave_out_have_the_same_name() {
        let parameters = listed();
        let names: BTreeSet<&str> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        assert_eq!(names.len(), parameters.len());
        let Domain::Choice(omissions) = &parameters[1].domain else { panic!("`without` is not a choice") };
        assert_eq!(BTreeSet::from_iter(omissions).len(), omissions.len());
    }

    #[test]
    fn each_number_steers_the_search_and_is_safe_at_both_ends() {
        let noisy = Recipe { stores: 60, sizes: 8, pack_types: 8, ..Recipe::default() };
        let larger = Recipe { stores: 200, sizes: 12, pack_types: 6, ..Recipe::default() }.chain().unwrap();
        let instances = [noisy.chain().unwrap(), larger, Recipe { sizes: 16, depth: 2.0, ..noisy }.planted().unwrap()];
        for Parameter { name, domain, .. } in listed_numbers() {
            let ends = match domain {
                Domain::Integer(range) => [range.start(), range.end()].map(u64::to_string),
                Domain::Real(range) => [range.start(), range.end()].map(f64::to_string),
                other => panic!("{other} is not a number"),
            };
            let ends_differ = |instance: &Instance, work: u64| {
                let [low, high] = ends.each_ref().map(|value| {
                    let outcome = solve(instance.definition(), engine("search").set(&name, value).unwrap(), work);
                    (outcome.standings.engines[0].work, outcome.plan.unwrap())
                });
                low != high
            };
            let differs_with = |work: u64| instances.iter().any(|instance| ends_differ(instance, work));
            assert!(differs_with(300_000) || differs_with(3_000_000), "{name}");
        }
    }
}
