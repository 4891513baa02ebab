//! Workbooks, CSV and the HTML page. A name stays text in all of them.

use std::process::Command;

use calamine::{Data, Reader};
use serde_json::json;

use crate::sandbox::{Run, Sandbox, skip};

const SCRIPT: &str = "</script><script>document.title='run'</script>";

fn with_hostile_names() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.edit("socks.json", "odd.json", |instance| {
        (instance["name"], instance["items"][1]["name"]) = (json!("<i>socks</i>"), json!("@M\u{1b}[2J"));
        (instance["stores"][0]["name"], instance["stores"][1]["name"]) = (json!("=1+1"), json!(SCRIPT));
    });
    sandbox.plan("race odd.json -o plan.json", 10.0);
    sandbox
}

/// The page's document after its scripts have run.
fn rendered(sandbox: &Sandbox, page: &str) -> Option<String> {
    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    browser
        .args(["--disable-component-update", "--disable-sync", "--dump-dom"])
        .args(nix::unistd::geteuid().is_root().then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display())).arg(sandbox.path(page));
    browser.output().inspect_err(|_| skip("chromium is not there")).ok().map(|output| Run::of(output).ok().stdout)
}

#[test]
fn the_workbook_holds_the_buy_plan_and_no_formula() {
    let sandbox = with_hostile_names();
    let text = sandbox.run("report odd.json plan.json -o buy.xlsx").ok().stdout;
    assert!(!text.contains('\u{1b}'));
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(sandbox.path("buy.xlsx")).unwrap();
    assert_eq!(
        workbook.sheet_names(),
        ["Summary", "Pack contents", "Order by pack", "Order by item", "Allocation", "Short and over"]
    );
    assert!(workbook.worksheet_formula("Allocation").unwrap().is_empty());
    assert_eq!(workbook.worksheet_range("Allocation").unwrap()[(1, 0)], Data::String("=1+1".to_owned()));
    let mut total = |sheet: &str, column: usize| {
        workbook
            .worksheet_range(sheet)
            .unwrap()
            .rows()
            .skip(1)
            .map(|row| row[column].to_string().parse::<f64>().unwrap())
            .sum::<f64>()
    };
    assert_eq!(total("Order by pack", 3), total("Order by item", 3));
    assert_eq!(
        json!((10.0 * total("Short and over", 1) + total("Short and over", 2)) as i64),
        sandbox.json("plan.json")["objective"]
    );
}

#[test]
fn csv_defuses_formulas_and_reads_back_the_same_names() {
    let sandbox = with_hostile_names();
    assert!(sandbox.run("report odd.json plan.json --table allocation").ok().stdout.contains("\r\n'=1+1,"));
    sandbox.run("convert odd.json -o odd.csv").ok();
    sandbox.run("convert odd.csv --settings odd.json -o back.json").ok();
    assert_eq!(sandbox.json("back.json")["stores"], sandbox.json("odd.json")["stores"]);
}

#[test]
fn the_page_works_offline_and_runs_no_name() {
    let sandbox = with_hostile_names();
    sandbox.plan("sweep odd.json -o sweep.json", 1.0);
    sandbox.run("report odd.json plan.json --sweep sweep.json -o page.html").ok();
    let page = sandbox.read("page.html");
    assert!(
        !page.contains("src=") && !page.contains("href=") && !page.contains(SCRIPT) && page.contains("worth having")
    );
    let Some(document) = rendered(&sandbox, "page.html") else { return };
    assert!(document.contains("<title>&lt;i&gt;socks&lt;/i&gt;</title>"));
    assert!(document.contains("<td>&lt;/script&gt;&lt;script&gt;document.title='run'") && document.contains("<canvas"));
}

#[test]
fn the_page_stays_light_at_ten_thousand_stores() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 10000 --colours 2 -o large.json").ok();
    sandbox.plan("race large.json -o page.html", 0.3);
    let Some(document) = rendered(&sandbox, "page.html") else { return };
    assert!(
        document.contains("40 of 10000 stores") && document.matches("<tr>").count() < 100 && document.len() < 1 << 20
    );
}

#[test]
fn an_unknown_output_format_is_refused_and_completions_are_printed() {
    let sandbox = Sandbox::new();
    sandbox.run("race socks.json -o plan.pdf").fails(2, &[".pdf is not one of"]);
    assert!(sandbox.run("completions bash").ok().stdout.contains("--time-limit"));
}
