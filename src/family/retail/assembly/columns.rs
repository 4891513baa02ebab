//! The items of a forecast, and how their demand follows from that of the styles that it is made from.

use crate::forecast::{Item, Target};
use crate::reader::{Finder, Sales};

pub(super) struct Column {
    /// Empty if the style has no colours.
    pub colour: String,
    pub size: usize,
    /// Its colour's place in the sales, if the style has had it.
    own_colour: Option<usize>,
    /// The target's columns that it takes a part of.
    sources: Vec<usize>,
    part: f64,
}

impl Column {
    /// The target's own columns, or else its sizes in each of the `colours`. `own` is the style's place in the sales.
    /// A colour that it has not sold gets the mean of the target's.
    pub fn all(sales: &Sales, target: &Target, own: Option<usize>, colours: &[String]) -> Vec<Self> {
        let (names, columns) = (&sales.ledger.colours, &target.columns);
        let is_own = own.is_some_and(|style| target.styles == [style]);
        let as_it_is = |(place, &(colour, size)): (usize, &(Option<usize>, usize))| Self {
            colour: colour.map_or(String::new(), |colour| names[colour].clone()),
            size,
            own_colour: colour,
            sources: vec![place],
            part: 1.0,
        };
        if colours.is_empty() {
            return columns.iter().enumerate().map(as_it_is).collect();
        }
        let (mut sizes, finder) =
            (Vec::from_iter(columns.iter().map(|own| own.1)), Finder::new(names.iter().map(String::as_str)));
        sizes.sort_unstable();
        sizes.dedup();
        let (part, mut all) = (1.0 / columns.chunk_by(|a, b| a.0 == b.0).count() as f64, Vec::new());
        for name in colours {
            let known = finder.find(name);
            let sold = columns.iter().enumerate().filter(|own| is_own && known.is_some() && own.1.0 == known);
            let mean = |&size: &usize| {
                let sources = (0..columns.len()).filter(|&place| columns[place].1 == size).collect();
                Self { colour: name.clone(), size, own_colour: known, sources, part }
            };
            match sold.map(as_it_is).collect::<Vec<_>>() {
                sold if sold.is_empty() => all.extend(sizes.iter().map(mean)),
                sold => all.extend(sold),
            }
        }
        all
    }

    /// Its part of a row over the target's columns.
    pub fn of(&self, row: &[f64]) -> f64 {
        self.part * self.sources.iter().map(|&place| row[place]).sum::<f64>()
    }

    /// Whether an item of the style counts toward it.
    pub fn holds(&self, item: Item) -> bool {
        item.size == self.size
            && (self.own_colour == Some(item.colour) || (self.own_colour.is_none() && self.colour.is_empty()))
    }
}
