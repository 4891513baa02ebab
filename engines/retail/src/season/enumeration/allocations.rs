//! The Pareto frontier of cost and spending for one style's packs, by the epsilon-constraint method: the packs are
//! allocated exactly under a limit on money, which is then lowered to just below what that allocation spends.

use std::rc::Rc;

use prepack_race::{Context, Halt, Problem};

use super::frontier::{Frontier, Point, StylePlan, Valuation};
use super::listing::type_count;
use super::values::ValuedPacks;
use crate::chain::{Chain, Limit, Row, RowTerm, money_unit};
use crate::model::MILLION;
use crate::packs::Pack;
use crate::season::check::spending;
use crate::season::model::{Season, unit_costs};
use crate::tied::{Exact, TiedProblem, allocate_exactly};

/// Values are sums of floating-point numbers, so a limit on them is eased by this part.
pub(super) const MARGIN: f64 = 1e-9;

/// Allocates the styles' packs exactly. All money here is in millionths.
pub(super) struct Allocator<'a> {
    season: &'a Season,
    pub budget: Option<i128>,
    pub valuation: Valuation,
    /// Each style's chain with no stores merged, as the exact allocator needs it.
    chains: Vec<Chain>,
}

impl<'a> Allocator<'a> {
    pub fn new(season: &'a Season, valuation: Valuation) -> Self {
        Self {
            season,
            budget: season.budget().map(|budget| budget.scaled(MILLION as u64).into()),
            valuation,
            chains: season.styles().map(|style| style.chain.unmerged()).collect(),
        }
    }

    /// Adds to a style's frontier what a set of packs can do for ever less money, with a value below `value_limit`.
    pub fn add_allocations(
        &self,
        frontier: &mut Frontier,
        style: usize,
        set: &ValuedPacks,
        value_limit: f64,
        context: &mut Context<Season>,
    ) -> Result<(), Halt> {
        let mut money = self.budget.unwrap_or(0);
        while money >= 0 {
            let known = frontier.within(money);
            let known_cost = known.map(|point| point.cost);
            let mut next_money = known.map_or(-1, |point| point.spent - 1);
            let may_beat_known =
                known_cost.is_none_or(|cost| self.valuation.of(cost - 1, money) >= set.least_value * (1.0 - MARGIN));
            if may_beat_known {
                let cost_limit = self.cost_limit(style, &set.packs, known_cost, value_limit);
                if let Some(point) = self.cheapest_within(style, &set.packs, money, cost_limit, context)? {
                    next_money = self.money_after(&point, value_limit);
                    frontier.insert(point);
                }
            }
            money = next_money;
        }
        Ok(())
    }

    /// What 1 of a style's objective is in the season's.
    fn scale_factor(&self, style: usize) -> i64 {
        (self.season.scale / self.season.styles[style].scale()) as i64
    }

    /// An allocation is wanted if it costs less than this, in the style's scale and without the cost of types. It must
    /// beat the `known_cost`, and its cost alone must not exceed the `value_limit`.
    fn cost_limit(&self, style: usize, packs: &[Pack], known_cost: Option<i64>, value_limit: f64) -> i64 {
        if !value_limit.is_finite() && known_cost.is_none() {
            return i64::MAX;
        }
        let factor = self.scale_factor(style);
        let by_known = known_cost.map_or(i64::MAX, |cost| cost / factor);
        let by_value = ((value_limit * self.valuation.scale) as i64 / factor).saturating_add(1);
        by_known.min(by_value) - self.chains[style].terms.pack_type * type_count(packs)
    }

    /// The best allocation of the packs that spends no more than `money`, if it costs less than `cost_limit`.
    fn cheapest_within(
        &self,
        style: usize,
        packs: &[Pack],
        money: i128,
        cost_limit: i64,
        context: &mut Context<Season>,
    ) -> Result<Option<Point>, Halt> {
        let instance = &self.season.styles[style];
        let chain = &self.chains[style];
        let problem = TiedProblem::new(chain, packs, self.rows(style, money));
        let allocation = match allocate_exactly(&problem, &vec![0.0; problem.rows.len()], cost_limit, context)? {
            Exact::Best(allocation) => allocation,
            Exact::NoneBelow => return Ok(None),
            Exact::AtLeast(_) => return Err(Halt::Skipped("an allocation has too much to go through".into())),
        };
        let plan = chain.plan_with_loose(packs, &allocation.copies, allocation.loose.as_ref());
        let cost = self.scale_factor(style) * instance.check(&plan).map_err(|fault| Halt::Failed(fault.to_string()))?;
        // Without a budget only the cost matters, so a frontier has a single point.
        let spent = if self.budget.is_some() { spending(instance, &plan) } else { 0 };
        Ok(Some(Point { spent, cost, plans: vec![StylePlan { style, plan: Rc::new(plan) }] }))
    }

    /// The style's rows. If the season has a budget, one more limits the style's spending to `money`.
    fn rows(&self, style: usize, money: i128) -> Vec<Row> {
        let definition = self.season.styles[style].definition();
        let unit = money_unit(definition);
        let costs = unit_costs(definition).into_iter().map(|cost| cost / unit).enumerate();
        let terms =
            costs.filter(|&(_, cost)| cost > 0).map(|(index, coefficient)| RowTerm { index, coefficient }).collect();
        let spending_limit = Row::at_most(Limit::Budget, terms, Vec::new(), (money / i128::from(unit)) as i64);
        let mut rows = self.chains[style].rows.clone();
        if self.budget.is_some() && !spending_limit.is_empty() {
            rows.push(spending_limit);
        }
        rows
    }

    /// The most money that is worth trying after this point. Less money costs no less, so it must be little enough to
    /// bring the value below the limit.
    fn money_after(&self, point: &Point, value_limit: f64) -> i128 {
        let Valuation { price, scale } = self.valuation;
        if price > 0.0 {
            let affordable = (value_limit - point.cost as f64 / scale) / price * MILLION as f64;
            (point.spent - 1).min((affordable as i128).saturating_add(1))
        } else {
            point.spent - 1
        }
    }
}
