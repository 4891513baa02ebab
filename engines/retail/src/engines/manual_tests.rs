//! Checks the manual's table of which engines take which business rule against the engines themselves.

use std::collections::BTreeMap;

use rand::SeedableRng;

use crate::instance::Instance;
use crate::packs::Random;
use crate::testing::{TestRule, add_rule, all_rules, definition};

/// For each rule, the sorted names of the engines that take it.
type EnginesByRule = BTreeMap<String, Vec<String>>;

fn table_in_manual() -> EnginesByRule {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/engines.md")).unwrap();
    let rows = manual.lines().skip_while(|line| *line != "| Rules | Engines that take them |").skip(2);
    let mut table = EnginesByRule::new();
    for row in rows.take_while(|line| line.starts_with('|')).map(|line| line.replace('`', "")) {
        let [_, rules, engines, _] = row.split('|').map(str::trim).collect::<Vec<_>>()[..] else { panic!("{row}") };
        let mut engines: Vec<String> = engines.split(", ").map(str::to_owned).collect();
        engines.sort();
        table.extend(rules.split(", ").map(|rule| (rule.to_owned(), engines.clone())));
    }
    table
}

/// Asks the engines about a tiny instance with each rule that [`add_rule`] knows.
fn table_from_engines() -> EnginesByRule {
    let mut table = EnginesByRule::new();
    for added in all_rules() {
        for seed in 0..5 {
            // With one pack type, `lagrangian` is not kept out by the size. A limit on a store's types needs more.
            let types = if added == TestRule::TypesPerStore { 2 } else { 1 };
            let mut definition = definition(types, &[2], &[&[1, 2], &[3, 1]]);
            add_rule(&mut definition, added, &mut Random::seed_from_u64(seed));
            definition.items[0].group = definition.items[1].group.clone();
            let instance = Instance::new(definition).unwrap();
            // Some rules need an earlier one beside them, so the last is the one under test.
            if let Some(rule) = instance.rules().last() {
                table.insert(rule.to_string(), engines_that_take(&instance));
            }
        }
    }
    table
}

/// The sorted names of the engines that support the instance.
fn engines_that_take(instance: &Instance) -> Vec<String> {
    let takers = super::engines().into_iter().filter(|entrant| entrant.engine().supports(instance, u64::MAX).is_ok());
    let mut names: Vec<String> = takers.map(|entrant| entrant.engine().name().to_owned()).collect();
    names.sort();
    names
}

#[test]
fn the_manual_lists_the_rules_that_each_engine_takes() {
    let mut listed = table_in_manual();

    // `add_rule` never sets an overstock limit, so that rule is checked by itself.
    let engine_count = super::engines().len();
    let mut limited = definition(1, &[2], &[&[1, 2], &[3, 1]]);
    limited.items[0].overstock_limit = Some(1.into());
    assert_eq!(engines_that_take(&Instance::new(limited).unwrap()).len(), engine_count);
    assert_eq!(listed.remove("overstock_limit").map(|names| names.len()), Some(engine_count));

    assert_eq!(listed, table_from_engines());
}
