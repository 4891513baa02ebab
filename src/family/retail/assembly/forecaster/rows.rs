//! The stores of a forecast: those that still sell, with the request's new stores and without its closed ones.

use crate::error::Note;
use crate::forecast::{Estimate, Model};
use crate::reader::Finder;
use crate::request::Request;

/// A store to plan for.
pub(super) struct Row {
    /// The store's index in the sales, if it is there.
    pub store: Option<usize>,
    pub name: String,
    /// For each column, the store's share of the style's whole demand.
    pub shares: Vec<f64>,
}

/// An entry of the option `new_stores`, which is `NAME` or `NAME=LIKE`.
struct NewStore<'a> {
    name: &'a str,
    /// The store that it is to sell like.
    like: Option<&'a str>,
}

impl<'a> NewStore<'a> {
    fn parse(entry: &'a str) -> Self {
        match entry.split_once('=') {
            Some((name, like)) => Self { name: name.trim(), like: Some(like) },
            None => Self { name: entry.trim(), like: None },
        }
    }
}

/// The `known` names of the stores in the sales, and then those of the request's new stores.
pub(super) fn store_names(known: &[String], request: &Request) -> Vec<String> {
    let finder = Finder::new(known.iter().map(String::as_str));
    let mut names = known.to_vec();
    for entry in request.value::<Vec<String>>("new_stores").unwrap_or_default() {
        let name = NewStore::parse(&entry).name;
        if finder.find(name).is_none() {
            names.push(name.to_owned());
        }
    }
    names
}

/// A row for each store that is open in the coming season. `names` are those of the stores in the sales.
pub(super) fn open_stores(
    names: &[String],
    model: &Model,
    estimate: &Estimate,
    request: &Request,
) -> Result<Vec<Row>, Note> {
    let finder = Finder::new(names.iter().map(String::as_str));
    let find = |option, name: &str| {
        finder.find(name.trim()).ok_or_else(|| Note::in_option(option, format!("the sales have no store {name:?}")))
    };
    let mut rows = Vec::new();
    for store in (0..names.len()).filter(|&store| !model.is_closed(store)) {
        rows.push(Row { store: Some(store), name: names[store].clone(), shares: shares_of_store(estimate, store) });
    }
    let typical_shares = shares_of_typical_store(estimate);
    for entry in request.value::<Vec<String>>("new_stores").unwrap_or_default() {
        let new = NewStore::parse(&entry);
        let like = new.like.map(|name| find("new_stores", name)).transpose()?;
        let shares = match like {
            Some(store) if estimate.shares[store] > 0.0 => shares_of_store(estimate, store),
            _ => typical_shares.clone(),
        };
        // A "new" store may be in the sales, or be given twice. Its last entry then replaces its row.
        let store = finder.find(new.name);
        rows.retain(|row| row.name != new.name && (store.is_none() || row.store != store));
        let name = store.map_or(new.name, |store| &names[store]).to_owned();
        rows.push(Row { store, name, shares });
    }
    for name in request.value::<Vec<String>>("closed_stores").unwrap_or_default() {
        let closed = find("closed_stores", &name)?;
        rows.retain(|row| row.store != Some(closed));
    }
    if rows.is_empty() {
        return Err("no store is open".into());
    }
    Ok(rows)
}

fn shares_of_store(estimate: &Estimate, store: usize) -> Vec<f64> {
    estimate.curves[store].iter().map(|part| estimate.shares[store] * part).collect()
}

/// The shares of a store that is as large as the median one, and has the whole chain's size curve.
fn shares_of_typical_store(estimate: &Estimate) -> Vec<f64> {
    let mut shares: Vec<f64> = estimate.shares.iter().copied().filter(|&share| share > 0.0).collect();
    shares.sort_by(f64::total_cmp);
    let median = shares.get(shares.len() / 2).copied().unwrap_or(1.0);
    estimate.chain_curve.iter().map(|part| median * part).collect()
}
