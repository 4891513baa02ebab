//! The files in `tests/stored/c1e5cb4`, as that release stored them. Every later one must open them whole, find the
//! same figures, and write the same sheets and columns. It may add sheets, columns and rows.

use std::path::Path;

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, root};

/// The flags that name the cartons from which the stored delivery was made.
const FROM_THE_ORDER: &str = "--packs order.xlsx --only-packs --reserve 30%";

/// A scratch folder with a copy of every stored file.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&root().join("tests/stored/c1e5cb4"), ".");
    sandbox
}

#[test]
fn instances_are_read_and_written_with_every_field() {
    let sandbox = sandbox();
    for instance in ["style.json", "season.json"] {
        sandbox.run(&format!("convert {instance} -o again.json")).ok();
        assert_holds(&sandbox.json("again.json"), &sandbox.json(instance), instance);
    }
}

#[test]
fn settings_give_the_instance_that_they_gave() {
    let sandbox = sandbox();
    sandbox.run("convert demand.csv --settings settings.toml -o again.json").ok();
    assert_holds(&sandbox.json("again.json"), &sandbox.json("settings.instance.json"), "the instance");
    let plan = sandbox.plan("race demand.csv --settings settings.toml", 0.2);
    assert_eq!(plan["seed"], 3);
}

#[test]
fn plans_and_workbooks_are_valid_at_the_cost_that_they_had() {
    let sandbox = sandbox();
    for (files, cost) in [
        ("style.json style.plan.json", "193.143045"),
        ("season.json season.plan.json", "579.720717"),
        ("season.json order.xlsx", "579.720717"),
        (&format!("season.json delivery.plan.json {FROM_THE_ORDER}"), "1055.28336"),
        (&format!("season.json delivery.xlsx {FROM_THE_ORDER}"), "1055.28336"),
    ] {
        assert_eq!(sandbox.run(&format!("check {files}")).first_line(), format!("valid: cost {cost}"), "{files}");
    }
}

#[test]
fn plans_are_written_again_with_every_field() {
    let sandbox = sandbox();
    for (instance, plan, flags) in [
        ("style.json", "style.plan.json", ""),
        ("season.json", "season.plan.json", ""),
        ("season.json", "delivery.plan.json", FROM_THE_ORDER),
    ] {
        let again = sandbox.run(&format!("report {instance} {plan} {flags} --json")).json();
        assert_holds(&again, &sandbox.json(plan), plan);
    }
}

#[test]
fn workbooks_are_written_again_with_their_sheets_columns_and_figures() {
    let sandbox = sandbox();
    for (files, workbook, margin) in [
        ("style.json style.plan.json", "style.xlsx", Margin::MayDiffer),
        ("season.json season.plan.json", "order.xlsx", Margin::Same),
        (&format!("season.json delivery.plan.json {FROM_THE_ORDER}"), "delivery.xlsx", Margin::Same),
    ] {
        sandbox.run(&format!("report {files} -o again.xlsx")).ok();
        assert_workbook_holds(&sandbox.path("again.xlsx"), &sandbox.path(workbook), margin);
    }
}

#[test]
fn an_order_and_a_delivery_give_their_cartons_as_packs() {
    let sandbox = sandbox();
    for (file, [tee, polo]) in
        [("order.xlsx", [json!([16, 13, 3]), json!([13, 3])]), ("delivery.xlsx", [json!([5, 1, 3]), json!([4, 1])])]
    {
        sandbox.run(&format!("convert season.json --packs {file} --only-packs -o cartons.json")).ok();
        let styles = &sandbox.json("cartons.json")["styles"];
        assert_eq!(of_given_packs(&styles[0], "name"), json!(["TEE-NAVY-S-121", "TEE-RED-S-121", "TEE-RED-S-222"]));
        assert_eq!(of_given_packs(&styles[1], "units"), json!([[1, 2, 1], [2, 2, 2]]));
        assert_eq!(of_given_packs(&styles[0], "available"), tee, "{file}");
        assert_eq!(of_given_packs(&styles[1], "available"), polo, "{file}");
    }
}

#[test]
fn a_single_style_s_workbook_and_plan_give_their_packs() {
    let sandbox = sandbox();
    for file in ["style.xlsx", "style.plan.json"] {
        sandbox.run(&format!("convert style.json --packs {file} --only-packs -o cartons.json")).ok();
        let style = sandbox.json("cartons.json");
        assert_eq!(of_given_packs(&style, "name"), json!(["Navy 121", "P1", "P2"]), "{file}");
        assert_eq!(of_given_packs(&style, "units"), sandbox.json("style.plan.json")["packs"], "{file}");
        assert_eq!(of_given_packs(&style, "available"), json!([2, null, null]), "{file}");
    }
}

#[test]
fn batches_resume_without_solving_again_and_have_the_same_summary() {
    let sandbox = sandbox();
    let rules = "--capacities 4,6 --max-pack-types 2 --understock-cost 4 --overstock-cost 1";
    let limits = "--threads 1 --work-limit 200000 --gap 1% --seed 4 --engines search";
    for (input, folder) in [("demand.csv", "batch"), ("sales.csv --forecast", "forecast-batch")] {
        let summary = sandbox.path(&format!("{folder}/summary.xlsx"));
        let stored_summary = sandbox.path("stored-summary.xlsx");
        std::fs::rename(&summary, &stored_summary).unwrap();
        let run = sandbox.run(&format!("batch {input} -o {folder} {rules} {limits}")).ok();
        assert!(run.stdout.starts_with("0 solved, 2 already done"), "{folder}: {}", run.stdout);
        assert_workbook_holds(&summary, &stored_summary, Margin::MayDiffer);
    }
}

#[test]
fn a_bench_is_analysed_with_the_costs_that_it_had() {
    let sandbox = sandbox();
    let analysis = sandbox.run("analyse bench").ok().stdout;
    assert!(analysis.contains("193.143045") && analysis.contains("579.720717"), "{analysis}");
}

#[test]
#[cfg(feature = "highs")]
fn a_bench_resumes_without_running_again() {
    let sandbox = sandbox();
    let experiment = sandbox.json("bench/experiment.json");
    // A merge runs nothing, and fails if any run is missing.
    sandbox.run("bench style.json season.json -o bench --engines search --work-limit 2000000 --merge").ok();
    assert_eq!(sandbox.json("bench/experiment.json"), experiment);
}

/// One field of each of an instance's given packs.
fn of_given_packs(instance: &Value, field: &str) -> Value {
    instance["fixed_packs"].as_array().unwrap().iter().map(|pack| pack[field].clone()).collect()
}

/// Asserts that the `written` JSON is the `stored` JSON, but for fields that objects have gained.
fn assert_holds(written: &Value, stored: &Value, place: &str) {
    match (written, stored) {
        (Value::Object(_), Value::Object(stored_fields)) => {
            for (name, stored_value) in stored_fields {
                assert_holds(&written[name], stored_value, &format!("{place}.{name}"));
            }
        }
        (Value::Array(written), Value::Array(stored)) if written.len() == stored.len() => {
            for (index, (written, stored)) in written.iter().zip(stored).enumerate() {
                assert_holds(written, stored, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(written, stored, "{place}"),
    }
}

/// Whether a workbook's margins are compared. A single style's stored margin leaves out the salvage.
#[derive(Clone, Copy, PartialEq)]
enum Margin {
    Same,
    MayDiffer,
}

struct Sheet {
    name: String,
    headers: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// Every sheet, with its numbers rounded to six places, or as c1e5cb4 showed them if that was to fewer.
fn read_sheets(path: &Path) -> Vec<Sheet> {
    let text = |cell: &Data| match cell {
        Data::Float(number) => ((number * 1e6).round() / 1e6).to_string(),
        _ => cell.to_string(),
    };
    let mut workbook: Xlsx<_> = calamine::open_workbook(path).unwrap();
    let mut sheets = Vec::new();
    for (name, range) in workbook.worksheets() {
        let mut rows = range.rows().map(|row| row.iter().map(text).collect());
        let mut sheet = Sheet { name, headers: rows.next().unwrap_or_default(), rows: rows.collect() };
        round_as_shown(&mut sheet);
        sheets.push(sheet);
    }
    sheets
}

/// Rounds each fill rate to the one place that a sheet shows of it, and the summary's margin to a whole number.
fn round_as_shown(sheet: &mut Sheet) {
    for row in &mut sheet.rows {
        let label = row[0].clone();
        for (header, cell) in sheet.headers.iter().zip(row) {
            let Ok(number) = cell.parse::<f64>() else { continue };
            if label.contains("fill rate") || header.contains("fill rate") {
                *cell = format!("{number:.1}");
            } else if sheet.name == "Summary" && label == "expected margin" {
                *cell = format!("{number:.0}");
            }
        }
    }
}

/// Where each of the `stored` items is among the `written` ones. It panics unless all are there, in the same order.
fn places_in_order<T: PartialEq + std::fmt::Debug>(written: &[T], stored: &[T], context: &str) -> Vec<usize> {
    let mut remaining = written.iter().enumerate();
    let mut places = Vec::new();
    for wanted in stored {
        match remaining.find(|(_, candidate)| *candidate == wanted) {
            Some((place, _)) => places.push(place),
            None => panic!("{context}: {wanted:?} is missing or out of order in {written:?}"),
        }
    }
    places
}

/// Asserts that the `written` workbook has the sheets, columns and rows of the `stored` one, in the same order.
fn assert_workbook_holds(written: &Path, stored: &Path, margin: Margin) {
    let written_sheets = read_sheets(written);
    let stored_sheets = read_sheets(stored);
    let names = |sheets: &[Sheet]| -> Vec<String> { sheets.iter().map(|sheet| sheet.name.clone()).collect() };
    let places = places_in_order(&names(&written_sheets), &names(&stored_sheets), "the sheets");
    for (stored_sheet, place) in stored_sheets.iter().zip(places) {
        let written_sheet = &written_sheets[place];
        let context = format!("{}, sheet {}", stored.display(), stored_sheet.name);
        let columns = places_in_order(&written_sheet.headers, &stored_sheet.headers, &context);
        let in_stored_columns = |row: &Vec<String>| columns.iter().map(|&column| row[column].clone()).collect();
        let written_rows: Vec<Vec<String>> = written_sheet.rows.iter().map(in_stored_columns).collect();
        places_in_order(&written_rows, &rows_to_keep(stored_sheet, margin), &context);
    }
}

/// The rows of a stored sheet that must be written again. Its sentences may be reworded, and its list of settings
/// depends on the command that writes the workbook.
fn rows_to_keep(sheet: &Sheet, margin: Margin) -> Vec<Vec<String>> {
    let must_stay = |row: &&Vec<String>| match sheet.name.as_str() {
        "Settings" => false,
        "Summary" if row[0] == "expected margin" => margin == Margin::Same,
        "Summary" => row.iter().any(|cell| cell.parse::<f64>().is_ok()),
        _ => true,
    };
    sheet.rows.iter().filter(must_stay).cloned().collect()
}
