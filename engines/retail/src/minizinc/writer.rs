//! Chooses the sections of the MiniZinc model that an instance needs, and gives them their data.

use super::costs::add_costs;
use super::file::{File, fitting, literal};
use super::rows::add_row;
use crate::chain::Chain;
use crate::instance::Instance;
use crate::rules::Rule;

/// The rules that the model has. An instance with any other is refused.
const KNOWN_RULES: &[Rule] = &[
    Rule::DecimalDemand,
    Rule::HandlingCost,
    Rule::PackTypeCost,
    Rule::LooseUnits,
    Rule::FixedPacks,
    Rule::TypesPerStore,
    Rule::SingleGroupPacks,
    Rule::UnderstockLimit,
    Rule::MinPerPack,
    Rule::MaxPerPack,
    Rule::Supply,
    Rule::Minimum,
    Rule::OverstockLimit,
    Rule::ItemCosts,
    Rule::ShipWithoutDemand,
    Rule::OnHand,
    Rule::Uncertainty,
    Rule::TotalUnits,
    Rule::MaxCopies,
    Rule::PresentationMinimum,
    Rule::Available,
    Rule::MinOrder,
    Rule::MinGroupUnits,
    Rule::Budget,
    Rule::Reserve,
    Rule::PackWeight,
];

/// The instance's model and data. Fails by naming a rule that the model lacks, or a number that is too large for it.
pub fn to_minizinc(instance: &Instance) -> Result<String, String> {
    if let Some(unknown) = instance.rules().into_iter().find(|rule| !KNOWN_RULES.contains(rule)) {
        return Err(format!("the MiniZinc model has no {unknown}"));
    }
    write(instance).map_err(|cause| format!("it cannot be written as MiniZinc: {cause}"))
}

fn write(instance: &Instance) -> Result<String, String> {
    let definition = instance.definition();
    let mut chain = instance.chain.unmerged();
    lower_ceilings(&mut chain, definition.max_pack_types)?;

    let mut file = File::default();
    file.section("core");
    file.assign("instance_name", literal(&definition.name));
    file.texts("item_names", definition.items.iter().map(|item| &item.name));
    file.texts("store_names", definition.stores.iter().map(|store| &store.name));
    file.assign("pack_types", definition.max_pack_types);
    add_packs(&mut file, &chain)?;
    add_store_limits(&mut file, &chain)?;
    add_costs(&mut file, instance, &chain)?;
    add_pack_rules(&mut file, &chain)?;
    if let Some(most) = chain.terms.types_per_store {
        file.section("types per store");
        file.assign("max_types_per_store", most);
    }
    for row in &chain.rows {
        add_row(&mut file, row)?;
    }
    file.section("search");
    Ok(file.into_text())
}

/// Lowers each ceiling to what the most copies of all packs can bring, so that more instances fit 32 bits.
fn lower_ceilings(chain: &mut Chain, pack_types: usize) -> Result<(), String> {
    for store in chain.stores() {
        let from_one_type =
            fitting("a store's demand in packs", chain.most_copies_of_any(store) * chain.terms.largest_pack)?;
        for item in 0..chain.item_count() {
            let reachable = pack_types as i64 * from_one_type + chain.most_loose(store, item);
            let cell = &mut chain.cells[store][item];
            cell.ceiling = cell.ceiling.min(reachable);
        }
    }
    Ok(())
}

fn add_packs(file: &mut File, chain: &Chain) -> Result<(), String> {
    file.assign("fixed_types", chain.fixed.len());
    let contents = chain.fixed.iter().map(|pack| pack.units.iter().map(|&units| i64::from(units)).collect());
    file.table("fixed_contents", &["FIXED", "ITEMS"], contents)?;
    let capacities: Vec<String> = chain.rules.capacities.iter().map(u32::to_string).collect();
    file.assign("capacities", format!("{{{}}}", capacities.join(", ")));
    file.list("most_per_pack", (0..chain.item_count()).map(|item| i64::from(chain.most_per_pack(item))))
}

fn add_store_limits(file: &mut File, chain: &Chain) -> Result<(), String> {
    let mut table = |name: &str, limit: &dyn Fn(usize, usize) -> i64| {
        let rows = chain.stores().map(|store| (0..chain.item_count()).map(|item| limit(store, item)).collect());
        file.table(name, &["STORES", "ITEMS"], rows)
    };
    table("least_units", &|store, item| chain.cells[store][item].required)?;
    table("most_units", &|store, item| chain.cells[store][item].ceiling)?;
    table("most_loose", &|store, item| if chain.terms.loose.is_some() { chain.most_loose(store, item) } else { 0 })?;
    file.list("most_copies", chain.stores().map(|store| chain.most_copies_of_any(store)))
}

/// Adds the rules on what a designed pack may hold, beyond its capacity.
fn add_pack_rules(file: &mut File, chain: &Chain) -> Result<(), String> {
    let rules = &chain.rules;
    if rules.single_group || rules.least.iter().any(|&least| least > 0) {
        file.section("groups");
        file.list("group_of", rules.group_of.iter().map(|&group| group as i64 + 1))?;
        file.list("min_per_pack", rules.least.iter().map(|&least| i64::from(least)))?;
        file.assign("mix_groups", !rules.single_group);
    }
    if rules.weights.iter().any(|&weight| weight > 0) {
        file.section("weight");
        file.list("weight", rules.weights.iter().copied())?;
        file.number("max_pack_weight", rules.most_weight)?;
    }
    Ok(())
}
