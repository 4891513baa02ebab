//! MIPLIB's pre-pack models, read back into the instances that they were made from.
//!
//! They are the linearised model, whose columns have names such as `u(item,store)` and `t(pack,capacity)`. Every row
//! and column must be of a kind that the model has, and in the right number.
//!
//! | Letter | Variable |
//! |---|---|
//! | `u`, `o` | A store's shortage and excess of an item |
//! | `y` | A pack's units of an item |
//! | `t` | Whether a pack has a capacity |
//! | `x`, `v` | A store's copies of a pack, and their binary digits |
//! | `w` | The product of a `v` and a `y` |
//! | `q` | The units of an item that a store gets in one type of pack |

mod mps;
mod shape;

use std::collections::BTreeSet;

use flate2::read::MultiGzDecoder;
use prepack_race::Decimal;

use crate::error::Result;
use crate::io::numbers::{Amount, Count};
use crate::io::source::Source;
use crate::schema::{WireInstance, WireItem, WireStore};
use mps::{Column, ColumnsByIndex, Mps, Parsed};
use shape::Shape;

const GZIP_SIGNATURE: [u8; 2] = [0x1f, 0x8b];

/// Reads a model, which may be compressed with gzip.
pub(crate) fn read(source: &Source) -> Result<WireInstance> {
    let unpacked;
    let text = if source.bytes.starts_with(&GZIP_SIGNATURE) {
        unpacked = Source::read(&source.path, MultiGzDecoder::new(&source.bytes[..]))?;
        unpacked.text()?
    } else {
        source.text()?
    };
    Mps::parse(&text).and_then(|mps| instance_of(&mps)).map_err(|cause| {
        source.error(format!("not one of MIPLIB's prepack models, the only MPS that can be read: {cause}"))
    })
}

fn instance_of(mps: &Mps<'_>) -> Parsed<WireInstance> {
    let shape = Shape::of(mps)?;
    let capacities = capacities(mps)?;
    let shortages = mps.columns_of('u');
    let excesses = mps.columns_of('o');
    let mut stores = Vec::new();
    for store in 1..=shape.stores {
        let mut demand = Vec::new();
        let mut overstock_limits = Vec::new();
        for item in 1..=shape.items {
            let shortage = shortages.get(&(item, store)).ok_or("a column is missing")?;
            let excess = excesses.get(&(item, store)).ok_or("a column is missing")?;
            demand.push(demand_of(mps, shortage)?);
            overstock_limits.push(excess.upper_bound.map(amount).transpose()?);
        }
        let name = format!("store-{store}");
        stores.push(WireStore { name, demand, overstock_limit: Some(overstock_limits), ..WireStore::default() });
    }
    let ships_without_demand = stores.iter().any(allows_units_without_demand);
    let items = items_with_usual_limits(&mut stores);
    Ok(WireInstance {
        name: Some(mps.name.to_owned()).filter(|name| !name.is_empty()),
        max_pack_types: Some(Count(shape.packs as u32)),
        capacities: Some(capacities),
        understock_cost: Some(common_cost(&shortages)?),
        overstock_cost: Some(common_cost(&excesses)?),
        ship_without_demand: ships_without_demand.then_some(true),
        items: Some(items),
        stores: Some(stores),
        ..WireInstance::default()
    })
}

fn amount(value: f64) -> Parsed<Amount> {
    Decimal::try_from(value).map(Amount).map_err(|error| error.to_string())
}

/// The capacities, in rising order. Each is a negative coefficient of a `t`, in the row that adds up a pack's units.
fn capacities(mps: &Mps<'_>) -> Parsed<Vec<Count>> {
    let mut capacities = BTreeSet::new();
    for coefficient in mps.columns_of('t').into_values().flat_map(|column| &column.coefficients) {
        if coefficient.value < 0.0 {
            capacities.insert(Count::of(-coefficient.value)?.0);
        }
    }
    Ok(capacities.into_iter().map(Count).collect())
}

/// A store's demand for an item, which is the right side of the equation that its `shortage` is in.
fn demand_of(mps: &Mps<'_>, shortage: &Column) -> Parsed<Amount> {
    for coefficient in &shortage.coefficients {
        let row = &mps.rows[coefficient.row];
        if row.sense == 'E' && coefficient.value == 1.0 {
            return amount(row.right_side);
        }
    }
    Err("a demand row is missing".to_owned())
}

/// The cost that all the `columns` must share.
fn common_cost(columns: &ColumnsByIndex<'_>) -> Parsed<Amount> {
    let cost = columns.values().next().map_or(0.0, |column| column.cost);
    if columns.values().any(|column| column.cost != cost) {
        return Err("its costs differ by store or item".to_owned());
    }
    amount(cost)
}

fn allows_units_without_demand(store: &WireStore) -> bool {
    let zero = Amount::default();
    let limits = store.overstock_limit.iter().flatten();
    store.demand.iter().zip(limits).any(|(&demand, &limit)| demand == zero && limit != Some(zero))
}

/// The items, with the first store's overstock limits as theirs. Only a store with other limits keeps its own.
fn items_with_usual_limits(stores: &mut [WireStore]) -> Vec<WireItem> {
    let usual_limits = stores.first().and_then(|store| store.overstock_limit.clone()).unwrap_or_default();
    for store in stores {
        if store.overstock_limit.as_ref() == Some(&usual_limits) {
            store.overstock_limit = None;
        }
    }
    let mut items = Vec::new();
    for (number, overstock_limit) in (1_usize..).zip(usual_limits) {
        items.push(WireItem { name: format!("item-{number}"), overstock_limit, ..WireItem::default() });
    }
    items
}
