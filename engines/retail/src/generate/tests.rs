//! Tests of the everyday instances and the seasons.

use std::collections::BTreeSet;

use prepack_race::Problem;

use super::Mix;
use super::rules::RULES;
use crate::model::Definition;
use crate::season::Season;

fn drawn(seed: u64) -> Mix {
    Mix { seed, ..Mix::default() }
}

fn under(rules: &[&str], mix: &Mix) -> Mix {
    Mix { rules: Some(rules.iter().map(|&name| name.to_owned()).collect()), ..mix.clone() }
}

fn rules_in(name: &str) -> Vec<&str> {
    name.split('+').skip(1).collect()
}

fn unnamed_everyday(mix: &Mix) -> Definition {
    Definition { name: String::new(), ..mix.everyday().unwrap().definition().clone() }
}

fn styles_of(season: &Season) -> Vec<Definition> {
    season.styles().map(|style| style.definition().clone()).collect()
}

#[test]
fn drawn_instances_use_every_rule_and_have_no_plain_conflict() {
    let mut seen = BTreeSet::new();
    for seed in 0..500 {
        let mix = Mix { stores: Some(20), uncertain: Some(seed % 10 == 0), ..drawn(seed) };
        let instance = mix.everyday().unwrap();
        let name = &instance.definition().name;
        assert!((1..=3).contains(&rules_in(name).len()), "{name}");
        assert!(instance.bound().is_ok(), "{name}: {:?}", instance.bound());
        seen.extend(rules_in(name).into_iter().map(str::to_owned));
    }
    assert_eq!(seen, RULES.iter().map(|rule| rule.name.to_owned()).collect());
}

#[test]
fn naming_the_rules_that_were_drawn_gives_the_same_instance() {
    for seed in 0..10 {
        let instance = drawn(seed).everyday().unwrap();
        let again = under(&rules_in(&instance.definition().name), &drawn(seed)).everyday().unwrap();
        assert_eq!(instance.definition(), again.definition());

        let mix = Mix { styles: Some(4), ..drawn(seed) };
        let season = mix.season().unwrap();
        assert!(season.bound().is_ok(), "{}", season.name());
        let again = under(&rules_in(season.name()), &mix).season().unwrap();
        assert_eq!(styles_of(&season), styles_of(&again));
        assert_eq!((season.budget(), season.shared_packs()), (again.budget(), again.shared_packs()));
    }
}

#[test]
fn every_rule_changes_the_instance() {
    let mix = Mix { stores: Some(20), colours: Some(2), depth: Some(4.0), uncertain: Some(false), ..drawn(1) };
    let plain = unnamed_everyday(&under(&[], &mix));
    for rule in RULES {
        assert_ne!(unnamed_everyday(&under(&[rule.name], &mix)), plain, "{}", rule.name);
    }
}

#[test]
fn one_rule_fewer_is_the_same_instance_with_that_rule_lifted() {
    let without_supply = |mut definition: Definition| {
        definition.items.iter_mut().for_each(|item| item.supply = None);
        definition
    };
    let others: Vec<&str> = RULES.iter().map(|rule| rule.name).filter(|&name| name != "supply").collect();
    let all = [&others[..], &["supply"]].concat();
    for seed in 0..3 {
        let mix = Mix { styles: Some(3), stores: Some(10), ..drawn(seed) };
        assert_eq!(without_supply(unnamed_everyday(&under(&all, &mix))), unnamed_everyday(&under(&others, &mix)));

        let season = under(&all, &mix).season().unwrap();
        let lifted = under(&others, &mix).season().unwrap();
        assert_eq!(Vec::from_iter(styles_of(&season).into_iter().map(without_supply)), styles_of(&lifted));
        assert_eq!(season.budget(), lifted.budget());
    }
}

#[test]
fn any_stated_size_gives_an_instance_or_an_error() {
    let all: Vec<&str> = RULES.iter().map(|rule| rule.name).collect();
    let small = under(&all, &Mix { styles: Some(2), stores: Some(3), ..drawn(0) });
    for count in [0, 1, usize::MAX] {
        let stated = Some(count);
        for mix in [
            Mix { stores: stated, ..small.clone() },
            Mix { colours: stated, ..small.clone() },
            Mix { sizes: stated, ..small.clone() },
            Mix { pack_types: stated, ..small.clone() },
            Mix { depth: Some(count as f64), ..small.clone() },
        ] {
            assert_eq!(mix.everyday().is_ok(), count == 1, "{mix:?}");
            assert_eq!(mix.season().is_ok(), count == 1, "{mix:?}");
        }
        assert_eq!(Mix { styles: stated, ..small.clone() }.season().is_ok(), count == 1);
    }
    let error = under(&["shared_packs"], &small).everyday().unwrap_err().to_string();
    assert!(error.contains("\"shared_packs\" is not one of supply, "), "{error}");
}
