//! The pre-pack family's files and reports.

pub(crate) mod demand;
mod features;
mod given;
mod miplib;
mod page;
pub(crate) mod settings;
mod tables;
pub(crate) mod totals;
pub(crate) mod wire;
mod wire_plan;

use maud::Markup;
use prepack_race::Entrant;
use prepack_retail::{Export, Instance, Plan, export};

use super::interface::Family;
use super::kind::ProblemKind;
use super::options::ReadOptions;
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::numbers::Count;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::files;
use crate::report::table::{Table, row};
use crate::report::words::counted;
use settings::Settings;
use totals::Totals;
use wire::{WireFixedPack, WireInstance};
use wire_plan::WirePlan;

fn read_wire(source: &Source, options: &ReadOptions, notes: &mut Vec<String>) -> Result<WireInstance> {
    let mut wire: WireInstance = if ["mps", "gz"].contains(&crate::io::paths::extension(&source.path).as_str()) {
        miplib::read(source)?
    } else if Sheet::is_spreadsheet(source) {
        let sheet = demand::open(source, &options.sheet, notes)?;
        let demand = demand::Demand::new(&sheet, &options.sheet, notes)?;
        match &options.sheet.style {
            Some(style) => demand.one_style(style, notes)?,
            None => demand.whole(notes)?,
        }
    } else {
        json::read(source)?
    };
    wire.name.get_or_insert_with(|| source.stem());
    Ok(wire)
}

/// The instance whose only packs are its fixed ones, or else those of a `plan`.
pub(crate) fn read_for_allocation(
    source: &Source,
    plan: Option<&Source>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Instance> {
    let (wire, mut settings) = (read_wire(source, options, notes)?, Settings::new(options)?);
    settings.only_fixed_packs = true;
    if let Some(plan) = plan {
        let packs =
            given::read_packs(plan, &wire.items.iter().flatten().map(|item| item.name.as_str()).collect::<Vec<_>>())?;
        let named = |(index, units): (usize, &Vec<u32>)| WireFixedPack {
            name: format!("P{}", index + 1),
            units: Count::wrap(units),
            cost: None,
        };
        settings.packs = Some(packs.iter().enumerate().map(named).collect());
    }
    settings.instance(wire, &source.path.display().to_string())
}

impl Family for Instance {
    const KIND: ProblemKind = ProblemKind::Prepack;
    const OBJECTIVE: &'static str = "cost";
    type WirePlan = WirePlan;

    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::engines()
    }

    fn read(source: &Source, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        Settings::new(options)?.instance(read_wire(source, options, notes)?, &source.path.display().to_string())
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "csv" => Ok(files::csv(&[tables::demand(self.definition())])),
            "xlsx" => files::xlsx(&[tables::demand(self.definition())]),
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
        let (stores, items) = (self.definition().stores.len(), self.definition().items.len());
        [counted(stores, "stores"), counted(items, "items"), counted(totals::demand(self.definition()), "units")]
            .join(", ")
    }

    fn features(&self) -> Vec<(&'static str, f64)> {
        features::of(self)
    }

    fn is_large(&self) -> bool {
        self.definition().stores.len() * self.definition().items.len() > 100_000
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
        let totals = Totals::of(self.definition(), plan);
        let all = totals.overall();
        let mut figures = vec![
            ("pack types", totals.packs.iter().filter(|&&count| count > 0).count() as f64),
            ("packs", totals.packs.iter().sum::<u64>() as f64),
            ("units shipped", all.shipped as f64),
            ("units short", all.short()),
            ("units over", all.over()),
        ];
        figures.extend(plan.loose.as_ref().map(|_| ("loose units", all.loose as f64)));
        figures
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        tables::buy_plan(self.definition(), plan)
    }

    fn sections(&self, plan: &Plan) -> Markup {
        page::sections(self.definition(), plan)
    }

    fn restricted_to(&self, earlier_plan: &Source) -> Result<Option<Self>> {
        given::with_packs_of(self.definition(), earlier_plan).map(Some)
    }

    fn overview(&self, plan: &Plan) -> Table {
        let definition = self.definition();
        let mut table = Table::new("Packs", ["pack", "units", "order", "contents"]);
        let named = totals::pack_names(definition, plan).into_iter().zip(&plan.packs);
        for ((name, pack), ordered) in named.zip(totals::packs_ordered(plan)) {
            let held = definition.items.iter().zip(pack).filter(|&(_, &units)| units > 0);
            let contents: Vec<String> = held.map(|(item, units)| format!("{units} x {}", item.name)).collect();
            table.push(row![name, pack.iter().sum::<u32>(), ordered, contents.join(", ")]);
        }
        table
    }
}
