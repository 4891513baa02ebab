//! The cargo family's files and reports.

mod drawing;
mod measures;
mod sheets;
mod wire;

use maud::{Markup, html};
use prepack_cargo::{BoxType, Container, Definition, Instance, Load, Plan};
use prepack_race::Entrant;

pub(super) use sheets::holds_boxes;

use super::interface::{
    Feature, Figure, Headlines, Identity, InstanceFiles, PlanFiles, Previewing, Racing, Reporting, Sweeping,
};
use crate::error::{Error, Notes, Result};
use crate::io::json;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;
use crate::report::{safe_csv, workbook};
use crate::request::{DEMAND, Request};
use crate::schema::ProblemKind;
use measures::{centre_of_gravity, fill, volume, weight};
use wire::{WireInstance, WirePlan};

fn sequence(definition: &Definition, loads: &[Load], first_number: usize) -> Table {
    let mut table = Table::new(
        "Loading sequence",
        ["container", "step", "box", "x", "y", "z", "to x", "to y", "to z", "weight", "fragile"],
    );
    for (number, load) in (first_number..).zip(loads) {
        for (step, own) in (1_usize..).zip(&load.boxes) {
            let (kind, [x, y, z], [to_x, to_y, to_z]) = (&definition.boxes[own.kind], own.min, own.max);
            table.push(row![
                number,
                step,
                &kind.name,
                x,
                y,
                z,
                to_x,
                to_y,
                to_z,
                kind.weight.to_f64(),
                kind.fragile.then_some("yes")
            ]);
        }
    }
    table
}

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
        let (mut definition, mut origin) = (Definition::default(), source.path.display().to_string());
        definition.name = source.stem();
        if Sheet::is_spreadsheet(source) {
            definition.boxes = request.read_file(DEMAND, source, notes, |request, notes| {
                sheets::boxes(source, &request.sheet_options(DEMAND), notes)
            })?;
        } else {
            json::read::<WireInstance>(source)?.fill(&mut definition).map_err(|fault| source.error(fault))?;
        }
        if let Some(own) = request.open("containers")? {
            definition.containers = if Sheet::is_spreadsheet(&own) {
                // Its numbers are written as the boxes' are, unless it is told otherwise.
                let options = |request: &Request| {
                    request.sheet_options_with("containers", |name| ["hidden", "decimal", "round"].contains(&name))
                };
                request.read_file("containers", &own, notes, |request, notes| {
                    sheets::containers(&own, &options(request), notes)
                })?
            } else {
                wire::read_containers(&own)?
            };
            origin += &format!(" with {}", own.path.display());
        }
        if definition.containers.is_empty() && !request.has("containers") {
            definition.containers = Container::standard();
        }
        definition
            .containers
            .iter_mut()
            .for_each(|container| container.centre_on_length |= request.is_on("centre_on_length"));
        Instance::new(definition).map_err(|fault| Error::input(format!("{origin}: {fault}")))
    }

    fn write(&self, extension: &str) -> Result<Vec<u8>> {
        let headers = [
            "name",
            "length (mm)",
            "width (mm)",
            "height (mm)",
            "weight (kg)",
            "quantity",
            "fragile",
            "l+",
            "w+",
            "h+",
        ];
        let mut table = Table::new("Boxes", headers);
        for BoxType { name, size, weight, quantity, fragile, upright, .. } in &self.definition().boxes {
            let flags = [*fragile, upright[0], upright[1], upright[2]].map(|flag| Cell::from(u32::from(flag)));
            table.push([row![name, size[0], size[1], size[2], weight.to_f64(), *quantity], flags.to_vec()].concat());
        }
        match extension {
            "json" => Ok(json::to_bytes(&WireInstance::from(self.definition()))),
            "csv" => Ok(safe_csv::of_tables(&[table])),
            "xlsx" => workbook::xlsx(self.name(), &[table]),
            _ => Err(Error::input(format!("a cargo instance is written as .json, .csv or .xlsx, not .{extension}"))),
        }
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
        prepack_cargo::engines()
    }

    fn features(&self) -> Vec<Feature> {
        let Definition { boxes, containers, .. } = self.definition();
        let total = |measure: &dyn Fn(&BoxType) -> f64| {
            boxes.iter().map(|kind| measure(kind) * f64::from(kind.quantity)).sum::<f64>()
        };
        let (count, largest) = (total(&|_| 1.0), containers.iter().map(Container::volume).max().unwrap_or(1) as f64);
        vec![
            ("boxes", count),
            ("container_types", containers.len() as f64),
            (
                "volume_over_largest_container",
                total(&|kind| kind.size.iter().map(|&side| f64::from(side)).product()) / largest,
            ),
            ("fragile_share", total(&|kind| kind.fragile.into()) / count.max(1.0)),
            ("freely_turning_share", total(&|kind| (kind.upright == [true; 3]).into()) / count.max(1.0)),
        ]
    }
}

impl Sweeping for Instance {}

impl Reporting for Instance {
    const DRAWING: Option<fn(&Self, &Plan) -> Markup> =
        Some(|instance, plan| drawing::draw(instance.definition(), &plan.loads));

    fn headlines(&self, plan: &Plan) -> Headlines {
        let room: f64 =
            plan.loads.iter().map(|load| self.definition().containers[load.container].volume() as f64).sum();
        let filled: f64 = plan.loads.iter().flat_map(|load| &load.boxes).map(volume).sum();
        let counts = vec![
            Figure::new("containers", plan.loads.len() as f64),
            Figure::new("m3 of containers", (room / 1e6).round() / 1e3),
            Figure::new("% filled", (1e3 * filled / room.max(1.0)).round() / 10.0),
        ];
        Headlines { rates: Vec::new(), counts }
    }

    fn overview(&self, plan: &Plan) -> Table {
        let definition = self.definition();
        let mut table = Table::new(
            "Containers",
            ["container", "type", "boxes", "filled, %", "weight", "centre x", "centre y", "centre z"],
        );
        for (number, load) in (1_usize..).zip(&plan.loads) {
            let [x, y, z] =
                [0, 1, 2].map(|axis| centre_of_gravity(definition, load).map(|centre| Cell::Rounded(centre[axis], 0)));
            let (name, filled) =
                (&definition.containers[load.container].name, Cell::Rounded(fill(definition, load), 1));
            table.push(row![number, name, load.boxes.len(), filled, weight(definition, load), x, y, z]);
        }
        table
    }

    fn tables(&self, plan: &Plan) -> Vec<Table> {
        vec![self.overview(plan), sequence(self.definition(), &plan.loads, 1)]
    }

    fn sections(&self, plan: &Plan) -> Markup {
        html! {
            section { h2 { "Containers" } (self.overview(plan).to_html()) }
            @for (index, load) in plan.loads.iter().enumerate() {
                section {
                    h2 { "Container " (index + 1) ": " (self.definition().containers[load.container].name) }
                    figure {
                        (drawing::draw(self.definition(), &plan.loads[index..=index]))
                        figcaption { "Numbers give the loading sequence. The dot is the centre of gravity, in its dashed window. Fragile boxes are outlined in red." }
                    }
                    details { summary { "Loading sequence" } (sequence(self.definition(), &plan.loads[index..=index], index + 1).to_html()) }
                }
            }
        }
    }
}
