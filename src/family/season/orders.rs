//! What is sent on: the purchase order, the stores' pick lists, and flat tables for an ERP.

use std::collections::BTreeMap;

use prepack_retail::season::{Season, SeasonPlan};
use prepack_retail::{Definition, Instance, Plan};
use rustc_hash::FxHashMap;

use super::codes::{pack_codes, skus};
use crate::family::retail::totals::cartons_left;
use crate::reader::sizes::{size_of, sort_by_size, wearing_order};
use crate::report::table::{Cell, Table, row};
use crate::schema::PACK_CONTENTS;

/// The tables that a plan is read back from, or compared with.
pub(super) const PICK_LIST: &str = "Pick list";
pub(super) const PURCHASE_ORDER: &str = "Purchase order";
pub(super) const DELIVERIES: &str = "Deliveries";

pub(super) struct Papers<'a> {
    styles: Vec<Style<'a>>,
    /// In order of first appearance, each with its place in every style that it carries.
    pub stores: Vec<(&'a str, Vec<(usize, usize)>)>,
}

struct Style<'a> {
    definition: &'a Definition,
    plan: &'a Plan,
    /// Its items in wearing order.
    order: Vec<usize>,
    skus: Vec<String>,
    /// Its packs, in the order of their codes, and then its loose units.
    parcels: Vec<Parcel>,
}

/// A pack, or a loose unit of one item.
struct Parcel {
    code: String,
    colour: String,
    /// Each item with its units.
    contents: Vec<(usize, u32)>,
    /// For each store.
    counts: Vec<u32>,
    is_loose: bool,
    /// The cartons that stay in the warehouse, if it is picked there and not ordered.
    left: Option<u32>,
}

impl Parcel {
    fn units(&self) -> u64 {
        self.contents.iter().map(|own| u64::from(own.1)).sum()
    }

    fn count(&self) -> u64 {
        self.counts.iter().map(|&own| u64::from(own)).sum()
    }

    /// Loose units come in no carton.
    fn cartons(&self, count: u64) -> Option<u64> {
        (!self.is_loose).then_some(count)
    }
}

impl<'a> Style<'a> {
    fn new(definition: &'a Definition, plan: &'a Plan, codes: Vec<String>, skus: Vec<String>) -> Self {
        let (order, left) = (wearing_order(&definition.items).concat(), cartons_left(definition, plan));
        let parcel = |code, contents: Vec<(usize, u32)>, counts, is_loose, left| {
            let mut colours: Vec<&str> =
                contents.iter().filter_map(|own| definition.items[own.0].group.as_deref()).collect();
            colours.dedup();
            Parcel { code, colour: colours.join(", "), contents, counts, is_loose, left }
        };
        let column = |rows: &[Vec<u32>], place: usize| rows.iter().map(|row| row[place]).collect::<Vec<u32>>();
        let mut parcels = Vec::new();
        for (place, (pack, code)) in plan.packs.iter().zip(codes).enumerate() {
            let contents = order.iter().map(|&item| (item, pack[item])).filter(|own| own.1 > 0).collect();
            parcels.push(parcel(
                code,
                contents,
                column(&plan.allocation, place),
                false,
                left.as_ref().and_then(|all| all[place]),
            ));
        }
        parcels.sort_by(|a, b| a.code.cmp(&b.code));
        for (rows, &item) in plan.loose.iter().flat_map(|rows| order.iter().map(move |item| (rows, item))) {
            parcels.push(parcel(skus[item].clone(), vec![(item, 1)], column(rows, item), true, None));
        }
        Self { definition, plan, order, skus, parcels }
    }

    /// Such as "S×1 M×2 L×1", with each colour's name before its sizes if there are several.
    fn describe(&self, parcel: &Parcel) -> String {
        let items = &self.definition.items;
        let colours = || parcel.contents.chunk_by(|a, b| items[a.0].group == items[b.0].group);
        let words = |own: &[(usize, u32)]| {
            let sizes: Vec<String> =
                own.iter().map(|&(item, units)| format!("{}×{units}", size_of(&items[item]))).collect();
            let colour = items[own[0].0].group.as_ref().filter(|_| colours().count() > 1);
            colour.map_or(String::new(), |name| format!("{name}: ")) + &sizes.join("  ")
        };
        colours().map(words).collect::<Vec<_>>().join("; ") + if parcel.is_loose { ", loose" } else { "" }
    }

    fn worth(&self, contents: &[(usize, u32)]) -> Option<f64> {
        contents
            .iter()
            .map(|&(item, units)| Some(self.definition.unit_cost_of(item)?.to_f64() * f64::from(units)))
            .sum()
    }

    fn ordered(&self) -> impl Iterator<Item = &Parcel> {
        self.parcels.iter().filter(|own| own.left.is_none() && own.count() > 0)
    }
}

/// A sum of money that is shown with its cents. It keeps any finer part, so that every sheet comes to the same total.
pub(super) fn money(sum: f64) -> Cell {
    Cell::Rounded((sum * 1e6).round() / 1e6 + 0.0, 2)
}

/// Adds a row with the sums of these columns, of which the last is money. That has none unless every row has a cost.
fn with_total(mut table: Table, columns: &[usize]) -> Table {
    let sum = |column: usize| {
        let number = |row: &Vec<Cell>| {
            if let Cell::Number(own) | Cell::Rounded(own, _) = row[column] { Some(own) } else { None }
        };
        let is_whole = columns.last() != Some(&column) || table.rows.iter().all(|row| number(row).is_some());
        (columns.contains(&column) && is_whole)
            .then(|| table.rows.iter().filter_map(number).reduce(|a, b| a + b))
            .flatten()
            .map(|sum| if columns.last() == Some(&column) { money(sum) } else { sum.into() })
    };
    let cells = ["Total".into()].into_iter().chain((1..table.headers.len()).map(|column| sum(column).into())).collect();
    table.push(cells);
    Table { totals: 1, ..table }
}

impl<'a> Papers<'a> {
    pub fn new(season: &'a Season, plan: &'a SeasonPlan) -> Self {
        let parts =
            season.styles().map(Instance::definition).zip(&plan.styles).zip(pack_codes(season, plan)).zip(skus(season));
        let styles: Vec<Style<'_>> =
            parts.map(|(((definition, own), codes), skus)| Style::new(definition, own, codes, skus)).collect();
        let (mut stores, mut places) = (Vec::new(), FxHashMap::default());
        for (style, own) in styles.iter().enumerate() {
            for (store, name) in own.definition.stores.iter().map(|store| store.name.as_str()).enumerate() {
                let place = *places.entry(name).or_insert(stores.len());
                stores.extend((place == stores.len()).then(|| (name, Vec::new())));
                stores[place].1.push((style, store));
            }
        }
        Self { styles, stores }
    }

    pub fn tables(&self) -> Vec<Table> {
        let ((picks, by_store), deliveries) = rayon::join(|| (self.pick_list(), self.by_store()), || self.deliveries());
        let orders = [self.purchase_order(), self.order_by_sku()].into_iter().filter(|table| table.rows.len() > 1);
        orders.chain([self.pack_contents(), picks, deliveries, by_store]).collect()
    }

    pub fn purchase_order(&self) -> Table {
        let headers =
            ["style", "colour", "pack", "contents", "units per pack", "cartons", "units", "cost per pack", "cost"];
        let mut table = Table::new(PURCHASE_ORDER, headers);
        for (style, own) in self.styles.iter().flat_map(|style| style.ordered().map(move |own| (style, own))) {
            let (count, worth) = (own.count(), style.worth(&own.contents));
            let [each, all] = [1, count].map(|count| worth.map(|worth| money(worth * count as f64)));
            let name = &style.definition.name;
            table.push(row![
                name,
                &own.colour,
                &own.code,
                style.describe(own),
                own.units(),
                own.cartons(count),
                count * own.units(),
                each,
                all
            ]);
        }
        Table { groups_digits: true, ..with_total(table, &[5, 6, 8]) }
    }

    fn order_by_sku(&self) -> Table {
        let mut table = Table::new("Order by SKU", ["SKU", "style", "colour", "size", "quantity", "unit cost", "cost"]);
        for style in &self.styles {
            let mut units = vec![0; style.skus.len()];
            for own in style.ordered() {
                let count = own.count();
                own.contents.iter().for_each(|&(item, each)| units[item] += count * u64::from(each));
            }
            for &place in style.order.iter().filter(|&&item| units[item] > 0) {
                let (item, cost) = (&style.definition.items[place], style.worth(&[(place, 1)]));
                let all = cost.map(|cost| money(cost * units[place] as f64));
                table.push(row![
                    &style.skus[place],
                    &style.definition.name,
                    item.group.as_ref(),
                    size_of(item),
                    units[place],
                    cost,
                    all
                ]);
            }
        }
        with_total(table, &[4, 6])
    }

    /// With its cartons, this sheet can be given as the packs of a later allocation.
    fn pack_contents(&self) -> Table {
        let is_picked = self.styles.iter().flat_map(|style| &style.parcels).any(|own| own.left.is_some());
        let cartons: &[&str] = if is_picked { &["cartons picked", "cartons left"] } else { &["cartons"] };
        let mut table =
            Table::new(PACK_CONTENTS, [&["pack", "style", "colour", "size", "SKU", "units"], cartons].concat());
        for style in &self.styles {
            for own in style.parcels.iter().filter(|own| !own.is_loose) {
                let cartons = Vec::from_iter(
                    [own.count().into()].into_iter().chain(is_picked.then(|| Cell::from(own.left.unwrap_or(0)))),
                );
                for &(place, units) in &own.contents {
                    let (name, item) = (&style.definition.name, &style.definition.items[place]);
                    let cells = row![&own.code, name, item.group.as_ref(), size_of(item), &style.skus[place], units];
                    table.push([cells, cartons.clone()].concat());
                }
            }
        }
        table
    }

    /// Each store begins a page.
    fn pick_list(&self) -> Table {
        let mut table = Table::new(PICK_LIST, ["store", "style", "pack", "quantity", "units"]);
        for (name, places) in &self.stores {
            let first = table.rows.len();
            for (style, store) in places.iter().map(|&(style, store)| (&self.styles[style], store)) {
                for (own, count) in style.parcels.iter().map(|own| (own, own.counts[store])).filter(|own| own.1 > 0) {
                    table.push(row![*name, &style.definition.name, &own.code, count, u64::from(count) * own.units()]);
                }
            }
            table.breaks.extend((table.rows.len() > first).then_some(first));
        }
        table
    }

    pub fn deliveries(&self) -> Table {
        let mut table = Table::new(DELIVERIES, ["store", "SKU", "quantity"]);
        for (name, places) in &self.stores {
            for (style, store) in places.iter().map(|&(style, store)| (&self.styles[style], store)) {
                let units = style.plan.shipped(store, style.skus.len());
                style
                    .order
                    .iter()
                    .filter(|&&item| units[item] > 0)
                    .for_each(|&item| table.push(row![*name, &style.skus[item], units[item]]));
            }
        }
        table
    }

    /// For each item in wearing order, a store's past sales, forecast, stock and delivery.
    pub fn side_by_side(&self, style: usize, store: usize) -> Vec<[f64; 4]> {
        let style = &self.styles[style];
        let (own, units) = (&style.definition.stores[store], style.plan.shipped(store, style.skus.len()));
        let figures = |&item: &usize| {
            let (sold, held) = (
                own.past_sales.as_ref().map(|row| row[item].to_f64()),
                own.on_hand.as_ref().map(|row| row[item].into()),
            );
            [sold.unwrap_or(0.0), own.demand[item].to_f64(), held.unwrap_or(0.0), units[item] as f64]
        };
        style.order.iter().map(figures).collect()
    }

    /// The same over all of a style's items.
    pub fn sums(&self, style: usize, store: usize) -> [f64; 4] {
        let cells = self.side_by_side(style, store);
        [0, 1, 2, 3].map(|figure| (10.0 * cells.iter().map(|own| own[figure]).sum::<f64>()).round() / 10.0)
    }

    /// Each style's name, and its items' in wearing order.
    pub fn names(&self) -> Vec<(&str, Vec<&str>)> {
        let items =
            |style: &Style<'a>| style.order.iter().map(|&item| style.definition.items[item].name.as_str()).collect();
        self.styles.iter().map(|style| (style.definition.name.as_str(), items(style))).collect()
    }

    fn by_store(&self) -> Table {
        let mut table = Table::new("By store", ["store", "style", "past sales", "forecast", "stock", "delivery"]);
        for (name, places) in &self.stores {
            for &(style, store) in places {
                let ([sold, forecast, held, sent], definition) =
                    (self.sums(style, store), self.styles[style].definition);
                let own = &definition.stores[store];
                table.push(row![
                    *name,
                    &definition.name,
                    own.past_sales.as_ref().map(|_| sold),
                    forecast,
                    own.on_hand.as_ref().map(|_| held),
                    sent
                ]);
            }
        }
        table
    }

    /// Each ratio of the packs that are ordered, as its sizes with their units, and its cartons over all styles.
    pub fn ratios(&self) -> Vec<(Vec<(&'a str, u32)>, u64)> {
        let mut cartons = BTreeMap::<_, u64>::new();
        for style in &self.styles {
            let (definition, mut sizes) = (style.definition, Vec::new());
            style
                .order
                .iter()
                .map(|&item| size_of(&definition.items[item]))
                .for_each(|size| sizes.extend((!sizes.contains(&size)).then_some(size)));
            sort_by_size(&mut sizes, |size| size);
            for own in style.ordered().filter(|own| !own.is_loose) {
                let units = |size: &str| {
                    own.contents
                        .iter()
                        .filter(|own| size_of(&definition.items[own.0]) == size)
                        .map(|own| own.1)
                        .sum::<u32>()
                };
                *cartons.entry(sizes.iter().map(|&size| (size, units(size))).collect::<Vec<_>>()).or_default() +=
                    own.count();
            }
        }
        let mut ratios = Vec::from_iter(cartons);
        ratios.sort_by_key(|own| std::cmp::Reverse(own.1));
        ratios
    }
}
