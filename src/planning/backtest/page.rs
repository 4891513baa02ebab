//! A backtest as a file: a page that draws the saving and the size curves, or its tables.

use std::path::Path;

use maud::{Markup, html};

use super::result::{Backtest, CAVEAT, StyleResult, saving};
use crate::error::Result;
use crate::io::json;
use crate::io::output::write_file;
use crate::report::format::{Format, no_drawing};
use crate::report::page::{colour, page};
use crate::report::words::rounded_cost;
use crate::report::{safe_csv, workbook};

const GREY: &str = "#aab2bf";

impl Backtest {
    /// The contents of a file in this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(json::to_bytes(self)),
            Format::Svg => Err(no_drawing()),
            Format::Csv => Ok(safe_csv::of_tables(&self.tables())),
            Format::Xlsx => workbook::xlsx(&self.sales, &self.tables()),
            Format::Html => Ok(page(
                &self.sales,
                &format!("Planned from the sales before {}, and priced on those since", self.until),
                self.body(),
            )),
        }
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(Format::of(path.as_ref())?)?)
    }

    fn body(&self) -> Markup {
        let totals = self.totals();
        let (largest, fills) =
            (totals.into_iter().fold(f64::MIN_POSITIVE, f64::max), [GREY.to_owned(), colour(0), colour(1)]);
        html! {
            p { b { (self.verdict()) } }
            div.comparison {
                @for (place, name) in ["Raw history", "One ratio pack", "Forecast"].into_iter().enumerate() {
                    span { (name) }
                    div { i style={ "width:" (format!("{:.1}", 80.0 * totals[place] / largest)) "%;background:" (fills[place / 2]) } {} (rounded_cost(totals[place])) }
                }
            }
            p.note { (CAVEAT) }
            section { h2 { "Realised cost, by style" } (self.table().to_html()) }
            section { h2 { "Bought on the forecast, and sold" } (self.buy_table().to_html()) }
            section {
                h2 { "Size curves, over all stores" }
                p.note { @for (fill, name) in fills.iter().zip(["sold before", "forecast", "sold after"]) { span.key style={ "background:" (fill) } {} (name) " " } }
                div.cards { @for style in &self.styles { (curve(style, &fills)) } }
            }
            section { h2 { "What the forecast assumed" } ul.note { @for note in self.made_with.assumptions() { li { (note) } } } }
            (self.made_with.section(false, None))
        }
    }
}

fn curve(style: &StyleResult, fills: &[String; 3]) -> Markup {
    let shares = || style.sizes.iter().map(|own| (&own.size, [own.before, own.forecast, own.after]));
    let tallest = shares().flat_map(|own| own.1).fold(f64::MIN_POSITIVE, f64::max);
    html! {
        figure.card {
            figcaption {
                b { (style.style) }
                @if let Some(percent) = saving(style.forecast, style.history) {
                    (format!(" {:.0}% {} than history", percent.abs(), if percent < 0.0 { "more" } else { "less" }))
                }
            }
            div.bars {
                @for (size, shares) in shares() {
                    div.bar title=(format!("{size}: {}", shares.map(|share| format!("{:.0}%", 100.0 * share)).join(", "))) {
                        div.beside { @for (share, fill) in shares.iter().zip(fills) { i style={ "height:" ((70.0 * share / tallest).round()) "px;background:" (fill) } {} } }
                        small { (size) }
                    }
                }
            }
        }
    }
}
