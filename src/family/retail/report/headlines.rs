//! The figures with which every report of a buy begins.

use super::buy::Buy;
use super::figures::short_money;
use crate::family::interface::{Figure, Headlines, Unit};
use crate::family::retail::packs::has_cartons;
use crate::report::table::Cell;

/// What the figures are called, which depends on whether they are certain.
pub(super) struct Labels {
    fill_rate: &'static str,
    excess: &'static str,
    margin: &'static str,
    pub short: &'static str,
    pub over: &'static str,
    /// The header of an item's units over.
    pub item_over: &'static str,
    /// The shipped units that do not sell, which leave out the stores' stock.
    pub unsold: &'static str,
}

const CERTAIN: Labels = Labels {
    fill_rate: "fill rate",
    excess: "excess",
    margin: "margin",
    short: "units short",
    over: "units over",
    item_over: "over",
    unsold: "expected leftover",
};

const EXPECTED: Labels = Labels {
    fill_rate: "expected fill rate",
    excess: "expected leftover",
    margin: "expected margin",
    short: "units of expected shortage",
    over: "units of expected leftover",
    item_over: "expected leftover",
    unsold: "expected leftover",
};

impl Labels {
    pub fn of(buy: &Buy<'_>) -> Self {
        let mut labels = if buy.is_uncertain() { EXPECTED } else { CERTAIN };
        if buy.has_two_leftovers() {
            labels.tell_leftovers_apart(buy);
        }
        if buy.season.is_none() {
            return labels;
        }
        // Scripts find a season's fill rate and margin under these labels, whatever its demand.
        Self { fill_rate: EXPECTED.fill_rate, margin: EXPECTED.margin, ..labels }
    }

    /// Scripts find a season's leftover without the stock under the plain label, and a single style's with the stock.
    /// So the other one is given a longer label.
    fn tell_leftovers_apart(&mut self, buy: &Buy<'_>) {
        if buy.season.is_some() {
            self.excess = "expected leftover with stock";
            self.over = "units of expected leftover with stock";
            self.item_over = "expected leftover with stock";
        } else {
            self.unsold = "expected leftover without stock";
        }
    }
}

pub(crate) fn headlines(buy: &Buy<'_>) -> Headlines {
    Headlines { rates: rates(buy), counts: counts(buy) }
}

fn rates(buy: &Buy<'_>) -> Vec<Figure> {
    let figures = buy.figures();
    let labels = Labels::of(buy);
    let excess = figures.units.percent_of_demand(figures.units.over());
    let mut rates = vec![
        Figure { label: labels.fill_rate, value: Cell::Rounded(figures.units.fill_rate(), 1), unit: Unit::Percent },
        Figure { label: labels.excess, value: Cell::Rounded(excess, 1), unit: Unit::PercentOfDemand },
    ];
    if let Some(spending) = figures.spending() {
        rates.push(Figure::new("spending", short_money(spending)));
    }
    if let Some(margin) = figures.margin() {
        rates.push(Figure::new(labels.margin, short_money(margin)));
    }
    rates
}

fn counts(buy: &Buy<'_>) -> Vec<Figure> {
    let figures = buy.figures();
    let labels = Labels::of(buy);
    let cartons_label = match buy.season {
        Some(_) => "cartons",
        None if buy.is_delivery() => "cartons to pick",
        None => "packs",
    };
    let mut counts = vec![
        Figure::new("pack types", figures.pack_types),
        Figure::new(cartons_label, figures.cartons),
        Figure::new("units shipped", figures.units.shipped),
        Figure::new(labels.short, figures.units.short()),
        Figure::new(labels.over, figures.units.over()),
    ];
    if buy.any(|style| style.plan.loose.is_some()) {
        counts.push(Figure::new("loose units", figures.units.loose));
    }
    if buy.any(|style| has_cartons(style.definition)) {
        let left = buy.styles.iter().flat_map(|style| style.cartons_left.iter().flatten());
        counts.push(Figure::new("cartons left", left.map(|&cartons| u64::from(cartons)).sum::<u64>()));
    }
    counts
}
