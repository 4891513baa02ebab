//! The JSON formats of cargo instances and plans.

use prepack_cargo::{BoxType, Container, Cut, Definition, Load, Placement, Plan};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::error::Result;
use crate::io::json;
use crate::io::numbers::{Amount, Count};
use crate::io::source::Source;
use crate::io::version::Version;

#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the instance's fields")]
pub(crate) struct WireInstance {
    #[serde(default)]
    version: Version,
    name: Option<String>,
    containers: Option<Vec<WireContainer>>,
    boxes: Option<Vec<WireBox>>,
}

#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a box's fields")]
struct WireBox {
    name: Option<String>,
    length: Count,
    width: Count,
    height: Count,
    weight: Amount,
    quantity: Option<Count>,
    fragile: Option<bool>,
    /// The sides that may stand vertical.
    upright: Option<Vec<Side>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Side {
    Length,
    Width,
    Height,
}

const SIDES: [Side; 3] = [Side::Length, Side::Width, Side::Height];

/// A type of container. One without a size must be named like a standard container, whose other fields it may change.
#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a container's fields")]
struct WireContainer {
    name: String,
    length: Option<Count>,
    width: Option<Count>,
    height: Option<Count>,
    max_weight: Option<Amount>,
    cuts: Option<WireCuts>,
    balance: Option<[Count; 3]>,
    centre_on_length: Option<bool>,
    cost: Option<Amount>,
    count: Option<Count>,
}

/// The cut at each corner, as its run along the length and its rise.
#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WireCuts {
    bottom_left: Option<[Count; 2]>,
    bottom_right: Option<[Count; 2]>,
    top_right: Option<[Count; 2]>,
    top_left: Option<[Count; 2]>,
}

impl WireContainer {
    fn into_container(self) -> std::result::Result<Container, String> {
        let standard = Container::standard().into_iter().find(|known| known.name.eq_ignore_ascii_case(&self.name));
        let mut container = match (self.length, self.width, self.height, self.max_weight, standard) {
            (None, None, None, _, Some(standard)) => standard,
            (Some(length), Some(width), Some(height), Some(weight), _) => {
                Container::new(self.name, [length.0, width.0, height.0], weight.0)
            }
            _ => {
                return Err(format!(
                    "{:?} needs a length, width, height and max_weight, or the name of a standard container",
                    self.name
                ));
            }
        };
        if let Some(WireCuts { bottom_left, bottom_right, top_right, top_left }) = self.cuts {
            container.cuts = [bottom_left, bottom_right, top_right, top_left]
                .map(|cut| cut.map(|[run, rise]| Cut { run: run.0, rise: rise.0 }));
        }
        if let Some(Amount(max_weight)) = self.max_weight {
            container.max_weight = max_weight;
        }
        if let Some(limits) = self.balance {
            container.balance = limits.map(|limit| limit.0);
        }
        container.centre_on_length = self.centre_on_length == Some(true);
        container.cost = self.cost.map(|cost| cost.0);
        container.count = self.count.map(|count| count.0);
        Ok(container)
    }
}

impl From<&Container> for WireContainer {
    fn from(container: &Container) -> Self {
        let [length, width, height] = container.size.map(|side| Some(Count(side)));
        let [bottom_left, bottom_right, top_right, top_left] =
            container.cuts.map(|cut| cut.map(|cut| [Count(cut.run), Count(cut.rise)]));
        let has_cuts = container.cuts.iter().any(Option::is_some);
        Self {
            name: container.name.clone(),
            length,
            width,
            height,
            max_weight: Some(Amount(container.max_weight)),
            cuts: has_cuts.then_some(WireCuts { bottom_left, bottom_right, top_right, top_left }),
            balance: Some(container.balance.map(Count)),
            centre_on_length: container.centre_on_length.then_some(true),
            cost: container.cost.map(Amount),
            count: container.count.map(Count),
        }
    }
}

fn into_containers(wires: Vec<WireContainer>) -> std::result::Result<Vec<Container>, String> {
    if wires.is_empty() {
        return Err("containers: there are none".to_owned());
    }
    wires
        .into_iter()
        .enumerate()
        .map(|(index, wire)| wire.into_container().map_err(|cause| format!("containers[{index}]: {cause}")))
        .collect()
}

/// Reads a JSON file that is a list of containers, or an object with `containers`.
pub(crate) fn read_containers(source: &Source) -> Result<Vec<Container>> {
    let wires = if source.text()?.trim_start().starts_with('[') {
        json::read(source)?
    } else {
        let instance: WireInstance = json::read(source)?;
        instance.containers.ok_or_else(|| source.error("missing field `containers`".to_owned()))?
    };
    into_containers(wires).map_err(|fault| source.error(fault))
}

impl WireBox {
    /// A box without a name is named by its `index` in the list.
    fn into_box_type(self, index: usize) -> BoxType {
        let name = self.name.unwrap_or_else(|| format!("box-{index}"));
        let mut box_type = BoxType::new(name, [self.length.0, self.width.0, self.height.0], self.weight.0);
        box_type.quantity = self.quantity.map_or(1, |count| count.0);
        box_type.fragile = self.fragile == Some(true);
        if let Some(upright_sides) = self.upright {
            box_type.upright = SIDES.map(|side| upright_sides.contains(&side));
        }
        box_type
    }
}

/// Fields that have their default values are left out.
impl From<&BoxType> for WireBox {
    fn from(box_type: &BoxType) -> Self {
        let [length, width, height] = box_type.size.map(Count);
        let upright_sides: Vec<Side> = SIDES.into_iter().filter(|&side| box_type.upright[side as usize]).collect();
        Self {
            name: Some(box_type.name.clone()),
            length,
            width,
            height,
            weight: Amount(box_type.weight),
            quantity: (box_type.quantity != 1).then_some(Count(box_type.quantity)),
            fragile: box_type.fragile.then_some(true),
            upright: (upright_sides != SIDES).then_some(upright_sides),
        }
    }
}

impl WireInstance {
    /// Sets the definition's boxes and containers, and its name if the file gives one. The containers may be none.
    pub fn fill(self, definition: &mut Definition) -> std::result::Result<(), String> {
        let boxes = self.boxes.ok_or("missing field `boxes`")?;
        definition.boxes = boxes.into_iter().enumerate().map(|(index, wire)| wire.into_box_type(index)).collect();
        definition.containers = match self.containers {
            Some(wires) => into_containers(wires)?,
            None => Vec::new(),
        };
        if let Some(name) = self.name {
            definition.name = name;
        }
        Ok(())
    }
}

impl From<&Definition> for WireInstance {
    fn from(definition: &Definition) -> Self {
        Self {
            version: Version,
            name: Some(definition.name.clone()),
            containers: Some(definition.containers.iter().map(WireContainer::from).collect()),
            boxes: Some(definition.boxes.iter().map(WireBox::from).collect()),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a plan")]
pub(crate) struct WirePlan {
    containers: Vec<WireLoad>,
}

#[derive(Serialize, Deserialize)]
struct WireLoad {
    r#type: Count,
    boxes: Vec<WirePlacement>,
}

#[derive(Serialize, Deserialize)]
struct WirePlacement {
    r#box: Count,
    min: [Count; 3],
    max: [Count; 3],
}

impl From<&Plan> for WirePlan {
    fn from(plan: &Plan) -> Self {
        let placement = |placement: &Placement| WirePlacement {
            r#box: Count(placement.kind as u32),
            min: placement.min.map(Count),
            max: placement.max.map(Count),
        };
        let load = |load: &Load| WireLoad {
            r#type: Count(load.container as u32),
            boxes: load.boxes.iter().map(placement).collect(),
        };
        Self { containers: plan.loads.iter().map(load).collect() }
    }
}

impl From<WirePlan> for Plan {
    fn from(wire: WirePlan) -> Self {
        let corner = |coordinates: [Count; 3]| coordinates.map(|coordinate| coordinate.0);
        let placement = |wire: WirePlacement| Placement::new(wire.r#box.0 as usize, corner(wire.min), corner(wire.max));
        let load = |wire: WireLoad| Load::new(wire.r#type.0 as usize, wire.boxes.into_iter().map(placement).collect());
        Plan::new(wire.containers.into_iter().map(load).collect())
    }
}
