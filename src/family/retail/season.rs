//! A [`Season`] of many styles as a family.

use std::sync::atomic::AtomicBool;

use maud::Markup;
use prepack_race::{Entrant, Fault, Objective, Problem};
use prepack_retail::season::{Season, SeasonPlan};
use serde_json::Value;

use super::assembly::rules::no_fixed_packs;
use super::assembly::season::read_season;
use super::dimensions::{season_cell_count, season_outline};
use super::formats::season::{Claims, WireSeason, WireSeasonPlan};
use super::formats::{certificate, workbook};
use super::packs::given_packs_restriction;
use super::report::{self, Buy};
use super::{features, preview, sweep};
use crate::error::{Error, Note, Notes, Provenance, Result};
use crate::family::interface::{
    Allocation, Feature, Headlines, Identity, Inspected, InstanceFiles, PlanFiles, Previewing, Racing, ReadFiles,
    Reporting, Rule, SweepDriver, SweepPoint, SweepRange, Sweeping, Watcher,
};
use crate::io::claims::Restriction;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::source::Source;
use crate::io::threads::with_threads;
use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table};
use crate::report::words::counted;
use crate::request::Request;
use crate::schema::ProblemKind;

/// A season of more stores times items than this gets more time than the usual limit, in proportion.
const USUAL_CELLS: f64 = 1_200_000.0;

/// The most faults of a plan that a message names.
const MOST_FAULTS: usize = 20;

/// The most styles that the terminal lists.
const SHOWN_STYLES: usize = 20;

impl Identity for Season {
    const KIND: ProblemKind = ProblemKind::Season;
    const OBJECTIVE: &'static str = "cost";

    fn name(&self) -> &str {
        Season::name(self)
    }

    fn outline(&self) -> String {
        season_outline(self)
    }

    fn objective_name(&self) -> &'static str {
        if self.styles().any(|style| style.definition().is_uncertain()) { "expected cost" } else { Self::OBJECTIVE }
    }
}

impl InstanceFiles for Season {
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        read_season(source, request, notes, &|_| true)
    }

    fn read_watched(source: &Source, request: &Request, notes: &mut Notes, watcher: Watcher<'_>) -> Result<Self> {
        read_season(source, request, notes, watcher)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireSeason::from(self))),
            _ => Err(Error::input(format!("a season is written as .json, not .{extension}"))),
        }
    }

    fn write_forecast(&self, made_with: Provenance) -> Result<Vec<u8>> {
        Ok(json::to_bytes(&WireSeason { made_with: Some(made_with), ..self.into() }))
    }

    /// The rules that all styles have in common, and those of the season itself.
    fn rules(&self) -> Vec<Rule> {
        let mut rules_by_style = self.styles().map(InstanceFiles::rules);
        let mut rules = rules_by_style.next().unwrap_or_default();
        for style_rules in rules_by_style {
            rules.retain(|rule| style_rules.contains(rule));
        }
        // In a season the option means the budget of all styles together.
        rules.retain(|rule| rule.option != "budget");
        if let Some(budget) = self.budget() {
            rules.push(Rule { option: "budget", value: budget.to_string() });
        }
        if let Some(ratios) = self.shared_packs() {
            rules.push(Rule { option: "shared_packs", value: ratios.to_string() });
        }
        rules
    }
}

impl Previewing for Season {
    fn read_files(source: &Source, request: &Request, notes: &mut Notes) -> Result<Box<dyn ReadFiles>> {
        preview::read_season(source, request, notes)
    }

    fn inspect(source: &Source, request: &Request, notes: &mut Notes) -> Result<Option<Inspected>> {
        preview::inspect_season(source, request, notes)
    }
}

impl PlanFiles for Season {
    type WirePlan = WireSeasonPlan;

    fn plan_to_wire(&self, plan: &SeasonPlan) -> WireSeasonPlan {
        WireSeasonPlan::new(self, plan)
    }

    fn plan_from_wire(&self, wire: WireSeasonPlan) -> SeasonPlan {
        wire.into_plan(self)
    }

    fn plan_from_workbook(&self, workbook: &Source, notes: &mut Notes) -> Result<SeasonPlan> {
        workbook::read_plan(self, workbook, notes)
    }

    fn check_parts(&self, plan: &SeasonPlan, file: &Source) -> std::result::Result<(), String> {
        let claims: Claims = json::read(file).map_err(|error| error.to_string())?;
        claims.check(self, plan, self.tolerance())
    }

    /// A buyer who has edited a workbook wants to know what the plan costs, and every rule that it breaks.
    fn explain(&self, plan: &SeasonPlan, first_fault: Fault) -> String {
        let Ok((objective, faults)) = self.audit(plan, &super::codes::pack_codes(self, plan)) else {
            return first_fault.to_string();
        };
        let mut text = format!("its {} is {}", self.objective_name(), Cell::cost(Real::of(objective, self.scale())));
        if let Some(spending) = Buy::of_season(self, plan).figures().spending() {
            text += &format!(" and its spending {}", report::short_money(spending));
        }
        let mut named: Vec<String> = faults.iter().take(MOST_FAULTS).map(Fault::to_string).collect();
        if faults.len() > MOST_FAULTS {
            named.push(format!("and {} more", faults.len() - MOST_FAULTS));
        }
        format!("{text}, but it breaks {}: {}", counted(faults.len(), "rules"), named.join(". "))
    }

    fn tolerance(&self) -> f64 {
        self.styles().map(PlanFiles::tolerance).fold(1e-9, f64::max)
    }

    fn restrictions(&self) -> Vec<Restriction> {
        let mut restrictions = Vec::from_iter(given_packs_restriction(self.styles().map(|style| style.definition())));
        if self.kept_from().is_some() {
            restrictions.push(Restriction::KeptDeliveries);
        }
        restrictions
    }

    fn has_multipliers(&self) -> bool {
        self.budget().is_some() || self.styles().any(PlanFiles::has_multipliers)
    }

    fn certificate(&self, hurry: &AtomicBool) -> Option<Value> {
        certificate::write_for_season(self.fit_multipliers(hurry))
    }

    fn verify_bound(&self, certificate: Option<&Value>) -> std::result::Result<Option<Objective>, String> {
        let multipliers = certificate::read_for_season(certificate)?;
        Ok(Some(with_threads(|| self.verified_bound(&multipliers))))
    }
}

impl Racing for Season {
    fn engines() -> Vec<Entrant<Self>> {
        prepack_retail::season::engines()
    }

    fn features(&self) -> Vec<Feature> {
        features::of_season(self)
    }

    fn time_factor(&self) -> f64 {
        (season_cell_count(self) as f64 / USUAL_CELLS).max(1.0).round()
    }

    fn earlier_plan(&self) -> Option<SeasonPlan> {
        self.kept_from().cloned()
    }

    fn suspects(&self) -> Vec<&'static str> {
        let mut options: Vec<&str> = self.styles().flat_map(Racing::suspects).collect();
        if self.shared_packs().is_some() && !options.is_empty() {
            options.push("shared_packs");
        }
        options.sort_unstable();
        options.dedup();
        options
    }

    fn allocation(&self) -> Result<Allocation<Self>> {
        let mut styles = self.styles().map(|style| style.definition());
        if styles.any(|style| style.max_pack_types > style.fixed_packs.len()) {
            return Err(no_fixed_packs().into());
        }
        Ok(Allocation { restricted: None, engines: Vec::new() })
    }
}

impl Sweeping for Season {
    fn sweep(&self, range: &SweepRange<'_>, driver: &mut impl SweepDriver) -> Result<Vec<SweepPoint>> {
        sweep::of_season(self, range, driver)
    }
}

impl Reporting for Season {
    /// The pack types, the cartons and the units shipped.
    const LEADING_COUNTS: usize = 3;

    fn headlines(&self, plan: &SeasonPlan) -> Headlines {
        report::headlines(&Buy::of_season(self, plan))
    }

    fn warnings(&self, plan: &SeasonPlan) -> Vec<Note> {
        report::warnings(&Buy::of_season(self, plan))
    }

    fn overview(&self, plan: &SeasonPlan) -> Table {
        self.main_table(plan).first_rows(SHOWN_STYLES)
    }

    fn main_table(&self, plan: &SeasonPlan) -> Table {
        report::tables::by_style(&Buy::of_season(self, plan))
    }

    fn tables(&self, plan: &SeasonPlan) -> Vec<Table> {
        report::tables::all(&Buy::of_season(self, plan))
    }

    /// The limit of a season is its budget, whose cost the table for finance shows.
    fn limit_costs(&self, plan: &SeasonPlan) -> Option<Table> {
        Some(report::tables::finance(&Buy::of_season(self, plan)))
    }

    fn input_totals(&self) -> Option<Table> {
        if self.styles().len() > 1 {
            return None;
        }
        self.styles().next()?.input_totals()
    }

    fn pictures(&self, plan: &SeasonPlan) -> Vec<PackPicture> {
        report::ratio_pictures(&Buy::of_season(self, plan))
    }

    fn first_page(&self, plan: &SeasonPlan, finance: &Table) -> Option<Markup> {
        Some(report::finance_page(&Buy::of_season(self, plan), finance))
    }

    fn sections(&self, plan: &SeasonPlan) -> Markup {
        report::sections(&Buy::of_season(self, plan))
    }
}
