//! The totals of units that packs can make, and the least that delivering each costs. It is an unbounded knapsack.
//!
//! That cost is split into a *rate* on every unit, which is the cheapest pack's, and a *surcharge* of 0 or more.

/// The most totals that are listed one by one.
const MOST_LISTED: usize = 4_096;

/// A pack of some size, or a loose unit.
#[derive(Clone, Copy)]
pub(super) struct Parcel {
    pub size: u32,
    /// The ticks for delivering one.
    pub cost: i128,
}

pub(super) struct Totals {
    /// The ticks for each unit.
    pub rate: i128,
    /// The size of the parcel that is cheapest per unit. Its multiples have next to no surcharge.
    pub period: i64,
    /// The surcharge of each small total, or None if no parcels make it.
    surcharges: Vec<Option<i128>>,
    /// Whether every total past the list is best made with one of the cheapest parcels, so that the surcharges repeat.
    repeats: bool,
    /// The greatest common divisor of the sizes.
    divisor: i64,
}

impl Totals {
    /// None if there are no parcels.
    pub fn new(parcels: &[Parcel]) -> Option<Self> {
        let by_cost_per_unit = |a: &&Parcel, b: &&Parcel| {
            (a.cost * i128::from(b.size)).cmp(&(b.cost * i128::from(a.size))).then(a.size.cmp(&b.size))
        };
        let cheapest = parcels.iter().min_by(by_cost_per_unit)?;
        let largest_size = parcels.iter().map(|parcel| parcel.size).max()?;
        let rate = cheapest.cost / i128::from(cheapest.size);
        // Among as many parcels as the cheapest has units, some add up to a multiple of its size.
        // It can replace those at no more cost.
        let repeats_from = cheapest.size as usize * largest_size as usize;

        let mut surcharges = vec![None; repeats_from.min(MOST_LISTED)];
        surcharges[0] = Some(0);
        for parcel in parcels {
            let size = parcel.size as usize;
            let surcharge = parcel.cost - rate * i128::from(parcel.size);
            for total in size..surcharges.len() {
                if let Some(rest) = surcharges[total - size]
                    && surcharges[total].is_none_or(|known| rest + surcharge < known)
                {
                    surcharges[total] = Some(rest + surcharge);
                }
            }
        }
        let divisor = parcels.iter().map(|parcel| parcel.size.into()).fold(0, common_divisor);
        Some(Self { rate, period: cheapest.size.into(), surcharges, repeats: repeats_from <= MOST_LISTED, divisor })
    }

    /// At most what delivering `total` units costs beyond the rate. None only if no parcels make that total.
    pub fn surcharge(&self, total: i64) -> Option<i128> {
        let listed = self.surcharges.len() as i64;
        if total < listed {
            self.surcharges[total as usize]
        } else if self.repeats {
            self.surcharges[(listed - self.period + (total - listed) % self.period) as usize]
        } else {
            (total % self.divisor == 0).then_some(0)
        }
    }
}

fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::packs::Random;

    #[test]
    fn no_total_is_priced_above_its_cheapest_parcels_and_small_sizes_are_exact() {
        let mut random = Random::seed_from_u64(1);
        for case in 0..100 {
            let largest_size = if case % 2 == 0 { 12 } else { 300 };
            let draw = |_| {
                let size = random.random_range(1..=largest_size);
                Parcel { size, cost: i128::from(size * random.random_range(3..6)) }
            };
            let parcels: Vec<Parcel> = (0..1 + case % 3).map(draw).collect();
            let totals = Totals::new(&parcels).unwrap();
            let mut costs = vec![Some(0)];
            for total in 1..MOST_LISTED + 500 {
                let ending_with = |last: &Parcel| Some(costs[total.checked_sub(last.size as usize)?]? + last.cost);
                let cost = parcels.iter().filter_map(ending_with).min();
                let priced = totals.surcharge(total as i64).map(|surcharge| surcharge + totals.rate * total as i128);
                if largest_size == 12 || total < MOST_LISTED {
                    assert_eq!(priced, cost, "case {case}, total {total}");
                } else if cost.is_some() {
                    assert!(priced.is_some() && priced <= cost, "case {case}, total {total}");
                }
                costs.push(cost);
            }
        }
    }
}
