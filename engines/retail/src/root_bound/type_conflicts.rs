//! Quick proofs that the required units take more pack types than the plan, or one store, may have.
//!
//! A *place* is one unit in a pack type's contents. An item that a store must get needs a place in some type. Under
//! `max_copies` it may need several: 5 units in at most 2 copies of each type need 3 places. The types are then counted
//! as the packs that it takes to hold the places.

use prepack_race::Fault;

use super::pack_space::{PackCount, PackSpace};
use super::quantities::Quantities;
use super::words::{RuleNames, append_rules, requiring_rules};

/// A reason that the pack types cannot hold what the stores must get.
pub(super) fn find(quantities: &Quantities<'_>) -> Option<Fault> {
    let chain = quantities.chain;
    if chain.terms.loose.is_some() || chain.terms.penalty == 0 {
        return None;
    }
    let from_given_packs = most_from_given_packs(quantities);
    too_many_types(quantities, &from_given_packs).or_else(|| {
        let most_types = chain.terms.types_per_store?;
        let mut stores = 0..chain.merged_into.len();
        stores.find_map(|store| too_many_types_at(quantities, store, most_types, &from_given_packs))
    })
}

/// The fewest types, designed or given, that a plan ships to bring the required units of these items.
pub(super) fn fewest_types(quantities: &Quantities<'_>, items: &[usize]) -> PackCount {
    if quantities.chain.terms.loose.is_some() {
        return PackCount::default();
    }
    let mut units = vec![0; quantities.chain.item_count()];
    for &item in items {
        units[item] = quantities.deepest[item];
    }
    Places::for_units(quantities, &units).types_in(&quantities.any_pack)
}

/// The designed types cannot hold what the given packs leave to them.
fn too_many_types(quantities: &Quantities<'_>, from_given_packs: &[i64]) -> Option<Fault> {
    let definition = quantities.instance.definition();
    let mut units = left_to_design(&quantities.deepest, from_given_packs);
    for item in quantities.items().filter(|&item| quantities.required[item] > quantities.in_given_packs(item)) {
        units[item] = units[item].max(1);
    }
    let places = Places::for_units(quantities, &units).in_designed_packs(quantities);
    let types = places.types_in(&quantities.designed_pack);
    if types.packs <= quantities.chain.free_types as i64 {
        return None;
    }
    let start = Fault::new(format!("{} must be shipped", places.item_words(quantities)));
    let mut reason = places.explain(append_rules(start, quantities.requiring_rules(&places.items)), &types);
    if !definition.fixed_packs.is_empty() {
        reason = reason.text(format!(" beside the {} given", definition.fixed_packs.len()));
    }
    Some(reason.naming(", but {max_pack_types} is ").text(definition.max_pack_types.to_string()))
}

/// The types that one store of the instance may get cannot hold what it must get.
fn too_many_types_at(
    quantities: &Quantities<'_>,
    store: usize,
    most_types: usize,
    from_given_packs: &[i64],
) -> Option<Fault> {
    let Quantities { instance, chain, .. } = *quantities;
    let required: Vec<i64> = chain.cells[chain.merged_into[store]].iter().map(|cell| cell.required).collect();
    let conflict = |places: Places, space: &PackSpace| {
        let types = places.types_in(space);
        if types.packs <= most_types as i64 {
            return None;
        }
        let name = &instance.definition().stores[store].name;
        let start = Fault::new(format!("store {name:?} must get {}", places.item_words(quantities)));
        let reason = places.explain(append_rules(start, requiring_rules(instance, [store], &places.items)), &types);
        Some(reason.naming(", but {max_types_per_store} is ").text(most_types.to_string()))
    };
    conflict(Places::for_units(quantities, &required), &quantities.any_pack).or_else(|| {
        let places = Places::for_units(quantities, &left_to_design(&required, from_given_packs));
        conflict(places.in_designed_packs(quantities), &quantities.designed_pack)
    })
}

/// For each item, the most units that the given packs can bring to one store.
fn most_from_given_packs(quantities: &Quantities<'_>) -> Vec<i64> {
    let mut units = vec![0_i64; quantities.chain.item_count()];
    for pack in &quantities.instance.definition().fixed_packs {
        let copies = pack.available.map_or(i64::MAX, i64::from).min(quantities.chain.terms.most_copies());
        for (sum, &in_pack) in units.iter_mut().zip(&pack.units) {
            *sum = sum.saturating_add(copies.saturating_mul(in_pack.into()));
        }
    }
    units
}

fn left_to_design(required: &[i64], from_given_packs: &[i64]) -> Vec<i64> {
    required.iter().zip(from_given_packs).map(|(required, given)| (required - given).max(0)).collect()
}

/// The places that some required units need.
struct Places {
    of_item: Vec<i64>,
    /// The items that have required units.
    items: Vec<usize>,
    /// The rules that call for more places than one for each of the `items`.
    rules: RuleNames,
}

impl Places {
    /// The places that let one store get these `units` of each item.
    fn for_units(quantities: &Quantities<'_>, units: &[i64]) -> Self {
        let copies = quantities.chain.terms.most_copies() as u64;
        let of_item: Vec<i64> = units.iter().map(|&units| (units as u64).div_ceil(copies) as i64).collect();
        let mut rules = RuleNames::new();
        if of_item.iter().any(|&places| places > 1) {
            rules.insert("{max_copies}");
        }
        Self { items: quantities.items().filter(|&item| units[item] > 0).collect(), of_item, rules }
    }

    /// Adds the places that a designed pack must give to the other items of a group that it holds.
    fn in_designed_packs(mut self, quantities: &Quantities<'_>) -> Self {
        for group in &quantities.groups {
            if group.iter().all(|&item| self.of_item[item] == 0) {
                continue;
            }
            for &item in group {
                let least = i64::from(quantities.chain.rules.least[item]);
                if least > self.of_item[item] {
                    self.of_item[item] = least;
                    self.rules.insert("{min_per_pack}");
                }
            }
        }
        self
    }

    fn types_in(&self, space: &PackSpace) -> PackCount {
        space.fewest_packs(&self.of_item)
    }

    /// The only item's name, or else the number of items.
    fn item_words(&self, quantities: &Quantities<'_>) -> String {
        match self.items[..] {
            [item] => format!("{:?}", quantities.instance.definition().items[item].name),
            _ => format!("{} items", self.items.len()),
        }
    }

    /// Adds the count of places and of `types` to a reason.
    fn explain(&self, mut reason: Fault, types: &PackCount) -> Fault {
        if !self.rules.is_empty() {
            let places: i64 = self.of_item.iter().sum();
            reason = append_rules(reason.text(format!(" in {places} places in the packs")), self.rules.iter().copied());
        }
        let noun = if types.packs == 1 { "pack type" } else { "pack types" };
        append_rules(reason.text(format!(", which takes {} {noun}", types.packs)), types.rules.iter().copied())
    }
}
