//! Chooses the Lagrangian relaxation of the rows that a pass of the branch and bound searches.
//!
//! The *fluid* multipliers, which suppose that units go singly, suit any packs. The *fitted* ones suit the packs of the
//! best plan. A few blends of the two are tried.

use prepack_race::Halt;

use crate::chain::{Chain, RowTerm};
use crate::engines::proving::Prover;
use crate::evaluator::Evaluator;
use crate::meter::Meter;
use crate::store_bound::{store_bounds, weighted_sum};
use crate::tied::{Effort, Pricer, Relaxation, TiedProblem, fluid_multipliers};

/// Where multipliers stand in for the rows, costs are scaled until a unit's cost is about this large.
const RESOLUTION: i64 = 1_500;

/// The weights on the two kinds of multipliers.
struct Blend {
    fluid: f64,
    fitted: f64,
}

const BLENDS: [Blend; 5] = [
    Blend { fluid: 0.0, fitted: 0.0 },
    Blend { fluid: 0.5, fitted: 0.0 },
    Blend { fluid: 1.0, fitted: 0.0 },
    Blend { fluid: 0.5, fitted: 0.5 },
    Blend { fluid: 0.0, fitted: 1.0 },
];

/// A relaxation with the multipliers that it was made from.
pub(super) struct RelaxedChain<'a> {
    pub relaxation: Relaxation<'a>,
    pub multipliers: Vec<f64>,
}

pub(super) fn relax_rows<'a>(chain: &'a Chain, prover: &mut Prover<'_>) -> Result<RelaxedChain<'a>, Halt> {
    if !chain.ties_stores() {
        return Ok(RelaxedChain { relaxation: Relaxation::without_rows(chain), multipliers: Vec::new() });
    }
    let multipliers = best_multipliers(chain, prover)?;
    let mut relaxation = Relaxation::new(chain, &multipliers, RESOLUTION);
    // No store gets more of an item than a row allows all stores together.
    for row in &chain.rows {
        for &RowTerm { index: item, coefficient } in &row.units {
            for store in chain.stores() {
                let cell = &mut relaxation.chain.to_mut().cells[store][item];
                cell.ceiling = cell.ceiling.min(row.most / coefficient);
            }
        }
    }
    Ok(RelaxedChain { relaxation, multipliers })
}

/// The blend with the best mean of two bounds: on any packs, and on those of the best plan if they are known.
fn best_multipliers(chain: &Chain, prover: &mut Prover<'_>) -> Result<Vec<f64>, Halt> {
    let fluid = fluid_multipliers(chain, prover)?;
    let incumbent = prover.context.best();
    let knows_packs = incumbent.is_some() || chain.free_types == 0;
    let packs = incumbent.map_or(chain.fixed_packs(), |(_, plan)| chain.packs_of(&plan));
    let problem = TiedProblem::new(chain, &packs, chain.rows.clone());
    let mut pricer = Pricer::new(&problem, &fluid);
    pricer.fit(Effort { rounds: if knows_packs { 20 } else { 0 }, tolerance: 1e-4, width: 0.1 }, i64::MAX, prover)?;

    let mut best = fluid.clone();
    let mut best_score = i64::MIN;
    for blend in BLENDS {
        let pairs = fluid.iter().zip(&pricer.multipliers);
        let blended: Vec<f64> = pairs.map(|(fluid, fitted)| blend.fluid * fluid + blend.fitted * fitted).collect();
        let relaxation = Relaxation::new(chain, &blended, RESOLUTION);
        let relaxed = &*relaxation.chain;
        let cost_of_any_packs = weighted_sum(relaxed, &store_bounds(relaxed));
        let cost_of_known_packs = Evaluator::new(relaxed).cost(&packs, prover)?;
        let mut score = relaxation.bound(cost_of_any_packs) / 2;
        if knows_packs {
            score += relaxation.bound(cost_of_known_packs) / 2;
        }
        if score > best_score {
            best_score = score;
            best = blended;
        }
        prover.spend(1 + chain.cell_count() / 5)?;
    }
    Ok(best)
}
