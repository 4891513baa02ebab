//! `forecast`, `backtest` and `batch --forecast`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SALES: &str = "sales.csv --item-list items.csv --settings sales.toml";

fn demand(store: &Value) -> f64 {
    store["demand"].as_array().unwrap().iter().map(|units| units.as_f64().unwrap()).sum()
}

fn total(instance: &Value) -> f64 {
    (instance["stores"].as_array().unwrap().iter().map(demand).sum::<f64>() * 1e3).round() / 1e3
}

fn store<'a>(instance: &'a Value, name: &str) -> Option<&'a Value> {
    instance["stores"].as_array().unwrap().iter().find(|store| store["name"] == name)
}

/// Writes `history.csv`, in which two stores sell a tee on each of these dates, Leeds twice as many as York.
fn write_sales(sandbox: &Sandbox, header: &str, dates: &[&str]) {
    let rows =
        |date: &&str| format!("{date},Leeds,Tee,S,4\n{date},Leeds,Tee,M,8\n{date},York,Tee,S,2\n{date},York,Tee,M,4\n");
    sandbox.write(
        "history.csv",
        format!("{header},store,style,size,units\n{}", dates.iter().map(rows).collect::<String>()),
    );
}

#[test]
fn a_forecast_is_an_instance_that_adds_up_to_its_total_and_is_planned_at_expected_cost() {
    let sandbox = Sandbox::new();
    let said = sandbox.run(&format!("forecast {SALES} --style Polo --total 777 -o polo.json")).ok().stderr;
    assert!(said.contains("2026-03-02 to 2026-05-18") && said.contains("returned units"), "{said}");
    let instance = sandbox.json("polo.json");
    assert_eq!((total(&instance), &instance["ship_without_demand"]), (777.0, &json!(true)));
    assert!(instance["uncertainty"]["distribution"].is_string() && instance["items"][0]["code"].is_string());
    sandbox.plan("race polo.json -o plan.json", 0.3);
    let report = sandbox.run("report polo.json plan.json").ok().stdout;
    assert!(report.contains("expected fill rate") && report.contains("expected leftover"), "{report}");
}

#[test]
fn without_settings_the_forecast_says_which_are_missing_and_takes_them_later() {
    let sandbox = Sandbox::new();
    write_sales(&sandbox, "date", &["2026-01-05", "2026-01-12"]);
    assert!(sandbox.run("forecast history.csv -o history.json").ok().stderr.contains("missing settings: capacities"));
    assert_eq!(total(&sandbox.json("history.json")), 36.0);
    assert_eq!(sandbox.plan("race history.json --settings sales.toml", 1.0)["status"], "optimal");
}

#[test]
fn stores_can_be_opened_and_closed() {
    let sandbox = Sandbox::new();
    write_sales(&sandbox, "date", &["2026-01-05", "2026-01-12", "2026-01-19"]);
    let instance = sandbox.run("forecast history.csv --total 100 --new-stores Hull=Leeds --closed-stores york").json();
    assert_eq!(
        ["Hull", "Leeds", "York"].map(|name| store(&instance, name).map(|found| demand(found).round())),
        [Some(50.0), Some(50.0), None]
    );
    sandbox.run("forecast history.csv --closed-stores Bath").fails(2, &["no store \"Bath\""]);
    sandbox.run("forecast history.csv --style Tea").fails(2, &["did you mean \"Tee\""]);
}

#[test]
fn the_latest_count_of_stock_is_on_hand_and_a_new_style_has_none() {
    let sandbox = Sandbox::new();
    write_sales(&sandbox, "date", &["2026-01-05", "2026-01-12"]);
    sandbox.write("stock.csv", "date,store,size,on hand\n2026-01-05,Leeds,S,9\n2026-01-12,leeds,M,3\n");
    let instance = sandbox.run("forecast history.csv --total 90 --stock stock.csv").json();
    assert_eq!(
        ["Leeds", "York"].map(|name| &store(&instance, name).unwrap()["on_hand"]),
        [&json!([0, 3]), &Value::Null]
    );
    assert_eq!(total(&instance), 90.0);

    sandbox.write("history.csv", sandbox.read("history.csv") + "2026-01-05,Leeds,Vest,S,1\n");
    sandbox.write("stock.csv", "store,style,size,stock\nLeeds,Tee,M,3\n");
    assert!(
        sandbox.run("forecast history.csv --style Tee,Vest --stock stock.csv").json()["stores"][0]["on_hand"].is_null()
    );
}

#[test]
fn periods_are_read_in_their_order_or_refused() {
    let sandbox = Sandbox::new();
    for (header, dates, range) in [
        ("date", ["13/01/2026", "02/03/2026"], "2026-01-13 to 2026-03-02"),
        ("date", ["01/13/2026", "02/03/2026"], "2026-01-13 to 2026-02-03"),
        ("year,week", ["2026,2", "2025,52"], "2025-12-22 to 2026-01-05"),
        ("week", ["W9", "W10"], "week 9 to week 10"),
        ("month,week", ["2026-03,202610", "2026-03,202611"], "2026-03-02 to 2026-03-09"),
    ] {
        write_sales(&sandbox, header, &dates);
        let said = sandbox.run("forecast history.csv").ok().stderr;
        assert!(said.contains(range), "{said}");
    }
    write_sales(&sandbox, "date", &["01/02/2026", "01/03/2026"]);
    sandbox.run("forecast history.csv").fails(2, &["cell A2", "--date-order"]);
    assert!(
        sandbox.run("forecast history.csv --date-order month-first").ok().stderr.contains("2026-01-02 to 2026-01-03")
    );
    write_sales(&sandbox, "date", &["2026-01-05", "2026-01-12", "2026-02-30"]);
    sandbox.run("forecast history.csv").fails(2, &["cell A10", "not a date"]);
}

#[test]
fn a_backtest_sees_nothing_after_its_date_and_reports_the_saving() {
    let sandbox = Sandbox::new();
    let result = sandbox.plan(&format!("backtest {SALES} --until 2026-04-13 -o page.html -o book.xlsx"), 0.2);
    let sum = |method: &str| {
        result["styles"].as_array().unwrap().iter().map(|style| style[method].as_f64().unwrap()).sum::<f64>()
    };
    assert!(sum("forecast") < sum("history"), "{result}");
    assert!(
        result["notes"].to_string().contains("2026-03-02 to 2026-04-06")
            && sandbox.read("page.html").contains("Size curves")
    );
    sandbox.run(&format!("backtest {SALES} --until 2027-01-01")).fails(2, &["no later than 2026-05-18"]);
}

#[test]
fn a_backtest_says_so_where_history_is_as_good() {
    let sandbox = Sandbox::new();
    write_sales(&sandbox, "date", &["2026-01-05", "2026-01-12", "2026-01-19", "2026-01-26"]);
    let said = sandbox
        .run("backtest history.csv --until 2026-01-19 --settings sales.toml --threads 1 --work-limit 500000")
        .ok()
        .stdout;
    assert!(said.starts_with("The forecast brings no saving here."), "{said}");
}

#[test]
fn a_batch_plans_every_style_on_its_forecast_and_resumes() {
    let sandbox = Sandbox::new();
    sandbox.write("totals.csv", "Style,Total\nPolo,500\n");
    let command = format!("batch {SALES} --forecast --totals totals.csv --work-limit 200000 -o plans");
    assert!(sandbox.run(&command).ok().stdout.starts_with("3 solved"));
    assert_eq!(total(&sandbox.json("plans/Polo.forecast.json")), 500.0);
    sandbox.run("check plans/Polo.forecast.json plans/Polo.plan.json").ok();
    assert!(sandbox.run(&command).ok().stdout.starts_with("0 solved, 3 already done"));
}

#[test]
fn a_name_that_is_nearly_another_is_pointed_out() {
    let sandbox = Sandbox::new();
    let rows = ["Leeds,Polo,Navy", "York,Polo,Navy.", "Leeds.,Polo,Navy", "York,Polo.,Navy", "York,Tee,Navy"];
    let rows: String = rows.iter().map(|row| format!("2026-03-02,{row},S,2\n2026-04-06,{row},M,3\n")).collect();
    sandbox.write("history.csv", format!("date,store,style,colour,size,units\n{rows}"));
    let said = |arguments: &str| {
        let run = sandbox.run(arguments).ok();
        run.stdout + &run.stderr
    };
    for said in ["forecast", "inspect"].map(|command| said(&format!("{command} history.csv --style Polo"))) {
        for (name, what) in [("Leeds", "stores"), ("Polo", "styles"), ("Navy", "colours")] {
            assert!(said.contains(&format!("kept \"{name}\" and \"{name}.\" as two {what}")), "{said}");
        }
    }
    assert!(!said("inspect history.csv --style Tee").contains("two styles"));
}
