//! The plans of some styles that no other beats in both cost and spending.

use std::rc::Rc;

use crate::model::{MILLION, Plan};

#[derive(Clone, Default)]
pub(super) struct Point {
    /// In millionths.
    pub spent: i128,
    /// In the season's scale.
    pub cost: i64,
    /// Each with its style.
    pub plans: Vec<(usize, Rc<Plan>)>,
}

/// How a cost and a spending make one value, in the user's units.
#[derive(Clone, Copy)]
pub(super) struct Valuation {
    pub price: f64,
    pub scale: f64,
}

impl Valuation {
    pub fn of(self, cost: i64, spent: i128) -> f64 {
        cost as f64 / self.scale + self.price * spent as f64 / MILLION as f64
    }
}

/// In the order of rising spending, and so of falling cost.
#[derive(Default)]
pub(super) struct Frontier(Vec<Point>);

impl Frontier {
    /// That of no styles at all.
    pub fn start() -> Self {
        Self(vec![Point::default()])
    }

    /// The cheapest that spends no more than this.
    pub fn within(&self, money: i128) -> Option<&Point> {
        self.0[..self.0.partition_point(|point| point.spent <= money)].last()
    }

    pub fn insert(&mut self, point: Point) {
        if self.within(point.spent).is_none_or(|known| point.cost < known.cost) {
            self.0.retain(|known| known.spent < point.spent || known.cost < point.cost);
            self.0.insert(self.0.partition_point(|known| known.spent < point.spent), point);
        }
    }

    pub fn absorb(&mut self, other: Self) {
        other.0.into_iter().for_each(|point| self.insert(point));
    }

    /// Each of its points with each of the other's, as far as their cost and spending are `wanted`.
    pub fn joined(&self, other: &Self, wanted: impl Fn(i64, i128) -> bool) -> Self {
        let mut joined = Self::default();
        for (a, b) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            let (cost, spent) = (a.cost + b.cost, a.spent + b.spent);
            if wanted(cost, spent) && joined.within(spent).is_none_or(|known| cost < known.cost) {
                joined.insert(Point { spent, cost, plans: [&a.plans[..], &b.plans].concat() });
            }
        }
        joined
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
