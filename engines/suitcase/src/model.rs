//! Suitcase instances and plans, and the validation that turns a definition into an instance.

use std::collections::HashSet;

use prepack_race::{Decimal, InvalidInstance};

use crate::geometry::{Rect, Size};

/// The largest instances that are accepted.
pub mod limits {
    /// Items, with every copy that could fit counted.
    pub const PIECES: usize = 50_000;
    /// A side of the suitcase.
    pub const SIDE: u32 = 1_000_000;
}

/// A rectangle that may be packed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// A name that no other item has.
    pub name: String,
    /// Its extent along the suitcase's width.
    pub width: u32,
    /// Its extent along the suitcase's height.
    pub height: u32,
    /// What one copy is worth.
    pub price: Decimal,
    /// What one copy weighs.
    pub weight: Decimal,
    /// How many there are.
    pub copies: u32,
}

impl Item {
    /// A single item of `[width, height]`.
    pub fn new(name: impl Into<String>, [width, height]: [u32; 2], price: Decimal, weight: Decimal) -> Self {
        Self { name: name.into(), width, height, price, weight, copies: 1 }
    }
}

/// Everything that makes an instance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// What plans call the instance.
    pub name: String,
    /// The suitcase's width.
    pub width: u32,
    /// The suitcase's height.
    pub height: u32,
    /// The most that the packed items may weigh.
    pub weight_limit: Decimal,
    /// What may be packed.
    pub items: Vec<Item>,
}

impl Definition {
    /// Why an item cannot be packed even alone, if that is so.
    pub fn obstacle(&self, item: &Item) -> Option<&'static str> {
        if item.width > self.width || item.height > self.height {
            Some("larger than the suitcase")
        } else if item.weight > self.weight_limit {
            Some("above the weight limit")
        } else {
            None
        }
    }

    /// The most copies of an item that a plan could gain by. The item's sides must not be 0.
    fn useful_copies(&self, item: &Item, scaled_price: i64) -> usize {
        if self.obstacle(item).is_some() || scaled_price <= 0 {
            return 0;
        }
        let fitting = u64::from(self.width / item.width) * u64::from(self.height / item.height);
        fitting.min(item.copies.into()) as usize
    }
}

/// One copy of an item, at its lower left corner. Coordinates count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The item's position in the instance.
    pub item: usize,
    /// The position of its left edge, along the width.
    pub left: u32,
    /// The position of its bottom edge, along the height.
    pub bottom: u32,
}

impl Placement {
    /// A copy of `item` at this corner.
    pub fn new(item: usize, left: u32, bottom: u32) -> Self {
        Self { item, left, bottom }
    }
}

/// A packing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// What is packed, and where.
    pub placements: Vec<Placement>,
}

impl Plan {
    /// A plan of these placements.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }
}

/// One copy of an item that fits and is worth something, in whole numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// The index of its [`Item`].
    pub item: usize,
    pub size: Size,
    pub price: i64,
    pub weight: i64,
}

impl Piece {
    pub fn area(&self) -> i64 {
        self.size.area()
    }
}

/// A piece in its place.
#[derive(Clone, Copy)]
pub(crate) struct PlacedPiece {
    /// An index into the instance's pieces.
    pub piece: usize,
    pub rect: Rect,
}

/// A valid suitcase instance.
#[derive(Debug)]
pub struct Instance {
    definition: Definition,
    /// The power of ten that makes every price whole.
    pub(crate) price_scale: u64,
    /// Every piece, in order of item.
    pub(crate) pieces: Vec<Piece>,
    /// The weight limit, scaled like the pieces' weights.
    pub(crate) weight_limit: i64,
}

impl Instance {
    /// Validates a definition. An item that cannot fit is no error: it is just never packed.
    pub fn new(definition: Definition) -> Result<Self, InvalidInstance> {
        for (field, side) in [("width", definition.width), ("height", definition.height)] {
            if !(1..=limits::SIDE).contains(&side) {
                let cause = format!("{side} is outside the limits of 1 to {}", limits::SIDE);
                return Err(InvalidInstance::new(field, cause));
            }
        }
        let price_scale = definition.items.iter().map(|item| item.price.scale()).max().unwrap_or(1);
        let weight_scale = definition.items.iter().map(|item| item.weight.scale()).max().unwrap_or(1);
        let pieces = pieces(&definition, price_scale, weight_scale)?;
        Ok(Self { weight_limit: definition.weight_limit.scaled(weight_scale), definition, price_scale, pieces })
    }

    /// What the instance was made from.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// The suitcase's size.
    pub(crate) fn size(&self) -> Size {
        Size::new(self.definition.width, self.definition.height)
    }

    /// The suitcase's area.
    pub(crate) fn area(&self) -> i64 {
        self.size().area()
    }

    /// The pieces, with those of one item in a slice together.
    pub(crate) fn pieces_by_item(&self) -> impl Iterator<Item = &[Piece]> {
        self.pieces.chunk_by(|a, b| a.item == b.item)
    }
}

/// Validates the items, and makes a piece of each copy that could be of use.
fn pieces(definition: &Definition, price_scale: u64, weight_scale: u64) -> Result<Vec<Piece>, InvalidInstance> {
    let mut names = HashSet::new();
    let mut pieces = Vec::new();
    let mut prices_plus_weights = 0.0;
    for (index, item) in definition.items.iter().enumerate() {
        let fault = |cause: String| Err(InvalidInstance::new(format!("items[{index}]"), cause));
        if !names.insert(&item.name) {
            return fault(format!("duplicate name {:?}", item.name));
        }
        if item.width == 0 || item.height == 0 {
            return fault(format!("{:?} has a side of 0", item.name));
        }
        let price = item.price.scaled(price_scale);
        let weight = item.weight.scaled(weight_scale);
        let copies = definition.useful_copies(item, price);
        prices_plus_weights += copies as f64 * (price + weight) as f64;
        if pieces.len() + copies > limits::PIECES || prices_plus_weights > 1e18 {
            return fault(format!(
                "the items are past the limit of {} copies, or their sums too large to count",
                limits::PIECES
            ));
        }
        let piece = Piece { item: index, size: Size::new(item.width, item.height), price, weight };
        pieces.extend(std::iter::repeat_n(piece, copies));
    }
    Ok(pieces)
}
