//! A branch and bound over fleets, which are counts of containers by type.
//!
//! A fleet is *sufficient* for some boxes if it passes the tests of volume, of weight and of what fits where. That is
//! necessary for loading them, but does not prove that they can be loaded.

use std::collections::BTreeMap;

use crate::model::{Instance, Parcel};

/// A search for a bound gives up after at most this many nodes.
const MOST_NODES_FOR_BOUND: u32 = 200_000;
/// A listing of fleets gives up after this many nodes.
const MOST_NODES_FOR_LIST: u32 = 5_000;
/// The most sets of container types whose capacity is tested.
const MOST_REQUIREMENTS: usize = 64;

/// How many containers of each type.
pub(crate) type Fleet = Vec<u32>;

/// The containers of each type that a plan could use. No plan needs more containers than there are boxes.
pub(crate) fn stock(instance: &Instance) -> Fleet {
    let boxes = instance.parcels.len() as u32;
    instance.containers().iter().map(|container| container.count.unwrap_or(boxes).min(boxes)).collect()
}

/// The total volume and weight of some boxes.
#[derive(Default)]
struct Totals {
    volume: i64,
    weight: i64,
}

/// The capacity that a set of container types must have, for the boxes that fit no other type.
struct Requirement {
    /// A bit for each type in the set.
    types: u32,
    totals: Totals,
}

/// The result of [`FleetSearch::cheaper_than`].
pub(crate) struct FleetList {
    /// The fleets found, the dearest first.
    pub fleets: Vec<Fleet>,
    /// False if the search gave up, so that there may be more.
    pub is_complete: bool,
}

/// Finds the sufficient fleets for one set of boxes.
pub(crate) struct FleetSearch<'a> {
    instance: &'a Instance,
    requirements: Vec<Requirement>,
    available: Fleet,
    most_containers: u32,
    /// The volume of each type of container.
    volumes: Vec<i64>,
    nodes: u32,
    most_nodes: u32,
}

impl<'a> FleetSearch<'a> {
    /// A search for these boxes, with `available` containers of each type.
    pub fn new(instance: &'a Instance, parcels: impl Iterator<Item = &'a Parcel>, available: Fleet) -> Self {
        // The set of all types is always present, so that the fleet as a whole is tested too.
        let mut by_fitting_types = BTreeMap::from([(u32::MAX, Totals::default())]);
        let mut parcel_count = 0;
        for parcel in parcels {
            let totals = by_fitting_types.entry(parcel.fitting_types).or_default();
            totals.volume += parcel.volume;
            totals.weight += parcel.weight;
            parcel_count += 1;
        }
        let requirement = |&types: &u32| {
            let mut totals = Totals::default();
            for (fitting_types, group) in &by_fitting_types {
                if fitting_types & !types == 0 {
                    totals.volume += group.volume;
                    totals.weight += group.weight;
                }
            }
            Requirement { types, totals }
        };
        Self {
            instance,
            requirements: by_fitting_types.keys().rev().take(MOST_REQUIREMENTS).map(requirement).collect(),
            available,
            most_containers: parcel_count,
            volumes: instance.containers().iter().map(|container| container.volume()).collect(),
            nodes: 0,
            most_nodes: 0,
        }
    }

    /// A search for all the boxes, with all the containers.
    pub fn for_instance(instance: &'a Instance) -> Self {
        Self::new(instance, instance.parcels.iter(), stock(instance))
    }

    pub fn cost(&self, fleet: &Fleet) -> i64 {
        fleet.iter().zip(&self.instance.costs).map(|(&count, cost)| i64::from(count) * cost).sum()
    }

    /// Raises `bound` to the cost of the cheapest sufficient fleet that costs at least that much, or to a weaker bound
    /// on that cost if the search gives up. Returns `None` if there is no such fleet.
    pub fn round_up_bound(&mut self, bound: i64) -> Option<i64> {
        let mut empty = vec![0; self.available.len()];
        let mut least_cost = i64::MAX;
        self.nodes = 0;
        self.most_nodes = MOST_NODES_FOR_BOUND / (1 + self.requirements.len() as u32 / 4);
        let mut new_limit = |_: &Fleet, cost: i64| if cost >= bound { cost } else { i64::MAX };
        if self.search(&mut empty, 0, &mut least_cost, &mut new_limit) {
            (least_cost < i64::MAX).then_some(least_cost)
        } else {
            self.completion_bound(&empty, 0).map(|cost| cost.max(bound))
        }
    }

    /// Lists the sufficient fleets that cost less than `limit`. The cap on containers holds for later searches too.
    pub fn cheaper_than(&mut self, mut limit: i64, most_containers: u32) -> FleetList {
        let mut fleets = Vec::new();
        self.nodes = 0;
        self.most_nodes = MOST_NODES_FOR_LIST;
        self.most_containers = self.most_containers.min(most_containers);
        let is_complete = self.search(&mut vec![0; self.available.len()], 0, &mut limit, &mut |fleet, _| {
            fleets.push(fleet.clone());
            i64::MAX
        });
        fleets.sort_by_key(|fleet| -self.cost(fleet));
        FleetList { fleets, is_complete }
    }

    /// Branches on the counts from `next_type` on, and calls `visit` with each sufficient fleet that costs less than
    /// `limit`, and with its cost. The limit falls to whatever `visit` returns. Returns false if the nodes ran out.
    fn search(
        &mut self,
        fleet: &mut Fleet,
        next_type: usize,
        limit: &mut i64,
        visit: &mut dyn FnMut(&Fleet, i64) -> i64,
    ) -> bool {
        self.nodes += 1;
        let cost = self.cost(fleet);
        if self.completion_bound(fleet, next_type).is_none_or(|extra| cost.saturating_add(extra) >= *limit) {
            return true;
        }
        if next_type == fleet.len() {
            *limit = visit(fleet, cost).min(*limit);
            return true;
        }
        let most = self.available[next_type].min(self.most_containers - fleet.iter().sum::<u32>());
        let mut is_complete = true;
        for count in 0..=most {
            fleet[next_type] = count;
            if self.cost(fleet) >= *limit || !is_complete {
                break;
            }
            is_complete = self.nodes < self.most_nodes && self.search(fleet, next_type + 1, limit, visit);
        }
        fleet[next_type] = 0;
        is_complete
    }

    /// A lower bound on the cost of making `fleet` sufficient with types from `next_type` on; `None` if they cannot.
    fn completion_bound(&self, fleet: &Fleet, next_type: usize) -> Option<i64> {
        let mut bound = 0;
        for Requirement { types, totals } in &self.requirements {
            let for_volume = self.cost_to_cover(fleet, next_type, *types, totals.volume, &self.volumes)?;
            let for_weight = self.cost_to_cover(fleet, next_type, *types, totals.weight, &self.instance.max_weights)?;
            bound = bound.max(for_volume).max(for_weight);
        }
        Some(bound)
    }

    /// A lower bound on the cost of raising the capacity of the fleet's containers in the set `types` to `required`.
    fn cost_to_cover(
        &self,
        fleet: &Fleet,
        next_type: usize,
        types: u32,
        required: i64,
        capacities: &[i64],
    ) -> Option<i64> {
        let types_in_set = || (0..fleet.len()).filter(|&index| types >> index & 1 == 1);
        let capacity: i128 = types_in_set().map(|index| i128::from(fleet[index]) * i128::from(capacities[index])).sum();
        let missing = i128::from(required) - capacity;
        if missing <= 0 {
            return Some(0);
        }
        let can_add = |&index: &usize| index >= next_type && self.available[index] > 0 && capacities[index] > 0;
        let cost_with = |index: usize| {
            let cost_of_one = i128::from(self.instance.costs[index]);
            (missing * cost_of_one / i128::from(capacities[index])).max(cost_of_one)
        };
        let cheapest = types_in_set().filter(can_add).map(cost_with).min()?;
        Some(cheapest.min(i64::MAX.into()) as i64)
    }
}
