//! `research::recommend`, with engines whose progress is known.

use prepack::planning::{self, Control, Instance, ProblemKind, Source};
use prepack::research::{RecommendOptions, Recommendation, Selector, recommend};
use prepack::{Context, Engine, Halt, StopHandle, retail};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::jobs::example;

/// An engine that has one plan after so much work, and never another.
struct Scripted {
    name: String,
    work_before_plan: u64,
    /// The packs of its plan for socks.json.
    packs: Vec<Vec<u32>>,
}

impl Engine<retail::Instance> for Scripted {
    fn name(&self) -> &str {
        &self.name
    }

    fn run(&self, instance: &retail::Instance, _: u64, context: &mut Context<retail::Instance>) -> Result<(), Halt> {
        context.spend(self.work_before_plan)?;
        let plan = retail::Allocator::new(instance).plan(&self.packs, context)?;
        context.offer(plan)?;
        Ok(())
    }
}

fn sprinter(name: &str) -> Scripted {
    Scripted { name: name.to_owned(), work_before_plan: 1, packs: vec![vec![4, 0, 0]] }
}

fn stayer(work_before_plan: u64) -> Scripted {
    Scripted { name: "stayer".to_owned(), work_before_plan, packs: vec![vec![1, 2, 1]] }
}

fn among(engines: &[&str], work_limit: u64) -> RecommendOptions {
    let mut options = RecommendOptions::default();
    options.engines = engines.iter().map(|&name| name.to_owned()).collect();
    (options.limits.work_limit, options.limits.threads) = (Some(work_limit), Some(1));
    options
}

fn names(advice: &Recommendation) -> Vec<&str> {
    advice.ranking.iter().map(|method| method.configuration.as_str()).collect()
}

fn selector_of(contents: &Value) -> Selector {
    Selector::read(&Source::read("selector.json", contents.to_string().as_bytes()).unwrap()).unwrap()
}

fn generated(arguments: &str, seed: u64) -> Instance {
    planning::generate(&arguments.parse().unwrap(), seed).unwrap()
}

#[test]
fn a_slow_starter_wins_only_if_the_real_run_is_long_enough() {
    let control = Control::new().with_engine(sprinter("sprinter")).with_engine(stayer(5_000_000));
    let advice = |work_limit| {
        let options = among(&["sprinter", "stayer"], work_limit);
        recommend(&example("socks.json"), &Selector::built_in().unwrap(), &options, &control).unwrap()
    };
    assert_eq!(names(&advice(3_000_000)), ["sprinter", "stayer"]);
    let long = advice(60_000_000);
    assert_eq!(names(&long), ["stayer", "sprinter"]);
    let objectives: Vec<Option<f64>> = long.ranking[0].probes.iter().map(|probe| probe.objective).collect();
    assert!(matches!(objectives[..], [None, Some(_)]), "{objectives:?}");
    assert!(long.command.contains("--engine stayer") && long.command.contains("--work-limit 60000000"));
}

#[test]
fn in_a_large_field_only_four_get_the_longest_probe_and_all_are_ranked() {
    let mut engines = vec!["a", "b", "c", "d", "e", "f"];
    let control = engines.iter().fold(Control::new(), |control, name| control.with_engine(sprinter(name)));
    let control = control.with_engine(stayer(300_000));
    engines.push("stayer");
    let options = among(&engines, 10_000_000);
    let advice = recommend(&example("socks.json"), &Selector::built_in().unwrap(), &options, &control).unwrap();
    assert_eq!(names(&advice), ["stayer", "a", "b", "c", "d", "e", "f"]);
    let probes: Vec<usize> = advice.ranking.iter().map(|method| method.probes.len()).collect();
    assert_eq!(probes, [3, 3, 3, 3, 2, 2, 2]);
}

#[test]
fn the_advice_is_the_same_whatever_the_selector_knows_of_other_methods() {
    const METHODS: [&str; 8] = ["search", "bounds", "copies", "lagrangian", "milp", "cp", "memetic", "matheuristic"];
    let whole: Value = serde_json::from_slice(&Selector::built_in().unwrap().to_json()).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(31);
    for seed in 0..12 {
        let kind = if seed % 3 == 0 { "everyday" } else { "chain" };
        let instance = generated(&format!("{kind} --stores {}", random.random_range(1..40)), seed);
        let mut methods = METHODS;
        methods.shuffle(&mut random);
        let (candidates, others) = methods.split_at(random.random_range(4..7));
        let mut narrow = whole.clone();
        for example in narrow["examples"].as_array_mut().unwrap() {
            example["scores"].as_object_mut().unwrap().retain(|name, _| candidates.contains(&name.as_str()));
        }
        let mut options = among(candidates, 1);
        options.probe = Some(0.0);
        let [advice, narrow_advice] = [&whole, &narrow]
            .map(|contents| recommend(&instance, &selector_of(contents), &options, &Control::new()).unwrap());
        assert_eq!(advice.to_text(None), narrow_advice.to_text(None));

        let mut listed = names(&advice);
        listed.extend(advice.sitting_out.iter().map(|method| method.configuration.as_str()));
        assert!(listed.len() == candidates.len() && candidates.iter().all(|name| listed.contains(name)), "{listed:?}");
        for text in advice.ranking.iter().map(|method| &method.evidence).chain([&advice.reason]) {
            assert!(!text.split(|c: char| !c.is_alphabetic()).any(|word| others.contains(&word)), "{text}");
        }
    }
}

#[test]
fn a_method_is_not_blamed_for_the_training_instances_that_it_sat_out() {
    let configurations =
        ["milp", "cp"].map(|name| json!({"name": name, "engine": name, "parameters": {}, "command": []}));
    let examples: Vec<Value> = (0..9)
        .map(|index| {
            let scores = if index < 2 { json!({"milp": 0.3, "cp": 0.4}) } else { json!({"cp": 0.1}) };
            json!({"name": format!("i{index}"), "problem": "prepack", "features": {}, "scores": scores})
        })
        .collect();
    let selector = selector_of(&json!({"version": 1, "configurations": configurations, "examples": examples}));
    let advice = selector.recommend(&example("socks.json"), &[], &Control::new()).unwrap();
    assert_eq!(names(&advice), ["milp", "cp"]);
    assert_eq!(advice.ranking[0].training.as_ref().unwrap().instances, ["i0", "i1"]);
}

#[test]
fn in_every_family_the_first_has_a_proof_or_else_the_best_plan_and_a_work_limit_repeats_it() {
    let families = [
        ("chain --stores 12", ProblemKind::Prepack),
        ("season --styles 2 --stores 4", ProblemKind::Season),
        ("suitcase mix --size 20", ProblemKind::Suitcase),
        ("cargo --boxes 6", ProblemKind::Cargo),
    ];
    for (arguments, kind) in families {
        let instance = generated(arguments, 3);
        let run =
            || recommend(&instance, &Selector::built_in().unwrap(), &among(&[], 40_000), &Control::new()).unwrap();
        let advice = run();
        assert_eq!(advice.to_text(None), run().to_text(None));
        assert!(advice.features.len() >= 5 && advice.ranking.len() + advice.sitting_out.len() >= 2, "{arguments}");
        let sign = if kind == ProblemKind::Suitcase { -1.0 } else { 1.0 };
        let costs = advice.ranking.iter().map(|method| {
            method.probes.iter().filter_map(|probe| Some(sign * probe.objective?)).fold(f64::INFINITY, f64::min)
        });
        let costs: Vec<f64> = costs.collect();
        assert!(costs[0].is_finite() && costs.is_sorted(), "{arguments}: {costs:?}");
    }
}

#[test]
fn a_stopped_job_goes_by_the_training_instances_and_says_so() {
    let stop = StopHandle::new();
    stop.stop();
    let (selector, instance) = (Selector::built_in().unwrap(), example("tees.json"));
    let advice = recommend(&instance, &selector, &among(&[], 1 << 40), &Control::new().stopped_by(&stop)).unwrap();
    assert_eq!(names(&advice), names(&selector.recommend(&instance, &[], &Control::new()).unwrap()));
    assert!(advice.reason.contains("cut short"), "{}", advice.reason);
}
