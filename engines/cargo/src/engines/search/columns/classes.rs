//! Boxes that are equal in all but name. A load holds each class's first box in place of any other.

use rustc_hash::FxHashMap;

use crate::engines::search::hold::Hold;
use crate::model::{Instance, Plan};

const MOST_CLASSES: usize = 100;
/// With fewer boxes to a class, hardly any load could be used twice or hold a block.
const BOXES_PER_CLASS: usize = 3;

pub(super) struct Classes<'a> {
    instance: &'a Instance,
    /// Each class's parcels.
    pub members: Vec<Vec<usize>>,
    class_of: Vec<usize>,
}

impl<'a> Classes<'a> {
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let (mut places, mut members, mut class_of) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (place, parcel) in instance.parcels.iter().enumerate() {
            let class = *places.entry((&parcel.orientations, parcel.weight, parcel.fragile)).or_insert(members.len());
            members.resize(places.len(), Vec::new());
            members[class].push(place);
            class_of.push(class);
        }
        let suits = (1..=MOST_CLASSES).contains(&members.len()) && class_of.len() >= BOXES_PER_CLASS * members.len();
        suits.then_some(Self { instance, members, class_of })
    }

    pub fn of(&self, parcel: usize) -> usize {
        self.class_of[parcel]
    }

    pub fn quantities(&self) -> Vec<u32> {
        self.members.iter().map(|own| own.len() as u32).collect()
    }

    pub fn volumes(&self) -> Vec<f64> {
        self.members.iter().map(|own| self.instance.parcels[own[0]].volume as f64).collect()
    }

    /// Values for the boxes, of which this `part` goes by their volume. All boxes together are worth 1.
    pub fn blend(&self, values: &[f64], part: f64) -> Vec<f64> {
        let volumes = self.volumes();
        let [by_value, by_volume] = [values, &volumes]
            .map(|each| each.iter().zip(&self.members).map(|(one, own)| one * own.len() as f64).sum::<f64>());
        values
            .iter()
            .zip(volumes)
            .map(|(value, volume)| (1.0 - part) * value / by_value.max(1e-12) + part * volume / by_volume)
            .collect()
    }

    pub fn counts(&self, hold: &Hold<'_>) -> Vec<u32> {
        let mut counts = vec![0; self.members.len()];
        hold.boxes.iter().for_each(|own| counts[self.of(own.parcel)] += 1);
        counts
    }

    /// The loads must hold each class's quantity exactly.
    pub fn plan<'h>(&self, holds: impl Iterator<Item = &'h Hold<'h>>) -> Plan {
        let mut unused = self.members.clone();
        let load = |hold: &Hold<'_>| {
            let mut hold = hold.clone();
            hold.boxes.iter_mut().for_each(|own| own.parcel = unused[self.of(own.parcel)].pop().unwrap_or(own.parcel));
            hold.to_load()
        };
        Plan::new(holds.map(load).collect())
    }
}
