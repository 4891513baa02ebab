//! Workbooks and CSV. A name stays text in both.

use calamine::{Data, Reader};
use serde_json::json;

use crate::sandbox::Sandbox;
use crate::sandbox::samples::with_hostile_names;

#[test]
fn the_workbook_holds_the_buy_plan_and_no_formula() {
    let sandbox = with_hostile_names();
    let text = sandbox.run("report odd.json plan.json -o buy.xlsx").ok().stdout;
    assert!(!text.contains('\u{1b}'));
    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(sandbox.path("buy.xlsx")).unwrap();
    assert_eq!(
        workbook.sheet_names(),
        [
            "Summary",
            "Supplier",
            "Warehouse",
            "Pack contents",
            "Order by pack",
            "Order by item",
            "Allocation",
            "Short and over",
            "Styles",
            "Purchase order",
            "Order by SKU",
            "Pick list",
            "Deliveries",
            "By store",
            "Finance",
            "Settings"
        ]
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
fn an_unknown_output_format_is_refused_and_completions_are_printed() {
    let sandbox = Sandbox::new();
    sandbox.run("race socks.json -o plan.pdf").fails(2, &[".pdf is not one of"]);
    assert!(sandbox.run("completions bash").ok().stdout.contains("--time-limit"));
}

const SETTINGS: &str = "--capacities 4 --max-pack-types 1 --understock-cost 10 --overstock-cost 1";

#[test]
fn the_sheets_to_send_have_codes_totals_and_sizes_in_wearing_order() {
    let sandbox = Sandbox::new();
    sandbox.write("sales.csv", "Store,SKU,Units\nA,K3,2\nA,K1,2\nA,K2,4\nB,K3,1\nB,K1,1\nB,K2,2\n");
    sandbox.write("items.csv", "SKU,Colour,Size\nK1,White,S\nK2,White,M\nK3,White,L\n");
    let input = format!("sales.csv --item-list items.csv {SETTINGS}");
    assert_eq!(
        sandbox.plan(&format!("race {input} -o plan.json -o buy.xlsx -o page.html"), 0.3)["items"][0],
        "White-L"
    );
    let table =
        |name: &str| sandbox.run(&format!("report {input} plan.json --table {name}")).ok().stdout.replace("\r\n", "|");
    assert_eq!(
        table("supplier"),
        "colour,size,code,P1,total|White,S,K1,1,3|White,M,K2,2,6|White,L,K3,1,3|\
         Units per pack,,,4,|Packs to order,,,3,3|Units to order,,,12,12|"
    );
    assert_eq!(table("warehouse"), "store,P1,packs,units|A,2,2,8|B,1,1,4|Total,3,3,12|");
    assert!(table("summary").contains("|read,\"2 stores, 3 items, 12 units\"|\"fill rate, %\",100.0|"));
    assert!(sandbox.read("page.html").contains("background:#ffffff"));

    let mut archive = zip::ZipArchive::new(std::fs::File::open(sandbox.path("buy.xlsx")).unwrap()).unwrap();
    let sheet = std::io::read_to_string(archive.by_name("xl/worksheets/sheet2.xml").unwrap()).unwrap();
    assert!(["fitToPage=\"1\"", "fitToHeight=\"0\"", "state=\"frozen\""].iter().all(|setting| sheet.contains(setting)));
}

#[test]
fn a_plan_that_leaves_something_unserved_names_the_setting() {
    let sandbox = Sandbox::new();
    sandbox.write("zero.csv", "store,S,M,L\nA,2,4,2\nB,0,4,3\nC,3,5,2\n");
    sandbox.write("small.csv", "store,S,M,L\nA,2,4,2\nB,1,1,1\n");
    sandbox.write("least.toml", "[[items]]\nname = \"S\"\nmin_per_pack = 5\n");
    sandbox.write("supply.toml", "[[items]]\nname = \"L\"\nsupply = 0\n");
    for (arguments, phrases) in [
        ("zero.csv", &["\"S\"", "--ship-without-demand"][..]),
        ("zero.csv --ship-without-demand", &[]),
        ("small.csv --overstock-limit 0", &["\"B\"", "overstock_limit"]),
        ("small.csv --settings least.toml", &["min_per_pack adds up to 5"]),
        ("small.csv --settings supply.toml", &["\"L\"", "supply"]),
    ] {
        let said = sandbox.run(&format!("race {arguments} {SETTINGS} --work-limit 300000 -q -o page.html")).ok().stderr;
        assert!(phrases.iter().all(|phrase| said.contains(phrase)) && said.is_empty() == phrases.is_empty(), "{said}");
        assert_eq!(sandbox.read("page.html").contains("Warning: "), !phrases.is_empty());
    }
}
