//! How large a style or a season is.

use prepack_retail::Definition;
use prepack_retail::season::Season;
use rustc_hash::FxHashSet;

use crate::report::words::counted;

/// Units are added up in millionths, so that decimals stay exact.
pub(super) const MILLION: u64 = 1_000_000;

/// The units that all stores ask for together.
pub(super) fn total_demand(style: &Definition) -> f64 {
    let cells = style.stores.iter().flat_map(|store| &store.demand);
    let millionths: u128 = cells.map(|demand| demand.scaled(MILLION) as u128).sum();
    millionths as f64 / MILLION as f64
}

/// The stores times the items.
pub(super) fn cell_count(style: &Definition) -> usize {
    style.stores.len() * style.items.len()
}

pub(super) fn season_cell_count(season: &Season) -> usize {
    season.styles().map(|style| cell_count(style.definition())).sum()
}

/// Such as "12 stores, 8 items, 340 units".
pub(super) fn style_outline(style: &Definition) -> String {
    let stores = counted(style.stores.len(), "stores");
    let items = counted(style.items.len(), "items");
    let units = counted(total_demand(style), "units");
    format!("{stores}, {items}, {units}")
}

/// Such as "3 styles, 12 stores, 24 items, 1020 units". A store counts once, however many styles it carries.
pub(super) fn season_outline(season: &Season) -> String {
    let mut store_names = FxHashSet::default();
    let mut items = 0;
    let mut units = 0.0;
    for style in season.styles().map(|style| style.definition()) {
        store_names.extend(style.stores.iter().map(|store| &store.name));
        items += style.items.len();
        units += total_demand(style);
    }
    let styles = counted(season.styles().len(), "styles");
    let stores = counted(store_names.len(), "stores");
    format!("{styles}, {stores}, {}, {}", counted(items, "items"), counted(units.round(), "units"))
}
