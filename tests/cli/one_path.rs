//! A style is read, priced and reported alike whether it is alone, in a batch or in a season.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::read_to_string;

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SIZES: [&str; 3] = ["S", "M", "L"];
const PACK_RULES: &str = "--capacities 3,4 --max-pack-types 2";
const COSTS: &str = "--understock-cost 10 --overstock-cost 1";
const LIMITS: &str = "--threads 1 --work-limit 50000";

/// The rows of some CSV, with the header first.
fn rows_of(csv: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

/// A table of the report on an instance and its plan, which `files` names with any flags.
fn table(sandbox: &Sandbox, files: &str, name: &str) -> Vec<Vec<String>> {
    rows_of(&sandbox.run(&format!("report {files} --table {name}")).ok().stdout)
}

/// The names of all tables of such a report.
fn table_names(sandbox: &Sandbox, files: &str) -> Vec<String> {
    let error = sandbox.run(&format!("report {files} --table nothing")).stderr;
    error.trim().split_once("choose among ").unwrap().1.split(", ").map(str::to_owned).collect()
}

/// The plan in the file `from` as that of a season of one, in the file `to`.
fn write_as_season_plan(sandbox: &Sandbox, from: &str, to: &str) {
    let plan = sandbox.json(from);
    let style = json!({ "packs": plan["packs"], "allocation": plan["allocation"], "loose": plan["loose"] });
    sandbox.write(to, json!({ "styles": [style] }).to_string());
}

/// Weekly sales of two styles in two colours.
fn random_sales(random: &mut Random) -> String {
    let mut sales = "Date,Store,Style,Colour,Size,Units\n".to_owned();
    for store in 0..random.random_range(3..9) {
        for (style, colour) in [("Tee", "Navy"), ("Tee", "White"), ("Polo", "Navy"), ("Polo", "White")] {
            for size in SIZES {
                for day in [2, 9, 16, 23] {
                    let units = random.random_range(0..4);
                    writeln!(sales, "2026-03-{day:02},Store {store},{style},{colour},{size},{units}").unwrap();
                }
            }
        }
    }
    sales
}

#[test]
fn a_style_has_the_same_figures_alone_in_a_batch_and_as_a_season_of_one() {
    let further_rules =
        ["", "--loose-cost 2", "--min-order 4", "--budget 500", "--stock stock.csv", "--mix-groups false"];
    for (seed, rule) in (0..).zip(further_rules) {
        let sandbox = Sandbox::new();
        let mut random = Random::seed_from_u64(seed);
        sandbox.write("history.csv", random_sales(&mut random));
        sandbox.write("stock.csv", "Store,Style,Colour,Size,Stock\nStore 0,Tee,Navy,M,9\nStore 1,Tee,White,S,2\n");
        let total = random.random_range(100..300);
        let price = random.random_range(12..30);
        let salvage = random.random_range(1..5);
        sandbox.write("terms.csv", format!("Style,Total,Price,Cost,Salvage\nTee,{total},{price},6.5,{salvage}\n"));
        sandbox.run(&format!("batch history.csv --styles terms.csv {PACK_RULES} {rule} {LIMITS} -o plans")).ok();
        write_as_season_plan(&sandbox, "plans/Tee.plan.json", "season-plan.json");
        let alone = "plans/Tee.forecast.json plans/Tee.plan.json";
        let in_season = format!("history.csv season-plan.json --styles terms.csv {PACK_RULES} {rule}");

        let batch_rows = rows_of(&sandbox.read("plans/summary.csv"));
        let in_batch: BTreeMap<_, _> = batch_rows[0].iter().cloned().zip(batch_rows[1].iter().cloned()).collect();
        // With stock, each kind of report lengthens the label of another leftover.
        let plainly_labelled = |files: &str, name: &str| -> Vec<Vec<String>> {
            let ending = if files == alone { " without stock" } else { " with stock" };
            let shorten = |cell: &String| if rule.contains("stock") { cell.replace(ending, "") } else { cell.clone() };
            table(&sandbox, files, name).iter().map(|row| row.iter().map(shorten).collect()).collect()
        };
        let summary_of = |files: &str| -> BTreeMap<_, _> {
            plainly_labelled(files, "summary").into_iter().map(|row| (row[0].clone(), row[1].clone())).collect()
        };
        let summary_alone = summary_of(alone);
        let summary_in_season = summary_of(&in_season);
        let shared_labels = [
            "expected fill rate, %",
            "expected leftover, % of demand",
            "spending",
            "expected margin",
            "pack types",
            "units shipped",
            "units of expected shortage",
            "units of expected leftover",
        ];
        for label in shared_labels {
            assert_eq!(summary_alone[label], summary_in_season[label], "{label} under {rule:?}");
            assert_eq!(summary_alone[label], in_batch[label], "{label} under {rule:?}");
        }
        assert_eq!(summary_alone["packs"], summary_in_season["cartons"]);
        assert_eq!(summary_alone["expected cost"], summary_in_season["expected cost"]);
        for name in ["styles", "finance", "order-by-item", "order-by-sku", "short-and-over", "deliveries", "by-store"] {
            assert_eq!(plainly_labelled(alone, name), plainly_labelled(&in_season, name), "{name} under {rule:?}");
        }

        // Without stock or other costs, a plan's margin is that of selling all the demand, less the plan's cost.
        if !rule.contains("stock") && !rule.contains("loose") {
            let number = |label: &str| summary_alone[label].parse::<f64>().unwrap();
            let margin = (f64::from(price) - 6.5) * f64::from(total) - number("expected cost");
            assert!((number("expected margin") - margin).abs() < 0.05, "{summary_alone:?}");
        }
    }
}

#[test]
fn a_margin_counts_salvage_only_where_the_costs_imply_one() {
    let sandbox = Sandbox::new();
    sandbox.write("one.csv", "store,M\nLeeds,3\n");
    sandbox.write("plan.json", json!({ "packs": [[4]], "allocation": [[1]] }).to_string());
    // Three units sell for 10 each, four cost 4 each, and the one left over is cleared for 4 less its cost of excess.
    for (understock_cost, overstock_cost, margin) in [(6, 1, "17"), (6, 4, "14"), (6, 5, "14"), (7, 1, "14")] {
        let rules = "--capacities 4 --max-pack-types 1 --price 10 --unit-cost 4";
        let files =
            format!("one.csv plan.json {rules} --understock-cost {understock_cost} --overstock-cost {overstock_cost}");
        assert!(table(&sandbox, &files, "summary").contains(&vec!["margin".to_owned(), margin.to_owned()]), "{files}");
    }
}

#[test]
fn a_style_alone_and_as_a_season_of_one_has_the_same_tables_and_warnings() {
    let sandbox = Sandbox::new();
    // The reserve is idle, and no pack suits York, which wants none of two sizes.
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,3,3,3\nHull,4,4,4\nYork,0,0,9\n");
    let rules = format!("--capacities 3 --max-pack-types 1 {COSTS} --reserve 0.1 --min-order 2 --unit-cost 2");
    sandbox.write("plan.json", json!({ "packs": [[1, 1, 1]], "allocation": [[3], [4], [0]] }).to_string());
    write_as_season_plan(&sandbox, "plan.json", "season-plan.json");
    let alone = format!("tee.csv plan.json {rules}");
    let in_season = format!("tee.csv season-plan.json --problem season {rules}");

    let [mut names_alone, mut names_in_season] = [&alone, &in_season].map(|files| table_names(&sandbox, files));
    assert_eq!(names_alone[..3], ["summary", "supplier", "warehouse"]);
    assert_eq!(names_in_season[..3], ["summary", "styles", "purchase-order"]);
    names_alone.sort();
    names_in_season.sort();
    assert_eq!(names_alone, names_in_season);

    let warnings = |files: &str| -> Vec<_> {
        table(&sandbox, files, "summary").into_iter().filter(|row| row[0] == "warning").collect()
    };
    assert_eq!(warnings(&alone).len(), 2, "{:?}", warnings(&alone));
    assert_eq!(warnings(&alone), warnings(&in_season));
}

#[test]
fn a_seasons_warnings_name_their_styles_and_say_each_thing_once() {
    let sandbox = Sandbox::new();
    let mut demand = "style,store,S,M,L\n".to_owned();
    for style in ["Tee", "Polo", "Vest"] {
        let in_york = if style == "Vest" { "3,3,3" } else { "0,0,3" };
        writeln!(demand, "{style},Leeds,9,9,9\n{style},York,{in_york}").unwrap();
    }
    sandbox.write("three.csv", demand);
    let rules = format!("--capacities 3 --max-pack-types 1 {COSTS} --reserve 0.1");
    let stderr = sandbox.run(&format!("race three.csv --problem season {rules} {LIMITS}")).ok().stderr;
    assert_eq!(stderr.matches("holds nothing back").count(), 1, "{stderr}");
    assert!(stderr.contains(r#"for "Tee", "Polo", nothing is shipped to 1 store ("York")"#), "{stderr}");
}

/// The same random demand of three styles in several layouts. Not every store carries every style in the first two.
fn layouts_of_demand(random: &mut Random) -> [String; 3] {
    let styles = ["Tee", "Polo", "Vest"];
    let mut long_rows = Vec::new();
    let mut sizes_across = "Style,Colour,Store,S,M,L\n".to_owned();
    let mut styles_across = ",,Tee,,,Polo,,,Vest,,\nStore,Colour,S,M,L,S,M,L,S,M,L\n".to_owned();
    for store in ["Leeds", "York", "Hull", "Bath"] {
        for colour in ["Navy", "White"] {
            write!(styles_across, "{store},{colour}").unwrap();
            for style in styles {
                let [small, medium, large] = SIZES.map(|_| random.random_range(1..9));
                write!(styles_across, ",{small},{medium},{large}").unwrap();
                if store == "Hull" && style == "Polo" {
                    continue;
                }
                writeln!(sizes_across, "{style},{colour},{store},{small},{medium},{large}").unwrap();
                for (size, units) in SIZES.into_iter().zip([small, medium, large]) {
                    long_rows.push(format!("{store},{style},{colour},{size},{units}\n"));
                }
            }
            styles_across.push('\n');
        }
    }
    ["Store,Style,Colour,Size,Units\n".to_owned() + &long_rows.concat(), sizes_across, styles_across]
}

#[test]
fn each_style_of_plain_demand_is_read_alike_by_a_race_a_batch_and_a_season() {
    let rules = format!("{PACK_RULES} {COSTS}");
    for demand in layouts_of_demand(&mut Random::seed_from_u64(1)) {
        let sandbox = Sandbox::new();
        sandbox.write("demand.csv", &demand);
        sandbox.run(&format!("convert demand.csv --problem season {rules} -o season.json")).ok();
        sandbox.run(&format!("batch demand.csv {rules} {LIMITS} -o plans")).ok();
        let styles = sandbox.json("season.json")["styles"].as_array().unwrap().clone();
        assert_eq!(styles.len(), 3, "{demand}");
        for in_season in styles {
            let name = in_season["name"].as_str().unwrap();
            sandbox.run(&format!("convert demand.csv --style {name} {rules} -o alone.json")).ok();
            let alone = sandbox.json("alone.json");
            let item_names = |style: &Value| -> Vec<Value> {
                style["items"].as_array().unwrap().iter().map(|item| item["name"].clone()).collect()
            };
            assert_eq!(alone["stores"], in_season["stores"], "{name} in {demand}");
            assert_eq!(item_names(&alone), item_names(&in_season), "{name} in {demand}");
            // The check prices the batch's plan anew, and fails if that is not what the plan states.
            sandbox.run(&format!("check alone.json plans/{name}.plan.json")).ok();
        }
    }
}

#[test]
fn a_season_of_plain_demand_takes_named_styles_and_asks_what_a_race_asks() {
    let sandbox = Sandbox::new();
    let convert = format!("convert demand.csv --problem season {PACK_RULES} {COSTS} -o season.json");
    sandbox
        .write("demand.csv", "Store,Style,Size,Units\nLeeds,Tee,S,1\nLeeds,Polo,S,2\nLeeds,Vest,M,3\nLeeds,Polo,S,4\n");
    sandbox.run(&convert).fails(2, &["is repeated from row 3", "--sum-repeats"]);
    sandbox.run(&format!("{convert} --style Coat")).fails(2, &[r#"no row has the style "Coat""#]);
    sandbox.run(&format!("{convert} --sum-repeats --style Vest,Polo")).ok();
    let styles = &sandbox.json("season.json")["styles"];
    assert_eq!([&styles[0]["name"], &styles[1]["name"], &styles[2]], [&json!("Polo"), &json!("Vest"), &Value::Null]);
    assert_eq!(styles[0]["stores"][0]["demand"], json!([6]));
}

#[test]
fn a_single_styles_workbook_still_gives_its_packs_to_a_style_and_to_a_season() {
    let sandbox = Sandbox::new();
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,2,4,2\nYork,3,6,3\n");
    let ordered = sandbox.plan(&format!("race tee.csv --capacities 4 --max-pack-types 1 {COSTS} -o buy.xlsx"), 0.05);
    assert_eq!(ordered["packs"], json!([[1, 2, 1]]));
    let alone = sandbox.plan(&format!("allocate tee.csv --packs buy.xlsx {COSTS}"), 0.05);
    let in_season = sandbox.plan(&format!("allocate tee.csv --problem season --packs buy.xlsx {COSTS}"), 0.05);
    assert_eq!([&alone["packs"], &in_season["styles"][0]["packs"]], [&ordered["packs"]; 2]);
}

#[test]
fn a_delivery_has_both_pick_lists_under_distinct_names() {
    let sandbox = Sandbox::new();
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,2,4,2\nYork,3,6,3\n");
    sandbox.write("cartons.csv", "pack,S,M,L,cartons\nA,1,2,1,4\n");
    let rules = format!("--packs cartons.csv {COSTS}");
    sandbox.plan(&format!("allocate tee.csv {rules} -o plan.json"), 0.05);
    sandbox.plan(&format!("allocate tee.csv --problem season {rules} -o season-plan.json -o delivery.xlsx"), 0.05);
    let alone = format!("tee.csv plan.json --only-packs {rules}");
    let in_season = format!("tee.csv season-plan.json --problem season --only-packs {rules}");
    assert_eq!(table(&sandbox, &alone, "pick-list")[0][0], "size");
    assert_eq!(table(&sandbox, &alone, "pick-list-by-store")[0][0], "store");
    assert_eq!(table(&sandbox, &in_season, "pick-list")[0][0], "store");
    assert_eq!(table(&sandbox, &in_season, "pick-list-by-size")[0][0], "size");
}

#[test]
fn a_store_shows_its_whole_demand_beside_the_stock_that_was_netted_off() {
    let sandbox = Sandbox::new();
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,2,4,2\nYork,1,2,1\n");
    sandbox.write("held.csv", "store,S,M,L\nLeeds,1,2,3\n");
    sandbox.write("plan.json", json!({ "packs": [[1, 2, 0]], "allocation": [[1], [1]] }).to_string());
    write_as_season_plan(&sandbox, "plan.json", "season-plan.json");
    for plan in ["plan.json", "season-plan.json --problem season"] {
        let rows = table(&sandbox, &format!("tee.csv {plan} --stock held.csv {PACK_RULES} {COSTS}"), "by-store");
        assert_eq!(rows[1..], [["Leeds", "tee", "", "8", "6", "3"], ["York", "tee", "", "4", "", "3"]]);
    }
}

#[test]
fn the_leftovers_with_and_without_stock_have_different_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,2,4,2\nYork,1,2,1\n");
    sandbox.write("held.csv", "store,S,M,L\nLeeds,1,2,9\n");
    sandbox.write("plan.json", json!({ "packs": [[1, 2, 0]], "allocation": [[1], [1]] }).to_string());
    write_as_season_plan(&sandbox, "plan.json", "season-plan.json");
    for (plan, with_stock, without_stock) in [
        ("plan.json", "expected leftover", "expected leftover without stock"),
        ("season-plan.json --problem season", "expected leftover with stock", "expected leftover"),
    ] {
        let files = format!("tee.csv {plan} --stock held.csv --uncertainty poisson {PACK_RULES} {COSTS}");
        let has_cell =
            |name: &str, label: &str| table(&sandbox, &files, name).concat().iter().any(|cell| cell == label);
        assert!(has_cell("summary", &format!("units of {with_stock}")), "{plan}");
        assert!(has_cell("summary", &format!("{with_stock}, % of demand")), "{plan}");
        assert!(has_cell("short-and-over", &format!("units of {with_stock}")), "{plan}");
        assert!(has_cell("order-by-item", with_stock), "{plan}");
        assert!(has_cell("styles", without_stock), "{plan}");
        assert!(has_cell("finance", &format!("{without_stock}, units")), "{plan}");
    }
}

#[test]
fn only_a_pick_list_of_several_styles_has_a_page_for_each_store() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "style,store,S,M,L\nTee,Leeds,2,4,2\nTee,York,1,2,1\nCap,Leeds,1,2,1\nCap,York,1,2,1\n");
    for (flags, sheets_with_breaks) in
        [("--style Tee", 0), ("--style Tee --problem season", 0), ("--problem season", 1)]
    {
        sandbox.plan(&format!("race two.csv {flags} {PACK_RULES} {COSTS} -o buy.xlsx"), 0.1);
        let mut workbook = zip::ZipArchive::new(std::fs::File::open(sandbox.path("buy.xlsx")).unwrap()).unwrap();
        let parts = (0..workbook.len()).map(|index| read_to_string(workbook.by_index(index).unwrap()).unwrap());
        assert_eq!(parts.filter(|xml| xml.contains("<rowBreaks")).count(), sheets_with_breaks, "{flags}");
    }
}
