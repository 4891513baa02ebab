//! A suitcase instance, behind the traits that the jobs use.

use maud::Markup;
use prepack_race::Entrant;
use prepack_suitcase::{Definition, Instance, Plan};

use super::formats::wire::WirePlan;
use super::formats::writing::write_instance;
use super::report::{drawing, headlines, page, tables};
use super::{assembly, features};
use crate::error::{Notes, Result};
use crate::family::interface::{
    Exchanging, Feature, Headlines, Identity, InstanceFiles, PlanFiles, Previewing, Racing, Reporting, Rule, Sweeping,
};
use crate::io::source::Source;
use crate::report::table::Table;
use crate::report::words::counted;
use crate::request::Request;
use crate::schema::ProblemKind;

/// The most placements that a plan's overview lists.
const OVERVIEW_ROWS: usize = 40;

impl Identity for Instance {
    const KIND: ProblemKind = ProblemKind::Suitcase;

    const OBJECTIVE: &'static str = "price";

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        let Definition { items, width, height, weight_limit, .. } = self.definition();
        let items = counted(items.len(), "items");
        format!("{items} for a suitcase {width} wide and {height} high, with a weight limit of {weight_limit}")
    }
}

impl InstanceFiles for Instance {
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        assembly::read_instance(source, request, notes)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        write_instance(self.definition(), extension)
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

impl Exchanging for Instance {
    const PLAN_FIELD: &'static str = "placements";
}

impl Previewing for Instance {}

impl Racing for Instance {
    fn engines() -> Vec<Entrant<Self>> {
        prepack_suitcase::engines()
    }

    fn features(&self) -> Vec<Feature> {
        features::of_instance(self.definition())
    }
}

impl Sweeping for Instance {}

impl Reporting for Instance {
    const DRAWING: Option<fn(&Self, &Plan) -> Markup> = Some(drawing::draw);

    fn headlines(&self, plan: &Plan) -> Headlines {
        headlines::headlines(self.definition(), plan)
    }

    fn overview(&self, plan: &Plan) -> Table {
        tables::placements(self.definition(), plan).first_rows(OVERVIEW_ROWS)
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        tables::all(self.definition(), plan)
    }

    fn sections(&self, plan: &Plan) -> Markup {
        page::sections(self, plan)
    }
}
