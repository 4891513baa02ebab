//! Splits the items into *blocks*, such that no pack can hold items of two. A store's total must be a sum of pack sizes
//! in each block, which bounds more tightly than its one total over all items.

use std::collections::BTreeMap;

use crate::model::Definition;

#[derive(Default)]
pub(super) struct Block {
    pub items: Vec<usize>,
    /// The fixed packs that hold these items.
    pub fixed_packs: Vec<usize>,
}

/// Whether a plan may have a pack that is not one of the fixed packs.
pub(super) fn designs_packs(definition: &Definition) -> bool {
    definition.max_pack_types > definition.fixed_packs.len()
}

/// The blocks of a style. In a season with shared packs, designed packs are of one group whatever the style allows.
pub(super) fn blocks(definition: &Definition, has_shared_packs: bool) -> Vec<Block> {
    let mut labels = labels_by_designed_packs(definition, has_shared_packs);
    let mut first_items = Vec::new();
    for pack in &definition.fixed_packs {
        let held: Vec<usize> = (0..labels.len()).filter(|&item| pack.units[item] > 0).collect();
        let mut is_joined = vec![false; labels.len()];
        for &item in &held {
            is_joined[labels[item]] = true;
        }
        let joint_label = labels[held[0]];
        for label in labels.iter_mut().filter(|label| is_joined[**label]) {
            *label = joint_label;
        }
        first_items.push(held[0]);
    }

    let mut blocks = BTreeMap::<usize, Block>::new();
    for (item, &label) in labels.iter().enumerate() {
        blocks.entry(label).or_default().items.push(item);
    }
    for (pack, &item) in first_items.iter().enumerate() {
        blocks.entry(labels[item]).or_default().fixed_packs.push(pack);
    }
    blocks.into_values().collect()
}

/// For each item, the first item that a designed pack may hold together with it.
fn labels_by_designed_packs(definition: &Definition, has_shared_packs: bool) -> Vec<usize> {
    let items = &definition.items;
    if !designs_packs(definition) {
        return (0..items.len()).collect();
    }
    if !definition.single_group_packs && !has_shared_packs {
        return vec![0; items.len()];
    }
    let mut first_of_group = BTreeMap::new();
    items.iter().enumerate().map(|(index, item)| *first_of_group.entry(&item.group).or_insert(index)).collect()
}
