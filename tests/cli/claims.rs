//! What `check` and `report` verify of a stored plan, and what they only repeat as its claims.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, root};

/// Two stores that need 7 and 9 units from packs of 4. One over and three over is the least that they can cost.
fn write_instance(sandbox: &Sandbox, change: impl FnOnce(&mut Value)) {
    let mut instance = json!({
        "max_pack_types": 2, "capacities": [4], "understock_cost": 10, "overstock_cost": 1,
        "items": [{"name": "S"}, {"name": "M"}],
        "stores": [{"name": "Leeds", "demand": [3, 4]}, {"name": "York", "demand": [4, 5]}],
    });
    change(&mut instance);
    sandbox.write("case.json", instance.to_string());
}

/// The report as text, as HTML and as its summary table.
fn reports(sandbox: &Sandbox, files: &str) -> [String; 3] {
    let text = sandbox.run(&format!("report {files} -o report.html")).ok().stdout;
    [text, sandbox.read("report.html"), sandbox.run(&format!("report {files} --table summary")).ok().stdout]
}

#[track_caller]
fn assert_not_called_proven(report: &str) {
    let is_called_proven =
        [", proven optimal", "optimal,proven", "has a better"].iter().any(|words| report.contains(words));
    assert!(!is_called_proven && report.contains("not proven optimal"), "{report}");
}

#[test]
fn a_plan_that_meets_the_per_store_bound_is_verified_even_if_it_claims_nothing() {
    let sandbox = Sandbox::new();
    write_instance(&sandbox, |_| {});
    let plan = sandbox.plan("race case.json", 5.0);
    assert!(plan.get("certificate").is_none() && plan.get("restrictions").is_none(), "{plan}");
    sandbox.write("bare.json", json!({"packs": plan["packs"], "allocation": plan["allocation"]}).to_string());
    assert_eq!(sandbox.run("check case.json bare.json").ok().stdout, "valid: cost 4\nverified: it is optimal\n");
    for report in reports(&sandbox, "case.json bare.json") {
        assert!(report.contains("cost 4, proven optimal by the checker"), "{report}");
    }
}

#[test]
fn an_empty_plan_that_claims_to_be_optimal_is_not_believed() {
    let sandbox = Sandbox::new();
    write_instance(&sandbox, |_| {});
    let mut forged = json!({"status": "optimal", "objective": 160, "bound": 160, "packs": [], "allocation": [[], []]});
    forged["verified"] = json!({"bound": 160, "optimal": true, "restrictions": []});
    sandbox.write("plan.json", forged.to_string());
    assert_eq!(
        sandbox.run("check case.json plan.json").ok().stdout,
        "valid: cost 160\nverified: no plan can beat 4\nclaimed by its run, and not verified: it is optimal\n"
    );
    assert_eq!(
        sandbox.run("check case.json plan.json --json").json(),
        json!({
            "objective": 160, "verified_bound": 4, "verified_optimal": false, "verified_restrictions": [],
            "claimed_status": "optimal", "claimed_bound": 160, "claimed_restrictions": [],
        })
    );
    for report in reports(&sandbox, "case.json plan.json") {
        assert_not_called_proven(&report);
        assert!(report.contains("claims that it is optimal, which could not be verified"), "{report}");
    }
    let written_again = sandbox.run("report case.json plan.json --json").json();
    assert_eq!(written_again["verified"], json!({"bound": 4, "optimal": false, "restrictions": []}));
}

#[test]
fn a_raised_bound_is_shown_as_a_claim() {
    let sandbox = Sandbox::new();
    write_instance(&sandbox, |_| {});
    sandbox.write("plan.json", json!({"bound": 159, "packs": [], "allocation": [[], []]}).to_string());
    let [text, page, table] = reports(&sandbox, "case.json plan.json");
    for report in [&text, &page, &table] {
        assert!(report.contains("(verified bound 4)") && report.contains("claims that the bound is 159"), "{report}");
        assert!(!report.contains("none is more than"), "{report}");
    }
    assert!(
        table.contains("and not verified\"\r\nbound,159\r\n") && table.contains("\nverified bound,4\r\n"),
        "{table}"
    );
}

#[test]
fn a_plan_for_given_packs_says_so_and_proves_nothing_of_the_free_problem() {
    let sandbox = Sandbox::new();
    write_instance(&sandbox, |_| {});
    sandbox.write("packs.csv", "pack,S,M\nA,4,0\n");
    let said =
        sandbox.run("allocate case.json --packs packs.csv -o plan.json --threads 1 --work-limit 1000000").ok().stdout;
    assert!(said.contains("cost 91, proven optimal with only the given packs in"), "{said}");
    let plan = sandbox.json("plan.json");
    assert_eq!((&plan["status"], &plan["restrictions"]), (&json!("optimal"), &json!(["only_given_packs"])));
    for report in reports(&sandbox, "case.json plan.json") {
        assert_not_called_proven(&report);
        assert!(
            report.contains("was made with only the given packs, so its run says nothing of other plans"),
            "{report}"
        );
    }
    let restricted = sandbox.run("check case.json plan.json --packs packs.csv --only-packs").ok().stdout;
    assert_eq!(restricted, "valid: cost 91\nverified: it is optimal with only the given packs\n");

    // Earlier releases did not record the restriction.
    sandbox.edit("plan.json", "old.json", |plan| drop(plan.as_object_mut().unwrap().remove("restrictions")));
    reports(&sandbox, "case.json old.json").iter().for_each(|report| assert_not_called_proven(report));
    assert_eq!(sandbox.plan("race case.json --packs packs.csv", 1.0)["restrictions"], json!(["some_given_packs"]));
}

#[test]
fn a_season_with_a_part_kept_says_so() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&root().join("tests/stored/c1e5cb4"), ".");
    let keeping = "--keep season.plan.json --keep-styles Polo";
    let plan = sandbox.plan(&format!("race season.json {keeping} -o plan.json"), 0.2);
    assert_eq!(plan["restrictions"], json!(["kept_deliveries"]));
    let checked = sandbox.run("check season.json plan.json").ok().stdout;
    assert!(
        checked.contains("verified: no plan can beat") && checked.contains("made with the kept deliveries"),
        "{checked}"
    );
}

#[test]
fn races_and_batches_carry_the_multipliers_that_verify_their_bound() {
    let sandbox = Sandbox::new();
    write_instance(&sandbox, |instance| {
        instance["unit_cost"] = json!(2.5);
        instance["budget"] = json!(20);
    });
    let plan = sandbox.plan("race case.json -o plan.json", 5.0);
    assert_eq!((&plan["objective"], &plan["certificate"]), (&json!(80), &json!({"budget": 4.0})));
    let verified = |plan: &str| sandbox.run(&format!("check case.json {plan} --json")).json()["verified_bound"].clone();
    assert_eq!(verified("plan.json"), 80);

    sandbox.write("in/case.json", sandbox.read("case.json"));
    sandbox.run("batch in -o plans --threads 1 --work-limit 100000").ok();
    assert_eq!(verified("plans/case.plan.json"), 80);

    for unreadable in [json!([1, 2, 3, 4, 5, 6, 7]), json!("4"), json!({"budget": null}), json!({"budgit": 4})] {
        sandbox.edit("plan.json", "odd.json", |plan| plan["certificate"] = unreadable);
        let run = sandbox.run("check case.json odd.json").ok();
        assert!(run.stderr.contains("certificate cannot be read"), "{}", run.stderr);
        assert!(run.stdout.contains("verified: no plan can beat 4\n"), "{}", run.stdout);
    }
}

#[test]
fn a_season_s_certificate_repeats_and_verifies_its_bound() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&root().join("tests/stored/c1e5cb4"), ".");
    sandbox.edit("season.json", "tight.json", |season| {
        season["budget"] = json!(700);
        season["styles"][1]["items"][1]["supply"] = json!(5);
    });
    let race = "race tight.json --engines search -o plan.json";
    let plan = sandbox.plan(race, 0.2);
    assert_eq!(sandbox.plan(race, 0.2)["certificate"], plan["certificate"]);
    assert!(
        plan["certificate"]["budget"].is_f64() && plan["certificate"]["styles"]["Polo"]["supply"].is_object(),
        "{plan}"
    );
    let verified = sandbox.run("check tight.json plan.json --json").json()["verified_bound"].as_f64().unwrap();
    assert!(verified >= 0.995 * plan["bound"].as_f64().unwrap() && verified <= plan["objective"].as_f64().unwrap());
}

#[test]
fn a_suitcase_s_proof_stays_its_run_s_claim() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", json!({"status": "optimal", "objective": 0, "bound": 0, "placements": []}).to_string());
    let checked = sandbox.run("check jewels.json plan.json --json").json();
    assert_eq!((&checked["verified_bound"], &checked["verified_optimal"]), (&Value::Null, &json!(false)));
    reports(&sandbox, "jewels.json plan.json").iter().for_each(|report| assert_not_called_proven(report));
}
