//! What is refused, warned of and noted when a season is read from a sheet of demand.

use crate::sandbox::{Run, Sandbox};

const RULES: &str = "--capacities 4,6 --max-pack-types 2 --understock-cost 4 --overstock-cost 1";

/// Reads the `demand` as a season, and writes that as `season.json`.
fn convert(sandbox: &Sandbox, demand: &str, flags: &str) -> Run {
    sandbox.write("demand.csv", demand);
    sandbox.run(&format!("convert demand.csv --problem season {RULES} {flags} -o season.json"))
}

#[test]
fn a_blank_template_is_refused_and_a_blank_style_is_left_out() {
    let sandbox = Sandbox::new();
    convert(&sandbox, "Store,S,M,L\nLeeds,,,\nYork,,,\n", "").fails(2, &["no rows with units"]);

    let demand = "Style,Store,S,M\nTee,Leeds,1,2\nTee,York,2,2\nCap,Leeds,,\nCap,York,,\nVest,York,0,0\n";
    let said = convert(&sandbox, demand, "").ok().stderr;
    assert!(said.contains(r#"left out 1 style whose quantities are all blank ("Cap")"#), "{said}");
    let season = sandbox.json("season.json");
    let names: Vec<_> = season["styles"].as_array().unwrap().iter().map(|style| &style["name"]).collect();
    assert_eq!(names, ["Tee", "Vest"]);
}

#[test]
fn dates_of_delivery_and_unreadable_dates_are_warned_of_once() {
    let sandbox = Sandbox::new();
    for (header, [first, second], warning) in [
        ("Ship date", ["2027-03-01", "2027-03-01"], r#"warning: "Ship date" holds dates of delivery"#),
        ("Ship date", ["2027-03-01", "2027-03-08"], r#"warning: "Ship date" holds dates of delivery"#),
        ("Week", ["early", "late"], r#"warning: could not read the values under "Week" as dates"#),
    ] {
        let demand = format!("Store,{header},Size,Qty\nLeeds,{first},S,6\nLeeds,{first},M,6\nYork,{second},M,6\n");
        let said = convert(&sandbox, &demand, "").ok().stderr;
        assert_eq!(said.matches(warning).count(), 1, "{said}");
    }
}
