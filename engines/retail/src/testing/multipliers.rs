//! Multipliers that someone has tampered with.

use rand::prelude::*;

use crate::model::Definition;
use crate::packs::Random;
use crate::verifier::Multipliers;

/// The `fitted` multiplier, or one near it, or any number at all.
pub fn altered_multiplier(fitted: f64, random: &mut Random) -> f64 {
    let extremes = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN, 1e-300, 3e9, -3e9];
    match random.random_range(0..8) {
        0 | 1 => fitted,
        2 => 0.0,
        3 => -fitted,
        4 => fitted * random.random_range(0.5..2.0),
        5 => f64::from(random.random_range(-16..44)) / 4.0,
        6 => random.random_range(-1.0..3.0),
        _ => *extremes.choose(random).unwrap(),
    }
}

/// Alters every multiplier, for the limits that the definition has and for those that it lacks.
pub fn altered_multipliers(definition: &Definition, fitted: &Multipliers, random: &mut Random) -> Multipliers {
    let mut altered = fitted.clone();
    let unknown = "unknown".to_owned();
    for name in definition.items.iter().map(|item| &item.name).chain([&unknown]) {
        altered.supply.entry(name.clone()).or_default();
    }
    for name in definition.fixed_packs.iter().map(|pack| &pack.name).chain([&unknown]) {
        altered.available.entry(name.clone()).or_default();
    }
    let Multipliers { supply, available, total_units, budget, supply_reserve, carton_reserve } = &mut altered;
    let by_name = supply.values_mut().chain(available.values_mut());
    for multiplier in by_name.chain([total_units, budget, supply_reserve, carton_reserve]) {
        *multiplier = altered_multiplier(*multiplier, random);
    }
    altered
}
