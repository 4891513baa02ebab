//! A season's files and reports.

mod cartons;
mod codes;
mod finance;
mod keeping;
mod orders;
mod outlook;
mod page;
pub(crate) mod reading;
mod size_ranges;
pub(crate) mod wire;
mod workbook;

use maud::Markup;
use prepack_race::{Entrant, Fault, Problem};
use prepack_retail::season::{Season, SeasonPlan, engines};

use super::interface::Family;
use super::retail::totals::{demand, money};
use crate::error::{Error, Note, Notes, Result};
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::source::Source;
use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table};
use crate::report::words::counted;
use crate::request::Request;
use crate::schema::ProblemKind;
use orders::Papers;
use outlook::Outlook;
use wire::{Claims, WireSeason, WireSeasonPlan};

/// A season of more stores times items than this gets more time than the usual limit, in proportion.
const USUAL_CELLS: f64 = 1_200_000.0;

/// A message names at most so many of a plan's faults, and the terminal so many styles.
const MOST_FAULTS: usize = 20;
const SHOWN_STYLES: usize = 20;

impl Family for Season {
    const KIND: ProblemKind = ProblemKind::Season;
    const OBJECTIVE: &'static str = "cost";
    type WirePlan = WireSeasonPlan;

    fn engines() -> Vec<Entrant<Self>> {
        engines()
    }

    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        reading::read(source, request, notes, &|_| true)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        match extension {
            "json" => Ok(json::to_bytes(&WireSeason::from(self))),
            _ => Err(Error::input(format!("a season is written as .json, not .{extension}"))),
        }
    }

    fn name(&self) -> &str {
        Season::name(self)
    }

    fn outline(&self) -> String {
        let stores = self.styles().flat_map(|style| &style.definition().stores).map(|store| &store.name);
        let items: usize = self.styles().map(|style| style.definition().items.len()).sum();
        let units = self.styles().map(|style| demand(style.definition())).sum::<f64>().round();
        let stores = stores.collect::<rustc_hash::FxHashSet<_>>().len();
        [
            counted(self.styles().len(), "styles"),
            counted(stores, "stores"),
            counted(items, "items"),
            counted(units, "units"),
        ]
        .join(", ")
    }

    fn features(&self) -> Vec<(&'static str, f64)> {
        vec![("styles", self.styles().len() as f64), ("cells", reading::cell_count(self) as f64)]
    }

    fn time_factor(&self) -> f64 {
        (reading::cell_count(self) as f64 / USUAL_CELLS).max(1.0).round()
    }

    fn tolerance(&self) -> f64 {
        self.styles().map(Family::tolerance).fold(1e-9, f64::max)
    }

    fn objective_name(&self) -> &'static str {
        if self.styles().any(|style| style.definition().is_uncertain()) { "expected cost" } else { Self::OBJECTIVE }
    }

    fn plan_to_wire(&self, plan: &SeasonPlan) -> WireSeasonPlan {
        WireSeasonPlan::new(self, plan)
    }

    fn plan_from_wire(&self, wire: WireSeasonPlan) -> SeasonPlan {
        wire.into_plan(self)
    }

    fn check_parts(&self, plan: &SeasonPlan, file: &Source) -> std::result::Result<(), String> {
        json::read::<Claims>(file).map_err(|error| error.to_string())?.check(self, plan, self.tolerance())
    }

    fn plan_from_workbook(&self, workbook: &Source, notes: &mut Notes) -> Result<SeasonPlan> {
        workbook::read_plan(self, workbook, notes)
    }

    fn explain(&self, plan: &SeasonPlan, first: Fault) -> String {
        let Ok((objective, faults)) = self.audit(plan, &codes::pack_codes(self, plan)) else {
            return first.to_string();
        };
        let (all, cost) = (Outlook::of(self, plan), Cell::cost(Real::of(objective, self.scale())));
        let spending =
            all.at_cost(all.spending).map_or(String::new(), |own| format!(" and its spending {}", money(own)));
        let more = faults.len().checked_sub(MOST_FAULTS + 1).map(|more| format!("and {} more", more + 1));
        let named: Vec<String> = faults.iter().take(MOST_FAULTS).map(Fault::to_string).chain(more).collect();
        format!(
            "its {} is {cost}{spending}, but it breaks {}: {}",
            self.objective_name(),
            counted(faults.len(), "rules"),
            named.join(". ")
        )
    }

    fn figures(&self, plan: &SeasonPlan) -> Vec<(&'static str, f64)> {
        let all = Outlook::of(self, plan);
        let types = plan.styles.iter().flat_map(|own| (0..own.packs.len()).filter(|&pack| own.ordered(pack) > 0));
        vec![("pack types", types.count() as f64), ("cartons", all.cartons as f64), ("units shipped", all.units as f64)]
    }

    fn headlines(&self, plan: &SeasonPlan) -> Vec<(&'static str, Cell)> {
        let all = Outlook::of(self, plan);
        let money = [
            ("spending", all.at_cost(all.spending).map(money)),
            ("expected margin", all.margin().map(|own| own.round().into())),
        ];
        let money = money.into_iter().filter_map(|(label, sum)| Some((label, sum?)));
        [("expected fill rate, %", Cell::Rounded(all.fill_rate(), 1))].into_iter().chain(money).collect()
    }

    fn limit_costs(&self, plan: &SeasonPlan) -> Option<Table> {
        Some(finance::table(self, plan))
    }

    fn warnings(&self, plan: &SeasonPlan) -> Vec<Note> {
        finance::warnings(self, plan)
    }

    fn rules(&self) -> Vec<(&'static str, String)> {
        let mut styles = self.styles().map(Family::rules);
        let first = styles.next().unwrap_or_default();
        let mut common =
            styles.fold(first, |common, own| common.into_iter().filter(|rule| own.contains(rule)).collect());
        common.retain(|rule| rule.0 != "budget");
        common.extend(self.budget().map(|budget| ("budget", budget.to_string())));
        common.extend(self.shared_packs().map(|most| ("shared_packs", most.to_string())));
        common
    }

    fn suspects(&self) -> Vec<&'static str> {
        let mut rules: Vec<&str> = self.styles().flat_map(Family::suspects).collect();
        rules.extend(self.shared_packs().filter(|_| !rules.is_empty()).map(|_| "shared_packs"));
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    fn overview(&self, plan: &SeasonPlan) -> Table {
        finance::by_style(self, plan).first_rows(SHOWN_STYLES)
    }

    fn main_table(&self, plan: &SeasonPlan) -> Table {
        finance::by_style(self, plan)
    }

    fn tables(&self, plan: &SeasonPlan) -> Vec<Table> {
        [finance::by_style(self, plan)].into_iter().chain(Papers::new(self, plan).tables()).collect()
    }

    fn pictures(&self, plan: &SeasonPlan) -> Vec<PackPicture> {
        page::pictures(self, plan)
    }

    fn first_page(&self, plan: &SeasonPlan, limits: &Table) -> Option<Markup> {
        Some(finance::page(self, plan, limits))
    }

    fn sections(&self, plan: &SeasonPlan) -> Markup {
        page::sections(self, plan)
    }
}
