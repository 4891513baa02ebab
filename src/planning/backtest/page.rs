//! A backtest as a file: a page that draws the saving and the size curves, or its tables.

use std::path::Path;

use maud::{Markup, html};

use super::result::{Backtest, CAVEAT, Costs, SizeShares, StyleResult, saving};
use crate::error::Result;
use crate::io::json;
use crate::io::output::write_file;
use crate::report::format::{Format, no_drawing};
use crate::report::page::{colour, page};
use crate::report::words::rounded_cost;
use crate::report::{safe_csv, workbook};

const GREY: &str = "#aab2bf";

/// The width of the bar of the highest cost, in percent of the room.
const WIDEST_BAR: f64 = 80.0;

/// The height of the bar of a style's largest share, in pixels.
const TALLEST_BAR: f64 = 70.0;

/// What a size's three bars stand for, in their order.
const BAR_NAMES: [&str; 3] = ["sold before", "forecast", "sold after"];

impl Backtest {
    /// The contents of a file in this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(json::to_bytes(self)),
            Format::Svg => Err(no_drawing()),
            Format::Csv => Ok(safe_csv::of_tables(&self.tables())),
            Format::Xlsx => workbook::xlsx(&self.sales, &self.tables()),
            Format::Html => {
                let subtitle = format!("Planned from the sales before {}, and priced on those since", self.until);
                Ok(page(&self.sales, &subtitle, self.body()))
            }
        }
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(Format::of(path.as_ref())?)?)
    }

    fn body(&self) -> Markup {
        html! {
            p { b { (self.verdict()) } }
            (cost_bars(self.total_costs()))
            p.note { (CAVEAT) }
            section { h2 { "Realised cost, by style" } (self.table().to_html()) }
            section { h2 { "Bought on the forecast, and sold" } (self.buy_table().to_html()) }
            section {
                h2 { "Size curves, over all stores" }
                p.note {
                    @for (fill, name) in bar_fills().iter().zip(BAR_NAMES) {
                        span.key style={ "background:" (fill) } {} (name) " "
                    }
                }
                div.cards { @for style in &self.styles { (size_curve_card(style)) } }
            }
            section {
                h2 { "What the forecast assumed" }
                ul.note { @for note in self.made_with.assumptions() { li { (note) } } }
            }
            (self.made_with.section(None))
        }
    }
}

/// A bar for the cost of each way of planning, with the forecast's in colour.
fn cost_bars(costs: Costs) -> Markup {
    let highest = f64::MIN_POSITIVE.max(costs.history).max(costs.ratio_pack).max(costs.forecast);
    let bar = |name: &str, cost: f64, fill: &str| {
        let style = format!("width:{:.1}%;background:{fill}", WIDEST_BAR * cost / highest);
        html! { span { (name) } div { i style=(style) {} (rounded_cost(cost)) } }
    };
    html! {
        div.comparison {
            (bar("Raw history", costs.history, GREY))
            (bar("One ratio pack", costs.ratio_pack, GREY))
            (bar("Forecast", costs.forecast, &colour(0)))
        }
    }
}

fn size_curve_card(style: &StyleResult) -> Markup {
    let largest_share = style.sizes.iter().flat_map(bar_shares).fold(f64::MIN_POSITIVE, f64::max);
    html! {
        figure.card {
            figcaption {
                b { (style.style) }
                @if let Some(percent) = saving(style.forecast, style.history) {
                    (format!(" {:.0}% {} than history", percent.abs(), if percent < 0.0 { "more" } else { "less" }))
                }
            }
            div.bars { @for size in &style.sizes { (size_bars(size, largest_share)) } }
        }
    }
}

/// One size's three bars, side by side.
fn size_bars(size: &SizeShares, largest_share: f64) -> Markup {
    let shares = bar_shares(size);
    let percents = shares.map(|share| format!("{:.0}%", 100.0 * share));
    html! {
        div.bar title=(format!("{}: {}", size.size, percents.join(", "))) {
            div.beside {
                @for (share, fill) in shares.iter().zip(bar_fills()) {
                    i style={ "height:" ((TALLEST_BAR * share / largest_share).round()) "px;background:" (fill) } {}
                }
            }
            small { (size.size) }
        }
    }
}

/// A size's shares, in the order of [`BAR_NAMES`].
fn bar_shares(size: &SizeShares) -> [f64; 3] {
    [size.before, size.forecast, size.after]
}

/// The colours of a size's bars, in the order of [`BAR_NAMES`].
fn bar_fills() -> [String; 3] {
    [GREY.to_owned(), colour(0), colour(1)]
}
