//! What each limit that binds costs a plan, estimated from its Lagrange multiplier.

use prepack_race::Halt;

use crate::chain::{Limit, Row};
use crate::instance::Instance;
use crate::limit_words::{amount, step};
use crate::meter::{Budgeted, Unmetered};
use crate::model::Plan;
use crate::rules::Rule;
use crate::tied::{Effort, Pricer, TiedProblem, fluid_multipliers, penalty};

/// The estimate is made on a sample of about so many stores times items, and with no more work than this.
const SAMPLED_CELLS: u64 = 30_000;
const MOST_WORK: u64 = 400_000;

const EFFORT: Effort = Effort { rounds: 40, tolerance: 1e-5, width: 0.1 };

/// A limit on all stores together that holds a plan back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitCost {
    /// The kind of limit.
    pub rule: Rule,
    /// The item that it is on, or one of the group that it is on.
    pub item: Option<usize>,
    /// The pack that it is on, by its place in the plan.
    pub pack: Option<usize>,
    /// Whether it is a minimum.
    pub is_minimum: bool,
    /// Its number: of money for a budget, of packs for a limit on one pack, and otherwise of units.
    pub limit: f64,
    /// What the plan comes to.
    pub used: f64,
    /// About what the plan would save if the limit were looser by 1 and the packs stayed as they are. It holds for
    /// small changes only. None if the packs have no room to be allocated in any other way.
    pub saving: Option<f64>,
}

impl Instance {
    /// The limits that bind in a valid plan, each with an estimate of what it costs.
    pub fn limit_costs(&self, plan: &Plan) -> Vec<LimitCost> {
        let (chain, definition) = (&self.chain, self.definition());
        if !chain.ties_stores() {
            return Vec::new();
        }
        let mut packs = chain.packs_of(plan);
        let (units, copies) = chain.totals(&packs, &chain.allocation_of(plan, &packs), chain.stores());
        let sums: Vec<i64> = chain.rows.iter().map(|row| row.sum(&units, &copies)).collect();
        let places: Vec<_> = packs.iter().map(|own| plan.packs.iter().position(|pack| pack == own)).collect();
        if chain.terms.pack_type > 0 {
            packs.iter_mut().zip(&copies).filter(|own| *own.1 == 0).for_each(|own| own.0.fill(0));
        }
        let Ok(multipliers) = self.multipliers(&packs, &sums) else { return Vec::new() };
        let scale = (self.scales.quantity * self.scales.cost) as f64;
        let cost = |((row, sum), multiplier): ((&Row, i64), f64)| {
            let (rule, item, pack) = match row.limit {
                Limit::Supply(item) => (Rule::Supply, Some(item), None),
                Limit::TotalUnits => (Rule::TotalUnits, None, None),
                Limit::Budget => (Rule::Budget, None, None),
                Limit::Available(pack) => (Rule::Available, None, Some(pack)),
                Limit::Reserve => (Rule::Reserve, None, None),
                Limit::MinOrder(pack) => (Rule::MinOrder, None, Some(pack)),
                Limit::MinGroupUnits(item) => (Rule::MinGroupUnits, Some(item), None),
            };
            let (is_minimum, largest) = (multiplier < 0.0, penalty(chain, row));
            let limit = match row.limit {
                Limit::Budget => definition.budget?.to_f64(),
                _ => amount(definition, row, if is_minimum { row.least } else { row.most }),
            };
            let saving = (multiplier.abs() < 0.99 * largest).then(|| multiplier.abs() / step(definition, row) / scale);
            let (pack, used) = (pack.and_then(|pack| *places.get(pack)?), amount(definition, row, sum));
            let binds = multiplier.abs() > 2e-5 * largest && !(row.allows_zero && sum == 0);
            binds.then_some(LimitCost { rule, item, pack, is_minimum, limit, used, saving })
        };
        chain.rows.iter().zip(sums).zip(multipliers).filter_map(cost).collect()
    }

    /// With each row that allows 0 decided as these `sums` have it.
    fn multipliers(&self, packs: &[Vec<u32>], sums: &[i64]) -> Result<Vec<f64>, Halt> {
        let stride = self.chain.cell_count().div_ceil(SAMPLED_CELLS) as usize;
        let sample = self.chain.with_stores(&self.chain.stores().step_by(stride).collect::<Vec<_>>());
        let rows = sample.rows.iter().zip(sums).map(|(row, &sum)| row.decided(sum > 0)).collect();
        let problem = TiedProblem::new(&sample, packs, rows);
        let mut pricer = Pricer::new(&problem, &fluid_multipliers(&sample, &mut Unmetered)?);
        pricer.fit(EFFORT, i64::MAX, &mut Budgeted::new(&mut Unmetered, MOST_WORK))?;
        Ok(pricer.multipliers)
    }
}
