//! The capacities and copies for which contents are wanted.

/// The most pack types whose contents can be found at once.
pub(crate) const MOST_TYPES: usize = 4;

/// The most stores that contents can be found for.
pub(crate) const MOST_STORES: usize = 16;

/// A number for each pack type. The places that are not in use hold 0.
pub(crate) type PerType = [i64; MOST_TYPES];

/// The units that one item may have in each pack type.
#[derive(Clone, Copy, Default)]
pub(crate) struct UnitRange {
    pub fewest: PerType,
    pub most: PerType,
}

/// All of a plan but the contents of its packs.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// The capacity of each type. Those in use come first.
    pub sizes: PerType,
    /// For each item, the units that it may have in each type.
    pub ranges: Vec<UnitRange>,
    /// Each store's copies of each type. Where the list stops short, the later stores are left out.
    pub copies: Vec<PerType>,
}

impl Layout {
    /// The number of types in use.
    pub fn types(&self) -> usize {
        self.sizes.iter().filter(|&&size| size > 0).count()
    }
}

/// The dot product, such as the units in some copies of packs of some sizes.
pub(crate) fn dot(a: &PerType, b: &PerType) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
