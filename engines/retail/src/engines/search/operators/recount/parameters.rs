//! The numbers that steer Recount.

use crate::engines::search::parameters::parameters;

parameters! {
    pub struct RecountParameters {
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.4,
        /// After Plates, this many first runs start from the best plates. They are too short to get there afresh.
        runs_from_plates: u32 = 12,
        /// The first temperature, as a part of the distance from the cost to the bound.
        temperature: f64 = 0.1,
        /// The part of the steps that take three packs, and not two.
        three_packs_rate: f64 = 0.4,
        /// The most columns of an item, and states of a depth, in the dynamic programme that solves the contents.
        width: usize = 16,
        /// New contents may exceed a step's cost limit by up to this part, since the stores are then allocated again.
        leeway: f64 = 1.0,
        /// The branch and bound nodes for allocating one store again.
        nodes_per_store: u64 = 40,
    }
}
