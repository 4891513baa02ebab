//! The suitcase family's files and reports.

mod drawing;
mod opl;
mod wire;

use maud::{Markup, html};
use prepack_race::Entrant;
use prepack_suitcase::Definition;
use prepack_suitcase::{Instance, Item, Plan};

pub(super) use opl::is_opl;

use super::interface::{
    Feature, Figure, Headlines, Identity, InstanceFiles, PlanFiles, Previewing, Racing, Reporting, Rule, Sweeping,
};
use crate::error::{Error, Notes, Result};
use crate::io::json;
use crate::io::numbers::{Amount, Count};
use crate::io::sheet::SheetOptions;
use crate::io::sheet::{Header, Records, Role, Sheet};
use crate::io::source::Source;
use crate::report::table::{Table, row};
use crate::report::words::counted;
use crate::report::{safe_csv, workbook};
use crate::request::{DEMAND, Request};
use crate::schema::ProblemKind;
use wire::{WireInstance, WireItem, WirePlan};

const PRICE: &[&str] = &["price", "value", "profit"];
const SIDE: &[&str] = &["side", "sidelength", "size"];
const WEIGHT: &[&str] = &["weight", "mass"];
const WIDTH: &[&str] = &["width"];

/// At most this many items that cannot fit are named in a note.
const MOST_NAMED: usize = 10;

/// Garments have a price and a size too, but no weight beside them.
pub(super) fn has_header(sheet: &Sheet) -> bool {
    Header::find(sheet, |row| {
        let has = |words| Role::of(words).find(row).is_some();
        has(PRICE) && (has(SIDE) || has(WIDTH)) && (has(WEIGHT) || !has(&["size"]))
    })
    .is_some()
}

fn read_sheet(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<WireInstance> {
    let sheet = Sheet::read(source, options, has_header, notes)?;
    let mut records = Records::new(&sheet, Role::of(PRICE), options, notes)?;
    let (name, side) = (records.optional(&["name", "item", "product", "id", "sku"])?, records.optional(SIDE)?);
    let (price, weight) = (records.required(PRICE)?, records.required(WEIGHT)?);
    let copies = records.optional(&["copies", "quantity", "qty", "count", "pieces", "pcs"])?;
    let (width, height) = match side {
        Some(_) => (records.optional(WIDTH)?, records.optional(&["height"])?),
        None => (Some(records.required(WIDTH)?), Some(records.required(&["height"])?)),
    };
    records.check_units(&[side, width, height].into_iter().flatten().collect::<Vec<_>>(), |a, b| a == b)?;
    records.note_unused(notes);
    let item = |&row| {
        let length = |column: Option<u32>| {
            records
                .count(row, column)?
                .and(column)
                .map(|column| records.whole(row, column, 1.0, 1).map(Count))
                .transpose()
        };
        let item = WireItem {
            name: records.name(row, name)?,
            side: length(side)?,
            width: length(width)?,
            height: length(height)?,
            price: Amount(records.number(row, price)?),
            weight: Amount(records.number(row, weight)?),
            copies: records.count(row, copies)?.map(Count),
        };
        item.size().map_err(|cause| sheet.error_at(row.number, side.or(width).unwrap_or(0), cause)).map(|_| item)
    };
    Ok(WireInstance { items: records.rows.iter().map(item).collect::<Result<_>>()?, ..WireInstance::default() })
}

fn packed<'a>(instance: &'a Instance, plan: &'a Plan) -> impl Iterator<Item = &'a Item> {
    plan.placements.iter().map(|placement| &instance.definition().items[placement.item])
}

fn area(item: &Item) -> f64 {
    f64::from(item.width) * f64::from(item.height)
}

fn left_out(instance: &Instance, plan: &Plan) -> Table {
    let (definition, mut table) = (instance.definition(), Table::new("Left out", ["item", "copies", "price", "why"]));
    let mut left: Vec<u32> = definition.items.iter().map(|item| item.copies).collect();
    plan.placements.iter().for_each(|placement| left[placement.item] -= 1);
    for (item, copies) in definition.items.iter().zip(left).filter(|&(_, copies)| copies > 0) {
        table.push(row![&item.name, copies, item.price.to_f64(), definition.obstacle(item).unwrap_or("not chosen")]);
    }
    table
}

impl Identity for Instance {
    const KIND: ProblemKind = ProblemKind::Suitcase;

    const OBJECTIVE: &'static str = "price";

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        let own = self.definition();
        format!(
            "{} for a suitcase {} wide and {} high, with a weight limit of {}",
            counted(own.items.len(), "items"),
            own.width,
            own.height,
            own.weight_limit
        )
    }
}

impl InstanceFiles for Instance {
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        let mut wire = match () {
            () if crate::io::paths::extension(&source.path) == "dat" || is_opl(source) => {
                opl::parse(&source.text()?).map_err(|fault| source.error(fault))?
            }
            () if Sheet::is_spreadsheet(source) => request.read_file(DEMAND, source, notes, |request, notes| {
                read_sheet(source, &request.sheet_options(DEMAND), notes)
            })?,
            () => json::read(source)?,
        };
        (wire.width, wire.height) = (request.value("width").or(wire.width), request.value("height").or(wire.height));
        wire.weight_limit = request.value("weight_limit").or(wire.weight_limit);
        wire.missing_settings().map_or(Ok(()), |note| Err(Error::from(note).of_file(&source.path)))?;
        wire.name.get_or_insert_with(|| source.stem());
        let instance = Instance::new(wire.into_definition().map_err(|fault| source.error(fault))?)
            .map_err(|fault| source.error(fault))?;
        let definition = instance.definition();
        let mut unfit = definition
            .items
            .iter()
            .filter_map(|item| Some(format!("left out {:?}, which is {}", item.name, definition.obstacle(item)?)));
        notes.extend(unfit.by_ref().take(MOST_NAMED));
        notes.extend(
            Some(unfit.count()).filter(|&more| more > 0).map(|more| format!("left out {more} more that cannot fit")),
        );
        Ok(instance)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        let mut table = Table::new("Items", ["name", "width", "height", "price", "weight", "copies"]);
        for item in &self.definition().items {
            table.push(row![
                &item.name,
                item.width,
                item.height,
                item.price.to_f64(),
                item.weight.to_f64(),
                item.copies
            ]);
        }
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "dat" => opl::write(self.definition()).map(String::into_bytes).map_err(Error::input),
            "csv" => Ok(safe_csv::of_tables(&[table])),
            "xlsx" => workbook::xlsx(self.name(), &[table]),
            _ => Err(Error::input(format!(
                "a suitcase instance is written as .json, .dat, .csv or .xlsx, not .{extension}"
            ))),
        }
    }

    fn rules(&self) -> Vec<Rule> {
        let Definition { width, height, weight_limit, .. } = self.definition();
        vec![
            Rule { option: "width", value: width.to_string() },
            Rule { option: "height", value: height.to_string() },
            Rule { option: "weight_limit", value: weight_limit.to_string() },
        ]
    }
}

impl PlanFiles for Instance {
    type WirePlan = WirePlan;

    fn plan_to_wire(&self, plan: &Plan) -> WirePlan {
        plan.into()
    }

    fn plan_from_wire(&self, wire: WirePlan) -> Plan {
        wire.into()
    }
}

impl Previewing for Instance {}

impl Racing for Instance {
    fn engines() -> Vec<Entrant<Self>> {
        prepack_suitcase::engines()
    }

    fn features(&self) -> Vec<Feature> {
        let own = self.definition();
        let total = |measure: fn(&Item) -> f64| {
            own.items.iter().map(|item| measure(item) * f64::from(item.copies)).sum::<f64>()
        };
        let room = f64::from(own.width) * f64::from(own.height);
        vec![
            ("items", total(|_| 1.0)),
            ("cells", room),
            ("area_over_room", total(area) / room),
            ("weight_over_limit", total(|item| item.weight.to_f64()) / own.weight_limit.to_f64().max(1e-6)),
            ("largest_item_share", own.items.iter().map(area).fold(0.0, f64::max) / room),
        ]
    }
}

impl Sweeping for Instance {}

impl Reporting for Instance {
    const DRAWING: Option<fn(&Self, &Plan) -> Markup> = Some(drawing::draw);

    fn headlines(&self, plan: &Plan) -> Headlines {
        let room = f64::from(self.definition().width) * f64::from(self.definition().height);
        let counts = vec![
            Figure::new("items packed", plan.placements.len() as f64),
            Figure::new(
                "in weight",
                packed(self, plan).map(|item| item.weight.scaled(1_000_000) as f64).sum::<f64>() / 1e6,
            ),
            Figure::new(
                "% of the area filled",
                (1e3 * packed(self, plan).map(area).sum::<f64>() / room).round() / 10.0,
            ),
        ];
        Headlines { rates: Vec::new(), counts }
    }

    fn overview(&self, plan: &Plan) -> Table {
        self.tables(plan).swap_remove(0).first_rows(40)
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        let mut table = Table::new("Placements", ["item", "left", "bottom", "width", "height", "price", "weight"]);
        for (item, place) in packed(self, plan).zip(&plan.placements) {
            table.push(row![
                &item.name,
                place.left,
                place.bottom,
                item.width,
                item.height,
                item.price.to_f64(),
                item.weight.to_f64()
            ]);
        }
        vec![table, left_out(self, plan)]
    }

    fn sections(&self, plan: &Plan) -> Markup {
        html! {
            section { h2 { "The packing" } figure { (drawing::draw(self, plan)) } }
            @for table in self.tables(plan).into_iter().filter(|table| !table.rows.is_empty()) {
                section { h2 { (table.title) } (table.first_rows(1_000).to_html()) }
            }
        }
    }
}
