//! The best allocation under the rows, for proofs.
//!
//! A plan costs the Lagrangian bound, plus what each store's shipment costs beyond its least at the multipliers, plus
//! the worth of the room that it leaves in the rows. So only a few shipments of each store can be in a plan below a
//! limit. They are [listed](super::listing), and a dynamic programme over the stores combines them.

use prepack_race::Halt;

use super::layer::{Layer, State};
use super::listing::{Allowance, List, list};
use super::pricer::{Effort, Pricer};
use super::problem::TiedProblem;
use crate::chain::Allocation;
use crate::grid::Grid;
use crate::meter::{Meter, Tally};

/// It gives up after about so many operations on one set of packs. They bound its memory too.
const MOST_OPERATIONS: i64 = 40_000_000;

/// The work grows fast with the slack, so the limit is approached in strides. With more stores than this they are short.
const FEW_STORES: usize = 6;

pub(crate) enum Exact {
    Best(Allocation),
    NoneBelow,
    /// There was too much to go through. No allocation costs less than this.
    AtLeast(i64),
}

/// The best allocation that costs less than `limit`, without the cost of types.
pub(crate) fn allocate_exactly(
    problem: &TiedProblem<'_>,
    multipliers: &[f64],
    limit: i64,
    meter: &mut dyn Meter,
) -> Result<Exact, Halt> {
    let (chain, mut pricer) = (problem.chain, Pricer::new(problem, multipliers));
    // A few stores are gone through sooner than their multipliers are fitted.
    let rounds = (chain.weights.len() as u32 - 1).min(20);
    pricer.fit(Effort { rounds, tolerance: 0.0, width: 0.25 }, limit, meter)?;
    let best = pricer.certify(meter)?;
    let mut allowance = Allowance { left: MOST_OPERATIONS, tally: Tally::per_work(600) };
    let unit = chain.items.iter().map(|item| item.under + item.over).fold(1, i64::max);
    let (mut proven, mut stride) =
        (pricer.bound(), if chain.weights.len() > FEW_STORES { 1 + unit / 64 } else { unit });
    while proven < limit {
        let next = proven.saturating_add(stride).min(limit);
        match best_below(problem, (&pricer, &best), next, &mut allowance, meter)? {
            Some(allocation) => return Ok(Exact::Best(allocation)),
            None if allowance.left <= 0 => return Ok(Exact::AtLeast(proven)),
            None => (proven, stride) = (next, stride.saturating_mul(stride.saturating_div(unit).max(3))),
        }
    }
    Ok(Exact::NoneBelow)
}

/// None if there is none, or if the allowance runs out. `best` are the copies that attain the pricer's bound.
fn best_below(
    problem: &TiedProblem<'_>,
    (pricer, best): (&Pricer<'_>, &Grid<u32>),
    limit: i64,
    allowance: &mut Allowance,
    meter: &mut dyn Meter,
) -> Result<Option<Allocation>, Halt> {
    let slack = i128::from(limit - 1) * i128::from(pricer.scale) - i128::from(pricer.value) + 1;
    let (chain, mut lists) = (problem.chain, Vec::new());
    let slack = if limit == i64::MAX { limit } else { slack.min(i64::MAX.into()) as i64 };
    for store in chain.stores() {
        let priced = &pricer.priced[problem.section_of(store)];
        lists.push(list(problem, (priced, &best[store]), store, slack, allowance, meter)?);
        if allowance.left <= 0 || lists[store].layer.states.is_empty() {
            return Ok(None);
        }
    }
    let charges: Vec<f64> = pricer.multipliers.iter().map(|own| own * pricer.scale as f64 * (1.0 - 1e-9)).collect();
    let Some(layers) = combine(problem, &lists, &charges, slack, allowance, meter)? else { return Ok(None) };
    let cheapest = layers[lists.len()].states.iter().min_by_key(|state| state.cost);
    let Some(mut state) = cheapest.copied().filter(|state| state.cost < limit) else { return Ok(None) };
    let mut copies = Grid::new(lists.len(), problem.packs.len());
    let mut loose = chain.terms.loose.map(|_| Grid::new(lists.len(), chain.item_count()));
    for store in chain.stores().rev() {
        let (packed, singles) = lists[store].shipments[state.choice].split_at(problem.packs.len());
        copies[store].copy_from_slice(packed);
        loose.iter_mut().for_each(|loose| loose[store].copy_from_slice(singles));
        state = layers[store].states[state.parent];
    }
    Ok(Some(Allocation { copies, loose }))
}

/// A layer for each number of stores, of which the last keeps to the rows; none if that takes too long.
fn combine(
    problem: &TiedProblem<'_>,
    lists: &[List],
    charges: &[f64],
    slack: i64,
    allowance: &mut Allowance,
    meter: &mut dyn Meter,
) -> Result<Option<Vec<Layer>>, Halt> {
    let rows = problem.rows.len();
    // For each store, the least and the most that those from there on add to each row.
    let mut later = vec![vec![[0, 0]; rows]; lists.len() + 1];
    for (store, List { layer, .. }) in lists.iter().enumerate().rev() {
        let widened = |(row, [least, most]): (usize, &[i64; 2])| {
            let own = (0..layer.states.len()).map(|place| layer.sums(place)[row]);
            [least + own.clone().min().unwrap_or(0), most + own.max().unwrap_or(0)]
        };
        later[store] = later[store + 1].iter().enumerate().map(widened).collect();
    }
    let (mut layers, mut sums) = (vec![Layer::of(&vec![0; rows], State::default())], vec![0; rows]);
    for (store, List { layer: own, .. }) in lists.iter().enumerate() {
        let (mut next, mut order) = (Layer::default(), (0..own.states.len()).collect::<Vec<_>>());
        order.sort_by_key(|&place| own.states[place].reduced);
        for (parent, before) in layers[store].states.iter().enumerate() {
            let mut tried = 1;
            for &place in order.iter().take_while(|&&place| own.states[place].reduced < slack - before.reduced) {
                let (added, earlier) = (own.states[place], layers[store].sums(parent));
                sums.iter_mut().zip(earlier.iter().zip(own.sums(place))).for_each(|(sum, (a, b))| *sum = a + b);
                if let Some([settled, expected]) = waste(problem, &mut sums, &later[store + 1], charges) {
                    let reduced = (before.reduced + added.reduced).saturating_add(settled as i64);
                    if reduced.saturating_add(expected as i64) < slack || slack == i64::MAX {
                        let reduced = reduced.min(i64::MAX / 4);
                        next.insert(
                            &sums,
                            State { cost: before.cost + added.cost, reduced, parent, choice: added.choice },
                        );
                        tried += 2;
                    }
                }
                tried += 1;
            }
            if !allowance.take(tried * (4 + 2 * rows), meter)? {
                return Ok(None);
            }
        }
        layers.push(next);
    }
    Ok(Some(layers))
}

/// None if the `later` stores cannot bring the sums within the rows. Otherwise a row that is sure to hold has its sum
/// set to one value, so that states merge. Returns the worth of the room that this forgets, and of the room that is
/// sure to be left in the other rows.
#[inline]
fn waste(problem: &TiedProblem<'_>, sums: &mut [i64], later: &[[i64; 2]], charges: &[f64]) -> Option<[f64; 2]> {
    let (mut settled, mut expected) = (0.0, 0.0);
    for (index, (sum, (&[fewest, furthest], &charge))) in sums.iter_mut().zip(later.iter().zip(charges)).enumerate() {
        let (row, [least, most]) = (&problem.rows[index], problem.windows[index]);
        let (needed, may_stay_zero) = (least.max(row.least), row.allows_zero && *sum + fewest == 0);
        if *sum + fewest > most || (*sum + furthest < needed && !may_stay_zero) {
            return None;
        } else if *sum > needed && *sum + furthest <= most && charge <= 0.0 {
            (settled, *sum) = (settled - charge * (*sum - needed) as f64, needed);
        }
        expected += match charge > 0.0 {
            true => charge * (most - *sum - furthest).max(0) as f64,
            false => -charge * (*sum + fewest - least).max(0) as f64,
        };
    }
    Some([settled, expected])
}
