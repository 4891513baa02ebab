//! The parameters that `--set` and irace can change.

use prepack_race::{Parameter, Settings};

use super::strategy::{Operator, Parameters};

/// Each line has a name, a kind, the field, its range and its help. Stored benches rely on new ones coming last.
macro_rules! numbers {
    ($($name:literal $kind:ident $group:ident.$field:ident in $range:expr, $help:literal;)*) => {
        fn numbers() -> Vec<Parameter> {
            let defaults = Parameters::default();
            vec![$(Parameter::$kind($name, defaults.$group.$field as _, $range, $help)),*]
        }

        fn read_numbers(settings: &Settings, parameters: &mut Parameters) {
            $(parameters.$group.$field = settings.get($name);)*
        }
    };
}

numbers! {
    "continue_rate" real runs.continue_rate in 0.0..=1.0, "the chance that a run starts from an earlier result";
    "run_growth" real runs.growth in 1.0..=4.0, "how many times longer a task's next run is";
    "outdone_weight" real selection.outdone_weight in 0.0..=1.0, "the weight of an operator that another has beaten";
    "elite_size" integer elite.size in 1..=64, "the results that reshaping may continue from";
    "reshape_work" integer reshape.longest_run in 1_000..=1_000_000, "work units for the longest run of reshaping";
    "reshape_temperature" real reshape.temperature in 0.0..=0.1, "where a round starts, as a part of the cost";
    "round_temperature" real reshape.round_temperature in 0.0..=0.1, "the part by which a kept round may be worse";
    "limit_penalty" real reshape.pricing_penalty in 1.0..=3.0, "the price of a unit above a limit, in unit costs";
    "resize_rate" real reshape.resize_rate in 0.0..=0.5, "the part of reshaping's moves that change a capacity";
    "trade_rate" real reshape.trade_rate in 0.0..=0.75, "the part that trade units between two packs";
    "weight_gain" real replace.weight_gain in 0.0..=1.0, "what a step above its bound adds to a store's weight";
    "weight_memory" real replace.weight_memory in 0.5..=1.0, "how much of that weight outlives a step";
    "polish_temperature" real anneal.polish_temperature in 0.0001..=0.03, "where a polish starts, as a part of the gap";
    "freed_packs" integer anneal.freed_packs in 2..=12, "the most packs that annealing re-allocates after a move";
}

/// What an ablation can leave out, beside the operators.
const MECHANISMS: [&str; 5] = ["elite", "sharing", "refit", "restarts", "first-plan"];

pub(crate) fn exposed() -> Vec<Parameter> {
    let without = [&["none"][..], &Operator::ALL.map(Operator::name), &MECHANISMS].concat();
    let choices = [
        Parameter::choice("decompose", "yes", &["yes", "no"], "whether to split the items into parts"),
        Parameter::choice("without", "none", &without, "an operator or a mechanism to leave out"),
    ];
    choices.into_iter().chain(numbers()).collect()
}

pub(crate) fn read(settings: &Settings) -> Parameters {
    let mut parameters = Parameters::default();
    parameters.grouping.decompose = settings.get::<String>("decompose") == "yes";
    parameters.selection.without = settings.get("without");
    read_numbers(settings, &mut parameters);
    match parameters.selection.without.as_str() {
        "elite" => parameters.elite.size = 0,
        "restarts" => parameters.restarts.most_cells = 0,
        "first-plan" => (parameters.initial.stages, parameters.initial.tied_stages) = (0, 0),
        "refit" => parameters.reshape.refit_size = 0,
        _ => {}
    }
    parameters
}

#[cfg(test)]
mod tests {
    use prepack_race::Domain;

    use super::*;
    use crate::generate::Recipe;
    use crate::testing::{engine, solve};

    #[test]
    fn the_listed_defaults_are_the_search_s_own() {
        assert_eq!(read(engine("search").settings()), Parameters::default());
    }

    #[test]
    fn each_number_steers_the_search_and_is_safe_at_both_ends() {
        let noisy = Recipe { stores: 60, sizes: 8, pack_types: 8, ..Recipe::default() };
        let instances = [noisy.chain().unwrap(), Recipe { sizes: 16, depth: 2.0, ..noisy }.planted().unwrap()];
        for Parameter { name, domain, .. } in numbers() {
            let ends = match domain {
                Domain::Integer(range) => [range.start(), range.end()].map(u64::to_string),
                Domain::Real(range) => [range.start(), range.end()].map(f64::to_string),
                other => panic!("{other} is not a number"),
            };
            let mut runs =
                [300_000, 3_000_000].into_iter().flat_map(|work| instances.iter().map(move |own| (own, work)));
            let differs = runs.any(|(instance, work)| {
                let [low, high] = ends.each_ref().map(|value| {
                    let outcome = solve(instance.definition(), engine("search").set(&name, value).unwrap(), work);
                    (outcome.standings.engines[0].work, outcome.plan.unwrap())
                });
                low != high
            });
            assert!(differs, "{name}");
        }
    }
}
