//! Checks that an MPS file has just the rows of the linearised pre-pack model, and finds that model's size.

use std::collections::BTreeMap;

use prepack_retail::limits;

use super::mps::{Mps, Parsed};

pub(super) struct Shape {
    pub items: usize,
    pub stores: usize,
    pub packs: usize,
}

/// A row is known by its sense, and by the letters of its columns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RowKind {
    sense: char,
    letters: String,
}

fn kind(sense: char, letters: &str) -> RowKind {
    RowKind { sense, letters: letters.to_owned() }
}

impl Shape {
    pub fn of(mps: &Mps<'_>) -> Parsed<Self> {
        // Indices count from 1, so the last ones are the sizes.
        let shortages = mps.columns_of('u');
        let &(items, stores) = shortages.keys().next_back().ok_or("it has no shortage columns u(item,store)")?;
        let packs = mps.columns_of('t').keys().next_back().map_or(0, |&(pack, _)| pack);
        let is_within_limits = items <= limits::ITEMS && stores <= limits::STORES && packs <= limits::PACK_TYPES;
        if !is_within_limits || items * stores != shortages.len() {
            return Err("its columns are not numbered as the model's are".to_owned());
        }
        let shape = Self { items, stores, packs };
        shape.check_rows(mps)?;
        Ok(shape)
    }

    fn check_rows(&self, mps: &Mps<'_>) -> Parsed<()> {
        let &Self { items, stores, packs } = self;
        let mut counts = BTreeMap::<RowKind, usize>::new();
        for row in &mps.rows {
            *counts.entry(RowKind { sense: row.sense, letters: row.letters() }).or_default() += 1;
        }
        // Some of the models have a parity cut for each store, which is no part of the instance.
        if counts.remove(&kind('G', "ou")).is_some_and(|cuts| cuts > stores) {
            return Err("it has too many parity cuts".to_owned());
        }
        let products = mps.columns.values().filter(|column| column.letter == 'w').count();
        let expected = BTreeMap::from([
            // The objective.
            (kind('N', "ou"), 1),
            // What a store gets, less its excess and plus its shortage, is its demand.
            (kind('E', "oqu"), items * stores),
            // A pack's units add up to its capacity, and it has one capacity.
            (kind('E', "ty"), packs),
            (kind('E', "t"), packs),
            // A store's copies of a pack, and the units that they bring, are sums over binary digits.
            (kind('E', "vx"), packs * stores),
            (kind('E', "qw"), packs * items * stores),
            // Each `w` is the product of a `v` and a `y`.
            (kind('L', "vw"), products),
            (kind('L', "wy"), products),
            (kind('G', "vwy"), products),
        ]);
        if counts != expected {
            return Err("its rows are not those of the linearised model".to_owned());
        }
        Ok(())
    }
}
