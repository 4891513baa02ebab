//! `race`, `solve`, `check`, `engines` and `generate` on good input.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

#[test]
fn a_race_proves_a_small_optimum_and_check_accepts_the_file() {
    let sandbox = Sandbox::new();
    let plan = sandbox.plan("race socks.json -o plan.json", 60.0);
    assert_eq!(plan, sandbox.json("plan.json"));
    assert_eq!(
        (&plan["version"], &plan["problem"], &plan["instance"]),
        (&json!(1), &json!("prepack"), &json!("socks"))
    );
    assert_eq!((&plan["status"], &plan["bound"]), (&json!("optimal"), &plan["objective"]));
    assert_eq!(plan["backend"], prepack::MILP_BACKEND);
    let winner = plan["engines"].as_array().unwrap().iter().find(|engine| engine["name"] == plan["winner"]).unwrap();
    assert_eq!(winner["objective"], plan["objective"]);
    assert_eq!(sandbox.run("check socks.json plan.json").first_line(), format!("valid: cost {}", plan["objective"]));
}

#[test]
fn an_order_of_millions_gets_a_plan_beside_a_milp_that_is_slow_to_start() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 1 --sizes 50 --max-pack-types 50 --capacities 25 --cover -o a.json").ok();
    sandbox.edit("a.json", "order.json", |order| {
        order["stores"][0]["demand"] = (1..=50).map(|item| 4_000 * item * item).collect();
        (order["pack_type_cost"], order["understock_cost"]) = (json!(100_000), json!(1));
    });
    let plan = sandbox.plan("race order.json --engines milp,search -o plan.json", 0.5);
    assert!(plan["objective"].as_f64().unwrap() < 10e6, "{}", plan["objective"]);
    sandbox.run("check order.json plan.json").ok();
}

#[test]
fn a_gap_or_a_stall_ends_a_race_and_the_plan_says_which() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 300 --max-pack-types 6 -o chain.json").ok();
    for (flag, ended) in [("--gap 99.99%", "gap"), ("--stall 0", "stall")] {
        let plan = sandbox.plan(&format!("race chain.json {flag}"), 60.0);
        assert_eq!((&plan["ended"], &plan["status"]), (&json!(ended), &json!("feasible")));
    }
    sandbox.run("race chain.json --gap 1").fails(2, &["below 100%"]);
    sandbox.run("race chain.json --gap 5").fails(2, &["from 0% to 100%"]);
}

#[test]
fn the_result_names_the_items_the_proof_and_the_winner() {
    let text = Sandbox::new().run("race socks.json --threads 1 --work-limit 60000000").ok().stdout;
    for phrase in ["proven optimal in", " short, ", "units over", " x M", "winner"] {
        assert!(text.contains(phrase), "{text}");
    }
}

#[test]
fn a_plan_without_a_proof_says_how_it_was_tested() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 30 --max-pack-types 2 --sales -o chain.json").ok();
    let evidence = sandbox.plan("solve chain.json --engine search -o plan.json", 0.4)["evidence"].take();
    assert!(evidence["restarts_at_objective"].as_u64() > Some(1), "{evidence}");
    sandbox.run("report chain.json plan.json -o plan.html").ok();
    let line = format!("{} of {} independent restarts ended", evidence["restarts_at_objective"], evidence["restarts"]);
    assert!(sandbox.read("plan.html").contains(&line));
    assert!(sandbox.plan("race chain.json", 10.0).get("evidence").is_none(), "a proof needs none");
}

#[test]
fn a_seed_and_a_work_limit_repeat_a_run_exactly() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 30 --colours 2 --max-pack-types 5 -o chain.json").ok();
    let without_clocks = |seed: u32, mode: &str| {
        let mut plan = sandbox.plan(&format!("race chain.json --seed {seed} {mode}"), 0.6);
        plan["seconds"].take();
        for (list, clocks) in [("engines", ["seconds_to_best", "core_seconds"]), ("trace", ["seconds"; 2])] {
            let rows = plan[list].as_array_mut().unwrap().iter_mut();
            rows.for_each(|row| clocks.iter().for_each(|clock| drop(row[*clock].take())));
        }
        plan
    };
    for mode in ["", "--independent"] {
        assert_eq!(without_clocks(1, mode), without_clocks(1, mode));
    }
    assert_ne!(without_clocks(1, "")["trace"], without_clocks(2, "")["trace"]);
}

#[test]
fn flags_override_the_settings() {
    let plan = Sandbox::new().plan("solve socks.json --engine cp --capacities 1 --max-pack-types 3", 60.0);
    assert_eq!(plan["objective"], 0);
    assert!(
        plan["packs"]
            .as_array()
            .unwrap()
            .iter()
            .all(|pack| [json!([1, 0, 0]), json!([0, 1, 0]), json!([0, 0, 1])].contains(pack))
    );
}

#[test]
fn check_names_the_fault() {
    let sandbox = Sandbox::new();
    let good = json!({"packs": [[1, 2, 1]], "allocation": [[2], [2], [1], [0]], "objective": 141, "bound": 0});
    sandbox.write("good.json", good.to_string());
    sandbox.run("check socks.json good.json").ok();
    let faults: [(&str, Value, &str); 9] = [
        ("/packs/0/1", json!(3), "5 units, which is not an allowed capacity"),
        ("/packs/0", json!([2, 2]), "2 entries for 3 items"),
        ("/allocation/0/0", json!(3), "store \"Leeds\" gets 3 of \"S\" for a demand of 2; the overstock_limit is 0"),
        ("/allocation/1/0", json!(3), "store \"York\" gets 3 of \"L\""),
        ("/allocation/3/0", json!(1), "without demand"),
        ("/allocation/3/0", json!(-1), "allocation[3][0]: -1 is negative"),
        ("/allocation", json!([[1]]), "1 rows for 4 stores"),
        ("/objective", json!(140), "states an objective of 140, but has 141"),
        ("/bound", json!(142), "beats its bound"),
    ];
    for (pointer, value, fault) in faults {
        sandbox.edit("good.json", "bad.json", |plan| *plan.pointer_mut(pointer).unwrap() = value);
        sandbox.run("check socks.json bad.json").fails(1, &[fault]);
    }
    sandbox.edit("good.json", "bad.json", |plan| plan["status"] = json!("optimal"));
    sandbox.run("check socks.json bad.json").fails(1, &["called optimal"]);
}

#[test]
fn engines_are_listed_with_their_defaults() {
    let text = Sandbox::new().run("engines").ok().stdout;
    for phrase in ["milp:", "matheuristic:", "memetic:", "cp:", "strategy=fast", "set-covering"] {
        assert!(text.contains(phrase), "{text}");
    }
}

#[test]
fn generators_are_seeded_and_planted_optima_are_zero() {
    let sandbox = Sandbox::new();
    let chain = |seed: u32| sandbox.run(&format!("generate chain --stores 20 --seed {seed}")).json();
    assert_eq!(chain(1), chain(1));
    assert_ne!(chain(1)["stores"], chain(2)["stores"]);

    sandbox.run("generate planted --stores 12 --max-pack-types 2 -o planted.json").ok();
    assert_eq!(sandbox.plan("race planted.json", 60.0)["objective"], 0);

    let (all, subset) = (sandbox.json("tees.json"), sandbox.run("generate subset tees.json --stores 5").json());
    let stores = subset["stores"].as_array().unwrap();
    assert!(stores.len() == 5 && stores.iter().all(|store| all["stores"].as_array().unwrap().contains(store)));
}

#[test]
fn the_built_in_examples_need_no_file() {
    let sandbox = Sandbox::new();
    for (example, file) in
        [("example", "tees.json"), ("example:suitcase", "jewels.json"), ("example:cargo", "freight.csv")]
    {
        sandbox.run(&format!("race {example} --work-limit 200000 -o plan.json")).ok();
        sandbox.run(&format!("check {file} plan.json")).ok();
    }
}

#[test]
fn demand_of_many_thousands_gets_packs_as_good_as_a_hundredth_of_it_and_overflows_no_stack() {
    let sandbox = Sandbox::new();
    let cost = |factor: u32| {
        let store = |n: u32| {
            let demand = [3 + n % 5, 9 + n % 7, 14 + n % 3, 8 + n % 4, 2 + n % 6].map(|units| 20 * factor * units);
            serde_json::json!({"name": format!("s{n}"), "demand": demand})
        };
        let instance = serde_json::json!({
            "max_pack_types": 3, "capacities": [6, 8, 12], "understock_cost": 3, "overstock_cost": 1,
            "ship_without_demand": true, "items": (["XS", "S", "M", "L", "XL"].map(|name| serde_json::json!({"name": name}))),
            "stores": Vec::from_iter((0..30).map(store)),
        });
        sandbox.write("deep.json", instance.to_string());
        sandbox.plan("solve deep.json --engine search", 0.3)["objective"].as_f64().unwrap()
    };
    let (small, large) = (cost(1), cost(100));
    assert!(large < 110.0 * small, "{large} against {small}");
    assert!(sandbox.plan("solve deep.json --engine matheuristic", 0.02)["objective"].is_number());
}
