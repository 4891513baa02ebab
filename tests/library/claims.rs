//! `check` on plans' files whose bounds, statuses and certificates have been altered.
//!
//! The optima here are the exact engines'. The retail crate compares the verifier with enumeration, under every rule.

use prepack::Status;
use prepack::planning::{self, Control, Format, Instance, ReadOptions, Source};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::jobs::repeatable;

const CASES: u64 = 2_000;

fn source(contents: &Value) -> Source {
    Source::read("case.json", contents.to_string().as_bytes()).unwrap()
}

/// A tiny style with some of the limits that tie its stores. Shipping nothing is always valid.
fn random_style(name: &str, random: &mut Xoshiro256PlusPlus) -> Value {
    let mut store =
        |name: &str| json!({"name": name, "demand": [random.random_range(0..5), random.random_range(1..5)]});
    let stores = [store("Leeds"), store("York")];
    let mut style = json!({
        "name": name, "max_pack_types": random.random_range(1..3), "capacities": [random.random_range(2..5)],
        "understock_cost": random.random_range(2..9), "overstock_cost": 1, "unit_cost": random.random_range(1..4),
        "items": [{"name": "S"}, {"name": "M"}], "stores": stores,
    });
    for (field, value) in [
        ("budget", json!(random.random_range(3..20))),
        ("total_units", json!({"max": random.random_range(2..9)})),
        ("handling_cost", json!(0.25)),
    ] {
        if random.random_bool(0.4) {
            style[field] = value;
        }
    }
    if random.random_bool(0.4) {
        style["items"][1]["supply"] = json!(random.random_range(0..5));
    }
    style
}

fn random_certificate(is_season: bool, random: &mut Xoshiro256PlusPlus) -> Value {
    let mut number = || *[0.0, 0.5, 1.0, 2.0, 3.5, -1.0, -4.0, 1e300, -1e300].choose(random).unwrap();
    let of_style = json!({"budget": number(), "total_units": number(), "supply": {"M": number(), "XL": number()}});
    if is_season { json!({"budget": number(), "styles": {"a": of_style, "nobody": {"budget": 1}}}) } else { of_style }
}

/// The plan that ships nothing, which claims that it is optimal.
fn forged_empty_plan(instance: &Instance, is_season: bool) -> Value {
    let empty = json!({"packs": [], "allocation": [[], []]});
    let mut plan = if is_season { json!({"styles": [empty, empty]}) } else { empty };
    plan["bound"] = json!(planning::check(instance, &source(&plan)).unwrap().objective());
    plan["status"] = json!("optimal");
    plan
}

#[test]
fn no_altered_claim_makes_check_verify_more_than_the_optimum() {
    let mut verified_optima = 0;
    for seed in 0..CASES {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let is_season = seed % 3 == 0;
        let mut case = random_style("a", random);
        if is_season {
            case = json!({"budget": random.random_range(5..30), "styles": [case, random_style("b", random)]});
        }
        let instance = planning::read(&source(&case), &ReadOptions::default()).unwrap();
        let mut options = repeatable(50_000_000, 0);
        options.engines = vec![if is_season { "enumeration" } else { "bounds" }.to_owned()];
        let raced = planning::race(&instance, &options, &Control::new()).unwrap();
        assert_eq!((raced.status(), raced.verified_bound()), (Status::Optimal, None), "{case}");
        let honest: Value = serde_json::from_slice(&raced.render(Format::Json).unwrap()).unwrap();
        verified_optima += u64::from(planning::check(&instance, &source(&honest)).unwrap().status() == Status::Optimal);

        let mut forged = forged_empty_plan(&instance, is_season);
        for certificate in [
            honest["certificate"].clone(),
            random_certificate(is_season, random),
            random_certificate(is_season, random),
        ] {
            forged["certificate"] = certificate;
            let checked = planning::check(&instance, &source(&forged)).unwrap();
            assert!(
                checked.verified_bound().is_some() && checked.verified_bound() <= raced.objective(),
                "{case} {forged}"
            );
            assert_eq!(checked.bound(), checked.verified_bound());
            assert!(checked.status() != Status::Optimal || checked.objective() == raced.objective(), "{case} {forged}");
            let claims = checked.verification().unwrap();
            assert_eq!((claims.claimed_status(), claims.claimed_bound()), (Status::Optimal, checked.objective()));
        }
    }
    assert!(5 * verified_optima > CASES && verified_optima < CASES, "{verified_optima}");
}
