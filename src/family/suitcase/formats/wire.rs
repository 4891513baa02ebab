//! The JSON formats of suitcase instances and plans.

use prepack_suitcase::{Definition, Item, Placement, Plan};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::error::{NeededSetting, Note};
use crate::io::numbers::{Amount, Count};
use crate::io::version::Version;

#[skip_serializing_none]
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the instance's fields")]
pub(crate) struct WireInstance {
    #[serde(default)]
    pub version: Version,
    pub name: Option<String>,
    pub width: Option<Count>,
    pub height: Option<Count>,
    pub weight_limit: Option<Amount>,
    pub items: Vec<WireItem>,
}

#[skip_serializing_none]
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with an item's fields")]
pub(crate) struct WireItem {
    pub name: Option<String>,
    pub side: Option<Count>,
    pub width: Option<Count>,
    pub height: Option<Count>,
    pub price: Amount,
    pub weight: Amount,
    pub copies: Option<Count>,
}

impl WireItem {
    /// The item's width and height.
    pub fn size(&self) -> Result<[u32; 2], &'static str> {
        match (self.side, self.width, self.height) {
            (Some(side), None, None) => Ok([side.0; 2]),
            (None, Some(width), Some(height)) => Ok([width.0, height.0]),
            _ => Err("give either a side, or a width and a height"),
        }
    }

    /// `index` is the item's position in the list, which names it if it has no name.
    fn into_item(self, index: usize) -> Result<Item, String> {
        let size = self.size().map_err(|cause| format!("items[{index}]: {cause}"))?;
        let name = self.name.unwrap_or_else(|| format!("item-{}", index + 1));
        let mut item = Item::new(name, size, self.price.0, self.weight.0);
        item.copies = self.copies.map_or(1, |copies| copies.0);
        Ok(item)
    }
}

impl WireInstance {
    /// A note that asks for whichever of the suitcase's sides and weight limit are not given.
    pub fn missing_settings(&self) -> Option<Note> {
        Note::missing_settings(&[
            NeededSetting { option: "width", is_missing: self.width.is_none() },
            NeededSetting { option: "height", is_missing: self.height.is_none() },
            NeededSetting { option: "weight_limit", is_missing: self.weight_limit.is_none() },
        ])
    }

    /// The caller must have checked [`Self::missing_settings`], since a missing one would become 0.
    pub fn into_definition(self) -> Result<Definition, String> {
        let mut definition = Definition::default();
        definition.name = self.name.unwrap_or_default();
        definition.width = self.width.unwrap_or_default().0;
        definition.height = self.height.unwrap_or_default().0;
        definition.weight_limit = self.weight_limit.unwrap_or_default().0;
        for (index, wire) in self.items.into_iter().enumerate() {
            definition.items.push(wire.into_item(index)?);
        }
        Ok(definition)
    }
}

impl From<&Definition> for WireInstance {
    fn from(definition: &Definition) -> Self {
        let item = |item: &Item| {
            let is_square = item.width == item.height;
            WireItem {
                name: Some(item.name.clone()),
                side: is_square.then_some(Count(item.width)),
                width: (!is_square).then_some(Count(item.width)),
                height: (!is_square).then_some(Count(item.height)),
                price: Amount(item.price),
                weight: Amount(item.weight),
                copies: (item.copies != 1).then_some(Count(item.copies)),
            }
        };
        Self {
            version: Version,
            name: Some(definition.name.clone()),
            width: Some(Count(definition.width)),
            height: Some(Count(definition.height)),
            weight_limit: Some(Amount(definition.weight_limit)),
            items: definition.items.iter().map(item).collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a plan")]
pub(crate) struct WirePlan {
    placements: Vec<WirePlacement>,
}

#[derive(Serialize, Deserialize)]
struct WirePlacement {
    item: Count,
    left: Count,
    bottom: Count,
}

impl From<&Plan> for WirePlan {
    fn from(plan: &Plan) -> Self {
        let placement = |placement: &Placement| WirePlacement {
            item: Count(placement.item as u32),
            left: Count(placement.left),
            bottom: Count(placement.bottom),
        };
        Self { placements: plan.placements.iter().map(placement).collect() }
    }
}

impl From<WirePlan> for Plan {
    fn from(wire: WirePlan) -> Self {
        let placement = |wire: WirePlacement| Placement::new(wire.item.0 as usize, wire.left.0, wire.bottom.0);
        Plan::new(wire.placements.into_iter().map(placement).collect())
    }
}
