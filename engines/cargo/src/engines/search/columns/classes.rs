//! Classes of boxes that are equal in all but name.
//!
//! While loads are built, one parcel stands for every box of its class. Only a finished plan tells them apart.

use rustc_hash::FxHashMap;

use crate::engines::search::hold::Hold;
use crate::model::{Instance, Plan};

/// With more classes than this, column generation is not tried.
const MOST_CLASSES: usize = 100;
/// With fewer boxes to a class on average, hardly any load could be used twice or hold a block.
const LEAST_BOXES_PER_CLASS: usize = 3;

pub(super) struct Classes<'a> {
    instance: &'a Instance,
    /// The parcels of each class.
    members: Vec<Vec<usize>>,
    /// The class of each parcel.
    class_by_parcel: Vec<usize>,
}

impl<'a> Classes<'a> {
    /// Returns `None` if too few boxes are equal for column generation to pay.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let mut class_by_properties = FxHashMap::default();
        let mut members = Vec::new();
        let mut class_by_parcel = Vec::new();
        for (index, parcel) in instance.parcels.iter().enumerate() {
            let properties = (&parcel.orientations, parcel.weight, parcel.fragile);
            let class = *class_by_properties.entry(properties).or_insert(members.len());
            if class == members.len() {
                members.push(Vec::new());
            }
            members[class].push(index);
            class_by_parcel.push(class);
        }
        let suits = (1..=MOST_CLASSES).contains(&members.len())
            && instance.parcels.len() >= LEAST_BOXES_PER_CLASS * members.len();
        suits.then_some(Self { instance, members, class_by_parcel })
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn class_of(&self, parcel: usize) -> usize {
        self.class_by_parcel[parcel]
    }

    /// The parcel that stands for all of a class.
    pub fn representative(&self, class: usize) -> usize {
        self.members[class][0]
    }

    /// The number of boxes in each class.
    pub fn quantities(&self) -> Vec<u32> {
        self.members.iter().map(|parcels| parcels.len() as u32).collect()
    }

    /// The volume of one box of each class.
    pub fn volumes(&self) -> Vec<f64> {
        (0..self.count()).map(|class| self.instance.parcels[self.representative(class)].volume as f64).collect()
    }

    /// Mixes the classes' `values` with their volumes, which get this share. All boxes together are then worth 1.
    pub fn blend_with_volumes(&self, values: &[f64], volume_share: f64) -> Vec<f64> {
        let total_over_boxes = |per_box: &[f64]| -> f64 {
            per_box.iter().zip(&self.members).map(|(amount, parcels)| amount * parcels.len() as f64).sum()
        };
        let volumes = self.volumes();
        let total_value = total_over_boxes(values).max(1e-12);
        let total_volume = total_over_boxes(&volumes);
        values
            .iter()
            .zip(volumes)
            .map(|(value, volume)| (1.0 - volume_share) * value / total_value + volume_share * volume / total_volume)
            .collect()
    }

    /// The number of boxes of each class in the hold.
    pub fn counts_in(&self, hold: &Hold<'_>) -> Vec<u32> {
        let mut counts = vec![0; self.count()];
        for parcel in hold.parcels() {
            counts[self.class_of(parcel)] += 1;
        }
        counts
    }

    /// Makes a plan by giving each box a distinct parcel of its class. The holds must have each class's quantity
    /// exactly.
    pub fn plan<'h>(&self, holds: impl Iterator<Item = &'h Hold<'h>>) -> Plan {
        let mut unused = self.members.clone();
        let mut loads = Vec::new();
        for mut hold in holds.cloned() {
            for placed in &mut hold.boxes {
                if let Some(parcel) = unused[self.class_of(placed.parcel)].pop() {
                    placed.parcel = parcel;
                }
            }
            loads.push(hold.to_load());
        }
        Plan::new(loads)
    }
}
