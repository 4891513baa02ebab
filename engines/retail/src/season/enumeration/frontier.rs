//! Pareto frontiers: the plans of some styles that no other beats in both cost and spending.

use std::rc::Rc;

use crate::model::{MILLION, Plan};

/// A plan for each of some styles, with their totals.
#[derive(Clone, Default)]
pub(super) struct Point {
    /// The money spent, in millionths.
    pub spent: i128,
    /// The cost in the season's scale.
    pub cost: i64,
    pub plans: Vec<StylePlan>,
}

#[derive(Clone)]
pub(super) struct StylePlan {
    pub style: usize,
    pub plan: Rc<Plan>,
}

/// How a cost and a spending make one value, in the user's units.
#[derive(Clone, Copy)]
pub(super) struct Valuation {
    /// The price on money.
    pub price: f64,
    /// The steps in 1 of the season's objective.
    pub scale: f64,
}

impl Valuation {
    pub fn of(self, cost: i64, spent: i128) -> f64 {
        cost as f64 / self.scale + self.price * spent as f64 / MILLION as f64
    }
}

/// Points in the order of rising spending, and so of falling cost.
#[derive(Default)]
pub(super) struct Frontier(Vec<Point>);

impl Frontier {
    /// The frontier of no styles at all, from which joining starts. Its one point costs and spends nothing.
    pub fn of_no_styles() -> Self {
        Self(vec![Point::default()])
    }

    /// The cheapest point that spends no more than this.
    pub fn within(&self, money: i128) -> Option<&Point> {
        self.0[..self.0.partition_point(|point| point.spent <= money)].last()
    }

    /// Adds the point unless another is as good, and drops the points that it beats.
    pub fn insert(&mut self, point: Point) {
        if self.within(point.spent).is_none_or(|known| point.cost < known.cost) {
            self.0.retain(|known| known.spent < point.spent || known.cost < point.cost);
            self.0.insert(self.0.partition_point(|known| known.spent < point.spent), point);
        }
    }

    /// Inserts every point of another frontier of the same styles.
    pub fn absorb(&mut self, other: Self) {
        for point in other.0 {
            self.insert(point);
        }
    }

    /// The frontier of these styles together with the `other`'s, as far as a cost and a spending are `wanted`.
    pub fn joined(&self, other: &Self, wanted: impl Fn(i64, i128) -> bool) -> Self {
        let mut joined = Self::default();
        for first in &self.0 {
            for second in &other.0 {
                let cost = first.cost + second.cost;
                let spent = first.spent + second.spent;
                if wanted(cost, spent) && joined.within(spent).is_none_or(|known| cost < known.cost) {
                    joined.insert(Point { spent, cost, plans: [&first.plans[..], &second.plans].concat() });
                }
            }
        }
        joined
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
