//! The costs that can occur, to which a bound may be rounded up.
//!
//! Pick one cost per unit, the *slope*, and charge it on every unit shipped. A pack or a loose unit then adds a fixed
//! amount, and each further unit of an item at a store adds its own cost less the slope. So apart from the pack types,
//! all costs differ by multiples of the greatest common divisor of those amounts. For example, if an order must be
//! covered with packs of 40 and a unit over costs 1, all its costs are 40 apart.

use crate::chain::{Chain, Curve};
use crate::packs::size;

/// The optimum is `base`, plus a multiple of `step`, plus the cost of up to `most_types` pack types.
#[derive(Debug)]
pub(crate) struct CostSteps {
    base: i128,
    step: i128,
    type_cost: i128,
    most_types: usize,
}

impl CostSteps {
    /// `None` if the chain's costs have no step above 1.
    pub fn of(chain: &Chain) -> Option<Self> {
        // Expected costs are counted so finely that a step would be of no use.
        if chain.has_tables() {
            return None;
        }
        let cells = || chain.stores().flat_map(|store| (0..chain.item_count()).map(move |item| (store, item)));
        let first_unit_cost = |(store, item): (usize, usize)| {
            unit_costs(&chain.curve_without_loose(store, item), chain.cells[store][item].required).next()
        };
        let slope = cells().find_map(first_unit_cost).unwrap_or(0);
        let mut step = delivery_costs(chain, slope).into_iter().fold(0, common_divisor);
        let mut base = 0;
        for (store, item) in cells() {
            let curve = chain.curve_without_loose(store, item);
            let required = chain.cells[store][item].required;
            step = unit_costs(&curve, required).map(|cost| cost - slope).fold(step, common_divisor);
            if step == 1 {
                return None;
            }
            let cost_of_required = i128::from(curve.at(required)?);
            base += i128::from(chain.weights[store]) * (cost_of_required - slope * i128::from(required));
        }
        let most_types = chain.fixed.len() + chain.free_types;
        (step > 1).then_some(Self { base, step, type_cost: chain.terms.pack_type.into(), most_types })
    }

    /// The least cost that can occur and is no lower than `bound`.
    pub fn round_up(&self, bound: i64) -> i64 {
        let rise =
            |types: usize| (self.base + types as i128 * self.type_cost - i128::from(bound)).rem_euclid(self.step);
        let least_rise = (0..=self.most_types).map(rise).min().unwrap_or(0);
        (i128::from(bound) + least_rise).try_into().unwrap_or(bound)
    }
}

/// What one more unit can add to a store's cost for an item, once the store has its `required` units.
fn unit_costs(curve: &Curve<'_>, required: i64) -> impl Iterator<Item = i128> {
    curve.segments().iter().filter(move |segment| segment.end > required).map(|segment| segment.slope.into())
}

/// What each kind of pack, and a loose unit, costs to ship if every unit in it is charged the `slope`.
fn delivery_costs(chain: &Chain, slope: i128) -> Vec<i128> {
    let cost = |units: u32, handling: i64| slope * i128::from(units) + i128::from(handling);
    let mut costs: Vec<i128> = chain.fixed.iter().map(|pack| cost(size(&pack.units), pack.handling)).collect();
    if chain.free_types > 0 {
        costs.extend(chain.rules.capacities.iter().map(|&capacity| cost(capacity, chain.terms.handling)));
    }
    if let Some(loose) = chain.terms.loose {
        costs.push(cost(1, loose));
    }
    costs
}

/// The greatest common divisor of two numbers of any sign.
fn common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use prepack_race::Problem;

    use crate::instance::Instance;
    use crate::model::Definition;
    use crate::testing::definition;

    /// An order of 25 units that must be covered with packs of 8.
    fn covered_order() -> Definition {
        let mut order = definition(2, &[8], &[&[5, 9, 11]]);
        order.items.iter_mut().for_each(|item| item.understock_limit = Some(0.into()));
        order
    }

    fn rounded<const N: usize>(definition: Definition, bounds: [i64; N]) -> [i64; N] {
        let instance = Instance::new(definition).unwrap();
        bounds.map(|bound| instance.round_bound(bound))
    }

    #[test]
    fn a_covered_order_s_costs_are_a_pack_apart() {
        assert_eq!(rounded(covered_order(), [0, 7, 8, i64::MAX]), [7, 7, 15, i64::MAX]);
        assert_eq!(rounded(Definition { handling_cost: 2.into(), ..covered_order() }, [15, 16]), [15, 25]);
        assert_eq!(rounded(Definition { pack_type_cost: 3.into(), ..covered_order() }, [8, 11, 14]), [10, 13, 15]);
        assert_eq!(rounded(Definition { loose_cost: Some(3.into()), ..covered_order() }, [8, 12]), [11, 15]);
    }

    #[test]
    fn where_demand_may_fall_short_the_step_divides_both_costs_together() {
        let chain = definition(2, &[4, 8], &[&[2, 3], &[1, 1]]);
        assert_eq!(rounded(chain.clone(), [2, 3]), [2, 3]);
        assert_eq!(rounded(Definition { understock_cost: 3.into(), ..chain }, [2, 6]), [5, 9]);
    }
}
