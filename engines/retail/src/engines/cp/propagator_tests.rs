//! Tests each propagator against enumeration of its variables' values. The variables are numbered from 0.

use proptest::prelude::*;

use super::domains::{Bounds, Var};
use super::propagation::Network;
use super::propagators::*;
use crate::testing::{cases, product};

/// How much a propagator is expected to remove.
#[derive(PartialEq)]
enum Strength {
    /// It keeps every solution, and refuses every full assignment that is not one.
    Sound,
    /// It is sound, and also leaves no bound that no solution attains.
    Tight,
}

/// The domains after propagation, or none on a conflict.
fn propagated(domains: &[Bounds], propagator: impl Propagator + Send + 'static) -> Option<Vec<Bounds>> {
    let mut network = Network::default();
    let vars: Vec<Var> = domains.iter().map(|domain| network.domains.add(domain.min, domain.max)).collect();
    network.post(propagator);
    network.propagate().ok()?;
    Some(vars.iter().map(|&var| network.domains.bounds(var)).collect())
}

/// Checks the propagator that `make` gives against `holds`, which says whether a list of values is a solution.
fn agrees_with_enumeration<P: Propagator + Send + 'static>(
    domains: &[Bounds],
    strength: Strength,
    make: impl Fn() -> P,
    holds: impl Fn(&[i64]) -> bool,
) {
    let points = product(domains.iter().map(|domain| (domain.min..=domain.max).collect()));
    for point in &points {
        let fixed: Vec<Bounds> = point.iter().map(|&value| Bounds { min: value, max: value }).collect();
        assert_eq!(propagated(&fixed, make()).is_some(), holds(point), "{point:?}");
    }
    let solutions: Vec<_> = points.into_iter().filter(|point| holds(point)).collect();
    let Some(narrowed) = propagated(domains, make()) else {
        assert!(solutions.is_empty());
        return;
    };
    for (var, &Bounds { min, max }) in narrowed.iter().enumerate() {
        assert!(solutions.iter().all(|point| (min..=max).contains(&point[var])));
        if strength == Strength::Tight {
            assert!(solutions.iter().any(|point| point[var] == min));
            assert!(solutions.iter().any(|point| point[var] == max));
        }
    }
}

/// `count` random domains within `0..=largest`.
fn domains(count: usize, largest: i64) -> impl Strategy<Value = Vec<Bounds>> {
    let domain = (0..=largest, 0..=largest).prop_map(|(a, b)| Bounds { min: a.min(b), max: a.max(b) });
    prop::collection::vec(domain, count)
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn products(domains in domains(3, 9)) {
        let make = || Product { left: 0, right: 1, product: 2 };
        agrees_with_enumeration(&domains, Strength::Sound, make, |values| values[0] * values[1] == values[2]);
    }

    #[test]
    fn linear_sums(domains in domains(4, 4), factors in prop::array::uniform4(-3_i64..=3), limit in -5_i64..15) {
        let terms = || factors.into_iter().zip(0..).map(|(factor, var)| Term::times(factor, var));
        let sum = |values: &[i64]| factors.iter().zip(values).map(|(factor, value)| factor * value).sum::<i64>();
        let equal = || Linear::equal(terms(), limit);
        agrees_with_enumeration(&domains, Strength::Sound, equal, |values| sum(values) == limit);
        let at_most = || Linear::at_most(terms(), limit);
        agrees_with_enumeration(&domains, Strength::Tight, at_most, |values| sum(values) <= limit);
        let at_least = || Linear::at_least(terms(), limit);
        agrees_with_enumeration(&domains, Strength::Tight, at_least, |values| sum(values) >= limit);
    }

    #[test]
    fn capacities(domains in domains(1, 12), allowed in prop::collection::btree_set(0_i64..12, 1..4)) {
        let make = || Member { var: 0, values: allowed.iter().copied().collect() };
        agrees_with_enumeration(&domains, Strength::Tight, make, |values| allowed.contains(&values[0]));
    }

    #[test]
    fn exclusive_pairs(domains in domains(2, 3)) {
        let make = || Exclusive { left: 0, right: 1 };
        agrees_with_enumeration(&domains, Strength::Tight, make, |values| values[0] * values[1] == 0);
    }

    #[test]
    fn guarded_constraints(domains in domains(3, 2)) {
        let make = || When { condition: 2, constraint: Exclusive { left: 0, right: 1 } };
        agrees_with_enumeration(&domains, Strength::Sound, make, |values| values[0] * values[1] * values[2] == 0);
    }

    #[test]
    fn lexicographic_order(domains in domains(6, 2)) {
        let make = || Lexicographic { lower: vec![0, 1, 2], upper: vec![3, 4, 5] };
        agrees_with_enumeration(&domains, Strength::Sound, make, |values| values[..3] <= values[3..]);
    }
}
