//! The pre-pack family's files and reports.

mod colours;
pub(crate) mod demand;
mod features;
pub(crate) mod forecaster;
mod given;
mod miplib;
mod orders;
mod page;
pub(crate) mod settings;
pub(crate) mod sizes;
mod tables;
pub(crate) mod totals;
mod understood;
mod warnings;
pub(crate) mod wire;
mod wire_plan;

use std::collections::BTreeMap;
use std::sync::Arc;

use maud::Markup;
use prepack_race::Entrant;
use prepack_retail::{Definition, Export, Instance, Plan, export};

use super::interface::Family;
use super::kind::ProblemKind;
use super::options::ReadOptions;
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::table::{Cell, Table, row};
use crate::report::{files, workbook};
use demand::{Companions, Contents, Reading};
use settings::Settings;
use totals::Totals;
use wire::WireInstance;
use wire_plan::WirePlan;

fn read_wire(source: &Source, companions: &Companions<'_>, notes: &mut Vec<String>) -> Result<Reading> {
    let plain = |wire| Reading::of(wire, None);
    let mut reading = if ["mps", "gz"].contains(&crate::io::paths::extension(&source.path).as_str()) {
        plain(miplib::read(source)?)
    } else if Sheet::is_spreadsheet(source) {
        companions.demand(source, notes)?
    } else {
        plain(json::read(source)?)
    };
    reading.wire.name.get_or_insert_with(|| source.stem());
    Ok(reading)
}

fn read_with(
    source: &Source,
    options: &ReadOptions,
    settings: &Settings<'_>,
    notes: &mut Vec<String>,
) -> Result<Instance> {
    let companions = Companions::read(options, notes)?;
    settings.instance(read_wire(source, &companions, notes)?, &companions, &source.path.display().to_string(), notes)
}

/// The instance whose only packs are its fixed ones, or else those in `packs`.
pub(crate) fn read_for_allocation(
    source: &Source,
    packs: Option<&Source>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Instance> {
    let mut settings = Settings::new(options)?;
    (settings.only_fixed_packs, settings.packs) = (true, packs.cloned().map(Arc::new).or(settings.packs));
    read_with(source, options, &settings, notes)
}

/// A file as it was understood.
pub(crate) struct Understood {
    pub outline: String,
    pub tables: Vec<Table>,
    pub contents: Contents,
    pub settings: BTreeMap<String, Option<String>>,
}

/// It needs no settings.
pub(crate) fn inspect(source: &Source, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Understood> {
    let companions = Companions::read(options, notes)?;
    let Reading { mut wire, style, columns, contents } = read_wire(source, &companions, notes)?;
    companions.add_codes(&mut wire, style.as_deref());
    companions.add_stock(&mut wire, style.as_deref(), notes)?;
    let packs = options.packs.as_ref().map(|path| {
        given::fixed_packs(
            &*options.open("packs", path)?,
            wire.items.as_deref().unwrap_or_default(),
            style.as_deref(),
            &companions,
            notes,
        )
    });
    wire.fixed_packs = packs.transpose()?.or(wire.fixed_packs);
    let settings = Settings::new(options)?.in_force(&wire);
    let (outline, tables) = overview(wire).map_err(|cause| source.error(cause))?;
    Ok(Understood { outline, tables: columns.into_iter().chain(tables).collect(), contents, settings })
}

/// The outline and the tables of demand that may lack its settings.
pub(crate) fn overview(wire: WireInstance) -> std::result::Result<(String, Vec<Table>), String> {
    wire.into_demand().map(|definition| (totals::outline(&definition), understood::tables(&definition)))
}

/// Demand that may lack its settings, as `csv` or `xlsx`.
pub(crate) fn write_demand(definition: &Definition, name: &str, extension: &str) -> Result<Vec<u8>> {
    let table = [tables::demand(definition)];
    if extension == "csv" { Ok(files::csv(&table)) } else { workbook::xlsx(name, &table) }
}

impl Family for Instance {
    const KIND: ProblemKind = ProblemKind::Prepack;
    const OBJECTIVE: &'static str = "cost";
    type WirePlan = WirePlan;

    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::engines()
    }

    fn read(source: &Source, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        read_with(source, options, &Settings::new(options)?, notes)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "csv" | "xlsx" => write_demand(self.definition(), self.name(), extension),
            "mps" => export(self, Export::Mps).map(String::into_bytes).map_err(Error::input),
            "lp" => export(self, Export::Lp).map(String::into_bytes).map_err(Error::input),
            _ => Err(Error::input(format!(
                "a prepack instance is written as .json, .csv, .xlsx, .mps or .lp, not .{extension}"
            ))),
        }
    }

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        totals::outline(self.definition())
    }

    fn features(&self) -> Vec<(&'static str, f64)> {
        features::of(self)
    }

    fn is_large(&self) -> bool {
        self.definition().stores.len() * self.definition().items.len() > 100_000
    }

    fn tolerance(&self) -> f64 {
        if self.definition().is_uncertain() { 1e-4 } else { 1e-14 }
    }

    fn objective_name(&self) -> &'static str {
        if self.definition().is_uncertain() { "expected cost" } else { Self::OBJECTIVE }
    }

    fn solution(&self, plan: &Plan) -> Result<Vec<u8>> {
        export(self, Export::Solution(plan)).map(String::into_bytes).map_err(Error::input)
    }

    fn plan_to_wire(&self, plan: &Plan) -> WirePlan {
        WirePlan::new(self.definition(), plan)
    }

    fn plan_from_wire(&self, wire: WirePlan) -> Plan {
        wire.into_plan(self.definition())
    }

    fn figures(&self, plan: &Plan) -> Vec<(&'static str, f64)> {
        let totals = Totals::of(self, plan);
        let all = totals.overall();
        let [short, over] = totals::short_and_over_labels(self.definition());
        let mut figures = vec![
            ("pack types", totals.packs.iter().filter(|&&count| count > 0).count() as f64),
            ("packs", totals.packs.iter().sum::<u64>() as f64),
            ("units shipped", all.shipped as f64),
            (short, all.short()),
            (over, all.over()),
        ];
        figures.extend(plan.loose.as_ref().map(|_| ("loose units", all.loose as f64)));
        figures
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        let to_send = [orders::supplier(self, plan), orders::warehouse(self.definition(), plan)];
        to_send.into_iter().chain(tables::buy_plan(self, plan)).collect()
    }

    fn headlines(&self, plan: &Plan) -> Vec<(&'static str, Cell)> {
        let all = Totals::of(self, plan).overall();
        let percent =
            |units: f64| Cell::Rounded(if all.demand() > 0.0 { 100.0 * units / all.demand() } else { 0.0 }, 1);
        let fill_rate = if all.short() == 0.0 { Cell::Rounded(100.0, 1) } else { percent(all.demand() - all.short()) };
        let [fill, excess] = match self.definition().is_uncertain() {
            true => ["expected fill rate, %", "expected leftover, % of demand"],
            false => ["fill rate, %", "excess, % of demand"],
        };
        vec![(fill, fill_rate), (excess, percent(all.over()))]
    }

    fn warnings(&self, plan: &Plan) -> Vec<String> {
        warnings::of(self, plan)
    }

    fn input_totals(&self) -> Option<Table> {
        Some(understood::totals(self.definition()))
    }

    fn sections(&self, plan: &Plan) -> Markup {
        page::sections(self, plan)
    }

    fn restricted_to(&self, earlier_plan: &Source) -> Result<Option<Self>> {
        given::with_packs_of(self.definition(), earlier_plan).map(Some)
    }

    fn overview(&self, plan: &Plan) -> Table {
        let (definition, order) = (self.definition(), sizes::wearing_order(&self.definition().items).concat());
        let mut table = Table::new("Packs", ["pack", "units", "order", "contents"]);
        let named = totals::pack_names(definition, plan).into_iter().zip(&plan.packs);
        for ((name, pack), ordered) in named.zip(totals::packs_ordered(plan)) {
            let held = order.iter().filter(|&&item| pack[item] > 0);
            let contents: Vec<String> =
                held.map(|&item| format!("{} x {}", pack[item], definition.items[item].name)).collect();
            table.push(row![name, pack.iter().sum::<u32>(), ordered, contents.join(", ")]);
        }
        table
    }
}
