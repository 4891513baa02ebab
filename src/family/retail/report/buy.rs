//! A plan with its styles, as every report sees it.

use std::sync::OnceLock;

use prepack_race::{Decimal, InvalidInstance};
use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Definition, Instance, Plan};
use rayon::prelude::*;

use super::balance::{Balance, store_balances};
use super::figures::Figures;
use crate::family::retail::codes::pack_codes;
use crate::family::retail::packs::{cartons_left, is_picked, pack_names, packs_ordered};
use crate::io::threads::with_threads;
use crate::reader::sizes::wearing_order;

/// The plan of a season, or of one style, which is reported as a season of one.
pub(crate) struct Buy<'a> {
    pub styles: Vec<StyleBuy<'a>>,
    /// None for a style that was planned alone.
    pub season: Option<&'a Season>,
}

/// One style of a [`Buy`].
pub(crate) struct StyleBuy<'a> {
    pub instance: &'a Instance,
    pub definition: &'a Definition,
    pub plan: &'a Plan,
    /// What reports call each of the plan's packs.
    pub pack_names: Vec<String>,
    /// For each of the plan's packs, how many go to all stores together.
    pub ordered: Vec<u64>,
    /// For each of the plan's packs, the cartons that stay in the warehouse. None for a pack that is made to order.
    pub cartons_left: Vec<Option<u32>>,
    /// For each colour, its items from the smallest size up.
    pub colours: Vec<Vec<usize>>,
    /// Worked out when first asked for, since that visits every store.
    item_balances: OnceLock<Vec<Balance>>,
}

impl<'a> Buy<'a> {
    pub fn of_style(instance: &'a Instance, plan: &'a Plan) -> Self {
        Self { styles: vec![StyleBuy::new(instance, plan, pack_names(instance.definition(), plan))], season: None }
    }

    /// The packs go by their codes, which tell the packs of different styles apart.
    pub fn of_season(season: &'a Season, plan: &'a SeasonPlan) -> Self {
        let mut styles = Vec::new();
        for ((instance, style_plan), codes) in season.styles().zip(&plan.styles).zip(pack_codes(season, plan)) {
            styles.push(StyleBuy::new(instance, style_plan, codes));
        }
        Self { styles, season: Some(season) }
    }

    /// The style, if there is just one.
    pub fn only_style(&self) -> Option<&StyleBuy<'a>> {
        match &self.styles[..] {
            [style] => Some(style),
            _ => None,
        }
    }

    pub fn any(&self, test: impl Fn(&StyleBuy<'a>) -> bool) -> bool {
        self.styles.iter().any(test)
    }

    pub fn is_uncertain(&self) -> bool {
        self.any(|style| style.definition.is_uncertain())
    }

    /// Whether the stores hold stock beside an uncertain demand. The expected leftover of the stock and the delivery
    /// together is then more than that of the delivery, and the two need different labels.
    pub fn has_two_leftovers(&self) -> bool {
        self.is_uncertain() && self.any(|style| style.definition.stores.iter().any(|store| store.on_hand.is_some()))
    }

    /// Whether it only ships cartons that exist, so that nothing is ordered.
    pub fn is_delivery(&self) -> bool {
        self.styles.iter().all(|style| is_picked(style.definition))
    }

    /// The most money for the whole buy.
    pub fn budget(&self) -> Option<Decimal> {
        match self.season {
            Some(season) => season.budget(),
            None => self.styles[0].definition.budget,
        }
    }

    pub fn figures_by_style(&self) -> Vec<Figures> {
        match self.only_style() {
            // A single style starts no pool of threads.
            Some(style) => vec![style.figures()],
            None => with_threads(|| self.styles.par_iter().map(StyleBuy::figures).collect()),
        }
    }

    pub fn figures(&self) -> Figures {
        self.figures_by_style().into_iter().sum()
    }
}

impl<'a> StyleBuy<'a> {
    fn new(instance: &'a Instance, plan: &'a Plan, pack_names: Vec<String>) -> Self {
        let definition = instance.definition();
        Self {
            instance,
            definition,
            plan,
            pack_names,
            ordered: packs_ordered(plan),
            cartons_left: cartons_left(definition, plan),
            colours: wearing_order(&definition.items),
            item_balances: OnceLock::new(),
        }
    }

    pub fn name(&self) -> &'a str {
        &self.definition.name
    }

    /// The items in the order in which reports list them: by colour, and from the smallest size up.
    pub fn items_in_order(&self) -> impl Iterator<Item = usize> + Clone {
        self.colours.iter().flatten().copied()
    }

    /// The units in one pack of this type.
    pub fn pack_size(&self, pack: usize) -> u64 {
        self.plan.packs[pack].iter().map(|&units| u64::from(units)).sum()
    }

    /// The units of each item that the store gets.
    pub fn shipped_to(&self, store: usize) -> Vec<u64> {
        self.plan.shipped(store, self.definition.items.len())
    }

    /// The store's balance for each item.
    pub fn store_balances(&self, store: usize) -> Vec<Balance> {
        store_balances(self.instance, self.plan, store)
    }

    /// Each item's balance over all stores.
    pub fn item_balances(&self) -> &[Balance] {
        self.item_balances.get_or_init(|| {
            let mut sums = vec![Balance::default(); self.definition.items.len()];
            for store in 0..self.definition.stores.len() {
                for (sum, balance) in sums.iter_mut().zip(self.store_balances(store)) {
                    *sum = *sum + balance;
                }
            }
            sums
        })
    }

    pub fn figures(&self) -> Figures {
        Figures::of_style(self.definition, self.plan, self.item_balances())
    }
}

/// The style as a season without any budget, so that other budgets can be tried on it.
pub(crate) fn season_of_one(style: &Instance) -> Result<Season, InvalidInstance> {
    let mut definition = style.definition().clone();
    definition.budget = None;
    Season::new(definition.name.clone(), vec![Instance::new(definition)?])
}
