//! The manual's table of who takes which rule, against the engines themselves.

use std::collections::BTreeMap;

use rand::SeedableRng;

use crate::instance::Instance;
use crate::packs::Random;
use crate::testing::{TERMS, add_rule, definition};

#[test]
fn the_manual_lists_the_rules_that_each_engine_takes() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/engines.md")).unwrap();
    let rows = manual.lines().skip_while(|line| *line != "| Rules | Engines that take them |").skip(2);
    let mut listed = BTreeMap::new();
    for row in rows.take_while(|line| line.starts_with('|')).map(|line| line.replace('`', "")) {
        let [_, rules, engines, _] = row.split('|').map(str::trim).collect::<Vec<_>>()[..] else { panic!("{row}") };
        let mut engines: Vec<String> = engines.split(", ").map(str::to_owned).collect();
        engines.sort();
        listed.extend(rules.split(", ").map(|rule| (rule.to_owned(), engines.clone())));
    }

    let mut taken = BTreeMap::new();
    for (number, seed) in (0..TERMS.end).flat_map(|number| (0..5).map(move |seed| (number, seed))) {
        // With one pack type, `lagrangian` is not kept out by the size. A limit on a store's types needs more.
        let mut own = definition(if number == 3 { 2 } else { 1 }, &[2], &[&[1, 2], &[3, 1]]);
        add_rule(&mut own, number, &mut Random::seed_from_u64(seed));
        own.items[0].group = own.items[1].group.clone();
        let instance = Instance::new(own).unwrap();
        let takers =
            super::engines().into_iter().filter(|entrant| entrant.engine().supports(&instance, u64::MAX).is_ok());
        let mut names: Vec<String> = takers.map(|entrant| entrant.engine().name().to_owned()).collect();
        names.sort();
        // Some rules need an earlier one beside them.
        taken.extend(instance.rules().last().map(|rule| (rule.to_string(), names)));
    }
    let mut own = definition(1, &[2], &[&[1, 2], &[3, 1]]);
    own.items[0].overstock_limit = Some(1.into());
    assert!(
        super::engines()
            .iter()
            .all(|entrant| entrant.engine().supports(&Instance::new(own.clone()).unwrap(), u64::MAX).is_ok())
    );
    assert_eq!(listed.remove("overstock_limit").map(|names| names.len()), Some(super::engines().len()));
    assert_eq!(listed, taken);
}
