//! A buy's packs as size curves, for the HTML report and the page to draw.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::buy::{Buy, StyleBuy};
use crate::reader::colours::swatch;
use crate::reader::sizes::{size_of, sort_by_size};
use crate::report::page::colour;
use crate::report::picture::{Bar, ColourBars, PackPicture};

/// The most ratios of a season that are drawn.
const MOST_RATIOS: usize = 18;

/// Each of the style's packs, with a curve for each colour that it holds.
pub(crate) fn pack_pictures(style: &StyleBuy<'_>) -> Vec<PackPicture> {
    let items = &style.definition.items;
    let tallest = style.plan.packs.iter().flatten().copied().fold(1, u32::max);
    let mut pictures = Vec::new();
    for (pack, units) in style.plan.packs.iter().enumerate() {
        let mut curves = Vec::new();
        for (colour_index, colour_items) in style.colours.iter().enumerate() {
            if colour_items.iter().all(|&item| units[item] == 0) {
                continue;
            }
            let name = items[colour_items[0]].group.clone();
            let fill = name.as_deref().and_then(swatch).map_or_else(|| colour(colour_index), str::to_owned);
            let bar = |&item: &usize| Bar::new(size_of(&items[item]), units[item], tallest);
            curves.push(ColourBars { name, fill, bars: colour_items.iter().map(bar).collect() });
        }
        pictures.push(PackPicture {
            name: style.pack_names[pack].clone(),
            units: units.iter().sum(),
            ordered: style.ordered[pack],
            left: style.cartons_left[pack],
            colours: curves,
        });
    }
    pictures
}

/// The units of one size in a ratio.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SizeUnits<'a> {
    size: &'a str,
    units: u32,
}

/// The size ratios that are ordered most, over all styles and colours.
pub(crate) fn ratio_pictures(buy: &Buy<'_>) -> Vec<PackPicture> {
    let mut ratios = Vec::from_iter(cartons_by_ratio(buy));
    ratios.sort_by_key(|&(_, cartons)| Reverse(cartons));
    ratios.truncate(MOST_RATIOS);
    let tallest = ratios.iter().flat_map(|(ratio, _)| ratio).map(|size| size.units).fold(1, u32::max);
    let mut pictures = Vec::new();
    for (number, (ratio, cartons)) in (1..).zip(ratios) {
        let bar = |size: &SizeUnits<'_>| Bar::new(size.size, size.units, tallest);
        pictures.push(PackPicture {
            name: format!("Ratio {number}"),
            units: ratio.iter().map(|size| size.units).sum(),
            ordered: cartons,
            left: None,
            colours: vec![ColourBars { name: None, fill: colour(0), bars: ratio.iter().map(bar).collect() }],
        });
    }
    pictures
}

/// The cartons that are ordered of each ratio. Cartons that exist are left out.
fn cartons_by_ratio<'a>(buy: &Buy<'a>) -> BTreeMap<Vec<SizeUnits<'a>>, u64> {
    let mut cartons = BTreeMap::new();
    for style in &buy.styles {
        let items = &style.definition.items;
        let mut sizes = Vec::new();
        for size in style.items_in_order().map(|item| size_of(&items[item])) {
            if !sizes.contains(&size) {
                sizes.push(size);
            }
        }
        sort_by_size(&mut sizes, |size| size);
        for (pack, contents) in style.plan.packs.iter().enumerate() {
            if style.ordered[pack] == 0 || style.cartons_left[pack].is_some() {
                continue;
            }
            let units_of = |size: &'a str| {
                let of_size = (0..items.len()).filter(|&item| size_of(&items[item]) == size);
                SizeUnits { size, units: of_size.map(|item| contents[item]).sum() }
            };
            *cartons.entry(sizes.iter().copied().map(units_of).collect()).or_default() += style.ordered[pack];
        }
    }
    cartons
}
