//! One style's plan as JSON.

use std::collections::HashMap;

use prepack_retail::{Definition, Plan};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::family::retail::packs::{cartons_left, has_cartons, pack_names};
use crate::io::numbers::Count;

#[skip_serializing_none]
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a plan")]
pub(crate) struct WirePlan {
    /// The names of the items and of the stores, so that the plan still fits if the demand is sorted another way.
    items: Option<Vec<String>>,
    stores: Option<Vec<String>>,
    packs: Vec<Vec<Count>>,
    allocation: Vec<Vec<Count>>,
    loose: Option<Vec<Vec<Count>>>,
    /// The packs' names and the cartons left are written only if the packs are in the warehouse. The plan can then
    /// serve as the packs of the next allocation.
    pack_names: Option<Vec<String>>,
    cartons_left: Option<Vec<Option<Count>>>,
}

impl WirePlan {
    pub fn new(definition: &Definition, plan: &Plan) -> Self {
        let mut wire = Self {
            items: Some(definition.items.iter().map(|item| item.name.clone()).collect()),
            stores: Some(definition.stores.iter().map(|store| store.name.clone()).collect()),
            packs: wrap_rows(&plan.packs),
            allocation: wrap_rows(&plan.allocation),
            loose: plan.loose.as_deref().map(wrap_rows),
            pack_names: None,
            cartons_left: None,
        };
        if has_cartons(definition) {
            wire.pack_names = Some(pack_names(definition, plan));
            wire.cartons_left = Some(cartons_left(definition, plan).into_iter().map(|left| left.map(Count)).collect());
        }
        wire
    }

    /// The plan, with its items and stores in the definition's order. It need not be valid.
    pub fn into_plan(self, definition: &Definition) -> Plan {
        let item_order = positions_in_plan(self.items, definition.items.iter().map(|item| &item.name));
        let store_order = positions_in_plan(self.stores, definition.stores.iter().map(|store| &store.name));
        let in_item_order = |rows: Vec<Vec<Count>>| -> Vec<Vec<u32>> {
            rows.into_iter().map(|row| reorder(Count::unwrap(row), &item_order)).collect()
        };
        let allocation = self.allocation.into_iter().map(Count::unwrap).collect();
        let mut plan = Plan::new(in_item_order(self.packs), reorder(allocation, &store_order));
        plan.loose = self.loose.map(|rows| reorder(in_item_order(rows), &store_order));
        plan
    }
}

fn wrap_rows(rows: &[Vec<u32>]) -> Vec<Vec<Count>> {
    rows.iter().map(|row| Count::wrap(row)).collect()
}

/// The position of each `wanted` name among the plan's `names`. Empty unless the plan has just those names.
fn positions_in_plan<'a>(names: Option<Vec<String>>, wanted: impl ExactSizeIterator<Item = &'a String>) -> Vec<usize> {
    let names = names.filter(|names| names.len() == wanted.len()).unwrap_or_default();
    let position_of: HashMap<&String, usize> = names.iter().zip(0..).collect();
    let positions: Option<Vec<usize>> = wanted.map(|name| position_of.get(name).copied()).collect();
    positions.unwrap_or_default()
}

/// The list's entries at these `positions`. A list of another length stays as it is, for the checker to judge.
fn reorder<T: Default>(mut list: Vec<T>, positions: &[usize]) -> Vec<T> {
    if list.len() != positions.len() {
        return list;
    }
    positions.iter().map(|&position| std::mem::take(&mut list[position])).collect()
}
