//! A season's verified bound, and the fit of the multipliers that its plan carries for that.
//!
//! The fit takes turns: the price on money with the styles' multipliers fixed, and then theirs at that price.

use std::sync::atomic::AtomicBool;

use prepack_race::Objective;

use super::model::Season;
use super::priced::Priced;
use crate::certificate::{Hurry, best_multiplier, fit_multipliers, has_rows_to_price, sample_of, trials_for};
use crate::root_bound::conflict_in_style;
use crate::verifier::{Multipliers, SeasonMultipliers, Style, season_bound};

/// The stores times items on which the price is fitted. A price that is a little off loses far less of the bound.
const SAMPLED_CELLS: usize = 20_000;

/// The turns together go over about this many stores times items, within the limit on their number.
const CELLS_OF_ALL_TURNS: usize = 200_000;
const MOST_TURNS: usize = 6;

/// The turns end once the price moves by less than this part of itself.
const SETTLED: f64 = 0.005;

impl Season {
    /// An objective that no valid plan beats, whatever the `multipliers` are. No engine's code takes part.
    #[doc(hidden)]
    pub fn verified_bound(&self, multipliers: &SeasonMultipliers) -> Objective {
        season_bound(&self.for_verifier(), self.budget(), self.scale, multipliers)
    }

    /// Multipliers that give a good [`verified_bound`](Self::verified_bound). Setting `hurry` cuts the fit short.
    #[doc(hidden)]
    pub fn fit_multipliers(&self, hurry: &AtomicBool) -> SeasonMultipliers {
        let hurry = Hurry(hurry);
        let styles = self.for_verifier();
        let mut multipliers = SeasonMultipliers::default();
        multipliers.budget = self.fit_price(&styles, &multipliers, hurry);

        let can_be_priced = |&place: &usize| {
            let style = self.to_plan(place);
            has_rows_to_price(style)
                && !hurry.is_set()
                && conflict_in_style(style, self.shared_packs().is_some()).is_none()
        };
        let tied: Vec<usize> = (0..styles.len()).filter(can_be_priced).collect();
        for _ in 0..(CELLS_OF_ALL_TURNS / self.unmerged_cells()).clamp(2, MOST_TURNS) {
            let price = multipliers.budget;
            let earlier = multipliers.styles.clone();
            for &place in tied.iter().take_while(|_| !hurry.is_set()) {
                let priced = Priced::new(self.to_plan(place), price).instance;
                let fitted = fit_multipliers(&styles[place], &priced, price, hurry);
                if !hurry.is_set() {
                    multipliers.styles.insert(priced.definition().name.clone(), fitted);
                }
            }
            multipliers.styles.retain(|_, fitted| *fitted != Multipliers::default());
            if multipliers.styles == earlier {
                break;
            }
            let refitted = self.fit_price(&styles, &multipliers, hurry);
            if hurry.is_set() {
                break;
            }
            multipliers.budget = refitted;
            if (refitted - price).abs() <= SETTLED * price {
                break;
            }
        }
        multipliers
    }

    /// The price on money that bounds best beside the styles' `multipliers`. Without a budget it is 0.
    fn fit_price(&self, styles: &[Style<'_>], multipliers: &SeasonMultipliers, hurry: Hurry<'_>) -> f64 {
        let Some(budget) = self.budget() else { return 0.0 };
        let cells = self.unmerged_cells();
        let stride = cells.div_ceil(SAMPLED_CELLS);
        let definitions = || self.styles().map(|style| style.definition());
        let samples: Vec<Vec<usize>> =
            definitions().enumerate().map(|(place, definition)| sample_of(definition, stride, 7919 * place)).collect();
        let none = Multipliers::default();
        let bound = |price: f64| {
            let mut bound = -price * budget.to_f64();
            for ((style, definition), sample) in styles.iter().zip(definitions()).zip(&samples) {
                bound += style.estimate(multipliers.styles.get(&definition.name).unwrap_or(&none), price, sample);
            }
            bound
        };
        best_multiplier(self.prohibitive_price(), trials_for(cells / stride), hurry, bound)
    }

    /// The price on money at which no unit of any style is worth buying.
    fn prohibitive_price(&self) -> f64 {
        let mut price: f64 = 0.0;
        for definition in self.styles().map(|style| style.definition()) {
            for item in 0..definition.items.len() {
                let unit_cost = definition.unit_cost_of(item).unwrap_or_default().to_f64();
                if unit_cost > 0.0 {
                    price = price.max(definition.understock_cost_of(item).to_f64() / unit_cost);
                }
            }
        }
        price
    }

    /// The stores times items of all styles, counting equal stores apart.
    fn unmerged_cells(&self) -> usize {
        self.styles().map(|style| style.definition().stores.len() * style.definition().items.len()).sum()
    }

    fn for_verifier(&self) -> Vec<Style<'_>> {
        let in_season = |place: usize| {
            let stores = &self.to_plan(place).definition().stores;
            self.styles[place].for_verifier().in_season(stores, self.shared_packs().is_some())
        };
        (0..self.styles.len()).map(in_season).collect()
    }
}
