//! What each limit that binds costs a plan, estimated from its Lagrange multiplier.

use prepack_race::Halt;

use crate::chain::{Limit, Row};
use crate::instance::Instance;
use crate::limit_words::{user_amount, user_amount_of_one};
use crate::meter::{Budgeted, Unmetered};
use crate::model::Plan;
use crate::packs::Pack;
use crate::rules::Rule;
use crate::tied::{Effort, Pricer, TiedProblem, fluid_multipliers, penalty};

/// The multipliers are fitted on a sample of the stores, of about this many stores times items.
const SAMPLED_CELLS: u64 = 30_000;

/// The most work units that fitting the multipliers may take.
const MOST_WORK: u64 = 400_000;

/// A limit binds if its multiplier is above this fraction of the penalty on breaking it.
const BINDING_FRACTION: f64 = 2e-5;

/// A multiplier at this fraction of the penalty has run into its cap, and so estimates no saving.
const CAPPED_FRACTION: f64 = 0.99;

const EFFORT: Effort = Effort { rounds: 40, tolerance: 1e-5, width: 0.1 };

/// A limit on all stores together that holds a plan back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitCost {
    /// The kind of limit.
    pub rule: Rule,
    /// The item that the limit is on, or an item of the group that it is on.
    pub item: Option<usize>,
    /// The pack that the limit is on, by its place in the plan.
    pub pack: Option<usize>,
    /// Whether the limit is a minimum.
    pub is_minimum: bool,
    /// The limit's value: money for a budget, packs for a limit on one pack, and otherwise units.
    pub limit: f64,
    /// What the plan comes to, in the same unit as `limit`.
    pub used: f64,
    /// About what the plan would save if the limit were looser by 1 and the packs stayed as they are. It holds for
    /// small changes only. None if the packs have no room to be allocated in any other way.
    pub saving: Option<f64>,
}

impl Instance {
    /// The limits that bind in a valid plan, each with an estimate of what it costs.
    pub fn limit_costs(&self, plan: &Plan) -> Vec<LimitCost> {
        let chain = &self.chain;
        if !chain.ties_stores() {
            return Vec::new();
        }
        let mut packs = chain.packs_of(plan);
        let totals = chain.totals(&packs, &chain.allocation_of(plan, &packs), chain.stores());
        let sums: Vec<i64> = chain.rows.iter().map(|row| row.sum(&totals.units, &totals.copies)).collect();
        let places_in_plan: Vec<_> =
            packs.iter().map(|pack| plan.packs.iter().position(|listed| listed == pack)).collect();
        if chain.terms.pack_type > 0 {
            // Shipping an unused type would add its cost, which the multipliers do not see. So it is emptied.
            for (pack, &shipped) in packs.iter_mut().zip(&totals.copies) {
                if shipped == 0 {
                    pack.fill(0);
                }
            }
        }
        let Ok(multipliers) = self.multipliers(&packs, &sums) else { return Vec::new() };
        (chain.rows.iter().zip(sums).zip(multipliers))
            .filter_map(|((row, sum), multiplier)| self.limit_cost(row, sum, multiplier, &places_in_plan))
            .collect()
    }

    /// Describes a row with this `sum` and `multiplier`, unless it does not bind. `places_in_plan` has, for each pack
    /// in the chain's order, its place in the plan.
    fn limit_cost(&self, row: &Row, sum: i64, multiplier: f64, places_in_plan: &[Option<usize>]) -> Option<LimitCost> {
        let definition = self.definition();
        let penalty = penalty(&self.chain, row);
        let binds = multiplier.abs() > BINDING_FRACTION * penalty && !(row.allows_zero && sum == 0);
        if !binds {
            return None;
        }
        let (rule, item, pack) = match row.limit {
            Limit::Supply(item) => (Rule::Supply, Some(item), None),
            Limit::TotalUnits => (Rule::TotalUnits, None, None),
            Limit::Budget => (Rule::Budget, None, None),
            Limit::Available(pack) => (Rule::Available, None, Some(pack)),
            Limit::Reserve => (Rule::Reserve, None, None),
            Limit::MinOrder(pack) => (Rule::MinOrder, None, Some(pack)),
            Limit::MinGroupUnits(item) => (Rule::MinGroupUnits, Some(item), None),
        };
        let is_minimum = multiplier < 0.0;
        let limit = match row.limit {
            Limit::Budget => definition.budget?.to_f64(),
            _ => user_amount(definition, row, if is_minimum { row.least } else { row.most }),
        };
        let saving = multiplier.abs() / user_amount_of_one(definition, row) / self.scales.objective() as f64;
        Some(LimitCost {
            rule,
            item,
            pack: pack.and_then(|place| places_in_plan.get(place).copied().flatten()),
            is_minimum,
            limit,
            used: user_amount(definition, row, sum),
            saving: (multiplier.abs() < CAPPED_FRACTION * penalty).then_some(saving),
        })
    }

    /// Each row's Lagrange multiplier for allocating these packs. A row that allows a sum of 0 is held at 0, or above
    /// its minimum, as the plan's `sums` have it.
    fn multipliers(&self, packs: &[Pack], sums: &[i64]) -> Result<Vec<f64>, Halt> {
        let stride = self.chain.cell_count().div_ceil(SAMPLED_CELLS) as usize;
        let sample = self.chain.with_stores(&self.chain.stores().step_by(stride).collect::<Vec<_>>());
        let rows = sample.rows.iter().zip(sums).map(|(row, &sum)| row.decided(sum > 0)).collect();
        let problem = TiedProblem::new(&sample, packs, rows);
        let mut pricer = Pricer::new(&problem, &fluid_multipliers(&sample, &mut Unmetered)?);
        pricer.fit(EFFORT, i64::MAX, &mut Budgeted::new(&mut Unmetered, MOST_WORK))?;
        Ok(pricer.multipliers)
    }
}
