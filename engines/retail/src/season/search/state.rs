//! What a season's search knows: the price on money, each size range's ratios, and each style's packs and order.

use std::collections::BTreeSet;
use std::sync::Arc;

use prepack_race::Halt;

use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Pack;
use crate::season::fluid::Fluid;
use crate::season::menu::{Menu, limited_style, needs_menus};
use crate::season::model::{Ratio, Season};
use crate::season::order::{Allocated, Order, allocate};
use crate::season::priced::Priced;
use crate::season::ratios::Designer;
use crate::season::workers::Workers;

/// A size range's best ratios so far.
pub(super) struct Design<'a> {
    pub designer: Designer<'a>,
    /// The ratios beside those that are kept from an earlier plan.
    pub ratios: Vec<Ratio>,
    /// The sets of ratios that have been allocated in full at the present price.
    pub tried: BTreeSet<Vec<Ratio>>,
}

/// The packs that a style may take, with their allocation.
pub(super) struct Choice {
    /// The style's fixed packs come first. Where its stores are tied, the others may be more than it has types for.
    pub packs: Vec<Pack>,
    pub allocated: Allocated,
}

/// How good some styles' choices are. Less is better, and the first field counts first.
#[derive(Default, PartialEq, PartialOrd)]
pub(super) struct Score {
    invalid_styles: usize,
    /// The sum of the costs, with the spending at the price.
    value: f64,
}

impl Score {
    pub fn of<'c>(choices: impl IntoIterator<Item = &'c Choice>, price: f64) -> Self {
        let mut score = Self::default();
        for choice in choices {
            match &choice.allocated {
                Allocated::Valid(order) => score.value += order.value(price),
                Allocated::Invalid { relaxed_value } => {
                    score.invalid_styles += 1;
                    score.value += relaxed_value;
                }
            }
        }
        score
    }
}

pub(super) struct State<'a> {
    pub season: &'a Season,
    pub workers: Workers<'a>,
    pub fluid: Fluid<'a>,
    /// The price on money: the Lagrange multiplier of the budget.
    pub price: f64,
    /// Each style as it is planned, without a price.
    pub unpriced: Vec<Arc<Instance>>,
    /// Each style at that price.
    pub priced: Vec<Priced>,
    /// Each size range's design.
    pub designs: Vec<Design<'a>>,
    /// Each style's best choice.
    pub choices: Vec<Choice>,
    /// For each style, whether its last race to itself found nothing better.
    pub has_stalled: Vec<bool>,
    pub has_menus: bool,
    /// For each style, its orders from the present ratios at any price. They stay empty unless the season has menus.
    pub menus: Vec<Menu>,
    /// For each style, a cost that it is proven not to beat, however much it spends.
    pub style_bounds: Vec<f64>,
    /// The price at which the fluid bound was last proven.
    pub last_bounded_price: Option<f64>,
    /// Whether the choices have changed since a plan was last offered.
    pub has_new_choices: bool,
}

impl<'a> State<'a> {
    /// Starts at the price of the fluid relaxation, with no style allocated.
    pub fn new(season: &'a Season, mut workers: Workers<'a>) -> Result<Self, Halt> {
        let fluid = Fluid::new(season);
        let price = match season.budget() {
            Some(budget) => fluid.price_for(budget.to_f64(), &mut workers)?,
            None => 0.0,
        };
        let no_design =
            |range| Design { designer: Designer::new(season, range), ratios: Vec::new(), tried: BTreeSet::new() };
        let no_choice =
            |style: usize| Choice { packs: season.to_plan(style).chain.fixed_packs(), allocated: Allocated::NOTHING };
        let mut state = Self {
            season,
            workers,
            fluid,
            price,
            unpriced: (0..season.styles.len()).map(|style| limited_style(season, style)).collect(),
            priced: Vec::new(),
            designs: season.ranges.iter().map(no_design).collect(),
            choices: (0..season.styles.len()).map(no_choice).collect(),
            has_stalled: vec![false; season.styles.len()],
            has_menus: needs_menus(season),
            menus: vec![Menu::default(); season.styles.len()],
            style_bounds: vec![0.0; season.styles.len()],
            last_bounded_price: None,
            has_new_choices: false,
        };
        state.set_price(price)?;
        Ok(state)
    }

    pub fn all_styles(&self) -> Vec<usize> {
        (0..self.choices.len()).collect()
    }

    /// Prices every style anew. The choices stay as they are.
    pub fn set_price(&mut self, price: f64) -> Result<(), Halt> {
        let season = self.season;
        self.price = price;
        // The old styles go first, so that both sets are never in memory.
        self.priced.clear();
        for design in &mut self.designs {
            design.tried.clear();
        }
        let styles = self.all_styles();
        self.priced = self.workers.map(&styles, |&style, worker| {
            worker.spend(season.to_plan(style).chain.cell_count() / 8)?;
            Ok(Priced::new(&self.unpriced[style], price))
        })?;
        Ok(())
    }

    /// Allocates these styles' packs again, in this many `leaves` of any branching, and keeps what is better.
    pub fn reallocate(&mut self, styles: &[usize], leaves: usize) -> Result<(), Halt> {
        let fresh = self.workers.map(styles, |&style, worker| {
            let packs = self.choices[style].packs.clone();
            let allocated = allocate(self.season, style, &self.priced[style], &packs, leaves, worker)?;
            Ok(Choice { packs, allocated })
        })?;
        for (&style, choice) in styles.iter().zip(fresh) {
            self.keep_if_better(style, choice);
        }
        Ok(())
    }

    /// Takes the ratios and orders of the plan that the race starts from, if there is one.
    pub fn adopt_incumbent(&mut self) -> Result<(), Halt> {
        let season = self.season;
        let Some((_, incumbent)) = self.workers.context.best() else { return Ok(()) };
        let packs_of = |style: usize| season.to_plan(style).chain.packs_of(&incumbent.styles[style]);
        for range in (0..self.designs.len()).filter(|_| season.shared_packs().is_some()) {
            let designer = &self.designs[range].designer;
            let mut ratios = Vec::new();
            for member in &designer.members {
                let fixed_count = season.to_plan(member.style).chain.fixed.len();
                ratios.extend(packs_of(member.style)[fixed_count..].iter().filter_map(|pack| member.ratio(pack)));
            }
            self.try_ratios(range, designer.set_of(ratios))?;
        }
        for (style, plan) in incumbent.styles.iter().enumerate() {
            let Some(order) = Order::new(season, style, plan.clone()) else { continue };
            let packs = if season.shares_ratios(style) { self.choices[style].packs.clone() } else { packs_of(style) };
            self.keep_if_better(style, Choice { packs, allocated: Allocated::Valid(order) });
        }
        Ok(())
    }

    /// Says whether it kept the choice.
    pub fn keep_if_better(&mut self, style: usize, choice: Choice) -> bool {
        self.add_to_menu(style, &choice.allocated);
        let is_better = Score::of([&choice], self.price) < Score::of([&self.choices[style]], self.price);
        if is_better {
            self.choices[style] = choice;
            self.has_new_choices = true;
        }
        is_better
    }
}
