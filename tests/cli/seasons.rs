//! `season`, and seasons in `race`, `check`, `report`, `sweep` and `allocate`.

use std::collections::{BTreeMap, BTreeSet};

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SALES: &str = "sales.csv --item-list items.csv";
const RULES: &str = "--budget 30000 --shared-packs 2 --capacities 6,8,10";
const SMALL_RULES: &str = "--capacities 4,6 --max-pack-types 2 --understock-cost 10 --overstock-cost 1";

type Rows = Vec<Vec<String>>;

/// A sandbox with the tutorial's `season.json`, `plan.json` and `buy.xlsx`.
fn planned() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("season {SALES} --styles styles.csv {RULES} -o season.json")).ok();
    sandbox.plan("race season.json -o plan.json -o buy.xlsx -o report.html", 0.2);
    sandbox
}

/// The rows of the table that `report --table` prints, with the header row first.
fn table(sandbox: &Sandbox, files: &str, name: &str) -> Rows {
    let text = sandbox.run(&format!("report {files} --table {name}")).ok().stdout;
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

/// The sums of the column `figure`, grouped by the text of the column `key`.
fn sums(rows: &[Vec<String>], key: usize, figure: usize) -> BTreeMap<String, f64> {
    let mut sums = BTreeMap::new();
    for row in rows[1..].iter().filter(|row| row[0] != "Total") {
        *sums.entry(row[key].clone()).or_default() += row[figure].parse::<f64>().unwrap();
    }
    sums
}

/// Writes the sheets that a plan is read from as `edited.xlsx`, after a change to the pick list.
fn edit_picks(sandbox: &Sandbox, change: impl FnOnce(&mut Rows)) {
    edit(sandbox, "season.json plan.json", |[picks, ..]| change(picks));
}

/// Writes a plan's pick list, pack contents and deliveries as `edited.xlsx`, after a change to them.
fn edit(sandbox: &Sandbox, files: &str, change: impl FnOnce(&mut [Rows; 3])) {
    let mut sheets = ["pick-list", "pack-contents", "deliveries"].map(|name| table(sandbox, files, name));
    change(&mut sheets);
    let mut workbook = Workbook::new();
    for (title, rows) in ["Pick list", "Pack contents", "Deliveries"].into_iter().zip(sheets) {
        workbook.add_worksheet().set_name(title).unwrap().write_row_matrix(0, 0, rows).unwrap();
    }
    sandbox.write("edited.xlsx", workbook.save_to_buffer().unwrap());
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn names(value: &Value) -> Vec<&str> {
    list(value).iter().map(|entry| entry["name"].as_str().unwrap()).collect()
}

#[test]
fn a_race_that_keeps_a_part_of_a_valid_plan_is_never_worse_than_that_plan() {
    let sandbox = planned();
    let earlier = sandbox.json("plan.json")["objective"].as_f64().unwrap();
    // This is too little work to find any plan afresh.
    let kept = sandbox.plan("race season.json --keep plan.json --keep-styles Polo", 0.001);
    assert!(kept["objective"].as_f64().unwrap() <= earlier, "{kept}");
}

#[test]
fn a_season_keeps_to_its_budget_and_ratios_and_its_papers_agree() {
    let sandbox = planned();
    let (season, plan) = (sandbox.json("season.json"), sandbox.json("plan.json"));
    let tee = &season["styles"][0];
    assert_eq!((&tee["understock_cost"], &tee["overstock_cost"]), (&json!(9.3), &json!(3.2)));
    let parts: f64 = list(&plan["styles"]).iter().map(|style| style["objective"].as_f64().unwrap()).sum();
    let (objective, bound) = (plan["objective"].as_f64().unwrap(), plan["bound"].as_f64().unwrap());
    assert!((parts - objective).abs() < 1e-3 && (0.97 * objective..objective).contains(&bound), "{plan}");

    let [order, by_sku, picks, deliveries] = ["purchase-order", "order-by-sku", "pick-list", "deliveries"]
        .map(|name| table(&sandbox, "season.json plan.json", name));
    let (total, lines) = order[1..].split_last().unwrap();
    assert!((29_900.0..=30_000.0).contains(&total[8].parse::<f64>().unwrap()), "{total:?}");
    assert_eq!(lines.iter().map(|line| &line[3]).collect::<BTreeSet<_>>().len(), 2, "{order:?}");
    assert_eq!(sums(&order, 2, 5).len(), lines.len());
    assert_eq!(sums(&order, 2, 5), sums(&picks, 2, 3));
    assert_eq!(sums(&by_sku, 0, 4), sums(&deliveries, 1, 2));
    assert!(sums(&by_sku, 0, 4).contains_key("HENLEY-OLIVE-M") && sums(&by_sku, 0, 4).contains_key("PO102"));
    assert!(sandbox.read("report.html").contains("<td class=\"number\">30,000</td>"));

    let valid = sandbox.run("check season.json plan.json").first_line();
    assert_eq!(sandbox.run("check season.json buy.xlsx").first_line(), valid);
    sandbox.edit("plan.json", "false.json", |plan| plan["styles"][1]["objective"] = json!(1));
    sandbox.run("check season.json false.json").fails(1, &["Polo"]);
}

#[test]
fn an_edited_workbook_is_priced_and_its_edits_can_be_kept() {
    let sandbox = planned();
    edit_picks(&sandbox, |rows| rows.retain(|row| row[0] != "Bath" || row[1] != "Polo"));
    let said = sandbox.run("report season.json edited.xlsx -o less.json").ok();
    assert!((said.stdout + &said.stderr).contains("\"Deliveries\" differs"));
    assert!(sandbox.json("less.json")["objective"].as_f64() > sandbox.json("plan.json")["objective"].as_f64());

    let mut leeds = Vec::new();
    edit_picks(&sandbox, |rows| {
        rows.iter_mut().find(|row| row[0] == "Leeds").unwrap()[3] = "30".to_owned();
        leeds.extend(rows.iter().filter(|row| row[0] == "Leeds").map(|row| row[..4].to_vec()));
    });
    sandbox.run("check season.json edited.xlsx").fails(1, &["expected cost is", "budget"]);
    sandbox.plan("race season.json --keep edited.xlsx --keep-stores Leeds -o kept.json", 0.2);
    let picks = table(&sandbox, "season.json kept.json", "pick-list");
    assert_eq!(Vec::from_iter(picks.iter().filter(|row| row[0] == "Leeds").map(|row| &row[..4])), leeds);

    edit_picks(&sandbox, |rows| rows[2][2] = "TEE-1".to_owned());
    sandbox.run("check season.json edited.xlsx").fails(2, &["cell C3", "TEE-1"]);
    sandbox.run("race season.json --keep buy.xlsx --keep-styles Pollo").fails(2, &["no \"Pollo\""]);
}

#[test]
fn the_cartons_that_are_left_restock_the_stores_net_of_their_stock() {
    let sandbox = planned();
    sandbox.plan("allocate season.json --packs buy.xlsx --reserve 30% -o first.xlsx", 0.2);
    let restock = format!("{SALES} --styles remaining.csv --stock stock.csv --packs first.xlsx --only-packs");
    sandbox.plan(&format!("race {restock} -o second.json"), 0.2);
    let first = "season.json first.xlsx --packs buy.xlsx --only-packs";
    let sent = [first, &format!("{restock} second.json")].map(|files| sums(&table(&sandbox, files, "pick-list"), 2, 3));
    for (pack, ordered) in sums(&table(&sandbox, "season.json plan.json", "purchase-order"), 2, 5) {
        assert!(sent.iter().filter_map(|step| step.get(&pack)).sum::<f64>() <= ordered, "{pack}");
    }
    assert!(sent[1].values().sum::<f64>() > 50.0);
    // The new style has no sales, but its stock counts.
    assert!(sums(&table(&sandbox, &format!("{restock} second.json"), "by-store"), 1, 4)["Henley"] > 100.0);
}

#[test]
fn an_edit_that_cannot_count_is_refused_or_warned_of() {
    let sandbox = planned();
    for (sheet, column, phrase) in [(0, 4, "the units in row 2"), (1, 6, "the cartons of")] {
        edit(&sandbox, "season.json plan.json", |sheets| sheets[sheet][1][column] = "160".to_owned());
        let said = sandbox.run("report season.json edited.xlsx").ok();
        assert!((said.stdout + &said.stderr).contains(phrase), "{phrase}");
    }
    edit_picks(&sandbox, |rows| rows[1][1] = "Polo".to_owned());
    sandbox.run("check season.json edited.xlsx").fails(2, &["cell B2", "is of \"Crew tee\""]);
}

#[test]
fn corrected_cartons_and_an_edited_delivery_change_what_is_left() {
    let sandbox = planned();
    let available = |flags: &str| {
        let season = sandbox.run(&format!("convert season.json --only-packs {flags} -o cartons.json")).ok();
        (sandbox.json("cartons.json")["styles"][0]["fixed_packs"][0]["available"].as_u64().unwrap(), season.stderr)
    };
    edit(&sandbox, "season.json plan.json", |[_, contents, _]| contents[2][6] = "160".to_owned());
    assert_eq!(available("--packs edited.xlsx").0, 160);

    sandbox.plan("allocate season.json --packs buy.xlsx --reserve 30% -o first.xlsx", 0.2);
    sandbox.run("report season.json first.xlsx").fails(2, &["is no order", "--packs"]);
    let left = available("--packs first.xlsx").0;
    edit(&sandbox, "season.json first.xlsx --packs buy.xlsx --only-packs", |[picks, contents, _]| {
        picks.push(["Bath", "Crew tee", &contents[1][0], "2", ""].map(str::to_owned).to_vec());
    });
    assert_eq!(available("--packs edited.xlsx").0, left - 2);

    sandbox.write("chosen.csv", "Style,Price,Cost\nPolo,24,9");
    let said = sandbox.run(&format!("season {SALES} --styles chosen.csv --packs first.xlsx --only-packs")).ok().stderr;
    assert!(said.contains("warning: the cartons of 3 styles"), "{said}");
}

#[test]
fn slips_in_the_sheets_are_named_and_a_style_keeps_the_spelling_of_its_sales() {
    let sandbox = Sandbox::new();
    let run = |flags: &str| sandbox.run(&format!("season {SALES} --styles chosen.csv {RULES} {flags}"));
    sandbox.write("chosen.csv", "Style,Totl,Price,Cost\npolo,900,24,9\nV-neck,,16,5");
    sandbox.write("range.csv", "Style,Store\nPollo,York\nV-neck,Leds\nV-neck,York");
    let done = run("--range range.csv").ok();
    for name in ["Total", "Polo", "Leeds"] {
        assert!(done.stderr.contains(&format!("did you mean {name:?}")), "{}", done.stderr);
    }
    assert_eq!(names(&done.json()["styles"]), ["Polo", "V-neck"]);
    sandbox.write("range.csv", "Style,Store,Exclude\nPolo,York,yes");
    run("--range range.csv").fails(2, &["\"Exclude\" says yes or no"]);

    // Dated rows are forecast without being asked, and each set of sizes has its own ratios.
    sandbox.write(
        "history.csv",
        "Date,Store,Style,Size,Units\n2026-01-05,A,Tee,S,4\n2026-01-12,A,Tee,M,4\n2026-01-12,A,Cap,M,4",
    );
    let said = sandbox.run(&format!("convert history.csv --shared-packs 1 {SMALL_RULES} -o history.json")).ok().stderr;
    assert!(
        sandbox.json("history.json")["styles"][0]["uncertainty"].is_object() && said.contains("2 sets of sizes"),
        "{said}"
    );
}

#[test]
fn a_sweep_prices_budgets_and_numbers_of_ratios() {
    let sandbox = planned();
    for (flags, field, wanted) in
        [("--budgets 20000-30000:5000", "budget", [20_000, 25_000, 30_000]), ("--to 3", "shared_packs", [1, 2, 3])]
    {
        let sweep = sandbox.plan(&format!("sweep season.json {flags}"), 0.6);
        let column =
            |name: &str| Vec::from_iter(list(&sweep["points"]).iter().map(|point| point[name].as_f64().unwrap()));
        assert_eq!(column(field), wanted.map(f64::from));
        assert!(column("objective").is_sorted_by(|a, b| a > b), "{sweep}");
    }
}

#[test]
fn a_range_is_a_list_or_a_grid_for_a_season_and_a_batch_alike() {
    let sandbox = Sandbox::new();
    for text in [
        "Style,Store\nPolo,Leeds\nPolo,York",
        "Store,Polo\nLeeds,x\nHull,\nYork,1",
        "Style,Leeds,Hull,York\nPolo,yes,no,yes",
        "Style,Store,Region,Status\nPolo,Leeds,North,Active\nPolo,Hull,North,Delisted\nPolo,York,North,Active",
    ] {
        sandbox.write("range.csv", text);
        let season = sandbox.run(&format!("season {SALES} --styles styles.csv --range range.csv {RULES}")).json();
        assert_eq!(names(&season["styles"][1]["stores"]), ["Leeds", "York"]);
        assert_eq!(list(&season["styles"][0]["stores"]).len(), 24);
    }
    let rules = "--capacities 6 --max-pack-types 3 --work-limit 50000";
    sandbox.run(&format!("batch {SALES} --forecast --styles styles.csv --range range.csv {rules} -o plans")).ok();
    assert_eq!(sandbox.json("plans/Polo.plan.json")["stores"], json!(["Leeds", "York"]));
    assert_eq!(sandbox.json("plans/Henley.forecast.json")["min_order"], 10);
}

#[test]
fn every_style_that_cannot_be_planned_is_named_before_any_search() {
    let sandbox = Sandbox::new();
    for (sheet, flags, code, phrases) in [
        ("Style,Like\nPollo,\nHoodie,Jumper", "", 2, ["\"Pollo\"", "did you mean \"Polo\"", "\"Hoodie\""]),
        ("Style,Units,Price,Cost,Total\nPolo,9,6,5,45", "", 2, ["\"Total\"", "\"Units\"", "styles.ignore-columns"]),
        ("Style,Price,Cost\nPolo,5,6", "", 2, ["cell B2", "sells for 5", "costs 6"]),
        ("Style,Price,Cost\nPolo,9,6\nV-neck,,", "", 2, ["\"V-neck\"", "cannot be planned", "a Price and a Cost"]),
        ("Style,Price,Cost,Budget\nPolo,9,6,50", "--presentation-minimum 1", 3, ["\"Polo\"", "budget", "50"]),
    ] {
        sandbox.write("chosen.csv", sheet);
        sandbox.run(&format!("season {SALES} --styles chosen.csv {RULES} {flags}")).fails(code, &phrases);
    }
}

#[test]
fn a_season_past_the_limit_is_refused() {
    let sandbox = Sandbox::new();
    let rows: String = (0..10_001).map(|style| format!("New {style},Polo\n")).collect();
    sandbox.write("chosen.csv", format!("Style,Like\n{rows}"));
    sandbox.run(&format!("season {SALES} --styles chosen.csv {SMALL_RULES}")).fails(2, &["10001", "10000"]);
}

#[test]
fn one_store_closing_leaves_the_others_scatter_alone() {
    let sandbox = Sandbox::new();
    let mut rows = "Date,Store,Size,Units\n".to_owned();
    for (week, store) in (1..=26).flat_map(|week| (0..4).map(move |store| (week, store))) {
        for (place, size) in ["S", "M", "L"].iter().enumerate().filter(|_| store < 3 || week < 15) {
            rows += &format!("2026-W{week:02},Shop {store},{size},{}\n", 6 + (7 * week + 3 * store + place) % 5);
        }
    }
    sandbox.write("history.csv", rows);
    let forecast = sandbox.run(&format!("forecast history.csv {SMALL_RULES}")).json();
    assert_eq!((list(&forecast["stores"]).len(), &forecast["uncertainty"]["distribution"]), (3, &json!("poisson")));
}

#[test]
fn a_store_that_sells_nothing_alike_is_named_and_a_new_style_has_no_codes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "history.csv",
        "store,sku,units\nMixed,D8,100\nMixed,T1,100\nMixed,T2,100\nMixed,P1,9\nMixed,P2,9\nWomen,D8,200",
    );
    sandbox.write("codes.csv", "SKU,Style,Size\nD8,Dress,8\nT1,Tee,S\nT2,Tee,M\nP1,Polo,S\nP2,Polo,M");
    let run = |styles: &str| sandbox.run(&format!("forecast history.csv --item-list codes.csv --style {styles}")).ok();
    assert!(run("Tee").stderr.contains("sold none of the style: \"Women\""));
    assert_eq!(run("Tee,Polo").json()["items"], json!([{"name": "S"}, {"name": "M"}]));
}

#[test]
fn a_backtest_shows_the_buy_and_whether_the_intervals_held() {
    let sandbox = Sandbox::new();
    let result = sandbox.plan(&format!("backtest {SALES} --settings sales.toml"), 0.05);
    for style in list(&result["styles"]) {
        let [demand, bought, sold, held] = ["units_sold", "units_bought", "units_bought_and_sold", "intervals_held"]
            .map(|name| style[name].as_f64().unwrap());
        assert!(0.5 * demand < sold && sold < demand.min(bought) && (0.85..1.0).contains(&held), "{style}");
    }
}

#[test]
fn a_new_style_keeps_all_its_stock_after_its_first_sale_and_slips_in_the_stock_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("sold.csv", "Date,Store,Style,Colour,Size,Qty\n2026-03-01,A,Tee,Red,S,9\n2026-03-08,A,Tee,Red,M,9\n2026-03-08,A,Top,Sand,S,1");
    sandbox.write("list.csv", "Style,Total,Price,Cost,Like,Colours\nTop,40,9,4,Tee,Sand");
    sandbox.write("held.csv", "Store,Style,Colour,Size,Stock\nA,Top,Sand,S,3\nA,Top,Sand,M,5\nA,Tea,Red,M,7");
    let said = sandbox
        .run("season sold.csv --styles list.csv --stock held.csv --capacities 4 --shared-packs 1 -o s.json")
        .ok();
    assert_eq!(sandbox.json("s.json")["styles"][0]["stores"][0]["on_hand"], json!([3, 5]));
    assert!(said.stderr.contains("\"Tea-Red-M\" (did you mean \"Tee-Red-M\"?)"), "{}", said.stderr);
}

#[test]
fn cartons_that_exist_are_not_bought_again_and_costs_follow_a_changed_price() {
    let sandbox = planned();
    sandbox.run("convert season.json --packs buy.xlsx --only-packs -o cartons.json").ok();
    assert!(sandbox.json("cartons.json").get("budget").is_none());
    sandbox.run("convert season.json --price 20 --settings sales.toml -o dearer.json").ok();
    let tee = &sandbox.json("dearer.json")["styles"][0];
    assert_eq!((&tee["understock_cost"], &tee["overstock_cost"]), (&json!(14.8), &json!(3.2)));
}

#[test]
fn a_code_names_its_first_size_and_a_colour_that_lacks_a_size_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "need.csv",
        "Store,Style,Colour,Size,Qty\nA,Tee,Red,S,0\nA,Tee,Red,M,3\nA,Tee,Red,L,1\nA,Tee,Sand,M,3\nA,Tee,Sand,L,1",
    );
    let files = "need.csv --problem season --shared-packs 1 --capacities 4 --understock-cost 4 --overstock-cost 1";
    let said = sandbox.run(&format!("convert {files} -o season.json")).ok().stderr;
    assert!(said.contains("S of \"Tee\" in \"Sand\""), "{said}");
    sandbox.plan("race season.json -o plan.json", 0.2);
    let order = table(&sandbox, "season.json plan.json", "purchase-order");
    assert_eq!([&order[1][2], &order[2][2]], ["TEE-RED-M-31", "TEE-SAND-M-31"]);
}
