//! A file of sales, with the counts of stock that go with it.

use rustc_hash::FxHashMap;

use super::adding::counts::{Counts, Parts, join};
use super::adding::ledger::Ledger;
use super::side_files::companions::{Companions, require_other_figures};
use super::side_files::stock::stores_of_stock;
use super::side_files::style_sheet::{StyleRow, style_rows};
use super::words::labels::Wanted;
use super::words::names::{Finder, Key, did_you_mean, no_such_style};
use crate::error::{FileOutline, Note, Notes, Result};
use crate::forecast::{Entry, Item};
use crate::io::source::Source;
use crate::report::words::counted;
use crate::request::{DEMAND, Request};
use crate::schema::WireItem;

pub(crate) struct Sales {
    pub ledger: Ledger,
    /// Numbered as the sales are. An item that was never sold has no units, but still shows that its store was counted.
    pub stock: Vec<Entry>,
    /// Whether the stock has dates that compare with those of the sales.
    pub stock_is_dated: bool,
    /// Without the stock.
    pub companions: Companions,
    /// Those that the options name, if any.
    pub chosen_styles: Vec<usize>,
}

impl Sales {
    pub fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self> {
        let companions = Companions::without_stock(request, notes)?;
        let (ledger, chosen_styles) = request.read_file(DEMAND, source, notes, |request, notes| {
            let mut options = request.sheet_options(DEMAND);
            let names = options.style.take();
            let ledger = Ledger::read(source, &options, Wanted::Demand, companions.list.as_ref(), notes)?;
            let chosen =
                names.map_or(Ok(Vec::new()), |names| styles_named(&ledger.styles, &names, source, &notes.outline))?;
            Ok((ledger, chosen))
        })?;
        let sales = Self { ledger, stock: Vec::new(), stock_is_dated: false, companions, chosen_styles };
        let Some(file) = request.open("stock")? else { return Ok(sales) };
        let demand = notes.outlines[DEMAND].clone();
        let listed = style_rows(request, &mut Notes::default()).ok().flatten().unwrap_or_default();
        let (stock, stock_is_dated, extended) = request.read_file("stock", &file, notes, |request, notes| {
            let (options, list) = (request.sheet_options("stock"), sales.companions.list.as_ref());
            let stock = Ledger::read(&file, &options, Wanted::DatedStock, list, notes)?;
            require_other_figures(&file, &notes.outline, Some(&demand).filter(|_| file.bytes == source.bytes))?;
            let years = [&stock, &sales.ledger].map(|ledger| ledger.calendar.map(|calendar| calendar.has_years));
            let extended = with_new_styles(&sales.ledger, &stock, &listed);
            let entries = sales
                .renumbered(extended.as_ref().unwrap_or(&sales.ledger), &stock, notes)
                .map_err(|cause| file.error(cause))?;
            Ok((entries, years[0].is_some() && years[0] == years[1], extended))
        })?;
        Ok(Self { stock, stock_is_dated, ledger: extended.unwrap_or(sales.ledger), ..sales })
    }

    /// The items of these colours and sizes. A colour may be empty.
    pub fn items<'a>(&self, columns: impl Iterator<Item = (&'a str, usize)>) -> Vec<WireItem> {
        let parts = |(colour, size): (&str, usize)| Parts {
            style: String::new(),
            colour: colour.to_owned(),
            size: self.ledger.sizes[size].clone(),
        };
        Counts { stores: None, items: columns.map(parts).collect(), units: Vec::new() }
            .to_wire()
            .items
            .unwrap_or_default()
    }

    fn renumbered(&self, sales: &Ledger, stock: &Ledger, notes: &mut Notes) -> std::result::Result<Vec<Entry>, String> {
        let stores = stores_of_stock(&stock.stores, &Vec::from_iter(sales.stores.iter().map(String::as_str)));
        let items = self.matching_items(sales, stock)?;
        let named = |ledger: &Ledger| {
            let parts = ledger.history.items.iter().map(|&item| ledger.parts(item));
            Vec::from_iter(parts.map(|own| join(&[own.style, own.colour, own.size])))
        };
        let sides =
            [("stores", &stores, &stock.stores, &sales.stores), ("items", &items, &named(stock), &named(sales))];
        for (side, (what, places, names, known)) in sides.into_iter().enumerate() {
            let mut units = vec![0.0; places.len()];
            stock.history.entries.iter().for_each(|own| units[[own.store, own.item][side] as usize] += own.units);
            let mut unknown = Vec::from_iter((0..places.len()).filter(|&place| places[place].is_none()));
            unknown.sort_by(|&a, &b| units[b].total_cmp(&units[a]));
            let hinted = |&place: &usize| {
                format!("{:?}{}", names[place], did_you_mean(&names[place], known.iter().map(String::as_str)))
            };
            match unknown.len() {
                0 => {}
                _ if names[0].is_empty() => return Err(format!("it has no column of {what}")),
                count if count == places.len() => {
                    return Err(format!("none of its {what}, such as {:?}, is in the sales", names[0]));
                }
                count => notes.push(Note::warning(format!(
                    "left out the stock of {} that the sales lack, such as {}",
                    counted(count, what),
                    Vec::from_iter(unknown.iter().take(3).map(hinted)).join(", ")
                ))),
            }
        }
        let entry = |entry: &Entry| {
            let (item, units) = items[entry.item as usize].map_or((0, 0.0), |item| (item as u32, entry.units.max(0.0)));
            Some(Entry { store: stores[entry.store as usize]? as u32, item, units, day: entry.day })
        };
        Ok(stock.history.entries.iter().filter_map(entry).collect())
    }

    /// For each item of the stock, the one in the sales. A style or colour that only one file names is passed over.
    fn matching_items(&self, sales: &Ledger, stock: &Ledger) -> std::result::Result<Vec<Option<usize>>, String> {
        let both_name = |names: fn(&Ledger) -> &[String]| [sales, stock].iter().all(|ledger| names(ledger) != [""]);
        let (by_style, by_colour) = (both_name(|ledger| &ledger.styles), both_name(|ledger| &ledger.colours));
        let key = |parts: Parts<&str>| {
            let [style, colour] = [(by_style, parts.style), (by_colour, parts.colour)]
                .map(|own| Key::of_name(if own.0 { own.1 } else { "" }));
            (style, colour, Key::of_size(parts.size))
        };
        // One file may have "navy-M" where the other has two columns.
        let whole = |parts: Parts<&str>| (key(parts).0, Key::of_name(&join(&[parts.colour, parts.size])));
        let (mut by_parts, mut by_name) =
            (FxHashMap::<_, Vec<usize>>::default(), FxHashMap::<_, Vec<usize>>::default());
        for (place, &item) in sales.history.items.iter().enumerate() {
            if by_style || self.chosen_styles.is_empty() || self.chosen_styles.contains(&item.style) {
                by_parts.entry(key(sales.parts(item))).or_default().push(place);
                by_name.entry(whole(sales.parts(item))).or_default().push(place);
            }
        }
        let find = |parts: Parts<&str>| match by_parts
            .get(&key(parts))
            .or_else(|| by_name.get(&whole(parts)))
            .map(Vec::as_slice)
        {
            Some([_, _, ..]) => Err(format!(
                "{:?} could be several items of the sales; give it columns of styles and colours",
                join(&[parts.colour, parts.size])
            )),
            found => Ok(found.map(|places| places[0])),
        };
        stock.history.items.iter().map(|&item| find(stock.parts(item))).collect()
    }
}

/// A `listed` style that others stand in for may have stock of items that it has not sold yet. If any has, this is the
/// sales with those items too.
fn with_new_styles(sales: &Ledger, stock: &Ledger, listed: &[StyleRow]) -> Option<Ledger> {
    let listed = Finder::new(listed.iter().filter(|row| !row.like.is_empty()).map(|row| row.name.as_str()));
    let (sold, mut extended) = (Finder::new(sales.styles.iter().map(String::as_str)), None);
    let place_of = |names: &mut Vec<String>, name: &str| {
        let known = names.iter().position(|known| Key::of_name(known) == Key::of_name(name));
        names.extend(known.is_none().then(|| name.to_owned()));
        known.unwrap_or(names.len() - 1)
    };
    for parts in stock.history.items.iter().map(|&item| stock.parts(item)) {
        let size = || sales.sizes.iter().position(|size| Key::of_size(size) == Key::of_size(parts.size));
        let Some(size) = listed.find(parts.style).and_then(|_| size()) else { continue };
        let Ledger { styles, colours, history, .. } = extended.get_or_insert_with(|| sales.clone());
        let style = sold.find(parts.style).unwrap_or_else(|| place_of(styles, parts.style));
        let item = Item { style, colour: place_of(colours, parts.colour), size };
        history.items.extend((!history.items.contains(&item)).then_some(item));
    }
    extended
}

/// One name, or several with commas between.
pub(super) fn styles_named(known: &[String], names: &str, source: &Source, file: &FileOutline) -> Result<Vec<usize>> {
    let finder = Finder::new(known.iter().map(String::as_str));
    let find = |name: &str| {
        let styles = || known.iter().map(String::as_str).filter(|style| !style.is_empty());
        finder.find(name.trim()).ok_or_else(|| {
            no_such_style(
                source.error(format!("no row has the style {name:?}{}", did_you_mean(name, styles()))),
                styles(),
                file,
            )
        })
    };
    let styles: Vec<usize> =
        find(names).map(|style| vec![style]).or_else(|_| names.split(',').map(find).collect::<Result<_>>())?;
    Ok(styles.iter().enumerate().filter(|&(place, style)| !styles[..place].contains(style)).map(|own| *own.1).collect())
}
