//! The files in `tests/sheets`, each against what its folder's `cases.json` says that it means.
//!
//! A case's `mode` is `read`, `ask`, `refuse` or `warn`. A file to `read` is read with the case's `args`. A file to `ask`
//! about may also stop without those `args`, with a message that has one of the case's `mentions`.

use serde::Deserialize;
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use crate::sandbox::{Run, Sandbox, root};

#[derive(Deserialize)]
struct Case {
    file: String,
    mode: String,
    args: Vec<String>,
    mentions: Vec<String>,
    stores: Option<Vec<String>>,
    /// Each item's colour and size.
    sizes: Option<Vec<Vec<String>>>,
    demand: Option<Value>,
    packs: Option<Value>,
}

/// A name in a form that is equal for "Black-30x32" and "black 30 32", and for "7½" and "7.5".
fn letters(name: &str) -> String {
    let name: String = name.replace('½', ".5").replace(',', ".").nfkc().collect();
    let name = if name.ends_with(|c: char| c.is_ascii_digit()) { name.replace('x', "") } else { name };
    name.to_lowercase().replace([' ', '-'], "")
}

impl Case {
    fn run(&self, folder: &str, args: &[String]) -> (Run, Option<Value>) {
        let sandbox = Sandbox::new();
        let mut command =
            sandbox.command("convert --capacities 6 --max-pack-types 2 --understock-cost 10 --overstock-cost 1");
        command.current_dir(root().join("tests/sheets").join(folder)).arg(&self.file).args(args);
        let run = Run::of(command.arg("-o").arg(sandbox.path("out.json")).output().unwrap());
        let instance = (run.code == 0).then(|| sandbox.json("out.json"));
        (run, instance)
    }

    fn is_mentioned(&self, run: &Run) -> bool {
        let said = run.stderr.replace(&self.file, "").to_lowercase();
        self.mentions.iter().any(|word| said.contains(&word.to_lowercase()))
    }

    fn assert_read(&self, (run, instance): (Run, Option<Value>)) {
        let (file, instance) = (&self.file, instance.unwrap_or_else(|| panic!("{}", run.stderr)));
        let all = |list: &str| instance[list].as_array().into_iter().flatten();
        let items: Vec<String> = all("items").map(|item| letters(item["name"].as_str().unwrap())).collect();
        // An item's name may begin with its style.
        let place = |size: &Vec<String>| {
            let (wanted, all) = (letters(&size.join(" ")), || items.iter());
            all().position(|item| *item == wanted).or_else(|| all().position(|item| item.ends_with(&wanted)))
        };
        let order: Vec<usize> = self.sizes.iter().flatten().filter_map(place).collect();
        assert_eq!([order.len(), items.len()], [self.sizes.as_ref().unwrap().len(); 2], "{file}: {items:?}");
        let sorted = |row: &Value| order.iter().map(|&item| row[item].clone()).collect::<Value>();
        assert_eq!(Some(all("stores").map(|store| sorted(&store["demand"])).collect()), self.demand, "{file}");
        if let Some(stores) = &self.stores {
            assert_eq!(
                &all("stores").map(|store| store["name"].as_str().unwrap()).collect::<Vec<_>>(),
                stores,
                "{file}"
            );
        }
        let pack = |pack: &Value| serde_json::json!({"name": pack["name"], "units": sorted(&pack["units"])});
        assert_eq!(
            all("fixed_packs").map(pack).collect::<Value>(),
            self.packs.clone().unwrap_or(Value::Array(Vec::new())),
            "{file}"
        );
    }
}

fn check(folder: &str) -> usize {
    let cases: Vec<Case> =
        serde_json::from_slice(&std::fs::read(root().join("tests/sheets").join(folder).join("cases.json")).unwrap())
            .unwrap();
    for case in &cases {
        let result = case.run(folder, &case.args);
        match case.mode.as_str() {
            "refuse" | "warn" => {
                let code = if case.mode == "warn" { 0 } else { 2 };
                assert!(result.0.code == code && case.is_mentioned(&result.0), "{}: {}", case.file, result.0.stderr);
            }
            _ => case.assert_read(result),
        }
        let unaided = (case.mode == "ask").then(|| case.run(folder, &[]));
        unaided
            .filter(|(run, _)| run.code != 2 || !case.is_mentioned(run))
            .into_iter()
            .for_each(|result| case.assert_read(result));
    }
    cases.len()
}

#[test]
fn each_kind_of_sheet_is_read_right_or_asked_about() {
    assert_eq!(check("kinds"), 56);
}

#[test]
fn so_are_sheets_that_mix_several_quirks() {
    assert!(check("mixed") >= 20);
}

#[test]
fn so_are_exports_as_shops_and_tills_write_them() {
    assert_eq!(check("exports"), 37);
}
