//! Everyday instances: one style in a small or middling chain, under a few rules.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use super::draws::{one_of, stream};
use super::mix::Mix;
use super::rules::{self, RULES};
use super::style::{Shape, Sizes, StoreProfile, Style, draw_capacities, draw_depth, draw_uncertainty};
use crate::instance::Instance;
use crate::model::Definition;

impl Mix {
    /// One style. Unless stated, it has 20 to 150 stores, 1 to 4 colours, 4 to 8 sizes, 2 to 7 pack types and one to
    /// three rules.
    pub fn everyday(&self) -> Result<Instance, InvalidInstance> {
        let style = self.everyday_style()?;
        let mut chosen = Vec::new();
        match &self.rules {
            Some(stated) => chosen = rules::named(stated, &[])?,
            None => rules::draw(&mut chosen, &[], std::slice::from_ref(&style), &mut stream(self.seed, "rules")),
        }
        let mut definition = style.plain.clone();
        for rule in RULES.iter().filter(|rule| chosen.contains(&rule.name)) {
            (rule.add)(&mut definition, &style, &mut stream(self.seed, rule.name));
        }
        let size = format!("{}x{}", definition.stores.len(), definition.items.len());
        definition.name = format!("everyday-{size}-seed{}{}", self.seed, rules::name_suffix(&chosen));
        Instance::new(definition)
    }

    fn everyday_style(&self) -> Result<Style, InvalidInstance> {
        let random = &mut stream(self.seed, "everyday");
        let store_count = self.stores.unwrap_or(one_of([20, 30, 40, 60, 80, 110, 150], random));
        let shape = Shape {
            colours: self.colours.unwrap_or(random.random_range(1..=4)),
            sizes: Sizes::draw(self.sizes, 's', random),
            depth: self.depth.unwrap_or(draw_depth(9.0, random)),
            bought: random.random_range(0.7..0.9),
        };
        let terms = Definition {
            uncertainty: draw_uncertainty(self.uncertain, random),
            capacities: draw_capacities(random),
            understock_cost: one_of([3, 4, 10], random).into(),
            overstock_cost: 1.into(),
            unit_cost: Some(5.into()),
            max_pack_types: self.pack_types.unwrap_or(random.random_range(shape.colours.clamp(2, 7)..=7)),
            ..Definition::default()
        };
        let stores = StoreProfile::draw_many(store_count, &mut stream(self.seed, "stores"))?;
        Style::draw(terms, shape, &stores, &mut stream(self.seed, "demand"))
    }
}
