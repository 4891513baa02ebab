//! Seasons: many styles in the same stores, usually under one budget and with shared ratios.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use super::draws::{one_of, stream, to_hundredths};
use super::mix::Mix;
use super::rules::{self, RULES};
use super::style::{Shape, Sizes, StoreProfile, Style, draw_capacities, draw_depth, draw_uncertainty};
use crate::instance::Instance;
use crate::model::{Definition, Uncertainty};
use crate::packs::Random;
use crate::season::Season;

const BUDGET: &str = "budget";
const SHARED_PACKS: &str = "shared_packs";

/// The rules that hold for the whole season, and for no style on its own.
const SEASON_RULES: [&str; 2] = [BUDGET, SHARED_PACKS];

const MOST_COLOURS: usize = 3;

/// What the styles of a season have in common.
struct Retailer {
    stores: Vec<StoreProfile>,
    size_ranges: Vec<Sizes>,
    capacities: Vec<u32>,
    uncertainty: Option<Uncertainty>,
    /// The pack types for each colour, and the number of shared ratios.
    ratios: usize,
}

impl Mix {
    /// A season. Unless stated, it has 10 to 50 styles of 1 to 3 colours in 30 to 60 stores, and one or two size
    /// ranges. It usually has the rules `budget` and `shared_packs`, and one to three more that each hold for some or
    /// all of its styles.
    pub fn season(&self) -> Result<Season, InvalidInstance> {
        let retailer = self.retailer()?;
        let mut styles = self.season_styles(&retailer)?;
        let worth: f64 = styles.iter().map(Style::worth).sum();
        let budget = (worth * draw_budget_part(&mut stream(self.seed, BUDGET))).round();
        oblige_only_within(budget, &mut styles);
        let chosen = self.season_rules(&styles)?;

        let size = format!("{}x{}", styles.len(), retailer.stores.len());
        let name = format!("season-{size}-seed{}{}", self.seed, rules::name_suffix(&chosen));
        let instances = self.under_rules(&styles, &chosen).into_iter().map(Instance::new).collect::<Result<_, _>>()?;
        Season::new(name, instances)?
            .with_budget(chosen.contains(&BUDGET).then_some(to_hundredths(budget)))
            .with_shared_packs(chosen.contains(&SHARED_PACKS).then_some(retailer.ratios))
    }

    fn retailer(&self) -> Result<Retailer, InvalidInstance> {
        let random = &mut stream(self.seed, "season");
        let store_count = self.stores.unwrap_or(random.random_range(30..=60));
        let mut size_ranges = vec![Sizes::draw(self.sizes, 's', random), Sizes::draw(self.sizes, 't', random)];
        size_ranges.truncate(random.random_range(1..=2));
        Ok(Retailer {
            stores: StoreProfile::draw_many(store_count, &mut stream(self.seed, "stores"))?,
            size_ranges,
            capacities: draw_capacities(random),
            uncertainty: draw_uncertainty(self.uncertain, random),
            ratios: one_of([2, 3, 3, 4], random),
        })
    }

    fn season_styles(&self, retailer: &Retailer) -> Result<Vec<Style>, InvalidInstance> {
        let count = self.styles.unwrap_or(stream(self.seed, "styles").random_range(10..=50));
        let most_sizes = retailer.size_ranges.iter().map(|sizes| sizes.count).fold(0, usize::max);
        let factors = [count, retailer.stores.len(), self.colours.unwrap_or(MOST_COLOURS), most_sizes];
        Season::check_size(count, factors.into_iter().fold(1, usize::saturating_mul))?;
        (1..=count).map(|number| self.season_style(format!("style-{number}"), retailer)).collect()
    }

    fn season_style(&self, name: String, retailer: &Retailer) -> Result<Style, InvalidInstance> {
        let random = &mut stream(self.seed, &name);
        let shape = Shape {
            colours: self.colours.unwrap_or(random.random_range(1..=MOST_COLOURS)),
            sizes: retailer.size_ranges[random.random_range(0..retailer.size_ranges.len())],
            depth: self.depth.unwrap_or(draw_depth(6.0, random)),
            // Shared ratios fit a style's supply less well than its own would, so less of it can be shipped.
            bought: random.random_range(0.55..0.7),
        };
        let unit_cost = random.random_range(8.0..40.0);
        let terms = Definition {
            name,
            uncertainty: retailer.uncertainty,
            capacities: retailer.capacities.clone(),
            max_pack_types: self.pack_types.unwrap_or(shape.colours.saturating_mul(retailer.ratios)),
            single_group_packs: true,
            unit_cost: Some(to_hundredths(unit_cost)),
            understock_cost: to_hundredths(unit_cost * random.random_range(0.9..2.0)),
            overstock_cost: to_hundredths(unit_cost * random.random_range(0.3..0.65)),
            ..Definition::default()
        };
        Style::draw(terms, shape, &retailer.stores, random)
    }

    fn season_rules(&self, styles: &[Style]) -> Result<Vec<&'static str>, InvalidInstance> {
        if let Some(stated) = &self.rules {
            return rules::named(stated, &[SHARED_PACKS]);
        }
        let random = &mut stream(self.seed, "season rules");
        let mut chosen = SEASON_RULES.to_vec();
        chosen.retain(|_| random.random_bool(0.85));
        rules::draw(&mut chosen, &SEASON_RULES, styles, random);
        Ok(chosen)
    }

    /// The styles' definitions. Each chosen rule holds for the first style, and for some or all of the others.
    fn under_rules(&self, styles: &[Style], chosen: &[&str]) -> Vec<Definition> {
        let mut definitions: Vec<Definition> = styles.iter().map(|style| style.plain.clone()).collect();
        for rule in RULES.iter().filter(|rule| chosen.contains(&rule.name) && !SEASON_RULES.contains(&rule.name)) {
            let random = &mut stream(self.seed, rule.name);
            let chance = one_of([0.3, 0.6, 1.0], random);
            for (index, (definition, style)) in definitions.iter_mut().zip(styles).enumerate() {
                if index == 0 || random.random_bool(chance) {
                    (rule.add)(definition, style, random);
                }
            }
        }
        definitions
    }
}

/// The part of all demand that the budget pays for: tight, ordinary or slack.
fn draw_budget_part(random: &mut Random) -> f64 {
    match random.random_range(0..5) {
        0 => random.random_range(0.05..0.4),
        1 => random.random_range(1.0..1.4),
        _ => random.random_range(0.55..0.9),
    }
}

/// Lets rules oblige a plan to ship only as many of the styles as the budget can pay for.
fn oblige_only_within(budget: f64, styles: &mut [Style]) {
    let mut left = budget;
    for style in styles {
        let spending = style.shape.bought * style.worth();
        style.may_be_obliged = spending <= left;
        if style.may_be_obliged {
            left -= spending;
        }
    }
}
