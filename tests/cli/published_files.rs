//! Files in the formats of CSPLib's template design problem and of Romero's cover printing library. The data is made up.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const DZN: &str = "% A small order.\nS = 4;\nt = 2;\nn = 3;\nd = [10, 25,\n\t40];\n";
const ESSENCE: &str = "language Essence 1.3\n\nletting n_templates be 2\nletting n_slots be 4 $ on one template\n\
                       letting n_variations be 3\n\nletting demand be function ( 2 --> 25, 1 --> 10, 3 --> 40 )\n";
const COVERS: &str = "3 \n4\n10\n25\n40\n0.5 30";

fn converted(sandbox: &Sandbox, name: &str, text: &str, flags: &str) -> Value {
    sandbox.write(name, text);
    sandbox.run(&format!("convert {name} {flags} -o converted.json")).ok();
    sandbox.json("converted.json")
}

fn template_design() -> Value {
    let items = ["v1", "v2", "v3"].map(|name| json!({"name": name, "understock_limit": 0}));
    json!({
        "version": 1, "name": "order", "max_pack_types": 2, "capacities": [4], "understock_cost": 1, "overstock_cost": 1,
        "items": items, "stores": [{"name": "order", "demand": [10, 25, 40]}],
    })
}

#[test]
fn a_template_design_is_one_store_that_may_not_be_short() {
    let sandbox = Sandbox::new();
    // The last two begin as a suitcase's OPL data does.
    let reordered = "n = 3; d = [10,25,40,]; t=2; S=4";
    for text in [DZN, &DZN.replace('\n', "\r\n"), reordered, &format!("/* t = 9;\n */ {DZN}")] {
        assert_eq!(converted(&sandbox, "order.dzn", text, ""), template_design(), "{text}");
    }
    assert_eq!(converted(&sandbox, "order.param", ESSENCE, ""), template_design());
}

#[test]
fn cover_printing_pays_for_sheets_and_plates() {
    let sandbox = Sandbox::new();
    let mut expected = template_design();
    expected["max_pack_types"] = json!(3);
    expected["overstock_cost"] = json!(0);
    expected["handling_cost"] = json!(0.5);
    expected["pack_type_cost"] = json!(30);
    assert_eq!(converted(&sandbox, "order.in", COVERS, ""), expected);
    // One plate of 1, 1 and 2 takes 25 sheets. Two plates alone cost more than that.
    assert_eq!(sandbox.plan("race order.in", 0.5)["objective"], 42.5);
}

#[test]
fn flags_override_the_file() {
    let sandbox = Sandbox::new();
    for (name, text) in [("order.dzn", DZN), ("order.param", ESSENCE), ("order.in", COVERS)] {
        let instance = converted(&sandbox, name, text, "--max-pack-types 1 --capacities 6");
        assert_eq!([&instance["max_pack_types"], &instance["capacities"]], [&json!(1), &json!([6])], "{name}");
    }
}

#[test]
fn a_bench_takes_a_folder_of_them() {
    let sandbox = Sandbox::new();
    for (name, text) in [("a.dzn", DZN), ("b.param", ESSENCE), ("c.in", COVERS), ("c.out", "1\n1 1 2\n25\n42.5")] {
        sandbox.write(&format!("orders/{name}"), text);
    }
    let analysis = sandbox.run("bench orders --engines search --seeds 1 --work-limit 20000 -o runs").ok().stdout;
    for name in ["a", "b", "c"] {
        assert!(analysis.lines().any(|line| line.split_whitespace().take(2).eq([name, "search"])), "{analysis}");
    }
}

#[test]
fn a_table_whose_name_ends_in_in_is_still_a_table() {
    let sandbox = Sandbox::new();
    let instance = converted(&sandbox, "demand.in", &sandbox.read("tees.csv"), "--settings tees.toml");
    assert_eq!(
        instance["stores"],
        converted(&sandbox, "demand.csv", &sandbox.read("tees.csv"), "--settings tees.toml")["stores"]
    );
}

#[test]
fn a_damaged_file_is_refused_with_the_place_and_the_cause() {
    let sandbox = Sandbox::new();
    for (name, text, cause) in [
        ("a.dzn", DZN.replace("t = 2;\n", ""), "lacks the parameter `t`"),
        ("a.dzn", DZN.replace("t = 2;", "t = 2"), "line 4: expected the end of `t`"),
        ("a.dzn", DZN.replace("t = 2;", "S = 2;"), "line 3: `S` is given twice"),
        ("a.dzn", DZN.replace("n = 3", "n = 4"), "`d` has 3 entries for 4 variations"),
        ("a.dzn", DZN.replace("25,", "25"), "line 6: expected a comma"),
        ("a.dzn", DZN.replace("25", "-25"), "line 5: a demand: -25 is negative"),
        ("a.dzn", DZN.replace("40];", "4"), "line 5: the demand must be a list"),
        ("a.dzn", "queens = 8;".to_owned(), "\"queens\" is not among S, t, n, d"),
        ("a.param", ESSENCE.replace("3 -->", "4 -->"), "lacks variation 3"),
        ("a.param", ESSENCE.replace("3 -->", "1 -->"), "line 7: variation 1 is given twice"),
        ("a.in", COVERS.replace("25\n", ""), "2 demands for 3 covers"),
        ("a.in", COVERS.replace("0.5", "0,5"), "line 6: expected the cost of a sheet"),
        ("a.in", COVERS.replace("25", "2.5"), "line 4: a cover's demand: 2.5 is not a whole number"),
        ("a.in", "3\n4\n".to_owned(), "two costs"),
    ] {
        sandbox.write(name, text);
        sandbox.run(&format!("convert {name} -o a.json")).fails(2, &[name, cause]);
    }
}
