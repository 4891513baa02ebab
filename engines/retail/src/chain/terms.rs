//! A chain's demand, limits and costs, in whole numbers.

/// What one store wants and may get of one item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    /// The demand net of stock, times [`Terms::quantity_scale`]. For an uncertain demand, the number of units whose
    /// expected cost is least takes its place.
    pub demand: i64,
    /// The fewest units that the store must get.
    pub required: i64,
    /// The most units that the store may get or, where there is no limit, that an optimal plan needs to send.
    pub ceiling: i64,
    /// The number of the cell's table of expected shortage; 0 for a certain demand.
    pub table: u32,
}

/// An item's costs, each per whole unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ItemTerms {
    /// The cost of a unit short.
    pub under: i64,
    /// The cost of a unit over.
    pub over: i64,
    /// In a Lagrangian relaxation, what the rows' multipliers charge for every unit shipped. It is never so negative
    /// that overstock pays.
    pub multiplier: i64,
    /// In a Lagrangian relaxation, a further charge on a loose unit. A packed unit pays it in its pack's handling cost.
    pub loose_charge: i64,
}

/// The costs and rules that are the same for all items.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    /// The power of ten that makes every demand whole.
    pub quantity_scale: i64,
    /// The cost of shipping one designed pack.
    pub handling: i64,
    /// The cost of each pack type that is shipped at all.
    pub pack_type: i64,
    /// The cost of shipping one loose unit, where loose units are allowed.
    pub loose: Option<i64>,
    /// The most pack types that one store may get. It is set only if it is below the limit on all types.
    pub types_per_store: Option<usize>,
    /// The cost of lacking a required unit, or 0 if no unit is required. It exceeds any store's cost in the best plan,
    /// so the requirement acts as a hard one.
    pub penalty: i64,
    /// The units in the largest pack, designed or fixed.
    pub largest_pack: i64,
    /// The most packs of one type that a store may get.
    pub copies: Option<i64>,
    /// The most copies of one pack that a store may have to take so that a row reaches its minimum.
    pub forced_copies: i64,
    /// The most loose units of one item that a store may have to take so that a row reaches its minimum.
    pub forced_units: i64,
}

impl Terms {
    /// The most packs of one type that a store may get, or `i64::MAX` if there is no limit.
    pub fn most_copies(&self) -> i64 {
        self.copies.unwrap_or(i64::MAX)
    }
}
