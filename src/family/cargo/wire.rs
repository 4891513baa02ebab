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
pub(super) struct WireInstance {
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

/// Without a size, the name must be that of a standard container, whose other fields may be changed.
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

/// Each is a run along the length and a rise.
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
        container.max_weight = self.max_weight.map_or(container.max_weight, |weight| weight.0);
        container.balance = self.balance.map_or(container.balance, |limits| limits.map(|limit| limit.0));
        container.centre_on_length = self.centre_on_length == Some(true);
        (container.cost, container.count) = (self.cost.map(|cost| cost.0), self.count.map(|count| count.0));
        Ok(container)
    }
}

fn containers(wires: Vec<WireContainer>) -> std::result::Result<Vec<Container>, String> {
    if wires.is_empty() {
        return Err("containers: there are none".to_owned());
    }
    wires
        .into_iter()
        .enumerate()
        .map(|(index, wire)| wire.into_container().map_err(|cause| format!("containers[{index}]: {cause}")))
        .collect()
}

/// From a list of containers, or from the `containers` of an object.
pub(super) fn read_containers(source: &Source) -> Result<Vec<Container>> {
    let wires = if source.text()?.trim_start().starts_with('[') {
        Some(json::read(source)?)
    } else {
        json::read::<WireInstance>(source)?.containers
    };
    wires
        .ok_or_else(|| "missing field `containers`".to_owned())
        .and_then(containers)
        .map_err(|fault| source.error(fault))
}

impl WireInstance {
    pub fn fill(self, definition: &mut Definition) -> std::result::Result<(), String> {
        let kind = |(index, wire): (usize, WireBox)| {
            let name = wire.name.unwrap_or_else(|| format!("box-{index}"));
            let mut kind = BoxType::new(name, [wire.length.0, wire.width.0, wire.height.0], wire.weight.0);
            (kind.quantity, kind.fragile) = (wire.quantity.map_or(1, |count| count.0), wire.fragile == Some(true));
            kind.upright = SIDES.map(|side| wire.upright.as_ref().is_none_or(|sides| sides.contains(&side)));
            kind
        };
        definition.boxes = self.boxes.ok_or("missing field `boxes`")?.into_iter().enumerate().map(kind).collect();
        definition.containers = self.containers.map(containers).transpose()?.unwrap_or_default();
        self.name.into_iter().for_each(|name| definition.name = name);
        Ok(())
    }
}

impl From<&Definition> for WireInstance {
    fn from(definition: &Definition) -> Self {
        let kind = |kind: &BoxType| {
            let [length, width, height] = kind.size.map(Count);
            let upright = SIDES.into_iter().filter(|&side| kind.upright[side as usize]).collect();
            let (quantity, fragile) =
                ((kind.quantity != 1).then_some(Count(kind.quantity)), kind.fragile.then_some(true));
            let upright = Some(upright).filter(|_| kind.upright != [true; 3]);
            WireBox {
                name: Some(kind.name.clone()),
                length,
                width,
                height,
                weight: Amount(kind.weight),
                quantity,
                fragile,
                upright,
            }
        };
        let container = |own: &Container| {
            let [length, width, height] = own.size.map(|side| Some(Count(side)));
            let [bottom_left, bottom_right, top_right, top_left] =
                own.cuts.map(|cut| cut.map(|cut| [Count(cut.run), Count(cut.rise)]));
            WireContainer {
                name: own.name.clone(),
                length,
                width,
                height,
                max_weight: Some(Amount(own.max_weight)),
                cuts: own.corners().next().map(|_| WireCuts { bottom_left, bottom_right, top_right, top_left }),
                balance: Some(own.balance.map(Count)),
                centre_on_length: own.centre_on_length.then_some(true),
                cost: own.cost.map(Amount),
                count: own.count.map(Count),
            }
        };
        let (containers, boxes) =
            (definition.containers.iter().map(container).collect(), definition.boxes.iter().map(kind).collect());
        Self { version: Version, name: Some(definition.name.clone()), containers: Some(containers), boxes: Some(boxes) }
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
        let placement = |own: &Placement| WirePlacement {
            r#box: Count(own.kind as u32),
            min: own.min.map(Count),
            max: own.max.map(Count),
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
        let placement = |own: WirePlacement| {
            Placement::new(own.r#box.0 as usize, own.min.map(|place| place.0), own.max.map(|place| place.0))
        };
        Plan::new(
            wire.containers
                .into_iter()
                .map(|load| Load::new(load.r#type.0 as usize, load.boxes.into_iter().map(placement).collect()))
                .collect(),
        )
    }
}
