//! Cargo instances and plans, and the validation that turns a definition into an instance.

use std::collections::HashSet;

use prepack_race::{Decimal, InvalidInstance};

use crate::container::{Container, Corner};

/// The largest instances that are accepted.
pub mod limits {
    /// Boxes, with their quantities counted.
    pub const BOXES: usize = 10_000;
    /// Types of container.
    pub const CONTAINER_TYPES: usize = 32;
    /// Any length, in millimetres.
    pub const LENGTH: u32 = 50_000;
}

/// Boxes of one kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoxType {
    /// A name that no other kind has.
    pub name: String,
    /// Length, width and height.
    pub size: [u32; 3],
    /// The weight of one box, in the unit of the containers' weight limits.
    pub weight: Decimal,
    /// Whether its length, its width and its height may stand vertical.
    pub upright: [bool; 3],
    /// Nothing may rest on a fragile box.
    pub fragile: bool,
    /// How many there are.
    pub quantity: u32,
}

impl BoxType {
    /// One sturdy box that may be turned any way.
    pub fn new(name: impl Into<String>, size: [u32; 3], weight: Decimal) -> Self {
        Self { name: name.into(), size, weight, upright: [true; 3], fragile: false, quantity: 1 }
    }
}

/// Everything that makes an instance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// What plans call the instance.
    pub name: String,
    /// What must be loaded.
    pub boxes: Vec<BoxType>,
    /// What it may be loaded into.
    pub containers: Vec<Container>,
}

/// One box in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The position of its kind in the instance.
    pub kind: usize,
    /// Its corner nearest the origin.
    pub min: [u32; 3],
    /// Its corner farthest from the origin.
    pub max: [u32; 3],
}

impl Placement {
    /// A box of `kind` between these corners.
    pub fn new(kind: usize, min: [u32; 3], max: [u32; 3]) -> Self {
        Self { kind, min, max }
    }
}

/// One container with its boxes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// The position of its type in the instance.
    pub container: usize,
    /// The boxes in a loading sequence: from the bottom up, so that each box is supported when it goes in.
    pub boxes: Vec<Placement>,
}

impl Load {
    /// Puts the boxes into a loading sequence.
    pub fn new(container: usize, mut boxes: Vec<Placement>) -> Self {
        boxes.sort_by_key(|placement| (placement.min[2], std::cmp::Reverse(placement.min[1]), placement.min[0]));
        Self { container, boxes }
    }
}

/// Where every box goes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The containers that are used.
    pub loads: Vec<Load>,
}

impl Plan {
    /// A plan of these loads.
    pub fn new(loads: Vec<Load>) -> Self {
        Self { loads }
    }
}

/// One physical box as the engines see it, in whole numbers. A [`BoxType`] gives as many parcels as its quantity.
#[derive(Debug)]
pub(crate) struct Parcel {
    /// The index of its [`BoxType`].
    pub kind: usize,
    /// Its extents along `x`, `y` and `z` in each way that it may stand.
    pub orientations: Vec<[i32; 3]>,
    pub volume: i64,
    pub weight: i64,
    pub fragile: bool,
    /// A bit for each type of container that it fits, by shape, by weight and by the height of its centre.
    pub fitting_types: u32,
}

impl Parcel {
    pub fn fits(&self, container_type: usize) -> bool {
        self.fitting_types >> container_type & 1 == 1
    }
}

/// A valid cargo instance.
#[derive(Debug)]
pub struct Instance {
    definition: Definition,
    /// The power of ten that makes every cost whole.
    pub(crate) cost_scale: u64,
    /// Every box, in order of kind.
    pub(crate) parcels: Vec<Parcel>,
    /// What one container of each type adds to the objective: its scaled cost, or else its volume.
    pub(crate) costs: Vec<i64>,
    /// The weight limit of each type of container, scaled like the parcels' weights.
    pub(crate) max_weights: Vec<i64>,
}

impl Instance {
    /// Validates a definition.
    pub fn new(definition: Definition) -> Result<Self, InvalidInstance> {
        validate(&definition)?;
        let Definition { boxes, containers, .. } = &definition;
        let cost_scale =
            containers.iter().filter_map(|container| container.cost).map(Decimal::scale).max().unwrap_or(1);
        let weight_scale = boxes.iter().map(|box_type| box_type.weight.scale()).max().unwrap_or(1);
        let costs: Vec<i64> = containers
            .iter()
            .map(|container| container.cost.map_or(container.volume(), |cost| cost.scaled(cost_scale)))
            .collect();
        let max_weights: Vec<i64> =
            containers.iter().map(|container| container.max_weight.scaled(weight_scale)).collect();
        let parcels = parcels(&definition, weight_scale, &max_weights);
        let largest_term = parcels.iter().map(|parcel| parcel.weight).chain(costs.iter().copied()).max().unwrap_or(0);
        if largest_term as f64 * parcels.len() as f64 > 2e18 {
            return Err(InvalidInstance::new("boxes", "the weights or costs are too large to add up exactly"));
        }
        Ok(Self { definition, cost_scale, parcels, costs, max_weights })
    }

    /// What the instance was made from.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    pub(crate) fn containers(&self) -> &[Container] {
        &self.definition.containers
    }
}

/// Makes a parcel of every box, and works out which types of container it fits.
fn parcels(Definition { boxes, containers, .. }: &Definition, weight_scale: u64, max_weights: &[i64]) -> Vec<Parcel> {
    let ballasts: Vec<i128> = containers.iter().map(|container| ballast(boxes, container)).collect();
    let mut parcels = Vec::new();
    for (kind, box_type) in boxes.iter().enumerate() {
        let orientations = orientations(box_type);
        let weight = box_type.weight.scaled(weight_scale);
        let volume = box_type.size.iter().map(|&side| i64::from(side)).product();
        let mut fitting_types = 0;
        for (index, container) in containers.iter().enumerate() {
            let can_stand = |&extents: &[i32; 3]| {
                container.has_room_for(extents)
                    && top_heaviness(box_type, extents[2] as u32, container) <= ballasts[index]
            };
            if container.count != Some(0) && weight <= max_weights[index] && orientations.iter().any(can_stand) {
                fitting_types |= 1 << index;
            }
        }
        parcels.extend((0..box_type.quantity).map(|_| Parcel {
            kind,
            orientations: orientations.clone(),
            volume,
            weight,
            fragile: box_type.fragile,
            fitting_types,
        }));
    }
    parcels
}

/// The distinct extents along `x`, `y` and `z` with which a box may stand, sorted.
fn orientations(box_type: &BoxType) -> Vec<[i32; 3]> {
    let permutations = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];
    let mut orientations: Vec<[i32; 3]> = permutations
        .into_iter()
        .filter(|&[_, _, vertical]| box_type.upright[vertical])
        .map(|sides| sides.map(|side| box_type.size[side] as i32))
        .collect();
    orientations.sort_unstable();
    orientations.dedup();
    orientations
}

/// Twice the moment of a box on the floor about the highest centre of gravity that the container allows.
fn top_heaviness(box_type: &BoxType, height: u32, container: &Container) -> i128 {
    i128::from(box_type.weight.scaled(1_000_000)) * (i128::from(height) - 2 * i128::from(container.balance[2]))
}

/// The most top-heaviness that all the boxes together could offset, each lying as flat as it may.
fn ballast(boxes: &[BoxType], container: &Container) -> i128 {
    let offset = |box_type: &BoxType| {
        let heights = (0..3).filter(|&side| box_type.upright[side]).map(|side| box_type.size[side]);
        let lowest = heights.min().unwrap_or(0);
        i128::from(box_type.quantity) * (-top_heaviness(box_type, lowest, container)).max(0)
    };
    boxes.iter().map(offset).sum()
}

fn validate(Definition { boxes, containers, .. }: &Definition) -> Result<(), InvalidInstance> {
    if boxes.iter().map(|box_type| box_type.quantity.max(1) as usize).sum::<usize>() > limits::BOXES {
        return Err(InvalidInstance::new("boxes", format!("there are more than the limit of {}", limits::BOXES)));
    }
    if !(1..=limits::CONTAINER_TYPES).contains(&containers.len()) {
        let cause = format!("there must be 1 to {} types", limits::CONTAINER_TYPES);
        return Err(InvalidInstance::new("containers", cause));
    }
    let invalid = |place: String, name: &str, cause: String| InvalidInstance::new(place, format!("{name:?} {cause}"));
    let mut box_names = HashSet::new();
    for (index, box_type) in boxes.iter().enumerate() {
        validate_box(box_type, &mut box_names)
            .map_err(|cause| invalid(format!("boxes[{index}]"), &box_type.name, cause))?;
    }
    let mut container_names = HashSet::new();
    for (index, container) in containers.iter().enumerate() {
        validate_container(container, &containers[0], &mut container_names)
            .map_err(|cause| invalid(format!("containers[{index}]"), &container.name, cause))?;
    }
    Ok(())
}

fn validate_box<'a>(box_type: &'a BoxType, names_seen: &mut HashSet<&'a str>) -> Result<(), String> {
    validate_name(&box_type.name, names_seen)?;
    validate_size(box_type.size)?;
    if !box_type.upright.contains(&true) {
        return Err("may stand on no side".into());
    }
    Ok(())
}

fn validate_container<'a>(
    container: &'a Container,
    first: &Container,
    names_seen: &mut HashSet<&'a str>,
) -> Result<(), String> {
    validate_name(&container.name, names_seen)?;
    validate_size(container.size)?;
    if cuts_cross(container) || container.corners().any(|(_, cut)| cut.run == 0 || cut.rise == 0) {
        return Err("has cuts that are empty or cross each other".into());
    }
    if container.volume() <= 0 {
        return Err("has no room inside".into());
    }
    if container.cost.is_some() != first.cost.is_some() {
        return Err("differs from the first in having a cost; give all a cost or none".into());
    }
    Ok(())
}

fn validate_name<'a>(name: &'a str, names_seen: &mut HashSet<&'a str>) -> Result<(), String> {
    if !names_seen.insert(name) {
        return Err("is a duplicate name".into());
    }
    Ok(())
}

fn validate_size(size: [u32; 3]) -> Result<(), String> {
    if !size.iter().all(|side| (1..=limits::LENGTH).contains(side)) {
        return Err(format!("has a side outside the limits of 1 to {} mm", limits::LENGTH));
    }
    Ok(())
}

/// Whether the two cuts on some edge of the cross-section are together longer than that edge.
fn cuts_cross(container: &Container) -> bool {
    let run = |corner: Corner| container.cuts[corner as usize].map_or(0, |cut| u64::from(cut.run));
    let rise = |corner: Corner| container.cuts[corner as usize].map_or(0, |cut| u64::from(cut.rise));
    let [length, _, height] = container.size.map(u64::from);
    run(Corner::BottomLeft) + run(Corner::BottomRight) > length
        || run(Corner::TopLeft) + run(Corner::TopRight) > length
        || rise(Corner::BottomLeft) + rise(Corner::TopLeft) > height
        || rise(Corner::BottomRight) + rise(Corner::TopRight) > height
}
