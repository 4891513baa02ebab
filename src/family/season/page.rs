//! A season's sections of the HTML report.

use maud::{Markup, PreEscaped, html};
use prepack_retail::season::{Season, SeasonPlan};
use serde::Serialize;

use super::orders::Papers;
use crate::io::numbers::Real;
use crate::report::page::{colour, embedded_json};
use crate::report::picture::{ColourBars, PackPicture, card};

/// The ratios that are drawn.
const MOST_RATIOS: usize = 18;

/// A larger season shows each store's styles, but not their items.
const MOST_DETAILED_CELLS: usize = 300_000;

/// The rows of the purchase order that the report has. The workbook has all.
const MOST_ROWS: usize = 2_000;

/// A store's figures for one style: the style's place, its sums, and those of each of its items.
#[derive(Serialize)]
struct Figures(usize, [Real; 4], Vec<[Real; 4]>);

/// The ratios that are ordered most.
pub(super) fn pictures(season: &Season, plan: &SeasonPlan) -> Vec<PackPicture> {
    let mut ratios = Papers::new(season, plan).ratios();
    ratios.truncate(MOST_RATIOS);
    let tallest = f64::from(ratios.iter().flat_map(|own| &own.0).map(|own| own.1).fold(1, u32::max));
    let picture = |(place, (sizes, ordered)): (usize, (Vec<(&str, u32)>, _))| PackPicture {
        name: format!("Ratio {}", place + 1),
        units: sizes.iter().map(|own| own.1).sum(),
        ordered,
        left: None,
        colours: vec![ColourBars {
            name: None,
            fill: colour(0),
            bars: sizes.into_iter().map(|(size, units)| (size.to_owned(), units, f64::from(units) / tallest)).collect(),
        }],
    };
    ratios.into_iter().enumerate().map(picture).collect()
}

pub(super) fn sections(season: &Season, plan: &SeasonPlan) -> Markup {
    let (papers, pictures) = (Papers::new(season, plan), pictures(season, plan));
    let is_detailed = super::reading::cell_count(season) <= MOST_DETAILED_CELLS;
    let figures = |&(style, store): &(usize, usize)| {
        let items = if is_detailed { papers.side_by_side(style, store) } else { Vec::new() };
        Figures(style, papers.sums(style, store).map(Real), items.into_iter().map(|own| own.map(Real)).collect())
    };
    let stores: Vec<Vec<Figures>> = papers.stores.iter().map(|own| own.1.iter().map(figures).collect()).collect();
    let order = papers.purchase_order().first_rows(MOST_ROWS);
    html! {
        @if !pictures.is_empty() {
            section { h2 { "Size ratios, over all styles and colours" } div.cards { @for own in &pictures { (card(own)) } } }
        }
        section {
            h2 { "A store's past sales, forecast, stock and delivery" }
            p.controls {
                select #store aria-label="Store" { @for (name, _) in &papers.stores { option { (name) } } }
                @if is_detailed { " " label { input #detailed type="checkbox"; " by colour and size" } }
            }
            div.scroll { table #figures {} }
            noscript { p { "This table needs scripts. The workbook's sheet By store has the same figures." } }
            (embedded_json("data", &(papers.names(), stores)))
            script { (PreEscaped(include_str!("store.js"))) }
        }
        @if order.rows.len() > 1 { section { h2 { (order.title) } (order.to_html()) } }
    }
}
