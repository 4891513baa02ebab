//! What a plan is expected to come to, in units and in money.

use prepack_race::Decimal;
use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Instance, Plan};
use rayon::prelude::*;

/// Of one style, or of several. Only what is bought counts: the stock that stores hold is neither a cost nor a gain here.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub cartons: u64,
    pub units: u64,
    pub demand: f64,
    pub short: f64,
    /// The units bought that are expected to stay unsold.
    pub leftover: f64,
    pub spending: f64,
    pub revenue: f64,
    pub leftover_cost: f64,
    /// What clearing the leftover brings.
    pub salvage: f64,
    /// The styles in which some item has no unit cost, and no price.
    pub uncosted: usize,
    pub unpriced: usize,
}

impl Outlook {
    pub fn of_styles(season: &Season, plan: &SeasonPlan) -> Vec<Self> {
        let styles: Vec<_> = season.styles().zip(&plan.styles).collect();
        styles.par_iter().map(|(style, own)| Self::of_style(style, own)).collect()
    }

    pub fn of(season: &Season, plan: &SeasonPlan) -> Self {
        Self::sum(&Self::of_styles(season, plan))
    }

    fn of_style(style: &Instance, plan: &Plan) -> Self {
        let (definition, mut all) = (style.definition(), Self::default());
        let mut items = vec![(0, 0.0); definition.items.len()];
        for (place, store) in definition.stores.iter().enumerate() {
            for (item, units) in plan.shipped(place, items.len()).into_iter().enumerate() {
                let [short, over] = style.short_and_over(place, item, units);
                items[item] = (items[item].0 + units, items[item].1 + over);
                all.short += short;
            }
            let rows = store.scenarios.as_deref().unwrap_or(std::slice::from_ref(&store.demand));
            all.demand += rows.iter().flatten().map(|units| units.to_f64()).sum::<f64>() / rows.len() as f64;
        }
        for (item, &(units, leftover)) in items.iter().enumerate() {
            let (cost, price) = (definition.unit_cost_of(item), definition.price_of(item));
            // Where the two costs were made from the prices, the cost of a unit over shows what it is cleared for.
            let is_from_prices =
                |&(cost, price): &(_, Decimal)| price.saturating_sub(cost) == definition.understock_cost_of(item);
            let salvage = cost
                .zip(price)
                .filter(is_from_prices)
                .map(|own| own.0.saturating_sub(definition.overstock_cost_of(item)));
            (all.uncosted, all.unpriced) =
                (all.uncosted.max(cost.is_none().into()), all.unpriced.max(price.is_none().into()));
            let [cost, price, salvage] = [cost, price, salvage].map(|own| own.unwrap_or_default().to_f64());
            (all.units, all.leftover) = (all.units + units, all.leftover + leftover);
            (all.spending, all.revenue) =
                (all.spending + cost * units as f64, all.revenue + price * (units as f64 - leftover));
            (all.leftover_cost, all.salvage) = (all.leftover_cost + cost * leftover, all.salvage + salvage * leftover);
        }
        Self { cartons: (0..plan.packs.len()).map(|pack| plan.ordered(pack)).sum(), ..all }
    }

    pub fn sum(all: &[Self]) -> Self {
        all.iter().fold(Self::default(), |a, b| Self {
            cartons: a.cartons + b.cartons,
            units: a.units + b.units,
            demand: a.demand + b.demand,
            short: a.short + b.short,
            leftover: a.leftover + b.leftover,
            spending: a.spending + b.spending,
            revenue: a.revenue + b.revenue,
            leftover_cost: a.leftover_cost + b.leftover_cost,
            salvage: a.salvage + b.salvage,
            uncosted: a.uncosted + b.uncosted,
            unpriced: a.unpriced + b.unpriced,
        })
    }

    pub fn sold(&self) -> f64 {
        self.units as f64 - self.leftover
    }

    /// In percent.
    pub fn fill_rate(&self) -> f64 {
        if self.demand > 0.0 { 100.0 * (1.0 - self.short / self.demand) } else { 100.0 }
    }

    /// An amount that is reckoned at cost, if every style has its unit costs.
    pub fn at_cost(&self, amount: f64) -> Option<f64> {
        (self.uncosted == 0).then_some(amount)
    }

    /// One that takes the prices too.
    pub fn at_prices(&self, amount: f64) -> Option<f64> {
        self.at_cost(amount).filter(|_| self.unpriced == 0)
    }

    /// What the sales and the clearance bring, less the spending.
    pub fn margin(&self) -> Option<f64> {
        self.at_prices(self.revenue + self.salvage - self.spending)
    }
}
