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

#[test]
fn a_note_on_the_whole_file_is_given_once() {
    let sandbox = Sandbox::new();
    let said = convert(&sandbox, "Store,S,M\nAberlow,1,2\nAberlow.,2,2\nYork,3,1\n", "").ok().stderr;
    assert_eq!(said.matches("as two stores").count(), 1, "{said}");

    let demand = "Style,Store,Size,Status,Qty\nTee,Leeds,S,paid,4\nTee,Leeds,M,cancelled,4\nTee,York,M,cancelled,4\n\
                  Cap,Leeds,S,paid,4\nCap,York,M,cancelled,4\n";
    let said = convert(&sandbox, demand, "").ok().stderr;
    assert!(said.matches("cancelled row").count() == 1 && said.contains("; left out 3 cancelled rows"), "{said}");

    let demand = "Style;Store;S;M\nTee;Leeds;1.200;2\nTee;York;2;2\nCap;Leeds;1.300;2\nCap;York;2;2\n";
    let said = convert(&sandbox, demand, "").ok().stderr;
    assert_eq!(said.matches("was read as").count(), 1, "{said}");
}

#[test]
fn the_stock_of_all_styles_is_noted_together() {
    let sandbox = Sandbox::new();
    let demand = "Style,Store,S,M\nTee,Leeds,5,5\nTee,York,5,5\nCap,Leeds,5,5\nCap,Hull,5,5\n";
    sandbox.write("held.csv", "Style,Store,S,M\nTee,Leeds,1,2\nTee,York,1,0\nCap,Leeds,3,4\nCap,Bath,1,1\n");
    let said = convert(&sandbox, demand, "--stock held.csv").ok().stderr;
    let notes: Vec<&str> = said.lines().next().unwrap().split("; ").skip(1).collect();
    let expected = [
        r#"left out the stock of 1 stores that the demand lacks, such as "Bath""#,
        "netted 11 units of stock off the demand, so the fill rate and the excess are of what remains",
        r#"found no stock for 1 stores, such as "Hull""#,
    ];
    assert_eq!(notes, expected);
}

#[test]
fn a_note_on_a_sheet_of_packs_names_only_the_styles_that_it_is_about() {
    let sandbox = Sandbox::new();
    let demand = "Style,Store,S,M,L\nTee,Leeds,5,5,5\nPolo,Leeds,5,5,5\nCap,Leeds,5,5,5\n";
    sandbox.write("packs.csv", "Style,Pack,S,M,L,Cartons\nTee,A,1,2,1,5\nPolo,B,1,1,1,3\n");
    for flags in ["--packs packs.csv", "--packs packs.csv --only-packs"] {
        let said = convert(&sandbox, demand, flags).ok().stderr;
        assert!(said.contains(r#"warning: for "Polo", in packs.csv, each number under "Cartons""#), "{said}");
        assert!(said.contains(r#"; in packs.csv, read the column "Cartons""#), "{said}");
    }
}

#[test]
fn a_batchs_summary_has_the_plan_and_the_message_in_their_released_places() {
    let sandbox = Sandbox::new();
    let summary_of = |input: &str| {
        sandbox.run(&format!("batch {input} {RULES} --threads 1 --work-limit 100000 -o plans"));
        sandbox.read("plans/summary.csv")
    };
    let first = "name,status,objective,bound,seconds,pack types";
    let styles = "Style,Store,S,M\nTee,Leeds,2,2\nTee,York,4,4\nCap,Leeds,2,2\n";

    sandbox.write("styles.csv", format!("{styles}Bad,Leeds,-1,2\n"));
    let summary = summary_of("styles.csv");
    let released = format!("{first},packs,units shipped,units short,units over,plan,message,");
    assert!(summary.starts_with(&released) && summary.contains("\nBad,error,,,,,,,,,,\"styles.csv"), "{summary}");

    convert(&sandbox, styles, "").ok();
    sandbox.write("seasons/spring.json", sandbox.read("season.json"));
    let summary = summary_of("seasons");
    assert!(summary.starts_with(&format!("{first},cartons,units shipped,plan,message,units short,")), "{summary}");
}

#[test]
fn a_missing_style_is_placed_by_its_cell() {
    let demand =
        "Store,Style,Size,Qty\nLeeds,Tee,S,1\nLeeds,Tee,M,1\nLeeds,Cap,S,2\nYork,Tee,S,1\nYork,Cap,S,1\nHull,,M,4\n";
    convert(&Sandbox::new(), demand, "").fails(2, &["cell B7", "the style is missing"]);
}
