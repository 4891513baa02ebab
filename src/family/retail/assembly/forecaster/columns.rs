//! The items of a forecast, and how their demand follows from that of the styles that it is made from.

use std::collections::BTreeSet;

use crate::forecast::{Item, Target};
use crate::reader::{Finder, Sales};

/// One item of the forecast style. Its demand is the mean of some of the target's columns, often of just one.
pub(super) struct Column {
    /// The colour's name. It is empty if the style has no colours.
    pub colour: String,
    pub size: usize,
    /// The colour's index in the sales, if it is there.
    colour_in_sales: Option<usize>,
    /// The target's columns that the demand comes from.
    sources: Vec<usize>,
    /// The part of each source's demand that this item gets.
    weight: f64,
}

impl Column {
    /// The items of a style in these `colours`, or in the target's if there are none. `sold_as` is the style's index
    /// in the sales.
    ///
    /// A colour that the style has sold keeps its forecast. Any other gets the mean of the target's colours.
    pub fn all(sales: &Sales, target: &Target, sold_as: Option<usize>, colours: &[String]) -> Vec<Self> {
        let indices = || 0..target.columns.len();
        if colours.is_empty() {
            return indices().map(|index| Self::of_target(sales, target, index)).collect();
        }
        let is_own_model = sold_as.is_some_and(|style| target.styles == [style]);
        let finder = Finder::new(sales.ledger.colours.iter().map(String::as_str));
        let mut columns = Vec::new();
        for name in colours {
            let colour = finder.find(name);
            let of_colour: Vec<usize> = indices().filter(|&index| target.columns[index].colour == colour).collect();
            if is_own_model && colour.is_some() && !of_colour.is_empty() {
                columns.extend(of_colour.into_iter().map(|index| Self::of_target(sales, target, index)));
            } else {
                columns.extend(Self::of_new_colour(target, name, colour));
            }
        }
        columns
    }

    /// The target's column at `index`, as it is.
    fn of_target(sales: &Sales, target: &Target, index: usize) -> Self {
        let column = target.columns[index];
        Self {
            colour: column.colour.map_or(String::new(), |colour| sales.ledger.colours[colour].clone()),
            size: column.size,
            colour_in_sales: column.colour,
            sources: vec![index],
            weight: 1.0,
        }
    }

    /// An item in the colour `name` for each of the target's sizes, with the mean demand of the target's colours.
    fn of_new_colour(target: &Target, name: &str, colour_in_sales: Option<usize>) -> Vec<Self> {
        let columns = &target.columns;
        let colour_count = columns.chunk_by(|a, b| a.colour == b.colour).count();
        let sizes: BTreeSet<usize> = columns.iter().map(|column| column.size).collect();
        let of_size = |size: usize| Self {
            colour: name.to_owned(),
            size,
            colour_in_sales,
            sources: (0..columns.len()).filter(|&index| columns[index].size == size).collect(),
            weight: 1.0 / colour_count as f64,
        };
        sizes.into_iter().map(of_size).collect()
    }

    /// This item's share of the demand, given the `shares` of the target's columns.
    pub fn share_of(&self, shares: &[f64]) -> f64 {
        self.weight * self.sources.iter().map(|&index| shares[index]).sum::<f64>()
    }

    /// Whether the sales or the stock of one of the style's items count toward this column.
    pub fn holds(&self, item: Item) -> bool {
        let fits_colour = match self.colour_in_sales {
            Some(colour) => colour == item.colour,
            None => self.colour.is_empty(),
        };
        fits_colour && item.size == self.size
    }
}
