//! The Lagrange multiplier of the total, fitted to given packs.

use prepack_race::Halt;

use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::Pack;
use crate::root_bound::{price_range, total_credit};

/// The best allocation at one price.
pub(crate) struct Priced {
    pub price: i64,
    /// A cost that no allocation within the limits beats, if the evaluator was exact. It leaves out the cost of types.
    pub bound: i64,
    pub allocation: Grid<u32>,
    /// The units in all, less the limit that the price stands for: the slope of the bound.
    excess: i64,
}

fn allocate(chain: &Chain, packs: &[Pack], meter: &mut dyn Meter) -> Result<Priced, Halt> {
    let (mut evaluator, price) = (Evaluator::new(chain), chain.terms.unit_price);
    let bound = evaluator.allocate(packs, meter)? - total_credit(chain);
    let mut units = 0;
    for store in chain.stores() {
        for (item, packed) in chain.packed_units(packs, &evaluator.allocation()[store]).into_iter().enumerate() {
            units += packed.max(chain.terms.loose.map_or(0, |_| chain.curve(store, item).topped_up_to));
        }
    }
    meter.spend(1 + chain.cell_count() / 20)?;
    let (least, most) = chain.terms.total.clone().map_or((units, units), |total| total.into_inner());
    let limit = [least, units.clamp(least, most), most][(price.signum() + 1) as usize];
    Ok(Priced { price, bound, allocation: evaluator.allocation().clone(), excess: units - limit })
}

/// Moves the chain's price toward that of the highest bound, for at most so many `rounds`.
///
/// The bound is concave in the price. Once a price on each side of the top is known, the next is where their tangents
/// cross.
pub(crate) fn fit_price(chain: &mut Chain, packs: &[Pack], rounds: u32, meter: &mut dyn Meter) -> Result<Priced, Halt> {
    let (range, mut best) = (price_range(chain), allocate(chain, packs, meter)?);
    let (mut last, mut stride) = ((best.price, best.bound, best.excess), 1 + (range.end() - range.start()) / 50);
    let mut sides = [None; 2];
    for _ in 1..rounds {
        sides[usize::from(last.2 < 0)] = Some(last);
        let price = match sides {
            _ if last.2 == 0 => break,
            [Some((low, at_low, rise)), Some((high, at_high, fall))] => {
                let lead = (at_high - at_low) as f64 - fall as f64 * (high - low) as f64;
                (low + (lead / (rise - fall) as f64).round() as i64).min(high - 1).max(low + 1)
            }
            _ => {
                let price = (last.0 + stride * last.2.signum()).clamp(*range.start(), *range.end());
                // At 0 the limit changes, and with it the slope.
                if price.signum() * last.0.signum() < 0 { 0 } else { price }
            }
        };
        if sides.iter().flatten().any(|side| side.0 == price) {
            break;
        }
        (chain.terms.unit_price, stride) = (price, 3 * stride);
        let next = allocate(chain, packs, meter)?;
        last = (price, next.bound, next.excess);
        if next.bound > best.bound {
            best = next;
        }
    }
    chain.terms.unit_price = best.price;
    Ok(best)
}
