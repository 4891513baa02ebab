//! A settings file holds the whole request, each file is read in its own way, and reports say what they were made with.

use calamine::Reader;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::sandbox::samples::workbook;

const RULES: &str = "--capacities 4 --max-pack-types 2 --understock-cost 10 --overstock-cost 1";
const DEMAND: &str = "Store,S,M\nAsh,5,6\nElm,7,8";
const STOCK: &str = "Store,S,M\nAsh,1,2\nElm,3,9";

fn book(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cells = |text: &str| text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
    workbook(&sheets.iter().map(|&(name, text)| (name, cells(text))).collect::<Vec<_>>())
}

fn demand(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("convert {arguments} {RULES} -o out.json")).ok();
    sandbox.json("out.json")["stores"].as_array().unwrap().iter().map(|store| store["demand"].clone()).collect()
}

/// A workbook's sheet as text, with a line for each row and bars between its cells.
fn sheet(sandbox: &Sandbox, file: &str, name: &str) -> String {
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(sandbox.path(file)).unwrap();
    let line = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|") + "\n";
    workbook.worksheet_range(name).unwrap().rows().map(line).collect()
}

#[test]
fn a_workbook_that_is_its_own_stock_never_has_its_demand_read_as_that() {
    let (sandbox, net) = (Sandbox::new(), json!([[4, 4], [4, 0]]));
    for name in ["Stock", "Inventory", "Stock on hand"] {
        sandbox.write("both.xlsx", book(&[(name, STOCK), ("Buy", DEMAND)]));
        assert_eq!(demand(&sandbox, "both.xlsx --stock both.xlsx"), net);
        assert_eq!(demand(&sandbox, "both.xlsx --sheet Buy --stock both.xlsx"), net);
        assert!(sandbox.run("inspect both.xlsx").ok().stdout.contains("is not taken off the demand"));
    }
    sandbox.write("both.xlsx", book(&[("Buy", DEMAND), ("Counts", STOCK)]));
    sandbox.run("inspect both.xlsx --sheet Buy --stock both.xlsx").fails(2, &["--read stock.sheet="]);
    sandbox
        .run("inspect both.xlsx --sheet Buy --stock both.xlsx --read stock.sheet=Buy")
        .fails(2, &["the very figures"]);
    assert_eq!(demand(&sandbox, "both.xlsx --sheet Buy --stock both.xlsx --read stock.sheet=Counts"), net);
    sandbox.write("one.csv", DEMAND);
    for command in ["inspect", "forecast"] {
        sandbox.run(&format!("{command} one.csv --stock one.csv")).fails(2, &["the very figures"]);
    }
}

#[test]
fn a_second_file_has_its_own_encoding_and_columns() {
    let sandbox = Sandbox::new();
    sandbox.write("demand.csv", encoding_rs::WINDOWS_1251.encode("Size,Тверь,Омск\nS,5,7\nM,6,8\n").0);
    sandbox.write("stock.csv", "Store,Region,S,M\nТверь,7,1,2\nОмск,7,3,9\n");
    let both = "demand.csv --encoding windows-1251 --stores-across --stock stock.csv";
    sandbox.run(&format!("inspect {both}")).fails(2, &["stock.csv", "--read stock.ignore-columns="]);
    assert_eq!(demand(&sandbox, &format!("{both} --read stock.ignore-columns=Region")), json!([[4, 4], [4, 0]]));
    sandbox.run("inspect demand.csv --read stock.shet=A").fails(2, &["did you mean `stock.sheet`"]);
}

#[test]
fn a_settings_file_holds_the_forecast_the_files_and_the_limits() {
    let sandbox = Sandbox::new();
    let request = "forecast = true\nstyle = \"Polo\"\ntotal = \"1,200\"\nitem_list = \"../items.csv\"\nwork_limit = 30000\nthreads = 1\n";
    sandbox.write(
        "saved/polo.toml",
        format!("{request}{}\n[read.item_list]\nencoding = \"utf-8\"\n", sandbox.read("sales.toml")),
    );
    let plan = sandbox.run("race sales.csv --settings saved/polo.toml --json -o direct.xlsx").json();
    sandbox
        .run("forecast sales.csv --style Polo --total 1200 --item-list items.csv --settings sales.toml -o polo.json")
        .ok();
    assert_eq!(sandbox.plan("race polo.json -o later.xlsx", 0.03)["packs"], plan["packs"]);
    assert_eq!(sandbox.run("race polo.json --settings saved/polo.toml --json").json()["packs"], plan["packs"]);
    for file in ["direct.xlsx", "later.xlsx"] {
        let [summary, settings] = ["Summary", "Settings"].map(|name| sheet(&sandbox, file, name));
        assert!(
            summary.contains("returned units") && !summary.contains("binomial") && !summary.contains("--"),
            "{summary}"
        );
        for row in [
            "Units you expect to sell|1200|total",
            "Style|Polo|style",
            "Units in a pack|6, 8, 10|",
            "Limit on work|30000|",
            "Detail|demand scatters",
        ] {
            assert!(settings.contains(row), "{file}, {row}: {settings}");
        }
    }
    sandbox.run("convert sales.csv --settings saved/polo.toml -o items.csv").fails(2, &["it is an input"]);
    sandbox.write("bad.toml", "capacities = [4]\n\n[read.stock]\nround = 9\n");
    sandbox.run("race tees.csv --settings bad.toml").fails(2, &["bad.toml: line 4", "stock.round"]);
}

#[test]
fn sweeps_backtests_and_batches_list_their_settings_too() {
    let sandbox = Sandbox::new();
    let sales = "sales.csv --item-list items.csv --settings sales.toml --work-limit 5000";
    sandbox.run(&format!("sweep {sales} --style Polo --to 2 -o sweep.xlsx -o sweep.html")).ok();
    sandbox.run(&format!("backtest {sales} --top 1 -o test.xlsx -o test.html")).ok();
    sandbox.run(&format!("batch {sales} --forecast -o plans")).ok();
    for file in ["sweep.xlsx", "test.xlsx", "plans/summary.xlsx"] {
        assert!(sheet(&sandbox, file, "Settings").contains("Cost of a unit short|4|understock_cost"), "{file}");
    }
    assert!(["sweep.html", "test.html"].iter().all(|file| sandbox.read(file).contains(">items.csv</td>")));
    assert!(sandbox.json("plans/Polo.forecast.json")["made_with"]["notes"].to_string().contains("returned units"));
}

#[test]
fn a_later_limit_on_overstock_replaces_earlier_ones_and_none_lifts_a_rule() {
    let sandbox = Sandbox::new();
    let limits = |arguments: &str| {
        sandbox.run(&format!("convert {arguments} -o out.json")).ok();
        let items = sandbox.json("out.json")["items"].take();
        [0, 2].map(|item| items[item]["overstock_limit"].as_u64())
    };
    assert_eq!(limits("tees.csv --settings tees.toml"), [Some(0), Some(1)]);
    assert_eq!(limits("tees.csv --settings tees.toml --overstock-limit 3"), [Some(3); 2]);
    assert_eq!(limits("tees.json --overstock-limit none"), [None; 2]);
}

#[test]
fn a_plan_that_buys_nothing_or_leaves_out_colours_says_why() {
    let sandbox = Sandbox::new();
    let said = |arguments: &str| sandbox.run(&format!("race {arguments} --threads 1 --work-limit 100000")).ok().stderr;
    sandbox.write("blank.csv", "Store,S,M\nAsh,,\nElm,0,0\n");
    assert!(said(&format!("blank.csv {RULES}")).contains("every quantity is blank or 0"));
    sandbox.write("few.csv", "Store,S,M\nAsh,1,0\nElm,0,1\n");
    let dear =
        said("few.csv --capacities 40 --max-pack-types 1 --understock-cost 1 --overstock-cost 1 --ship-without-demand");
    assert!(dear.contains("the plan buys nothing, because") && dear.contains("--capacities"), "{dear}");
    let solid = said(&format!("tees.csv {RULES} --mix-groups false"));
    assert!(solid.contains("nothing of 2 colours") && solid.contains("--max-pack-types"), "{solid}");
}

#[test]
fn rules_that_counting_shows_impossible_need_no_search() {
    let race = "race tees.xlsx --capacities 6-12 --understock-cost 4 --overstock-cost 1 --ship-without-demand \
        --threads 1 --work-limit 1000";
    let cases = [
        ("--max-pack-types 3 --presentation-minimum 1 --mix-groups false", ["4 pack types", "--mix-groups"]),
        ("--max-pack-types 6 --presentation-minimum 1 --max-types-per-store 1", ["20 items", "--max-types-per-store"]),
        ("--max-pack-types 4 --presentation-minimum 3 --max-copies 1", ["60 places", "--max-copies"]),
        ("--max-pack-types 6 --min-group-units 2000 --total-units 800-900", ["at least 2000", "--min-group-units"]),
    ];
    for (rules, phrases) in cases {
        Sandbox::new().run(&format!("{race} {rules}")).fails(3, &phrases);
    }
}

#[test]
fn impossible_rules_are_named_and_engines_that_sat_out_are_not() {
    let rules = "--capacities 6-12 --max-pack-types 2 --understock-cost 4 --overstock-cost 1 --mix-groups false \
        --overstock-limit 1 --ship-without-demand --total-units 900-1000";
    let run =
        Sandbox::new().run(&format!("race tees.xlsx {rules}")).fails(3, &["only 857", "--total-units", "--mix-groups"]);
    assert!(!run.stderr.contains("skipped"));
}

#[test]
fn an_expected_cost_is_shown_to_two_places() {
    let sandbox = Sandbox::new();
    let text =
        sandbox.run("race socks.json --uncertainty poisson --threads 1 --work-limit 50000 -o a.json").ok().stdout;
    let cost = sandbox.json("a.json")["objective"].as_f64().unwrap();
    assert!(text.contains(&format!("expected cost {cost:.2},")) && !text.contains(&cost.to_string()), "{text}");
}

#[test]
fn settings_that_serve_two_steps_warn_of_their_stock_and_it_can_be_left_out() {
    let sandbox = Sandbox::new();
    sandbox.write("demand.csv", DEMAND);
    sandbox.write("stock.csv", STOCK);
    sandbox.write("all.toml", "stock = 'stock.csv'");
    sandbox.run(&format!("convert demand.csv --settings all.toml {RULES} -o net.json")).ok();
    assert!(sandbox.run("inspect net.json --settings all.toml").ok().stdout.contains("--stock none leaves it out"));
    assert_eq!(demand(&sandbox, "net.json --settings all.toml --stock none"), json!([[4, 4], [4, 0]]));
}

#[test]
fn a_forecasts_settings_give_one_problem_in_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("sales.csv", "Store,Style,Size,Sales\nAsh,Tee,S,5\nAsh,Tee,M,5\nAsh,Top,S,3\nAsh,Top,M,3");
    sandbox.write("totals.csv", "Style,Total\nTee,40");
    sandbox.write("stock.csv", "Store,Style,Size,Stock\nAsh,Tee,S,1\nAsh,Tee,M,2");
    sandbox.write("later.csv", "Store,S,M\nAsh,7,8");
    sandbox.write("all.toml", "style = 'Tee'\ntotals = 'totals.csv'\nstock = 'stock.csv'");
    let (settings, limit) = (format!("--settings all.toml {RULES}"), "--work-limit 20000");
    sandbox.run(&format!("batch sales.csv {settings} {limit} -o plans")).ok();
    sandbox.run(&format!("check sales.csv plans/Tee.plan.json {settings}")).ok();

    sandbox.run(&format!("forecast sales.csv {settings} -o tee.json")).ok();
    sandbox.run(&format!("convert tee.json {settings} --stock later.csv -o out.json")).ok();
    assert_eq!(sandbox.json("out.json")["stores"][0]["on_hand"], json!([7, 8]));
    sandbox.run(&format!("race tee.json {settings} {limit} --total 2345 -o buy.xlsx")).ok();
    assert!(!sheet(&sandbox, "buy.xlsx", "Settings").contains("2345"));

    sandbox.run(&format!("forecast sales.csv {settings} -o tee.xlsx")).ok();
    assert!(sheet(&sandbox, "tee.xlsx", "Settings").contains("Style|Tee"));
    assert_eq!(demand(&sandbox, "tee.xlsx"), json!([[20, 20]]));
}
