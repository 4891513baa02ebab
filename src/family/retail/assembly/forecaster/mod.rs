//! Forecasts a style from a file of sales, as an instance without its settings.
//!
//! The statistics are in [`crate::forecast`], which knows no names. This module chooses the stores ([`rows`]) and the
//! items ([`columns`]), adds the [`stock`], and tells the user what was assumed ([`explanation`]).

mod columns;
mod entries;
mod explanation;
mod rows;
mod stock;

use std::sync::{Arc, OnceLock};

use prepack_race::Decimal;
use prepack_retail::{Uncertainty, limits};
use rustc_hash::FxHashSet;

pub(super) use explanation::{StoreNotCarrying, warn_of_stores_not_carrying};

use crate::error::{Form, Note, Notes};
use crate::forecast::{Entry, Estimate, History, Model, Target, round_to_total};
use crate::io::numbers::Amount;
use crate::reader::{Reading, Sales};
use crate::report::words::counted;
use crate::request::Request;
use crate::schema::{WireInstance, WireStore};
use columns::Column;
use rows::Row;
use stock::LatestStock;

/// An unnamed forecast is named after the styles that stand in for it, if there are at most this many.
const MOST_MODELS_IN_NAME: usize = 5;

/// A model that is fitted once to all the sales, and then forecasts any style.
pub(crate) struct Forecaster {
    pub sales: Arc<Sales>,
    pub model: Model,
    /// The sales that were learnt from: net of returns, and without what was lost to empty shelves.
    pub history: History,
    stock: LatestStock,
    /// The entries of `history` for each style. They are sorted out when first needed.
    sales_by_style: OnceLock<Vec<Vec<Entry>>>,
}

/// The style that is to be forecast.
#[derive(Default)]
pub(crate) struct Subject<'s> {
    /// The styles whose sales the forecast is made from: the style itself, or those that stand in for it.
    pub models: Vec<usize>,
    pub name: Option<&'s str>,
    /// The style's index in the sales. A new style has none.
    pub sold_as: Option<usize>,
    /// The style's colours. If there are none, it has those of its models.
    pub colours: &'s [String],
    /// What its demand adds up to. The default is what the models sold on average.
    pub total: Option<u64>,
    /// The stores that carry it, if not all do.
    pub carriers: Option<&'s FxHashSet<String>>,
}

pub(crate) struct Forecast {
    pub reading: Reading,
    /// The stores that have demand for the style, though they seem not to carry it.
    pub stores_not_carrying: Vec<String>,
}

impl Forecaster {
    /// Learns from the sales before the day `until`, which is `i32::MAX` for all. The notes hold for every style.
    pub fn new(sales: Arc<Sales>, until: i32, notes: &mut Notes) -> Self {
        let mut history = sales.ledger.history.during(|day| day < until);
        let returned = history.net_returns();
        if returned > 0.0 {
            let returned = counted(returned.round(), "returned units");
            notes.push(format!("took {returned} off the sales that came before them"));
        }
        let with_lost_sales = stock::with_lost_sales(&sales, &history, until, notes);
        let stock = LatestStock::new(&sales, &history);
        if until == i32::MAX {
            notes.extend(stock.warn_if_stale(&sales, &history));
        }
        let model = Model::fit(with_lost_sales.as_ref().unwrap_or(&history));
        explanation::note_method(&sales, &history, &model, uncertainty_of(&model), notes);
        explanation::note_closed_and_late_stores(&sales, &history, &model, notes);
        Self { sales, model, history, stock, sales_by_style: OnceLock::new() }
    }

    /// How demand scatters around the forecast.
    pub fn uncertainty(&self) -> Uncertainty {
        uncertainty_of(&self.model)
    }

    /// The target that forecasts these styles as one. Fails if one of them has no sales, or if it is too large to plan.
    pub fn target(&self, styles: Vec<usize>) -> Result<Target, Note> {
        let unsold = styles.iter().copied().find(|&style| self.model.target(vec![style]).is_none());
        let Some(target) = self.model.target(styles) else {
            let name = unsold.map_or("", |style| &self.sales.ledger.styles[style]);
            if name.is_empty() {
                return Err("nothing was sold".to_owned().into());
            }
            return Err(format!("nothing of the style {name:?} was sold").into());
        };
        let stores = self.history.stores;
        let items = target.columns.len();
        if items > limits::ITEMS || items * stores > limits::CELLS {
            let fault = Note::fault(format!("{stores} stores and {items} items are past the limits"));
            return Err(fault.advise("{style} chooses one style"));
        }
        Ok(target)
    }

    /// The instance for the subject, without its settings.
    pub fn forecast(&self, subject: &Subject<'_>, request: &Request, notes: &mut Notes) -> Result<Forecast, Note> {
        if let Some(total) = subject.total
            && !(1..=limits::TOTAL_UNITS).contains(&total)
        {
            let cause = format!("{total} is outside the limits of 1 to {}", limits::TOTAL_UNITS);
            return Err(Note::in_option("total", cause));
        }
        let target = self.target(subject.models.clone())?;
        let estimate = self.model.estimate(&target);
        let mut rows = rows::open_stores(&self.sales.ledger.stores, &self.model, &estimate, request)?;
        if let Some(carriers) = subject.carriers {
            rows.retain(|row| carriers.contains(&row.name));
        }
        if rows.is_empty() {
            return Err(Note::fault("no open store carries it in the ").option("range", Form::Field));
        }
        let total = subject.total.unwrap_or_else(|| past_total(subject, &estimate, &rows, notes));
        notes.push(explanation::describe_curves(&estimate));
        if !target.is_by_colour() && subject.colours.is_empty() {
            notes.push("the styles differ in their colours, so the forecast is by size alone".to_owned());
        }

        let columns = Column::all(&self.sales, &target, subject.sold_as, subject.colours);
        for row in &mut rows {
            row.shares = columns.iter().map(|column| column.share_of(&row.shares)).collect();
        }
        let named_rows = rows.iter().map(|row| (row.name.as_str(), row.shares.as_slice()));
        let mut reading = self.reading_over(subject, &columns, named_rows, total);
        reading.wire.uncertainty = Some(self.uncertainty().into());

        let stores = reading.wire.stores.as_deref_mut().unwrap_or_default();
        let has_stock = !self.sales.stock.is_empty();
        if let Some(style) = subject.sold_as {
            if has_stock {
                let held = entries::units_by_store(&self.history, self.stock.of_style(style), &columns);
                self.stock.set_on_hand(&held, &rows, stores, notes);
            }
            self.set_past_sales(style, &columns, &rows, stores);
        } else if has_stock {
            notes.push("a new style has no stock, so none is counted".to_owned());
        }
        Ok(Forecast { reading, stores_not_carrying: stores_not_carrying(subject, &estimate, &rows) })
    }

    /// An instance with `total` units of demand, in proportion to the `rows`. Each row is a store's name, and its
    /// shares of the target's columns.
    pub fn reading<'r>(
        &self,
        target: &Target,
        rows: impl Iterator<Item = (&'r str, &'r [f64])>,
        total: u64,
    ) -> Reading {
        let mut subject = Subject { models: target.styles.clone(), ..Subject::default() };
        // One style is forecast as itself, whereas several stand in together for a new one.
        if let [style] = target.styles[..] {
            subject.sold_as = Some(style);
            subject.name = Some(self.sales.ledger.styles[style].as_str()).filter(|name| !name.is_empty());
        }
        let columns = Column::all(&self.sales, target, subject.sold_as, &[]);
        self.reading_over(&subject, &columns, rows, total)
    }

    /// The names of the stores in the sales, and then those of the request's new stores.
    pub fn store_names(&self, request: &Request) -> Vec<String> {
        rows::store_names(&self.sales.ledger.stores, request)
    }

    /// As [`Self::reading`], for any subject and with these `columns` as its items.
    fn reading_over<'r>(
        &self,
        subject: &Subject<'_>,
        columns: &[Column],
        rows: impl Iterator<Item = (&'r str, &'r [f64])>,
        total: u64,
    ) -> Reading {
        let (names, shares): (Vec<&str>, Vec<&[f64]>) = rows.unzip();
        let thousandths = round_to_total(&shares.concat(), total);
        let mut stores = Vec::new();
        for (name, demand) in names.into_iter().zip(thousandths.chunks(columns.len())) {
            stores.push(WireStore {
                // Sales without a column of stores are those of one store that has no name.
                name: if name.is_empty() { "order" } else { name }.to_owned(),
                demand: demand.iter().copied().map(from_thousandths).collect(),
                ..WireStore::default()
            });
        }
        let style = subject.name.map(str::to_owned);
        let wire = WireInstance {
            name: style.clone().or_else(|| self.name_after(&subject.models)),
            ship_without_demand: Some(true),
            items: Some(self.sales.items(columns.iter().map(|column| (column.colour.as_str(), column.size)))),
            stores: Some(stores),
            ..WireInstance::default()
        };
        Reading { is_nameless: style.is_none() && subject.models.len() > 1, wire, style }
    }

    /// A name such as "like Polo, Tee", for a new style that a few `models` stand in for.
    fn name_after(&self, models: &[usize]) -> Option<String> {
        if !(2..=MOST_MODELS_IN_NAME).contains(&models.len()) {
            return None;
        }
        let names: Vec<&str> = models.iter().map(|&style| self.sales.ledger.styles[style].as_str()).collect();
        Some(format!("like {}", names.join(", ")))
    }

    /// Gives each of the `stores` what it sold of the style. The `rows` are those of the same stores.
    fn set_past_sales(&self, style: usize, columns: &[Column], rows: &[Row], stores: &mut [WireStore]) {
        let by_style = self.sales_by_style.get_or_init(|| entries::by_style(&self.history, &self.history.entries));
        let sold = entries::units_by_store(&self.history, &by_style[style], columns);
        let rounded = |units: &f64| from_thousandths((1e3 * units).round() as u64);
        for (row, store) in rows.iter().zip(stores) {
            store.past_sales = row.store.map(|index| sold[index].iter().map(rounded).collect());
        }
    }
}

/// The model's scatter, with the negative binomial's shape rounded to two decimals.
fn uncertainty_of(model: &Model) -> Uncertainty {
    let shape = model.shape().and_then(|shape| Decimal::try_from((100.0 * shape).round() / 100.0).ok());
    shape.map_or(Uncertainty::Poisson, Uncertainty::NegativeBinomial)
}

fn from_thousandths(thousandths: u64) -> Amount {
    Amount(Decimal::try_from(thousandths as f64 / 1e3).unwrap_or_default())
}

/// What the models sold on average. If only some stores carry the subject and they sold any, only their sales count.
fn past_total(subject: &Subject<'_>, estimate: &Estimate, rows: &[Row], notes: &mut Notes) -> u64 {
    let sold_by_carriers: f64 = rows.iter().filter_map(|row| row.store).flat_map(|store| &estimate.sold[store]).sum();
    let sold = if subject.carriers.is_some() && sold_by_carriers > 0.0 {
        sold_by_carriers
    } else {
        estimate.sold.iter().flatten().sum()
    };
    let total = (sold / subject.models.len() as f64).round().max(1.0) as u64;
    let reason =
        if subject.models.len() > 1 { "the mean of the styles' past demand" } else { "as much as its past demand" };
    notes.push(Note::assumption(format!("took the total for {total}, {reason}")).advise("{total} changes that"));
    total
}

/// The names of the stores that seem not to carry the subject. There are none if the user has said which stores do.
fn stores_not_carrying(subject: &Subject<'_>, estimate: &Estimate, rows: &[Row]) -> Vec<String> {
    if subject.carriers.is_some() {
        return Vec::new();
    }
    let seems_not_to_carry = |row: &&Row| row.store.is_some_and(|store| estimate.stores_not_carrying.contains(&store));
    rows.iter().filter(seems_not_to_carry).map(|row| row.name.clone()).collect()
}
