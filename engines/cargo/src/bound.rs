//! The root bound: the cost of the cheapest fleet that could hold the boxes, or the reason why none can.

use prepack_race::Fault;

use crate::fleet::FleetSearch;
use crate::model::{Instance, Parcel};
use crate::scaled;

/// A cost that no plan can beat. Fails if the instance plainly has no plan.
pub(crate) fn root_bound(instance: &Instance) -> Result<i64, Fault> {
    let mut unplaceable: Vec<&Parcel> = instance.parcels.iter().filter(|parcel| parcel.fitting_types == 0).collect();
    unplaceable.dedup_by_key(|parcel| parcel.kind);
    let reasons: Vec<String> = unplaceable.iter().map(|parcel| why_unplaceable(instance, parcel)).collect();
    if !reasons.is_empty() {
        return Err(Fault::new(reasons.join("; ")));
    }
    let too_few = || Fault::new("the containers' counts leave too little volume or weight for the boxes");
    FleetSearch::for_instance(instance).round_up_bound(scaled::bound(instance)).ok_or_else(too_few)
}

/// The message for a box that fits no type of container.
fn why_unplaceable(instance: &Instance, parcel: &Parcel) -> String {
    let box_type = &instance.definition().boxes[parcel.kind];
    let large_enough = instance.containers().iter().filter(|container| {
        container.count != Some(0) && parcel.orientations.iter().any(|&extents| container.has_room_for(extents))
    });
    let [length, width, height] = box_type.size;
    let reason = match large_enough.map(|container| container.max_weight).max() {
        Some(limit) if box_type.weight <= limit => {
            "its centre of gravity is too high, whatever is loaded beside it".into()
        }
        Some(limit) => {
            format!("it weighs {}, and no container that is large enough takes more than {limit}", box_type.weight)
        }
        None => format!("at {length} x {width} x {height} mm it is too large in every orientation that it allows"),
    };
    format!("box {:?} (number {}, counting from 0) fits no container: {reason}", box_type.name, parcel.kind)
}
