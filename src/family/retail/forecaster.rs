//! A forecast as an instance, with what it assumed in words.

use prepack_race::Decimal;
use prepack_retail::{Uncertainty, limits};

use super::demand::{Finder, Reading, Sales};
use super::wire::{WireInstance, WireStore};
use crate::error::{Note, Notes};
use crate::family::options::Request;
use crate::forecast::{Entry, Estimate, History, Model, Target, restore_lost_sales, round_to_total};
use crate::io::dates::Span;
use crate::io::numbers::{Amount, Count};
use crate::report::words::{counted, first_few};

/// A count of stock speaks for the sales within this many days of it.
const STOCK_REACH: i32 = 16;

pub(crate) struct Forecaster<'a> {
    pub sales: &'a Sales,
    pub model: Model,
    /// Net of returns, and without what was lost to empty shelves.
    pub history: History,
}

impl<'a> Forecaster<'a> {
    /// Learns from what came before the day `until`, and notes what holds for every style.
    pub fn new(sales: &'a Sales, until: i32, notes: &mut Notes) -> Self {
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
        let own = Self { sales, model: Model::fit(demand.as_ref().unwrap_or(&history)), history };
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

    /// The instance for the styles, without its settings. Its demand adds up to `total`, or else to what they sold on average.
    pub fn forecast(
        &self,
        styles: Vec<usize>,
        total: Option<u64>,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Reading, Note> {
        if let Some(total) = total.filter(|total| !(1..=limits::TOTAL_UNITS).contains(total)) {
            return Err(Note::in_option(
                "total",
                format!("{total} is outside the limits of 1 to {}", limits::TOTAL_UNITS),
            ));
        }
        let (target, ledger) = (self.target(styles)?, &self.sales.ledger);
        let estimate = self.model.estimate(&target);
        let names: Vec<&str> = target.styles.iter().map(|&style| ledger.styles[style].as_str()).collect();
        let total = total.unwrap_or_else(|| {
            let sold = (estimate.sold.iter().flatten().sum::<f64>() / names.len() as f64).round().max(1.0) as u64;
            let whose =
                if names.len() > 1 { "the mean of the styles' past demand" } else { "as much as its past demand" };
            notes.push(Note::assumption(format!("took the total for {sold}, {whose}")).advise("{total} changes that"));
            sold
        });
        notes.push(Note::detail(format!(
            "drew on {}; a store's size curve is {:.0}% its own sales of the style",
            counted(estimate.similar_styles, "styles of like sizes"),
            100.0 * estimate.own_part_of_curves
        )));
        if target.columns[0].0.is_none() {
            notes.push("the styles differ in their colours, so the forecast is by size alone".to_owned());
        }
        let [new, closed] =
            ["new_stores", "closed_stores"].map(|name| request.value::<Vec<String>>(name).unwrap_or_default());
        let rows = self.rows(&estimate, &new, &closed)?;
        let mut reading = self.reading(&target, rows.iter().map(|row| (row.1, &row.2[..])), total);
        let (wire, places) = (&mut reading.wire, rows.iter().map(|row| row.0));
        wire.uncertainty = Some(self.uncertainty().into());
        match (self.sales.stock.is_empty(), names.len()) {
            (true, _) => {}
            (false, 1) => self.add_on_hand(&target, places.zip(wire.stores.iter_mut().flatten()), notes),
            (false, _) => notes.push("a new style has no stock, so none is counted".to_owned()),
        }
        Ok(reading)
    }

    /// An instance whose demand is in proportion to the named rows.
    pub fn reading<'r>(
        &self,
        target: &Target,
        rows: impl Iterator<Item = (&'r str, &'r [f64])>,
        total: u64,
    ) -> Reading {
        let (names, rows): (Vec<&str>, Vec<&[f64]>) = rows.unzip();
        let amount = |&thousandths: &u64| Amount(Decimal::try_from(thousandths as f64 / 1e3).unwrap_or_default());
        let store = |(name, row): (&str, &[u64])| WireStore {
            name: if name.is_empty() { "order" } else { name }.to_owned(),
            demand: row.iter().map(amount).collect(),
            ..WireStore::default()
        };
        let stores = names
            .into_iter()
            .zip(round_to_total(&rows.concat(), total).chunks(target.columns.len()))
            .map(store)
            .collect();
        let styles: Vec<&str> = target.styles.iter().map(|&style| self.sales.ledger.styles[style].as_str()).collect();
        let style = Some(styles[0].to_owned()).filter(|name| styles.len() == 1 && !name.is_empty());
        let wire = WireInstance {
            name: style
                .clone()
                .or_else(|| (2..=5).contains(&styles.len()).then(|| format!("like {}", styles.join(", ")))),
            ship_without_demand: Some(true),
            items: Some(self.sales.items(target)),
            stores: Some(stores),
            ..WireInstance::default()
        };
        Reading { wire, style }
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

    /// Each store's latest count.
    fn add_on_hand<'s>(
        &self,
        target: &Target,
        stores: impl Iterator<Item = (Option<usize>, &'s mut WireStore)>,
        notes: &mut Notes,
    ) {
        let (stock, mut latest) = (&self.sales.stock, vec![None; self.history.stores]);
        stock.iter().for_each(|entry| latest[entry.store as usize] = latest[entry.store as usize].max(Some(entry.day)));
        let mut held = vec![vec![0.0; target.columns.len()]; latest.len()];
        for entry in stock.iter().filter(|entry| latest[entry.store as usize] == Some(entry.day)) {
            let item = Some(self.history.item(entry)).filter(|item| target.styles.contains(&item.style));
            item.and_then(|item| target.column(item))
                .into_iter()
                .for_each(|column| held[entry.store as usize][column] += entry.units);
        }
        let (newest, mut units, mut uncounted, mut older) = (latest.iter().max().copied().flatten(), 0, 0, 0);
        for (place, store) in stores {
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
