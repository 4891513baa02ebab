//! Demand, limits and costs in whole numbers.

/// What one store wants and may get of one item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    /// Net of stock, in fractions of a unit: [`Terms::quantity_scale`] of them make one. For an uncertain demand it
    /// is the number of units whose expected cost is least.
    pub demand: i64,
    /// The fewest units that it must get.
    pub required: i64,
    /// The most units that it may get, or, where there is no limit, that an optimal plan needs to send.
    pub ceiling: i64,
    /// The number of its table of expected shortage; 0 for a certain demand.
    pub table: u32,
}

/// An item's costs, each per whole unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ItemTerms {
    pub under: i64,
    pub over: i64,
    /// What the rows' multipliers charge for every unit shipped. It is never so negative that excess pays.
    pub multiplier: i64,
    /// A further charge on a loose unit, for which a packed one pays in its pack's handling.
    pub loose_charge: i64,
}

/// The costs and rules that are the same for all items.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub quantity_scale: i64,
    pub handling: i64,
    pub pack_type: i64,
    pub loose: Option<i64>,
    /// Set only where it binds.
    pub types_per_store: Option<usize>,
    /// The cost of lacking a required unit. It exceeds any store's cost in the best plan, so the limit acts as a hard
    /// one.
    pub penalty: i64,
    /// Units in the largest pack, designed or fixed.
    pub largest_pack: i64,
    /// The most packs of one type for a store.
    pub copies: Option<i64>,
    /// The most copies of one pack, and loose units of one item, that a store may have to take so that a row reaches
    /// its minimum.
    pub forced_copies: i64,
    pub forced_units: i64,
}

impl Terms {
    pub fn most_copies(&self) -> i64 {
        self.copies.unwrap_or(i64::MAX)
    }
}
