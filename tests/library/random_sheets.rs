//! A known demand, written in random shapes with random headers, spellings and extra columns. It is read as that demand, or
//! asked about, and never read as another.

use std::collections::BTreeMap;

use prepack::planning::{self, Request, Source};
use rand::prelude::*;

/// The units wanted, by store, colour and size.
type Demand = BTreeMap<[String; 3], u32>;

/// A column's header and its cells.
type Column = (String, Vec<String>);

const STORES: [&str; 3] = ["Ashby|Brill|Corve|Dunmow", "101|205|310|412", "Store 1|Store 2|Store 7|Outlet East"];
const COLOURS: [&str; 3] = ["Navy|Red|Black", "Moss|Haze|Onyx", "010|220|905"];
const SIZES: [&str; 5] =
    ["S|M|L|XL", "36|38|40|42", "Small|Medium|Large|X-Large", "7|7.5|8|8.5", "2-3Y|4-5Y|6-7Y|8-9Y"];

struct Writer {
    random: SmallRng,
    columns: Vec<Column>,
}

impl Writer {
    fn one_of<'a>(&mut self, list: &'a str) -> &'a str {
        list.split('|').choose(&mut self.random).unwrap()
    }

    fn names(&mut self, lists: &[&'static str], least: usize) -> Vec<&'static str> {
        let all: Vec<&str> = lists.choose(&mut self.random).unwrap().split('|').collect();
        all[..self.random.random_range(least..=all.len())].to_vec()
    }

    fn add(&mut self, headers: &str, cells: impl IntoIterator<Item = impl ToString>) {
        let header = self.one_of(headers);
        let spellings =
            [header.to_uppercase(), header.to_lowercase().replace(' ', "_"), header.to_owned(), header.to_owned()];
        let header = spellings.choose(&mut self.random).unwrap().clone();
        self.columns.push((header, cells.into_iter().map(|cell| cell.to_string()).collect()));
    }

    fn add_extras(&mut self, rows: usize) {
        let kinds = [
            ("Risk Level|Priority|Urgency", "Low|Medium|Medium|High"),
            ("Unit price|Cost|RRP", "19.99|24.50|30"),
            ("Gender|Sex", "M|F"),
            ("Notes|Comment", "|||Total weight 0|call first|large order"),
            ("Vendor|Brand|Season code", "Quay|Tarn"),
            ("Payment Method|Tender", "Card|Cash"),
            ("Email|Contact", "a@example.org|b@example.org|c@example.org"),
            ("Discount %|Tax rate", "0|10|20"),
            ("Promo|Gift", "yes|no"),
        ];
        let count = self.random.random_range(0..4);
        for (headers, values) in kinds.sample(&mut self.random, count).copied().collect::<Vec<_>>() {
            let cells: Vec<&str> = (0..rows).map(|_| self.one_of(values)).collect();
            self.add(headers, cells);
        }
    }

    fn text(&mut self) -> String {
        let (delimiter, title) = (self.one_of(",|;|\t"), self.one_of("|||Spring buy\n\n"));
        let line = |row: usize| {
            let cells = self.columns.iter().map(|(header, cells)| if row == 0 { header } else { &cells[row - 1] });
            cells.map(|cell| format!("\"{cell}\"")).collect::<Vec<_>>().join(delimiter) + "\n"
        };
        title.to_owned() + &(0..=self.columns[0].1.len()).map(line).collect::<String>()
    }
}

/// A random demand, and the text of a sheet that holds it.
fn sheet(seed: u64) -> (Demand, String) {
    let mut writer = Writer { random: SmallRng::seed_from_u64(seed), columns: Vec::new() };
    let (has_stores, has_colours, shape) =
        (writer.random.random_bool(0.85), writer.random.random(), writer.random.random_range(0..5));
    let stores = if has_stores { writer.names(&STORES, 2) } else { vec!["order"] };
    let (colours, sizes) = (
        if has_colours { writer.names(&COLOURS[..if shape == 4 { 2 } else { 3 }], 2) } else { vec![""] },
        writer.names(&SIZES, 3),
    );
    let (mut demand, mut rows) = (Demand::new(), Vec::new());
    for (store, colour) in stores.iter().flat_map(|store| colours.iter().map(move |colour| (*store, *colour))) {
        for (place, &size) in sizes.iter().enumerate() {
            let units = writer.random.random_range(2..9);
            demand.insert([store, colour, size].map(str::to_owned), units);
            let parts = match shape {
                0 if place > 0 => vec![],
                0 | 1 => vec![units],
                2 | 4 => vec![1, units - 1],
                _ => vec![1; units as usize],
            };
            rows.extend(parts.into_iter().enumerate().map(|(day, units)| (store, colour, size, units, day)));
        }
    }
    if shape > 1 {
        rows.shuffle(&mut writer.random);
        writer.add("Date|Order date|Datum|Created at", rows.iter().map(|row| format!("2026-03-{}", 14 + row.4)));
    }
    if shape > 2 {
        writer.add("Receipt|Order No|Transaction ID", 5_000..5_000 + rows.len());
    }
    if has_stores {
        // Numbers under an unknown header could be anything.
        let unknown = if stores[0] == "101" { "" } else { "|Kauppa" };
        writer.add(
            &format!("Store|Branch|Location|Store No|Filiale|Shop name|STORE_CD|Sales location{unknown}"),
            rows.iter().map(|row| row.0),
        );
    }
    if shape == 4 {
        let form = writer.one_of("Tee - {c} / {s}|Tee ({c}, {s})|[T1] Tee ({s}, {c})|Tee / {c} / {s}|Tee - {s}, {c}");
        let form = if has_colours { form } else { "Tee - {s}" };
        writer.add(
            "Lineitem name|Product|Item|Description",
            rows.iter().map(|row| form.replace("{c}", row.1).replace("{s}", row.2)),
        );
    } else if has_colours {
        writer.add("Colour|Color|Farbe|Colour name|COLOR_CD", rows.iter().map(|row| row.1));
    }
    if (1..4).contains(&shape) {
        writer.add("Size|Taille|Shirt size|SIZE_CD|Size (EU)", rows.iter().map(|row| row.2));
    }
    if [1, 2, 4].contains(&shape) {
        writer
            .add("Qty|Quantity|Units sold|Menge|ORD_QTY|Net quantity|Lineitem quantity", rows.iter().map(|row| row.3));
    }
    writer.add_extras(rows.len());
    if shape == 0 {
        let units = |size: &str| {
            Vec::from_iter(rows.iter().map(|row| demand[&[row.0, row.1, size].map(str::to_owned)].to_string()))
        };
        writer.columns.extend(sizes.iter().map(|&size| (size.to_owned(), units(size))));
    } else {
        writer.columns.shuffle(&mut writer.random);
    }
    (demand, writer.text())
}

/// The demand that is read from a sheet, or `None` if the reader asks a question about it.
fn read(text: &str) -> Result<Option<Demand>, String> {
    let mut request = Request::new();
    let given = [("capacities", "3"), ("max_pack_types", "2"), ("understock_cost", "2"), ("overstock_cost", "1")];
    given.iter().for_each(|(name, value)| request.set(name, value).unwrap());
    request.attach("demand", Source::read("demand.csv", text.as_bytes()).unwrap()).unwrap();
    let instance: serde_json::Value = match planning::read_request(&request) {
        Ok(instance) => serde_json::from_slice(&instance.render("json").unwrap()).unwrap(),
        Err(error) => return if error.choices().is_empty() { Err(error.to_string()) } else { Ok(None) },
    };
    let mut demand = Demand::new();
    for store in instance["stores"].as_array().unwrap() {
        for (item, units) in instance["items"].as_array().unwrap().iter().zip(store["demand"].as_array().unwrap()) {
            let (name, colour) = (item["name"].as_str().unwrap(), item["group"].as_str().unwrap_or(""));
            // What one order is called makes no difference.
            let store = if instance["stores"][1].is_null() { "order" } else { store["name"].as_str().unwrap() };
            let key = [store, colour, name[colour.len()..].trim_start_matches('-')];
            demand.insert(key.map(str::to_owned), units.as_f64().unwrap() as u32);
        }
    }
    Ok(Some(demand))
}

#[test]
fn a_random_sheet_gives_its_demand_or_a_question_and_nine_in_ten_need_none() {
    let (count, mut questions, mut faults) = (2_000, 0, Vec::new());
    for seed in 0..count {
        let (demand, text) = sheet(seed);
        let start = text.lines().take(5).collect::<Vec<_>>().join("\n");
        match read(&text) {
            Ok(None) => questions += 1,
            Ok(Some(found)) if found == demand => {}
            other => {
                faults.push(format!("seed {seed}: {:?}\n{start}", other.map(|found| found.unwrap().into_iter().next())))
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(12)].join("\n\n"));
    eprintln!("{questions} questions");
    assert!(10 * questions <= count, "{questions} questions");
}
