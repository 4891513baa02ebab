//! What is sent of a style, as parcels: its packs, and its loose units of each item.

use super::buy::{Buy, StyleBuy};
use crate::family::retail::codes::skus;
use crate::reader::sizes::size_of;

/// A style with its item codes and its parcels.
pub(super) struct Consignment<'a> {
    pub style: &'a StyleBuy<'a>,
    /// Each item's code.
    pub skus: Vec<String>,
    /// The packs in the order of their names, and then the loose units.
    pub parcels: Vec<Parcel>,
}

/// A type of pack, or a loose unit of one item.
pub(super) struct Parcel {
    /// The pack's name, or the loose item's SKU.
    pub code: String,
    /// The items that it holds, by colour and size.
    pub contents: Vec<Content>,
    /// How many of it each store gets.
    pub by_store: Vec<u32>,
    pub is_loose: bool,
    /// The cartons that stay in the warehouse, if it is picked there and not ordered.
    pub cartons_left: Option<u32>,
}

pub(super) struct Content {
    pub item: usize,
    pub units: u32,
}

impl Parcel {
    /// The units in one.
    pub fn units(&self) -> u64 {
        self.contents.iter().map(|content| u64::from(content.units)).sum()
    }

    /// How many of it go to all stores together.
    pub fn count(&self) -> u64 {
        self.by_store.iter().map(|&count| u64::from(count)).sum()
    }
}

impl<'a> Consignment<'a> {
    /// One for each style of the buy.
    pub fn all(buy: &'a Buy<'a>) -> Vec<Self> {
        let definitions: Vec<_> = buy.styles.iter().map(|style| style.definition).collect();
        buy.styles.iter().zip(skus(&definitions)).map(|(style, skus)| Self::new(style, skus)).collect()
    }

    fn new(style: &'a StyleBuy<'a>, skus: Vec<String>) -> Self {
        let mut parcels = Vec::new();
        for (pack, units) in style.plan.packs.iter().enumerate() {
            let held = style.items_in_order().filter(|&item| units[item] > 0);
            parcels.push(Parcel {
                code: style.pack_names[pack].clone(),
                contents: held.map(|item| Content { item, units: units[item] }).collect(),
                by_store: style.plan.allocation.iter().map(|copies| copies[pack]).collect(),
                is_loose: false,
                cartons_left: style.cartons_left[pack],
            });
        }
        parcels.sort_by(|a, b| a.code.cmp(&b.code));
        if let Some(loose) = &style.plan.loose {
            parcels.extend(style.items_in_order().map(|item| Parcel {
                code: skus[item].clone(),
                contents: vec![Content { item, units: 1 }],
                by_store: loose.iter().map(|units| units[item]).collect(),
                is_loose: true,
                cartons_left: None,
            }));
        }
        Self { style, skus, parcels }
    }

    /// The parcels that the vendor is to supply.
    pub fn ordered(&self) -> impl Iterator<Item = &Parcel> {
        self.parcels.iter().filter(|parcel| parcel.cartons_left.is_none() && parcel.count() > 0)
    }

    fn colour_of(&self, content: &Content) -> Option<&str> {
        self.style.definition.items[content.item].group.as_deref()
    }

    /// Such as "Navy", or "Navy, White".
    pub fn colours_of(&self, parcel: &Parcel) -> String {
        let mut colours: Vec<&str> = parcel.contents.iter().filter_map(|content| self.colour_of(content)).collect();
        colours.dedup();
        colours.join(", ")
    }

    /// Such as "S×1  M×2  L×1", with each colour's name before its sizes if there are several.
    pub fn describe(&self, parcel: &Parcel) -> String {
        let items = &self.style.definition.items;
        let by_colour: Vec<&[Content]> =
            parcel.contents.chunk_by(|a, b| self.colour_of(a) == self.colour_of(b)).collect();
        let mut parts = Vec::new();
        for contents in &by_colour {
            let spell = |content: &Content| format!("{}×{}", size_of(&items[content.item]), content.units);
            let sizes = contents.iter().map(spell).collect::<Vec<_>>().join("  ");
            parts.push(match self.colour_of(&contents[0]) {
                Some(colour) if by_colour.len() > 1 => format!("{colour}: {sizes}"),
                _ => sizes,
            });
        }
        parts.join("; ") + if parcel.is_loose { ", loose" } else { "" }
    }

    /// What one parcel costs to buy, if each of its items has a unit cost.
    pub fn cost_of(&self, parcel: &Parcel) -> Option<f64> {
        let mut cost = 0.0;
        for content in &parcel.contents {
            cost += self.style.definition.unit_cost_of(content.item)?.to_f64() * f64::from(content.units);
        }
        Some(cost)
    }
}
