//! A plan as JSON.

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
    /// The names of the columns and rows, so that the plan outlives a sorting of the demand.
    items: Option<Vec<String>>,
    stores: Option<Vec<String>>,
    packs: Vec<Vec<Count>>,
    allocation: Vec<Vec<Count>>,
    loose: Option<Vec<Vec<Count>>>,
    /// Where packs are in the warehouse, so that the plan can serve as the next sheet of packs.
    pack_names: Option<Vec<String>>,
    cartons_left: Option<Vec<Option<Count>>>,
}

impl WirePlan {
    pub fn new(definition: &Definition, plan: &Plan) -> Self {
        let table = |rows: &Vec<Vec<u32>>| rows.iter().map(|row| Count::wrap(row)).collect();
        let left = has_cartons(definition).then(|| cartons_left(definition, plan));
        Self {
            items: Some(definition.items.iter().map(|item| item.name.clone()).collect()),
            stores: Some(definition.stores.iter().map(|store| store.name.clone()).collect()),
            packs: table(&plan.packs),
            allocation: table(&plan.allocation),
            loose: plan.loose.as_ref().map(table),
            pack_names: left.as_ref().map(|_| pack_names(definition, plan)),
            cartons_left: left.map(|all| all.into_iter().map(|cartons| cartons.map(Count)).collect()),
        }
    }

    pub fn into_plan(self, definition: &Definition) -> Plan {
        let items = places(self.items, definition.items.iter().map(|item| &item.name));
        let stores = places(self.stores, definition.stores.iter().map(|store| &store.name));
        let table = |rows: Vec<Vec<Count>>, columns: &[usize]| -> Vec<Vec<u32>> {
            rows.into_iter().map(|row| reorder(Count::unwrap(row), columns)).collect()
        };
        let mut plan = Plan::new(table(self.packs, &items), reorder(table(self.allocation, &[]), &stores));
        plan.loose = self.loose.map(|rows| reorder(table(rows, &items), &stores));
        plan
    }
}

/// Where the plan has each of the instance's names. Empty unless it has just those names.
fn places<'a>(names: Option<Vec<String>>, wanted: impl ExactSizeIterator<Item = &'a String>) -> Vec<usize> {
    let names = names.filter(|names| names.len() == wanted.len()).unwrap_or_default();
    let place_of: HashMap<&String, usize> = names.iter().zip(0..).collect();
    wanted.map(|name| place_of.get(name).copied()).collect::<Option<_>>().unwrap_or_default()
}

/// A list of another length is left for the checker to find.
fn reorder<T: Default>(mut list: Vec<T>, places: &[usize]) -> Vec<T> {
    if list.len() != places.len() {
        return list;
    }
    places.iter().map(|&place| std::mem::take(&mut list[place])).collect()
}
