//! An edit of a sheet that says what is sent is taken or warned of, alike for one style and a season.

use calamine::{Data, Reader, Xlsx};
use rust_xlsxwriter::Workbook;

use crate::sandbox::Sandbox;

const COSTS: &str = "--understock-cost 10 --overstock-cost 1";
const PROBLEMS: [&str; 2] = ["--problem prepack", "--problem season"];

/// A sandbox with a demand that takes five of the nine cartons, and one loose unit if those are allowed.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tee.csv", "store,S,M,L\nLeeds,3,4,2\nYork,3,6,3\n");
    sandbox.write("cartons.csv", "pack,S,M,L,cartons\nTEE-A,1,2,1,9\n");
    sandbox
}

/// Copies `buy.xlsx` as `edited.xlsx`, with 1 more in the first row under the `header` of the sheet with this `title`.
fn add_one(sandbox: &Sandbox, title: &str, header: &str) {
    let mut original: Xlsx<_> = calamine::open_workbook(sandbox.path("buy.xlsx")).unwrap();
    let mut copy = Workbook::new();
    for (name, range) in original.worksheets() {
        let sheet = copy.add_worksheet().set_name(name).unwrap();
        for (row, column, cell) in range.used_cells() {
            match cell {
                Data::Float(number) => sheet.write(row as u32, column as u16, *number).unwrap(),
                _ => sheet.write(row as u32, column as u16, cell.to_string()).unwrap(),
            };
        }
    }
    let range = original.worksheet_range(title).unwrap();
    let column = range.headers().unwrap().iter().position(|other| other == header).unwrap();
    let figure = range[(1, column)].to_string().parse().unwrap_or(0.0);
    copy.worksheet_from_name(title).unwrap().write(1, column as u16, figure + 1.0).unwrap();
    sandbox.write("edited.xlsx", copy.save_to_buffer().unwrap());
}

struct Given {
    cartons: Option<u64>,
    stderr: String,
}

/// Gives the `workbook` as the packs of this kind of `problem`.
fn give(sandbox: &Sandbox, workbook: &str, problem: &str) -> Given {
    let command = format!("convert tee.csv {problem} --packs {workbook} --only-packs {COSTS} -o next.json");
    let stderr = sandbox.run(&command).ok().stderr;
    let instance = sandbox.json("next.json");
    let style = instance.get("styles").map_or(&instance, |styles| &styles[0]);
    Given { cartons: style["fixed_packs"][0]["available"].as_u64(), stderr }
}

#[test]
fn an_edit_of_a_delivery_is_counted_or_warned_of_when_its_cartons_are_given() {
    for (written_as, pick_list) in PROBLEMS.into_iter().zip(["Pick list by store", "Pick list"]) {
        let sandbox = sandbox();
        let rules = format!("--packs cartons.csv --loose-cost 2 {COSTS}");
        sandbox.plan(&format!("allocate tee.csv {written_as} {rules} -o buy.xlsx"), 0.05);
        for problem in PROBLEMS {
            let unedited = give(&sandbox, "buy.xlsx", problem);
            assert_eq!(unedited.cartons, Some(4));
            assert!(!unedited.stderr.contains("warning: the sheet"), "{}", unedited.stderr);

            add_one(&sandbox, pick_list, "quantity");
            let edited = give(&sandbox, "edited.xlsx", problem);
            assert_eq!(edited.cartons, Some(3), "written with {written_as}, given with {problem}");
            assert!(edited.stderr.contains("by the edited pick list"), "{}", edited.stderr);

            for (title, header) in [
                ("Warehouse", "TEE-A"),
                ("Allocation", "TEE-A"),
                ("Loose units", "M"),
                ("Deliveries", "quantity"),
                ("By store", "delivery"),
                ("Pick by pack", "cartons to pick"),
            ] {
                add_one(&sandbox, title, header);
                let Given { cartons, stderr } = give(&sandbox, "edited.xlsx", problem);
                assert_eq!(cartons, Some(4), "{title}");
                assert!(stderr.contains(&format!("warning: the sheet {title:?}")), "{title}: {stderr}");
            }
        }
    }
}

#[test]
fn an_edit_of_an_order_is_warned_of_when_its_packs_are_given() {
    for written_as in PROBLEMS {
        let sandbox = sandbox();
        sandbox.plan(&format!("race tee.csv {written_as} --capacities 4 --max-pack-types 1 {COSTS} -o buy.xlsx"), 0.05);
        for problem in PROBLEMS {
            let unedited = give(&sandbox, "buy.xlsx", problem);
            assert!(!unedited.stderr.contains("warning: the sheet"), "{}", unedited.stderr);
            for (title, header) in [("Purchase order", "cartons"), ("Pick list", "quantity")] {
                add_one(&sandbox, title, header);
                let Given { cartons, stderr } = give(&sandbox, "edited.xlsx", problem);
                assert_eq!(cartons, unedited.cartons, "{title}");
                assert!(stderr.contains("warning: the sheet") && stderr.contains(title), "{title}: {stderr}");
            }
        }
    }
}

#[test]
fn a_check_warns_of_an_edit_of_any_sheet_that_is_not_read() {
    let sandbox = sandbox();
    let season = format!("--problem season --capacities 4 --max-pack-types 1 --loose-cost 2 {COSTS}");
    sandbox.plan(&format!("race tee.csv {season} -o buy.xlsx"), 0.05);
    let check = |workbook: &str| {
        let run = sandbox.run(&format!("check tee.csv {workbook} {season}")).ok();
        run.stdout + &run.stderr
    };
    assert!(!check("buy.xlsx").contains("differs"));
    for (title, header) in [
        ("Purchase order", "cartons"),
        ("Order by SKU", "quantity"),
        ("Deliveries", "quantity"),
        ("By store", "delivery"),
        ("Supplier", "TEE-S-121"),
        ("Warehouse", "TEE-S-121"),
        ("Order by pack", "packs"),
        ("Order by item", "order"),
        ("Allocation", "TEE-S-121"),
        ("Loose units", "M"),
    ] {
        add_one(&sandbox, title, header);
        let said = check("edited.xlsx");
        assert!(said.contains(&format!("the sheet {title:?} differs from the plan")), "{title}: {said}");
    }
}
