//! The pre-pack family's files and reports.

mod columns;
mod features;
pub(crate) mod forecaster;
pub(crate) mod given;
pub(crate) mod input;
mod limit_costs;
pub(crate) mod lineup;
mod miplib;
mod orders;
pub(crate) mod page;
pub(crate) mod settings;
pub(crate) mod tables;
pub(crate) mod totals;
pub(crate) mod understood;
mod warnings;
pub(crate) mod wire_plan;

use maud::Markup;
use prepack_race::Entrant;
use prepack_retail::{Definition, Export, Instance, Plan, export};

use super::interface::Family;
use crate::error::{Error, Note, Notes, Result};
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::reader::sizes;
use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table, row};
use crate::report::{files, workbook};
use crate::request::Request;
use crate::schema::ProblemKind;
use crate::schema::WireInstance;
use input::Input;
use totals::Totals;
use wire_plan::WirePlan;

/// Demand that may lack its settings, as `csv` or `xlsx`. A workbook also gets the sheet `more`.
pub(crate) fn write_demand(
    definition: &Definition,
    name: &str,
    extension: &str,
    more: Option<Table>,
) -> Result<Vec<u8>> {
    let tables: Vec<Table> = std::iter::once(tables::demand(definition)).chain(more).collect();
    if extension == "csv" { Ok(files::csv(&tables[..1])) } else { workbook::xlsx(name, &tables) }
}

impl Family for Instance {
    const KIND: ProblemKind = ProblemKind::Prepack;
    const OBJECTIVE: &'static str = "cost";
    type WirePlan = WirePlan;

    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::engines()
    }

    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        settings::validated(Input::read(source, request, notes)?.into_complete(request, notes)?, &source.path)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "csv" | "xlsx" => write_demand(self.definition(), self.name(), extension, None),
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

    fn as_counted_before(&self) -> Option<Self> {
        self.in_millionths()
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
            (
                if totals::is_picked(self.definition()) { "cartons to pick" } else { "packs" },
                totals.packs.iter().sum::<u64>() as f64,
            ),
            ("units shipped", all.shipped as f64),
            (short, all.short()),
            (over, all.over()),
        ];
        figures.extend(plan.loose.as_ref().map(|_| ("loose units", all.loose as f64)));
        let left =
            totals::cartons_left(self.definition(), plan).map(|all| all.into_iter().flatten().map(f64::from).sum());
        figures.extend(left.map(|cartons| ("cartons left", cartons)));
        figures
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        let to_send = [orders::supplier(self, plan), orders::warehouse(self.definition(), plan)];
        to_send.into_iter().chain(tables::buy_plan(self, plan)).collect()
    }

    fn main_table(&self, plan: &Plan) -> Table {
        orders::warehouse(self.definition(), plan)
    }

    fn headlines(&self, plan: &Plan) -> Vec<(&'static str, Cell)> {
        let (definition, totals) = (self.definition(), Totals::of(self, plan));
        let all = totals.overall();
        let percent =
            |units: f64| Cell::Rounded(if all.demand() > 0.0 { 100.0 * units / all.demand() } else { 0.0 }, 1);
        let fill_rate = if all.short() == 0.0 { Cell::Rounded(100.0, 1) } else { percent(all.demand() - all.short()) };
        let [fill, excess] = match definition.is_uncertain() {
            true => ["expected fill rate, %", "expected leftover, % of demand"],
            false => ["fill rate, %", "excess, % of demand"],
        };
        let margin = if definition.is_uncertain() { "expected margin" } else { "margin" };
        let money = [("spending", totals.spending(definition)), (margin, totals.margin(definition))];
        let money = money.into_iter().filter_map(|(label, sum)| Some((label, totals::money(sum?))));
        [(fill, fill_rate), (excess, percent(all.over()))].into_iter().chain(money).collect()
    }

    fn limit_costs(&self, plan: &Plan) -> Option<Table> {
        limit_costs::table(self, plan)
    }

    fn warnings(&self, plan: &Plan) -> Vec<Note> {
        warnings::of(self, plan)
    }

    fn rules(&self) -> Vec<(&'static str, String)> {
        let stores = &self.definition().stores;
        let limited = stores.iter().find(|store| store.overstock_limit.is_some());
        settings::rules_of(&WireInstance::with_stores(self.definition(), limited.map_or(&[], std::slice::from_ref)))
    }

    fn suspects(&self) -> Vec<&'static str> {
        let definition = self.definition();
        let (items, stores) = (&definition.items, &definition.stores);
        let obliging = [
            ("total_units", definition.min_total_units.is_some_and(|least| least > 0)),
            ("presentation_minimum", items.iter().any(|item| item.presentation_minimum > 0)),
            ("items", items.iter().any(|item| item.understock_limit.is_some())),
            ("stores", stores.iter().any(|store| store.minimum.is_some())),
        ];
        // These allow a plan that ships nothing, so they matter only beside the others.
        let hindering = [
            ("budget", definition.budget.is_some()),
            ("min_order", definition.min_order.is_some()),
            ("min_group_units", definition.min_group_units.is_some()),
            ("reserve", definition.reserve.is_some()),
        ];
        let hindering = hindering.into_iter().filter(|_| obliging.iter().any(|rule| rule.1));
        obliging.into_iter().chain(hindering).filter(|rule| rule.1).map(|rule| rule.0).collect()
    }

    fn input_totals(&self) -> Option<Table> {
        Some(understood::totals(self.definition()))
    }

    fn sections(&self, plan: &Plan) -> Markup {
        page::sections(self, plan)
    }

    fn pictures(&self, plan: &Plan) -> Vec<PackPicture> {
        page::pictures(self, plan)
    }

    fn restricted_to(&self, earlier_plan: &Source) -> Result<Option<Self>> {
        if Sheet::is_spreadsheet(earlier_plan) {
            let error = earlier_plan.error("an earlier plan is read from its JSON, and this is a spreadsheet");
            return Err(error.advise("a sheet of packs can be given as {packs=FILE}"));
        }
        given::with_packs_of(self.definition(), earlier_plan).map(Some)
    }

    fn overview(&self, plan: &Plan) -> Table {
        let (definition, order) = (self.definition(), sizes::wearing_order(&self.definition().items).concat());
        let left = totals::cartons_left(definition, plan);
        let headers = ["pack", "units", totals::verb(definition)].into_iter().chain(left.as_ref().map(|_| "left"));
        let mut table = Table::new("Packs", headers.chain(["contents"]));
        let named = totals::pack_names(definition, plan).into_iter().zip(&plan.packs);
        for (place, ((name, pack), ordered)) in named.zip(totals::packs_ordered(plan)).enumerate() {
            let held = order.iter().filter(|&&item| pack[item] > 0);
            let contents: Vec<String> =
                held.map(|&item| format!("{} x {}", pack[item], definition.items[item].name)).collect();
            let counts = row![name, pack.iter().sum::<u32>(), ordered]
                .into_iter()
                .chain(left.as_ref().map(|all| all[place].into()));
            table.push(counts.chain([contents.join(", ").into()]).collect());
        }
        table
    }
}
