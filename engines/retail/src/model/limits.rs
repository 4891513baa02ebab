//! The largest instances that are accepted.

/// The most stores in an instance.
pub const STORES: usize = 100_000;
/// The most items in an instance.
pub const ITEMS: usize = 2_000;
/// The most that an instance's stores times its items may come to.
pub const CELLS: usize = 20_000_000;
/// The most pack types, fixed ones included.
pub const PACK_TYPES: usize = 200;
/// The most units in one pack.
pub const PACK_SIZE: u32 = 10_000;
/// The most units of one item that one store may ask for or be required to get.
pub const DEMAND: u32 = 10_000_000;
/// The most entries in the tables of expected shortage. There is one for each unit that each distinct uncertain demand
/// might come to.
pub const TABLE_ENTRIES: usize = 50_000_000;
/// The largest `min` of `total_units`, and the largest `min_order` and `min_group_units`.
pub const TOTAL_UNITS: u64 = 1_000_000_000;
/// The most styles in a season.
pub const STYLES: usize = 10_000;
/// The most that stores times items may come to, summed over all styles of a season.
pub const SEASON_CELLS: usize = 20_000_000;
