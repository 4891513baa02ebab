//! Each propagator against enumeration.

use proptest::prelude::*;

use super::domains::Var;
use super::propagation::Network;
use super::propagators::*;
use crate::testing::{cases, product};

/// Propagation must keep every solution, and refuse every full assignment that is not one. If `tight`, it must
/// also leave no bound that no solution attains.
fn agrees_with_enumeration<P: Propagator + Send + 'static>(
    ranges: &[(i64, i64)],
    tight: bool,
    make: impl Fn() -> P,
    holds: impl Fn(&[i64]) -> bool,
) {
    let propagate = |ranges: &[(i64, i64)]| {
        let mut network = Network::default();
        let vars: Vec<Var> = ranges.iter().map(|&(min, max)| network.domains.add(min, max)).collect();
        network.post(make());
        network.propagate().ok().map(|()| vars.iter().map(|&var| network.domains.bounds(var)).collect::<Vec<_>>())
    };
    let points = product(ranges.iter().map(|&(min, max)| (min..=max).collect()));
    for point in &points {
        let fixed: Vec<_> = point.iter().map(|&value| (value, value)).collect();
        assert_eq!(propagate(&fixed).is_some(), holds(point), "{point:?}");
    }
    let solutions: Vec<_> = points.into_iter().filter(|point| holds(point)).collect();
    let Some(narrowed) = propagate(ranges) else { return assert!(solutions.is_empty()) };
    for (var, &(min, max)) in narrowed.iter().enumerate() {
        assert!(solutions.iter().all(|point| (min..=max).contains(&point[var])));
        assert!(!tight || [min, max].iter().all(|bound| solutions.iter().any(|point| point[var] == *bound)));
    }
}

fn ranges(count: usize, largest: i64) -> impl Strategy<Value = Vec<(i64, i64)>> {
    prop::collection::vec((0..=largest, 0..=largest).prop_map(|(a, b)| (a.min(b), a.max(b))), count)
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn products(ranges in ranges(3, 9)) {
        let make = || Product { left: 0, right: 1, product: 2 };
        agrees_with_enumeration(&ranges, false, make, |v| v[0] * v[1] == v[2]);
    }

    #[test]
    fn linear_sums(ranges in ranges(4, 4), factors in prop::array::uniform4(-3_i64..=3), limit in -5_i64..15) {
        let terms = || factors.into_iter().zip(0..);
        let sum = |v: &[i64]| factors.iter().zip(v).map(|(a, x)| a * x).sum::<i64>();
        agrees_with_enumeration(&ranges, false, || Linear::equal(terms(), limit), |v| sum(v) == limit);
        agrees_with_enumeration(&ranges, true, || Linear::at_most(terms(), limit), |v| sum(v) <= limit);
        agrees_with_enumeration(&ranges, true, || Linear::at_least(terms(), limit), |v| sum(v) >= limit);
    }

    #[test]
    fn capacities(ranges in ranges(1, 12), values in prop::collection::btree_set(0_i64..12, 1..4)) {
        let make = || Member { var: 0, values: values.iter().copied().collect() };
        agrees_with_enumeration(&ranges, true, make, |v| values.contains(&v[0]));
    }

    #[test]
    fn exclusive_pairs(ranges in ranges(2, 3)) {
        agrees_with_enumeration(&ranges, true, || Exclusive(0, 1), |v| v[0] * v[1] == 0);
    }

    #[test]
    fn guarded_constraints(ranges in ranges(3, 2)) {
        agrees_with_enumeration(&ranges, false, || When(2, Exclusive(0, 1)), |v| v[0] * v[1] * v[2] == 0);
    }

    #[test]
    fn lexicographic_order(ranges in ranges(6, 2)) {
        let make = || Lexicographic(vec![(0, 3), (1, 4), (2, 5)]);
        agrees_with_enumeration(&ranges, false, make, |v| v[..3] <= v[3..]);
    }
}
