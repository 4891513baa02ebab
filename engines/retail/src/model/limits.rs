//! The largest instances that are accepted.

/// Stores in an instance.
pub const STORES: usize = 100_000;
/// Items in an instance.
pub const ITEMS: usize = 2_000;
/// Stores times items.
pub const CELLS: usize = 20_000_000;
/// Pack types, fixed ones included.
pub const PACK_TYPES: usize = 200;
/// Units in one pack.
pub const PACK_SIZE: u32 = 10_000;
/// Units of one item that one store asks for or must get.
pub const DEMAND: u32 = 10_000_000;
/// Entries in the tables of expected shortage: one for each unit that each distinct uncertain demand might come to.
pub const TABLE_ENTRIES: usize = 50_000_000;
/// The `min` of `total_units`.
pub const TOTAL_UNITS: u64 = 1_000_000_000;
/// Styles in a season.
pub const STYLES: usize = 10_000;
/// Stores times items, over all styles of a season.
pub const SEASON_CELLS: usize = 20_000_000;
