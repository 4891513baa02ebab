//! Demand as people save it gives the same instance as a clean file, or a message that names the cell.

use std::io::Write;

use serde_json::{Value, json};

use crate::sandbox::samples::workbook;
use crate::sandbox::{Run, Sandbox};

const SETTINGS: &str = "--capacities 4 --max-pack-types 2 --understock-cost 10 --overstock-cost 1";

fn cells(csv: &str) -> Vec<Vec<String>> {
    csv.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

fn convert(sandbox: &Sandbox, name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> Run {
    sandbox.write(name, bytes);
    sandbox.run(&format!("convert {name} -o out.json {SETTINGS} {flags}"))
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap()).collect()
}

#[test]
fn untidy_files_give_the_same_demand() {
    let sandbox = Sandbox::new();
    let clean = "store,38,40,XL\n007,1200,2.5,0\nLiège,3,4,5\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, Vec<u8>); 10] = [
        ("clean.csv", clean.into()),
        ("marked.csv", format!("\u{feff}{}", clean.replace('\n', "\r\n")).into()),
        ("unicode.txt", utf16),
        ("legacy.csv", b"STORE;38;40;XL\r007;1.200;2,5;\rLi\xe8ge;3;4;5,0\r".into()),
        ("spaced.csv", " Store , 38 ,40, XL\n\n007, \"1,200\", 2.5 ,-\n,,,\n Liège\u{a0},3,4,5\n".into()),
        ("titled.csv", "sep=;\nSpring, by store\n\nShop;Region;38;40;XL;Total\n007;North;1 200;2,5;;1202,5\nLiège;South;3;4;5;12\nGrand Total;;1203;6,5;5;1214,5\n\nSource: planning\n".into()),
        ("long.csv", "Qty,Size,Store\n1200,38,007\n2.5,40,007\n3,38,Liège\n4,40,LIÈGE\n5,XL,Liège\n".into()),
        ("sums.csv", format!("{clean},1203,6.5,5\n").into()),
        ("wide.xlsx", workbook(&[("Notes", cells("Read me")), ("Data", cells(&format!("Spring\n\n{clean}")))])),
        ("long.xlsx", workbook(&[("Data", cells("store,size,units\n007,38,1200\n007,40,2.5\n007,XL,\nLiège,38,3\nLiège,40,4\nLiège,xl,5"))])),
    ];
    for (name, bytes) in files {
        let said = convert(&sandbox, name, bytes, "").ok().stderr;
        assert!(said.contains("2 stores, 3 items, 1214.5 units"), "{name}: {said}");
        assert_eq!(
            said.contains("left out"),
            ["titled.csv", "sums.csv", "wide.xlsx"].contains(&name),
            "{name}: {said}"
        );
        let instance = sandbox.json("out.json");
        assert_eq!(names(&instance["items"]), ["38", "40", "XL"], "{name}");
        assert_eq!(
            instance["stores"],
            json!([{"name": "007", "demand": [1200, 2.5, 0]}, {"name": "Liège", "demand": [3, 4, 5]}]),
            "{name}"
        );
    }
}

#[test]
fn colours_become_groups_in_every_layout() {
    let sandbox = Sandbox::new();
    for text in [
        "store,red-S,red-M,blue-S,blue-M\nA,1,2,3,4\n",
        "store,colour,S,M\nA,red,1,2\nA,blue,3,4\n",
        ",red,,blue,\nstore,S,M,S,M\nA,1,2,3,4\n",
        "style,store,color,size,demand\nT1,A,red,S,1\nT1,A,red,M,2\nT1,A,blue,S,3\nT1,A,blue,M,4\n",
    ] {
        convert(&sandbox, "demand.csv", text, "").ok();
        let instance = sandbox.json("out.json");
        assert_eq!(names(&instance["items"]), ["red-S", "red-M", "blue-S", "blue-M"], "{text}");
        assert_eq!(
            (&instance["items"][2]["group"], &instance["stores"][0]["demand"]),
            (&json!("blue"), &json!([1, 2, 3, 4])),
            "{text}"
        );
    }
}

#[test]
fn doubtful_files_are_refused_at_the_cell_and_flags_settle_them() {
    let sandbox = Sandbox::new();
    let cases = [
        ("store,size,qty\r\nA,S,1\r\n\r\nA,s,2\r\n", "cell A4", "is repeated from row 2", None),
        ("store,S,M\nA,1,tbc\nB,1,2\n", "cell C2", "\"tbc\" is text", None),
        ("store,S,M\nA,1,-2\n", "cell C2", "-2 is negative", None),
        ("store,S,M\nA,1\nB,1,2\n", "cell C2", "the row ends", None),
        ("store,S,M\nA,1,2\nB,1,2,3\n", "cell D3", "no header", Some("--ignore-columns D")),
        ("store,S,S\nA,1,2\n", "cell C1", "repeated", None),
        ("store,S,M\nA,1,2\n,5,5\n", "cell A3", "the store is missing", None),
        ("store,S,M\nA,1,2\n\"B,1,2\nC,1,2\n", "row 3", "never closed", None),
        ("store;S;M\nA;1,5;2.5\n", "cell C2", "same decimal mark", None),
        ("store,region,S,M\nA,7,1,2\n", "cell B1", "might be an item", Some("--ignore-columns region")),
        ("store,Sq Ft,S,M\nA,900,1,2\n", "cell B1", "might be an item", Some("--item-columns S,M")),
        ("store,size,qty\nA,S,2\n,M,2\n", "cell A3", "the store is missing", None),
        ("store\tS\tM\nA\t1,234\t2\n", "cell B2", "could be 1234 or 1.234", Some("--decimal point")),
        ("store,S,M\nA,0.33333333,2\n", "cell B2", "--round", Some("--round 2")),
        ("store,size,demand,forecast\nA,S,1,2\n", "cell D1", "could be the demand", Some("--quantity-column forecast")),
        ("Laden,38,40\nA,1,2\n", "no header row", "--store-column", Some("--store-column Laden")),
    ];
    for (text, place, cause, remedy) in cases {
        convert(&sandbox, "demand.csv", text, "").fails(2, &["demand.csv", place, cause]);
        remedy.into_iter().for_each(|flags| drop(convert(&sandbox, "demand.csv", text, flags).ok()));
    }
    convert(&sandbox, "error.xlsx", workbook(&[("Data", cells("store,S\nA,=1/0"))]), "")
        .fails(2, &["sheet \"Data\", cell B2", "#DIV/0!"]);
    let two = workbook(&[("Spring", cells("store,S\nA,1")), ("Autumn", cells("store,S\nA,2"))]);
    convert(&sandbox, "two.xlsx", &two, "").fails(2, &["--sheet", "\"Autumn\""]);
    assert!(convert(&sandbox, "two.xlsx", &two, "--sheet autumn").ok().stderr.contains("2 units"));
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file("xl/worksheets/sheet1.xml", zip::write::SimpleFileOptions::default().compression_level(Some(1)))
        .unwrap();
    (0..257).for_each(|_| archive.write_all(&[b' '; 1 << 20]).unwrap());
    convert(&Sandbox::new(), "bomb.xlsx", archive.finish().unwrap().into_inner(), "")
        .fails(2, &["past the limit of 256 MiB"]);
}

#[test]
fn settings_come_from_a_file_or_are_asked_for_by_name() {
    let sandbox = Sandbox::new();
    sandbox
        .run("race tees.csv --capacities 4")
        .fails(2, &["max_pack_types (--max-pack-types), understock_cost (--understock-cost)"]);
    sandbox.run("convert tees.csv --settings tees.toml -o from-sheet.json").ok();
    sandbox.run("convert tees.json -o from-json.json").ok();
    assert_eq!(sandbox.read("from-sheet.json"), sandbox.read("from-json.json"));
    sandbox.write("typo.toml", "capacities = [4]\nhandlingcost = 1\n");
    sandbox.run("race tees.csv --settings typo.toml").fails(2, &["typo.toml: line 2", "did you mean `handling_cost`?"]);
    sandbox.write("item.toml", "[[items]]\nname = \"navy-XXL\"\nsupply = 1\n");
    sandbox.run("race tees.json --settings item.toml").fails(2, &["no item, colour or size \"navy-xxl\""]);
}

#[test]
fn an_accent_is_the_same_however_it_was_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("demand.csv", "store,size,qty\nSt-R\u{e9}my,M,1\nSt-Re\u{301}my,L,2\n");
    sandbox.run("convert demand.csv --settings tees.toml -o demand.json").ok();
    assert_eq!(sandbox.json("demand.json")["stores"][0]["demand"], serde_json::json!([1, 2]));
}

#[test]
fn a_total_under_an_unknown_name_is_pointed_out() {
    let sandbox = Sandbox::new();
    let said = |text: &str| convert(&sandbox, "demand.csv", text, "").ok().stderr;
    assert!(said("store,S,M\nA,1,2\nB,3,1\nUK,4,3\n").contains("row 4 is the sum of the rows above"));
    assert!(said("store,S,M,Both\nA,1,2,3\nB,3,1,4\n").contains("\"Both\" is the sum of the other items"));
    assert!(!said("store,S,M,L\nA,1,2,3\nB,3,1,5\nC,4,3,9\n").contains("sum"));
}

#[test]
fn a_plan_outlives_a_sorting_of_the_sheet() {
    let sandbox = Sandbox::new();
    sandbox.write("before.csv", "store,M,S\nA,1,3\nB,3,9\n");
    sandbox.write("after.csv", "store,S,M\nB,9,3\nA,3,1\n");
    sandbox.plan(&format!("race before.csv {SETTINGS} -o plan.json"), 0.3);
    assert_eq!(sandbox.json("plan.json")["objective"], 0);
    sandbox.run(&format!("check after.csv plan.json {SETTINGS}")).ok();
}

#[test]
fn a_file_of_the_wrong_kind_is_called_what_it_is() {
    let sandbox = Sandbox::new();
    sandbox.plan("race socks.json -o plan.json", 0.1);
    sandbox.run("check plan.json socks.json").fails(2, &["plan.json", "it is a prepack plan"]);
    sandbox.run("race socks.json --width 3").fails(2, &["it is a prepack instance", "need a suitcase one"]);
    assert!(
        sandbox.run("convert freight.csv --capacities 4 -o out.json").ok().stderr.contains("left out the pre-pack")
    );
}

#[test]
fn inspect_needs_no_settings_and_shows_roles_omissions_and_totals() {
    let sandbox = Sandbox::new();
    sandbox.write("demand.csv", "Store,Colour,L,S,Value\nA,Red,1,2,9.5\nA,Blue,3,4,9.5\nB,Red,5,6,9.5\nTotal,,9,12,\n");
    let text = sandbox.run("inspect demand.csv").ok().stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in [
        "2 stores, 4 items, 21 units",
        "the total in row 5",
        "C L units, size L",
        "E Value left out",
        "A Blue 4 3 7",
        "Total 12 9 21",
    ] {
        assert!(text.contains(phrase), "{phrase}: {text}");
    }
}

#[test]
fn capacities_may_be_ranges() {
    let sandbox = Sandbox::new();
    sandbox.run("convert tees.json --capacities 2,6-8 -o out.json").ok();
    assert_eq!(sandbox.json("out.json")["capacities"], json!([2, 6, 7, 8]));
    sandbox.run("convert tees.json --capacities 8-6 -o out.json").fails(2, &["rising range"]);
}

#[test]
fn free_item_names_are_all_items_even_if_some_are_sizes() {
    let sandbox = Sandbox::new();
    for items in ["A,B,C,F,K,L,M,N,O,Q", "Day cream,Stock pot,Value pack", "Item 1,Item 2,Widget"] {
        let row: String = (0..items.split(',').count()).map(|item| format!(",{}", 5 + item * item)).collect();
        convert(&sandbox, "demand.csv", format!("store,{items}\nLeeds{row}\n"), "").ok();
        assert_eq!(names(&sandbox.json("out.json")["items"]).join(","), items);
    }
}

#[test]
fn a_long_file_is_summed_across_its_parts_with_one_decimal_mark() {
    let sandbox = Sandbox::new();
    let rows: String = (0..150_000).map(|row| format!("2026-03-{:02};Store {};M;1\n", 1 + row % 28, row % 3)).collect();
    let text = format!("Date;Store;Size;Qty\n2026-03-01;Store 0;S;1.500\n{rows}2026-03-02;Store 1;S;2.5\n;;;150004\n");
    assert!(convert(&sandbox, "sales.csv", text, "").ok().stderr.contains("3 stores, 2 items, 150004 units"));
    assert_eq!(sandbox.json("out.json")["stores"][0]["demand"], json!([1.5, 50_000]));
}

#[test]
fn rows_of_other_figures_are_no_stores_but_a_late_store_is() {
    let sandbox = Sandbox::new();
    let text =
        "Store,S,M,L\nUnit price,9.5,9.5,9.5\nA,1,2,3\nB,4,5,6\nTotal,5,7,9\nLast year,4,8,9\nC,2,2,2\nOn hand,3,3,3\n";
    let said = convert(&sandbox, "demand.csv", text, "").ok().stderr;
    assert!(said.contains("3 other figure rows") && said.contains("kept row 7"), "{said}");
    assert_eq!(names(&sandbox.json("out.json")["stores"]), ["A", "B", "C"]);
}
