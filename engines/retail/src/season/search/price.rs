//! The dual side of a season's search: fitting the price on money, and the Lagrangian bound at that price.

use prepack_race::Halt;

use super::state::State;

/// In the first round, the price is good enough once the styles spend within this part of the budget.
const TOLERANCE: f64 = 0.01;

/// The most prices that are tried in one round.
const MOST_TRIALS: usize = 6;

/// Until the right price is bracketed, a blind step multiplies or divides it by this.
const STEP: f64 = 1.2;

/// A price at which more than this part of the budget is left is given up for one that overspends.
const SHORTFALL: f64 = 0.1;

impl State<'_> {
    /// Moves the price until the styles' orders spend about the budget. The fluid relaxation says how the spending
    /// answers to the price, and the orders say how far the relaxation is off. Bisection is the safeguard.
    pub fn fit_price(&mut self, round: usize) -> Result<(), Halt> {
        let Some(budget) = self.season.budget().map(|budget| budget.to_f64()) else { return Ok(()) };
        // A style without an order would seem to spend nothing.
        if self.choices.iter().any(|choice| choice.allocated.order().is_none()) {
            return Ok(());
        }
        let mut too_low = -1.0;
        let mut too_high = f64::INFINITY;
        let mut last_spent = None;
        for _ in 0..MOST_TRIALS {
            let spent = self.spending();
            let is_near_budget = (spent - budget).abs() <= budget * TOLERANCE / (1 + round) as f64;
            let is_budget_slack = self.price == 0.0 && spent <= budget;
            if is_near_budget || is_budget_slack {
                break;
            }
            if spent > budget {
                too_low = self.price;
            } else {
                too_high = self.price;
            }
            let fluid_spent = self.fluid.spending(self.price, &mut self.workers)?;
            let predicted = self.fluid.price_for(budget + fluid_spent - spent, &mut self.workers)?;
            // The relaxation is no guide while the orders stay the same, as they may under a minimum order.
            let is_stuck = last_spent.replace(spent) == Some(spent);
            let price = if too_low < predicted && predicted < too_high && !is_stuck {
                predicted
            } else if too_high.is_infinite() {
                STEP * too_low + 1e-3
            } else if too_low < 0.0 {
                too_high / STEP
            } else {
                f64::midpoint(too_low, too_high)
            };
            self.set_price(price.min(1e12))?;
            self.reallocate(&self.all_styles(), 1)?;
            self.offer()?;
        }
        // Where too little is bought, there is too little to design packs for. So the price ends on the other side.
        if too_low >= 0.0 && self.spending() < budget * (1.0 - SHORTFALL) {
            self.set_price(too_low)?;
            self.reallocate(&self.all_styles(), 1)?;
        }
        Ok(())
    }

    /// What the styles' orders spend together.
    fn spending(&self) -> f64 {
        self.choices.iter().filter_map(|choice| choice.allocated.order()).map(|order| order.spent).sum()
    }

    /// Proves the fluid bound if the price is new, and the sum of the bounds that the styles have without a budget.
    pub fn prove_bound(&mut self) -> Result<(), Halt> {
        if self.last_bounded_price != Some(self.price) {
            self.last_bounded_price = Some(self.price);
            let has_rows = self.fluid.price_rows(&self.priced, &mut self.workers)?;
            // With multipliers on the styles' rows, another price on money may bound better.
            let refitted = if has_rows && self.price > 0.0 {
                self.fluid.price_for(self.budget_or_zero(), &mut self.workers)?
            } else {
                self.price
            };
            self.prove_fluid_bound(self.price)?;
            if refitted != self.price {
                self.prove_fluid_bound(refitted)?;
            }
        }
        let sum: f64 = self.style_bounds.iter().sum();
        self.workers.context.prove_bound(self.season.whole_bound(sum, 1e-4 * sum));
        Ok(())
    }

    /// Any price gives a bound: the styles' least costs with their spending at that price, less the budget at it.
    fn prove_fluid_bound(&mut self, price: f64) -> Result<(), Halt> {
        let bounds = self.fluid.bounds(price, &mut self.workers)?;
        let sum: f64 = bounds.iter().sum();
        let bound = self.season.whole_bound(sum - price * self.budget_or_zero(), sum);
        self.workers.context.prove_bound(bound);
        if price == 0.0 {
            for (known, bound) in self.style_bounds.iter_mut().zip(bounds) {
                *known = known.max(bound - 1e-9 * bound.abs());
            }
        }
        Ok(())
    }

    /// Without a budget the price is 0, so any figure will do.
    fn budget_or_zero(&self) -> f64 {
        self.season.budget().map_or(0.0, |budget| budget.to_f64())
    }
}
