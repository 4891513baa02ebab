//! A cargo instance, behind the traits that the jobs use.

use maud::Markup;
use prepack_cargo::{Definition, Instance, Plan};
use prepack_race::Entrant;

use super::formats::wire::WirePlan;
use super::formats::writing::write_instance;
use super::report::{drawing, headlines, page, tables};
use super::{assembly, features};
use crate::error::{Notes, Result};
use crate::family::interface::{
    Exchanging, Feature, Headlines, Identity, InstanceFiles, PlanFiles, Previewing, Racing, Reporting, Sweeping,
};
use crate::io::source::Source;
use crate::report::table::Table;
use crate::report::words::counted;
use crate::request::Request;
use crate::schema::ProblemKind;

impl Identity for Instance {
    const KIND: ProblemKind = ProblemKind::Cargo;

    const OBJECTIVE: &'static str = "total";

    fn name(&self) -> &str {
        &self.definition().name
    }

    fn outline(&self) -> String {
        let Definition { boxes, containers, .. } = self.definition();
        let measure = if containers[0].cost.is_some() { "cost" } else { "volume in mm3" };
        format!(
            "{} and {}; the objective is the containers' {measure}",
            counted(boxes.iter().map(|kind| kind.quantity).sum::<u32>(), "boxes"),
            counted(containers.len(), "types of container")
        )
    }
}

impl InstanceFiles for Instance {
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        assembly::read_instance(source, request, notes)
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        write_instance(self.definition(), extension)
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
    const PLAN_FIELD: &'static str = "containers";
}

impl Previewing for Instance {}

impl Racing for Instance {
    fn engines() -> Vec<Entrant<Self>> {
        prepack_cargo::engines()
    }

    fn features(&self) -> Vec<Feature> {
        features::of_instance(self.definition())
    }
}

impl Sweeping for Instance {}

impl Reporting for Instance {
    const DRAWING: Option<fn(&Self, &Plan) -> Markup> =
        Some(|instance, plan| drawing::draw(instance.definition(), &plan.loads));

    fn headlines(&self, plan: &Plan) -> Headlines {
        headlines::headlines(self.definition(), plan)
    }

    fn overview(&self, plan: &Plan) -> Table {
        tables::containers(self.definition(), &plan.loads)
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        vec![self.overview(plan), tables::loading_sequence(self.definition(), &plan.loads, 1)]
    }

    fn sections(&self, plan: &Plan) -> Markup {
        page::sections(self.definition(), plan)
    }
}
