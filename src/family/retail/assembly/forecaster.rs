//! A forecast as an instance, with what it assumed in words.

use std::sync::{Arc, OnceLock};

use prepack_race::Decimal;
use prepack_retail::{Uncertainty, limits};
use rustc_hash::FxHashSet;

use super::columns::Column;
use crate::error::{Form, Note, Notes};
use crate::forecast::{Entry, Estimate, History, Model, Target, restore_lost_sales, round_to_total};
use crate::io::dates::Span;
use crate::io::numbers::{Amount, Count};
use crate::reader::{Finder, Reading, Sales};
use crate::report::words::{counted, first_few};
use crate::request::Request;
use crate::schema::{WireInstance, WireStore};

/// A count of stock speaks for the sales within this many days of it.
const STOCK_REACH: i32 = 16;

pub(crate) struct Forecaster {
    pub sales: Arc<Sales>,
    pub model: Model,
    /// Net of returns, and without what was lost to empty shelves.
    pub history: History,
    /// Each store's latest count of stock, by style, and the day of that count.
    stock: Vec<Vec<Entry>>,
    counted_on: Vec<Option<i32>>,
    sold: OnceLock<Vec<Vec<Entry>>>,
}

/// What is to be forecast.
#[derive(Default)]
pub(crate) struct Subject<'s> {
    /// The styles whose sales it is made from: its own, or those that stand in for it.
    pub models: Vec<usize>,
    /// Its own name, and its own place in the sales, as far as it has them.
    pub name: Option<&'s str>,
    pub sold_as: Option<usize>,
    /// If there are none, it has the models'.
    pub colours: &'s [String],
    /// What its demand adds up to. The default is what the models sold on average.
    pub total: Option<u64>,
    /// The stores that carry it, if not all do.
    pub carriers: Option<&'s FxHashSet<String>>,
}

pub(crate) struct Forecast {
    pub reading: Reading,
    /// The stores that get some of it, though they seem not to carry it.
    pub strangers: Vec<String>,
}

impl Forecaster {
    /// Learns from what came before the day `until`, and notes what holds for every style.
    pub fn new(sales: Arc<Sales>, until: i32, notes: &mut Notes) -> Self {
        let mut history = sales.ledger.history.during(|day| day < until);
        let returned = history.net_returns();
        notes.extend((returned > 0.0).then(|| {
            format!("took {} off the sales that came before them", counted(returned.round(), "returned units"))
        }));
        let mut demand = None;
        if let Some(calendar) = sales.ledger.calendar.filter(|_| sales.stock_is_dated) {
            let stock: Vec<Entry> = sales.stock.iter().filter(|entry| entry.day < until).copied().collect();
            let reach = if calendar.has_years { STOCK_REACH * (1 + i32::from(calendar.span > Span::Week)) } else { 1 };
            let lost = restore_lost_sales(demand.insert(history.clone()), &stock, reach);
            notes.push(format!(
                "added {} for sizes that were sold out when the stock was counted",
                counted(lost.round(), "units")
            ));
        }
        let mut counted_on = vec![None; history.stores];
        for Entry { store, day, .. } in &sales.stock {
            counted_on[*store as usize] = counted_on[*store as usize].max(Some(*day));
        }
        let (counted_last, sold_last) =
            (counted_on.iter().flatten().max(), history.entries.iter().map(|entry| entry.day).max());
        if let Some(calendar) =
            sales.ledger.calendar.filter(|calendar| sales.stock_is_dated && calendar.has_years && until == i32::MAX)
            && let Some((&day, _)) =
                counted_last.zip(sold_last).filter(|&(&count, sale)| sale - count > 2 * STOCK_REACH)
        {
            let text = format!(
                "the latest count of stock is of {}, long before the last sales, yet it is taken for today's",
                calendar.spell(day)
            );
            notes.push(Note::warning(text));
        }
        let stock =
            by_style(&history, sales.stock.iter().filter(|own| counted_on[own.store as usize] == Some(own.day)));
        let model = Model::fit(demand.as_ref().unwrap_or(&history));
        let own = Self { sales, model, history, stock, counted_on, sold: OnceLock::new() };
        notes.extend(own.method().into_iter().chain(own.stores()));
        own
    }

    fn method(&self) -> Vec<Note> {
        let (model, days) = (&self.model, || self.history.entries.iter().map(|entry| entry.day));
        let range = self.sales.ledger.calendar.zip(days().min().zip(days().max()));
        let [own, similar, chain, equal] = model.weights_by_basis().map(|weight| (100.0 * weight).round());
        let mut notes = vec![
            range.map_or("the sales have no dates".to_owned(), |(calendar, (first, last))| {
                format!("learnt from the sales of {} to {}", calendar.spell(first), calendar.spell(last))
            }),
            match model.styles_tried() {
                0 => "no style has earlier and later sales to test on, so the weights and the scatter are assumed"
                    .to_owned(),
                styles => format!(
                    "chose the weights and the scatter by forecasting the later sales of {} from the earlier ones",
                    counted(styles, "styles")
                ),
            },
            format!(
                "a store's share rests {own}% on its sales of the style, {similar}% on similar styles alone, {chain}% on all styles and {equal}% on equal shares"
            ),
            match self.uncertainty() {
                Uncertainty::NegativeBinomial(shape) => {
                    format!("demand scatters as a negative binomial of shape {shape}")
                }
                _ => "demand scatters as Poisson's".to_owned(),
            },
        ];
        notes.extend(
            (model.styles_tried() > 0).then(|| {
                format!("the oldest sales count {:.0}% as much as the latest", 100.0 * model.weight_of_oldest())
            }),
        );
        // That nothing could be tested is for everyone to know.
        let is_detail = |place: usize| place > 1 || (place == 1 && model.styles_tried() > 0);
        notes
            .into_iter()
            .enumerate()
            .map(|(place, text)| if is_detail(place) { Note::detail(text) } else { text.into() })
            .collect()
    }

    fn stores(&self) -> impl Iterator<Item = Note> {
        let (names, mut has_sold) = (&self.sales.ledger.stores, vec![false; self.history.stores]);
        self.history.entries.iter().for_each(|entry| has_sold[entry.store as usize] = true);
        let note = |test: &dyn Fn(usize) -> bool, fate: &str| {
            let stores: Vec<String> =
                (0..names.len()).filter(|&store| test(store)).map(|store| format!("{:?}", names[store])).collect();
            (!stores.is_empty()).then(|| format!("{} ({}) {fate}", counted(stores.len(), "stores"), first_few(&stores)))
        };
        let closed =
            note(&|store| has_sold[store] && self.model.is_closed(store), "stopped selling, and got no demand");
        let late = note(&|store| self.model.opened_late(store), "opened late, and counted only from then");
        closed
            .map(|text| Note::assumption(text).advise("{new_stores} overrides that"))
            .into_iter()
            .chain(late.map(Note::from))
    }

    pub fn uncertainty(&self) -> Uncertainty {
        let shape = self.model.shape().and_then(|shape| Decimal::try_from((100.0 * shape).round() / 100.0).ok());
        shape.map_or(Uncertainty::Poisson, Uncertainty::NegativeBinomial)
    }

    pub fn target(&self, styles: Vec<usize>) -> Result<Target, Note> {
        let unsold = styles
            .iter()
            .find(|&&style| self.model.target(vec![style]).is_none())
            .map(|&style| &self.sales.ledger.styles[style]);
        let cause = || {
            unsold
                .filter(|name| !name.is_empty())
                .map_or("nothing".to_owned(), |name| format!("nothing of the style {name:?}"))
                + " was sold"
        };
        let target = self.model.target(styles).ok_or_else(cause)?;
        match target.columns.len() {
            items if items > limits::ITEMS || items * self.history.stores > limits::CELLS => {
                Err(Note::fault(format!("{} stores and {items} items are past the limits", self.history.stores))
                    .advise("{style} chooses one style"))
            }
            _ => Ok(target),
        }
    }

    /// The instance for the subject, without its settings.
    pub fn forecast(&self, subject: &Subject<'_>, request: &Request, notes: &mut Notes) -> Result<Forecast, Note> {
        if let Some(total) = subject.total.filter(|total| !(1..=limits::TOTAL_UNITS).contains(total)) {
            return Err(Note::in_option(
                "total",
                format!("{total} is outside the limits of 1 to {}", limits::TOTAL_UNITS),
            ));
        }
        let target = self.target(subject.models.clone())?;
        let (estimate, columns) =
            (self.model.estimate(&target), Column::all(&self.sales, &target, subject.sold_as, subject.colours));
        let [new, closed] =
            ["new_stores", "closed_stores"].map(|name| request.value::<Vec<String>>(name).unwrap_or_default());
        let mut rows = self.rows(&estimate, &new, &closed)?;
        rows.retain(|row| subject.carriers.is_none_or(|names| names.contains(row.1)));
        if rows.is_empty() {
            return Err(Note::fault("no open store carries it in the ").option("range", Form::Field));
        }
        let total = subject.total.unwrap_or_else(|| past_total(subject, &estimate, &rows, notes));
        notes.push(Note::detail(format!(
            "drew on {}; a store's size curve is {:.0}% its own sales of the style",
            counted(estimate.similar_styles, "styles of like sizes"),
            100.0 * estimate.own_part_of_curves
        )));
        if target.columns[0].0.is_none() && subject.colours.is_empty() {
            notes.push("the styles differ in their colours, so the forecast is by size alone".to_owned());
        }
        rows.iter_mut().for_each(|row| row.2 = columns.iter().map(|column| column.of(&row.2)).collect());
        let mut reading = self.of_columns(subject, &columns, rows.iter().map(|row| (row.1, &row.2[..])), total);
        reading.wire.uncertainty = Some(self.uncertainty().into());
        let (places, stores) =
            (Vec::from_iter(rows.iter().map(|row| row.0)), reading.wire.stores.as_deref_mut().unwrap_or_default());
        match subject.sold_as {
            _ if self.sales.stock.is_empty() => {}
            Some(style) => self.add_on_hand(&self.cells(&self.stock[style], &columns), &places, stores, notes),
            None => notes.push("a new style has no stock, so none is counted".to_owned()),
        }
        if let Some(style) = subject.sold_as {
            let sold =
                self.cells(&self.sold.get_or_init(|| by_style(&self.history, &self.history.entries))[style], &columns);
            let rounded = |units: &f64| thousandths((1e3 * units).round() as u64);
            for (place, store) in places.iter().zip(stores) {
                store.past_sales = place.map(|place| sold[place].iter().map(rounded).collect());
            }
        }
        let is_stranger = |row: &&Row<'_>| {
            subject.carriers.is_none() && row.0.is_some_and(|own| estimate.stores_not_carrying.contains(&own))
        };
        Ok(Forecast { strangers: rows.iter().filter(is_stranger).map(|row| row.1.to_owned()).collect(), reading })
    }

    /// One style's instance, whose demand is in proportion to the named rows over the target's columns.
    pub fn reading<'r>(
        &self,
        target: &Target,
        rows: impl Iterator<Item = (&'r str, &'r [f64])>,
        total: u64,
    ) -> Reading {
        let subject = self.subject(target.styles.clone());
        self.of_columns(&subject, &Column::all(&self.sales, target, subject.sold_as, &[]), rows, total)
    }

    /// One style is forecast as itself, and several stand in together for a new one.
    fn subject(&self, models: Vec<usize>) -> Subject<'_> {
        let own = models.first().copied().filter(|_| models.len() == 1);
        let name = own.map(|style| self.sales.ledger.styles[style].as_str()).filter(|name| !name.is_empty());
        Subject { models, name, sold_as: own, ..Subject::default() }
    }

    fn of_columns<'r>(
        &self,
        subject: &Subject<'_>,
        columns: &[Column],
        rows: impl Iterator<Item = (&'r str, &'r [f64])>,
        total: u64,
    ) -> Reading {
        let (names, rows): (Vec<&str>, Vec<&[f64]>) = rows.unzip();
        let store = |(name, row): (&str, &[u64])| WireStore {
            name: if name.is_empty() { "order" } else { name }.to_owned(),
            demand: row.iter().copied().map(thousandths).collect(),
            ..WireStore::default()
        };
        let stores =
            names.into_iter().zip(round_to_total(&rows.concat(), total).chunks(columns.len())).map(store).collect();
        let models: Vec<&str> = subject.models.iter().map(|&style| self.sales.ledger.styles[style].as_str()).collect();
        let style = subject.name.map(str::to_owned);
        let wire = WireInstance {
            name: style
                .clone()
                .or_else(|| (2..=5).contains(&models.len()).then(|| format!("like {}", models.join(", ")))),
            ship_without_demand: Some(true),
            items: Some(self.sales.items(columns.iter().map(|own| (own.colour.as_str(), own.size)))),
            stores: Some(stores),
            ..WireInstance::default()
        };
        Reading { is_nameless: style.is_none() && models.len() > 1, wire, style }
    }

    /// The entries of one style, store by column.
    fn cells(&self, entries: &[Entry], columns: &[Column]) -> Vec<Vec<f64>> {
        let mut cells = vec![vec![0.0; columns.len()]; self.history.stores];
        for entry in entries {
            let column = columns.iter().position(|column| column.holds(self.history.item(entry)));
            column.into_iter().for_each(|column| cells[entry.store as usize][column] += entry.units);
        }
        cells
    }

    /// Those of the sales, and the request's new ones.
    pub fn store_names(&self, request: &Request) -> Vec<String> {
        let (known, new) = (&self.sales.ledger.stores, request.value::<Vec<String>>("new_stores").unwrap_or_default());
        let finder = Finder::new(known.iter().map(String::as_str));
        let new = new.iter().filter_map(|change| change.split('=').next()).map(str::trim);
        known.iter().cloned().chain(new.filter(|name| finder.find(name).is_none()).map(str::to_owned)).collect()
    }

    /// The stores to plan for: each one's place in the sales, its name, and its part of the demand.
    /// Each `new` store is `NAME`, or `NAME=LIKE` if it is to sell like that store.
    fn rows<'r>(&'r self, estimate: &Estimate, new: &'r [String], closed: &[String]) -> Result<Vec<Row<'r>>, Note> {
        let names = &self.sales.ledger.stores;
        let finder = Finder::new(names.iter().map(String::as_str));
        let find = |option, name: &str| {
            finder.find(name.trim()).ok_or_else(|| Note::in_option(option, format!("the sales have no store {name:?}")))
        };
        let cells = |share: f64, curve: &[f64]| curve.iter().map(|part| share * part).collect::<Vec<f64>>();
        let open = (0..names.len()).filter(|&store| !self.model.is_closed(store));
        let mut rows: Vec<Row<'_>> = open
            .map(|store| (Some(store), names[store].as_str(), cells(estimate.shares[store], &estimate.curves[store])))
            .collect();
        let mut shares: Vec<f64> = estimate.shares.iter().copied().filter(|&share| share > 0.0).collect();
        shares.sort_by(f64::total_cmp);
        let median = shares.get(shares.len() / 2).copied().unwrap_or(1.0);
        for change in new {
            let (name, like) =
                change.split_once('=').map_or((change.trim(), None), |(name, like)| (name.trim(), Some(like)));
            let like =
                like.map(|like| find("new_stores", like)).transpose()?.filter(|&store| estimate.shares[store] > 0.0);
            let own = like.map_or_else(
                || cells(median, &estimate.chain_curve),
                |store| cells(estimate.shares[store], &estimate.curves[store]),
            );
            let place = finder.find(name);
            rows.retain(|row| row.1 != name && (place.is_none() || row.0 != place));
            rows.push((place, place.map_or(name, |store| &names[store]), own));
        }
        let closed = closed.iter().map(|name| find("closed_stores", name).map(Some)).collect::<Result<Vec<_>, _>>()?;
        rows.retain(|row| !closed.contains(&row.0));
        if rows.is_empty() { Err("no store is open".into()) } else { Ok(rows) }
    }

    /// `places` are those of the `stores` in the sales.
    fn add_on_hand(&self, held: &[Vec<f64>], places: &[Option<usize>], stores: &mut [WireStore], notes: &mut Notes) {
        let latest = &self.counted_on;
        let (newest, mut units, mut uncounted, mut older) = (latest.iter().max().copied().flatten(), 0, 0, 0);
        for (place, store) in places.iter().zip(stores) {
            let counted = place.filter(|&place| latest[place].is_some());
            store.on_hand = counted.map(|place| held[place].iter().map(|&units| Count(units as u32)).collect());
            units += store.on_hand.iter().flatten().map(|count| u64::from(count.0)).sum::<u64>();
            uncounted += usize::from(counted.is_none());
            older += usize::from(counted.is_some_and(|place| latest[place] < newest));
        }
        notes.push(format!("took {} of stock as on hand", counted(units, "units")));
        notes.extend((uncounted > 0).then(|| format!("found no stock for {}", counted(uncounted, "stores"))));
        notes.extend(
            (older > 0).then(|| format!("took an older count for {} that the latest lacks", counted(older, "stores"))),
        );
    }
}

type Row<'r> = (Option<usize>, &'r str, Vec<f64>);

fn thousandths(count: u64) -> Amount {
    Amount(Decimal::try_from(count as f64 / 1e3).unwrap_or_default())
}

fn by_style<'e>(history: &History, entries: impl IntoIterator<Item = &'e Entry>) -> Vec<Vec<Entry>> {
    let mut lists = vec![Vec::new(); history.styles()];
    entries.into_iter().for_each(|entry| lists[history.item(entry).style].push(*entry));
    lists
}

/// What the models sold on average: in the stores that carry the subject, if they sold any there.
fn past_total(subject: &Subject<'_>, estimate: &Estimate, rows: &[Row<'_>], notes: &mut Notes) -> u64 {
    let carried: f64 = rows.iter().filter_map(|row| row.0).flat_map(|store| &estimate.sold[store]).sum();
    let sold = if subject.carriers.is_some() && carried > 0.0 { carried } else { estimate.sold.iter().flatten().sum() };
    let sold = (sold / subject.models.len() as f64).round().max(1.0) as u64;
    let whose =
        if subject.models.len() > 1 { "the mean of the styles' past demand" } else { "as much as its past demand" };
    notes.push(Note::assumption(format!("took the total for {sold}, {whose}")).advise("{total} changes that"));
    sold
}

/// Says that styles go to stores that seem not to carry them. Each pair is a style, if there are several, and a store.
pub(crate) fn warn_of_strangers<'a>(pairs: impl Iterator<Item = (Option<&'a str>, &'a String)>) -> Option<Note> {
    let words = |(style, store): (Option<&str>, _)| {
        style.map_or(format!("{store:?}"), |style| format!("{style:?} in {store:?}"))
    };
    let names: Vec<String> = pairs.map(words).collect();
    let text = || format!("there is a forecast even where a store has sold none of the style: {}", first_few(&names));
    (!names.is_empty()).then(|| Note::warning(text()).advise("a {range} says which stores carry it"))
}
