//! The pre-pack family's files and reports.

mod settings;
pub(crate) mod totals;
pub(crate) mod wire;

use prepack_race::Entrant;
use prepack_retail::{Instance, Plan};

use super::Family;
use super::options::InputOptions;
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::source::Source;
use crate::report::table::{Table, row};
use totals::Totals;
use wire::{WireInstance, WirePlan};

impl Family for Instance {
    const NAME: &'static str = "prepack";
    const OBJECTIVE: &'static str = "cost";
    type WirePlan = WirePlan;

    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::engines()
    }

    fn read(source: &Source, options: &InputOptions, _notes: &mut Vec<String>) -> Result<Self> {
        let mut wire: WireInstance = json::read(source)?;
        wire.name.get_or_insert_with(|| source.stem());
        settings::apply_flags(&mut wire, options);
        let definition = wire.into_definition().map_err(|message| source.error(message))?;
        Instance::new(definition).map_err(|error| source.error(error))
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            _ => Err(Error::input(format!("a prepack instance is written as .json, not .{extension}"))),
        }
    }

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        let (stores, items) = (self.definition().stores.len(), self.definition().items.len());
        format!("{stores} stores, {items} items, {} units", totals::demand(self.definition()))
    }

    fn plan_to_wire(plan: &Plan) -> WirePlan {
        plan.into()
    }

    fn plan_from_wire(wire: WirePlan) -> Plan {
        wire.into()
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
