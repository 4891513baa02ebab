//! Files that several tests make.

use std::fmt::Write;

use serde_json::{Value, json};

use super::Sandbox;

pub const SETTINGS: &str =
    "--capacities 4,6 --max-pack-types 2 --understock-cost 10 --overstock-cost 1 --work-limit 20000";

/// A long file that is sorted by store, so that each style's rows are spread all through it.
pub fn season(styles: &[impl AsRef<str>], stores: usize) -> String {
    let mut text = "Spring\nstore,style,size,qty,note\n".to_owned();
    for store in 0..stores {
        for (number, style) in styles.iter().enumerate() {
            for (at, size) in ["S", "M", "L"].iter().enumerate() {
                writeln!(
                    text,
                    "{store:04},{},{size},{},\"two\nlines\"",
                    style.as_ref(),
                    (store * 7 + number * 3 + at * store) % 9
                )
                .unwrap();
            }
        }
    }
    text
}

pub fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("style{number}")).collect()
}

pub fn plans(sandbox: &Sandbox, folder: &str) -> Vec<(String, Value, Value)> {
    let files = sandbox.list(folder).into_iter().filter(|name| name.ends_with(".plan.json"));
    let read = |name: String| {
        let mut plan = sandbox.json(&format!("{folder}/{name}"));
        (name, plan["packs"].take(), plan["allocation"].take())
    };
    files.map(read).collect()
}

/// A workbook of these sheets. Text that reads as a number without a leading zero becomes one, and text that starts
/// with `=` becomes a formula.
pub fn workbook(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, column, text) in
            (0..).zip(rows).flat_map(|(row, cells)| (0..).zip(cells).map(move |(column, text)| (row, column, text)))
        {
            match text.parse::<f64>() {
                Ok(number) if text == "0" || !text.starts_with('0') => sheet.write_number(row, column, number),
                _ if text.starts_with('=') => {
                    sheet.write_formula(row, column, rust_xlsxwriter::Formula::new(text).set_result("#DIV/0!"))
                }
                _ => sheet.write_string(row, column, text),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub const SCRIPT: &str = "</script><script>document.title='run'</script>";

pub fn with_hostile_names() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.edit("socks.json", "odd.json", |instance| {
        (instance["name"], instance["items"][1]["name"]) = (json!("<i>socks</i>"), json!("@M\u{1b}[2J"));
        (instance["stores"][0]["name"], instance["stores"][1]["name"]) = (json!("=1+1"), json!(SCRIPT));
    });
    sandbox.plan("race odd.json -o plan.json", 10.0);
    sandbox
}
