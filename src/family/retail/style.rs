//! One style as a family: an [`Instance`] of the pre-pack problem.

use std::sync::atomic::AtomicBool;

use maud::Markup;
use prepack_race::{Entrant, Objective};
use prepack_retail::{Export, Instance, Plan, export, plan_of_solution, to_minizinc};
use serde_json::Value;

use super::assembly::rules::{no_fixed_packs, rules_of, validated};
use super::assembly::styles::Styles;
use super::dimensions::{cell_count, style_outline};
use super::formats::demand::write_demand;
use super::formats::plan::WirePlan;
use super::formats::{certificate, given};
use super::packs::given_packs_restriction;
use super::report::{self, Buy};
use super::{features, preview, sweep};
use crate::error::{Error, Note, Notes, Provenance, Result};
use crate::family::interface::{
    Allocation, Feature, Headlines, Identity, Inspected, InstanceFiles, PlanFiles, Previewing, Racing, ReadFiles,
    Reporting, Rule, SweepDriver, SweepPoint, SweepRange, Sweeping,
};
use crate::io::claims::Restriction;
use crate::io::json;
use crate::io::milp_solution::MilpSolution;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::picture::PackPicture;
use crate::report::table::Table;
use crate::request::{Request, of_invalid};
use crate::schema::{ProblemKind, WireInstance};

/// With more stores times items than this, working out the selector's features would delay a race.
const LARGE_CELLS: usize = 100_000;

impl Identity for Instance {
    const KIND: ProblemKind = ProblemKind::Prepack;
    const OBJECTIVE: &'static str = "cost";

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        style_outline(self.definition())
    }

    fn objective_name(&self) -> &'static str {
        if self.definition().is_uncertain() { "expected cost" } else { Self::OBJECTIVE }
    }
}

impl InstanceFiles for Instance {
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        let wire = Styles::as_one(source, request, notes)?.complete(0, request, notes)?;
        validated(wire, &source.path)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "csv" | "xlsx" => write_demand(self.definition(), self.name(), extension, None),
            "mps" => export(self, Export::Mps).map(String::into_bytes).map_err(Error::input),
            "lp" => export(self, Export::Lp).map(String::into_bytes).map_err(Error::input),
            "mzn" => to_minizinc(self).map(String::into_bytes).map_err(Error::input),
            _ => Err(Error::input(format!(
                "a prepack instance is written as .json, .csv, .xlsx, .mzn, .mps or .lp, not .{extension}"
            ))),
        }
    }

    fn write_forecast(&self, made_with: Provenance) -> Result<Vec<u8>> {
        Ok(json::to_bytes(&WireInstance { made_with: Some(made_with), ..self.definition().into() }))
    }

    fn rules(&self) -> Vec<Rule> {
        // One store with a limit on overstock is enough to show that the limits vary, and the rest need no copy.
        let limited_store = self.definition().stores.iter().find(|store| store.overstock_limit.is_some());
        let stores = limited_store.map_or(&[][..], std::slice::from_ref);
        rules_of(&WireInstance::with_stores(self.definition(), stores))
    }
}

impl Previewing for Instance {
    fn read_files(source: &Source, request: &Request, notes: &mut Notes) -> Result<Box<dyn ReadFiles>> {
        preview::read_style(source, request, notes)
    }

    fn inspect(source: &Source, request: &Request, notes: &mut Notes) -> Result<Option<Inspected>> {
        preview::inspect_style(source, request, notes).map(Some)
    }
}

impl PlanFiles for Instance {
    type WirePlan = WirePlan;

    fn plan_to_wire(&self, plan: &Plan) -> WirePlan {
        WirePlan::new(self.definition(), plan)
    }

    fn plan_from_wire(&self, wire: WirePlan) -> Plan {
        wire.into_plan(self.definition())
    }

    fn tolerance(&self) -> f64 {
        if self.definition().is_uncertain() { 1e-4 } else { 1e-14 }
    }

    fn with_coarser_rounding(&self) -> Option<Self> {
        self.in_millionths()
    }

    fn restrictions(&self) -> Vec<Restriction> {
        Vec::from_iter(given_packs_restriction(std::iter::once(self.definition())))
    }

    fn has_multipliers(&self) -> bool {
        self.ties_stores()
    }

    fn certificate(&self, hurry: &AtomicBool) -> Option<Value> {
        certificate::write_for_style(self.fit_multipliers(hurry))
    }

    fn verify_bound(&self, certificate: Option<&Value>) -> std::result::Result<Option<Objective>, String> {
        Ok(Some(self.verified_bound(&certificate::read_for_style(certificate)?)))
    }

    fn model_solution(&self, plan: &Plan) -> Result<Vec<u8>> {
        export(self, Export::Solution(plan)).map(String::into_bytes).map_err(Error::input)
    }

    fn plan_from_model_solution(&self, file: &Source) -> Result<Plan> {
        let solution = MilpSolution::read(file)?;
        plan_of_solution(self, &solution.values, solution.objective).map_err(|cause| file.error(cause))
    }
}

impl Racing for Instance {
    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::engines()
    }

    fn features(&self) -> Vec<Feature> {
        features::of_style(self)
    }

    fn is_large(&self) -> bool {
        cell_count(self.definition()) > LARGE_CELLS
    }

    fn suspects(&self) -> Vec<&'static str> {
        let style = self.definition();
        let obliging_rules = [
            ("total_units", style.min_total_units.is_some_and(|least| least > 0)),
            ("presentation_minimum", style.items.iter().any(|item| item.presentation_minimum > 0)),
            ("items", style.items.iter().any(|item| item.understock_limit.is_some())),
            ("stores", style.stores.iter().any(|store| store.minimum.is_some())),
        ];
        // A hindering rule allows a plan that ships nothing, so it matters only beside a rule that obliges.
        let hindering_rules = [
            ("budget", style.budget.is_some()),
            ("min_order", style.min_order.is_some()),
            ("min_group_units", style.min_group_units.is_some()),
            ("reserve", style.reserve.is_some()),
        ];
        if !obliging_rules.iter().any(|&(_, is_set)| is_set) {
            return Vec::new();
        }
        let rules = obliging_rules.into_iter().chain(hindering_rules);
        rules.filter(|&(_, is_set)| is_set).map(|(option, _)| option).collect()
    }

    fn restricted_to(&self, earlier_plan: &Source) -> Result<Option<Self>> {
        if Sheet::is_spreadsheet(earlier_plan) {
            let error = earlier_plan.error("an earlier plan is read from its JSON, and this is a spreadsheet");
            return Err(error.advise("a sheet of packs can be given as {packs=FILE}"));
        }
        given::with_packs_of(self.definition(), earlier_plan).map(Some)
    }

    fn allocation(&self) -> Result<Allocation<Self>> {
        let given_packs = self.definition().fixed_packs.len();
        if given_packs == 0 {
            return Err(no_fixed_packs().into());
        }
        let mut allocation = Allocation { restricted: None, engines: vec!["search", "milp"] };
        if given_packs != self.definition().max_pack_types {
            allocation.restricted = Some(self.with_pack_types(given_packs)?);
        }
        // Where stores are tied, the bound of `search` may not be met, and `bounds` allocates exactly.
        if self.ties_stores() {
            allocation.engines.push("bounds");
        }
        Ok(allocation)
    }
}

impl Sweeping for Instance {
    fn sweep(&self, range: &SweepRange<'_>, driver: &mut impl SweepDriver) -> Result<Vec<SweepPoint>> {
        sweep::of_style(self, range, driver)
    }

    fn pack_types_to_compare(&self) -> Result<Vec<usize>> {
        Ok(sweep::pack_types_to_compare(self.definition().fixed_packs.len(), self.definition().max_pack_types))
    }

    fn with_pack_types(&self, types: usize) -> Result<Self> {
        let mut definition = self.definition().clone();
        definition.max_pack_types = types;
        Instance::new(definition).map_err(|invalid| of_invalid(&invalid).into())
    }
}

impl Reporting for Instance {
    fn headlines(&self, plan: &Plan) -> Headlines {
        report::headlines(&Buy::of_style(self, plan))
    }

    fn warnings(&self, plan: &Plan) -> Vec<Note> {
        report::warnings(&Buy::of_style(self, plan))
    }

    fn overview(&self, plan: &Plan) -> Table {
        report::tables::packs_in_brief(&Buy::of_style(self, plan).styles[0])
    }

    fn main_table(&self, plan: &Plan) -> Table {
        report::tables::warehouse(&Buy::of_style(self, plan).styles[0])
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        report::tables::all(&Buy::of_style(self, plan))
    }

    fn limit_costs(&self, plan: &Plan) -> Option<Table> {
        report::tables::limit_costs(&Buy::of_style(self, plan))
    }

    fn input_totals(&self) -> Option<Table> {
        Some(report::understood::totals_table(self.definition()))
    }

    fn pictures(&self, plan: &Plan) -> Vec<PackPicture> {
        report::pack_pictures(&Buy::of_style(self, plan).styles[0])
    }

    fn sections(&self, plan: &Plan) -> Markup {
        report::sections(&Buy::of_style(self, plan))
    }
}
